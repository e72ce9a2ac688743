//! Values as JSON. Keys keep their order, integers their size, and `20.0` stays a float.

use super::{BigInt, Value};
use crate::error::{Error, Result};
use alloc::{
    borrow::Cow,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};
use core::fmt::{self, Write};
use pentad_stdlib::spelling::pasted_punctuation;
use pentad_vm::{Fault, Limit, Limits, Source, Span};

/// The key of the one-member object that stands for a version.
const VERSION_KEY: &str = "$version";

impl Value {
    /// Reads JSON, within the default nesting and integer limits. `{"$version": "5.23.0"}` is a version, and `NaN` and
    /// `Infinity` are read as Python writes them.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::from_json_within(text, "JSON", &Limits::DEFAULT)
    }

    pub(crate) fn from_json_within(text: &str, name: &str, limits: &Limits) -> Result<Self> {
        Reader { text, position: 0, limits }.whole(name, |reader| reader.value(0))
    }

    /// Writes compact JSON. What JSON lacks becomes the nearest thing: `null` for a float that is not finite, a list of
    /// numbers for bytes, and text for other keys, objects and opaque values.
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        // Writing to a string cannot fail.
        _ = self.write_json(&mut json);
        json
    }

    fn write_json<W: Write>(&self, json: &mut W) -> fmt::Result {
        match self {
            Self::Bool(truth) => json.write_str(if *truth { "true" } else { "false" }),
            Self::Int(number) => write!(json, "{number}"),
            Self::BigInt(number) => write!(json, "{number}"),
            Self::Float(number) if number.is_finite() => write!(json, "{number:?}"),
            Self::None | Self::Float(_) => json.write_str("null"),
            Self::Text(text) | Self::Opaque(text) => write_text(json, text),
            Self::Bytes(bytes) => write_all(json, ['[', ']'], bytes, |byte, json| write!(json, "{byte}")),
            Self::List(items) | Self::Tuple(items) => write_all(json, ['[', ']'], items, Self::write_json),
            Self::Map(entries) => write_all(json, ['{', '}'], entries, |(key, value), json| {
                match key {
                    Self::Text(key) => write_text(json, key)?,
                    key => write_text(json, &key.to_json())?,
                }
                json.write_char(':')?;
                value.write_json(json)
            }),
            Self::Version(version) => Self::map([(VERSION_KEY, version.to_string())]).write_json(json),
            Self::Object(object) => write_text(json, &["<", object.type_name(), ">"].concat()),
        }
    }
}

/// The members of an object, with keys that are borrowed where they can be.
pub type Members<'a> = Vec<(Cow<'a, str>, Value)>;

/// Reads an object. Other JSON gives `None`.
pub fn members<'a>(text: &'a str, limits: &'a Limits) -> Result<Option<Members<'a>>> {
    Reader { text, position: 0, limits }.whole("JSON", |reader| match reader.next_byte() {
        Some(b'{') => reader.members(1, Vec::with_capacity(16), |key| key).map(Some),
        _ => reader.value(0).map(|_| None),
    })
}

/// Displays as [`Value::to_json`] without holding the text, which can be six times the size of the value.
pub struct Json<'a>(pub &'a Value);

impl fmt::Display for Json<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write_json(formatter)
    }
}

fn write_all<W: Write, T>(
    json: &mut W,
    [open, close]: [char; 2],
    items: &[T],
    write: impl Fn(&T, &mut W) -> fmt::Result,
) -> fmt::Result {
    json.write_char(open)?;
    for (index, item) in items.iter().enumerate() {
        json.write_str(if index > 0 { "," } else { "" })?;
        write(item, json)?;
    }
    json.write_char(close)
}

fn write_text(json: &mut impl Write, mut text: &str) -> fmt::Result {
    json.write_char('"')?;
    while let Some(offset) = text.bytes().position(needs_escape) {
        json.write_str(&text[..offset])?;
        match text.as_bytes()[offset] {
            b'\n' => json.write_str("\\n"),
            b'\r' => json.write_str("\\r"),
            b'\t' => json.write_str("\\t"),
            control @ ..b' ' => write!(json, "\\u{control:04x}"),
            byte => write!(json, "\\{}", char::from(byte)),
        }?;
        text = &text[offset + 1..];
    }
    json.write_str(text)?;
    json.write_char('"')
}

fn needs_escape(byte: u8) -> bool {
    matches!(byte, b'"' | b'\\' | ..b' ')
}

struct Reader<'a> {
    text: &'a str,
    position: usize,
    limits: &'a Limits,
}

impl<'a> Reader<'a> {
    /// Reads all the text, which errors call `name`.
    fn whole<T>(mut self, name: &str, read: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T> {
        let value = read(&mut self).and_then(|value| match self.next_byte() {
            None => Ok(value),
            Some(_) => Err(self.expected("the end")),
        });
        value.map_err(|fault| Error(fault.in_source(&Arc::new(Source { name: name.into(), text: self.text.into() }))))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let (rest, start) = (self.rest(), self.position);
        self.position += rest.bytes().take_while(|&byte| test(byte)).count();
        &rest[..self.position - start]
    }

    fn eat(&mut self, expected: &str) -> bool {
        let is_next = self.rest().starts_with(expected);
        self.position += if is_next { expected.len() } else { 0 };
        is_next
    }

    /// The next byte after white space.
    #[inline]
    fn next_byte(&mut self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied().filter(u8::is_ascii_graphic).or_else(|| self.skip_space())
    }

    fn skip_space(&mut self) -> Option<u8> {
        while !self.take_while(|byte| byte.is_ascii_whitespace()).is_empty() || self.eat("\u{a0}") {}
        self.rest().bytes().next()
    }

    fn eat_symbol(&mut self, symbol: u8) -> bool {
        let is_next = self.next_byte() == Some(symbol);
        self.position += usize::from(is_next);
        is_next
    }

    #[cold]
    fn expected(&self, what: &str) -> Fault {
        let next = self.rest().chars().next();
        let found =
            next.map_or("the end".into(), |found| alloc::format!("`{}`", found.escape_debug()).replace("\\\"", "\""));
        let span = Span::new(self.position, self.position + next.map_or(0, char::len_utf8));
        let fault = Fault::syntax(["expected ", what, " in the JSON, found ", &found].concat(), span);
        match next {
            Some('\'' | '‘' | '’') => fault.with_help("replace this quote with `\"`"),
            _ => next.and_then(|next| pasted_punctuation(next, span)).unwrap_or(fault),
        }
    }

    fn value(&mut self, depth: u32) -> Result<Value, Fault> {
        match self.next_byte() {
            Some(b'[' | b'{') if depth >= self.limits.nesting => {
                Err(Fault::limit(Limit::Nesting).at(Span::new(self.position, self.position + 1)))
            }
            Some(b'[') => self.sequence(b']', Vec::new(), |reader| reader.value(depth + 1)).map(Value::List),
            Some(b'{') => self.object(depth + 1),
            Some(b'"') => self.string().map(|text| Value::Text(text.into())),
            _ => self.scalar(),
        }
    }

    fn sequence<T>(
        &mut self,
        close: u8,
        mut items: Vec<T>,
        item: impl Fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        self.position += 1;
        while !self.eat_symbol(close) {
            if !items.is_empty() && !self.eat_symbol(b',') {
                return Err(self.expected(if close == b']' { "`,` or `]`" } else { "`,` or `}`" }));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn members<K>(
        &mut self,
        depth: u32,
        members: Vec<(K, Value)>,
        make_key: impl Fn(Cow<'a, str>) -> K,
    ) -> Result<Vec<(K, Value)>, Fault> {
        self.sequence(b'}', members, |reader| {
            let key = if reader.next_byte() == Some(b'"') {
                reader.string()?
            } else {
                return Err(reader.expected("a key in double quotes"));
            };
            if reader.eat_symbol(b':') {
                Ok((make_key(key), reader.value(depth)?))
            } else {
                Err(reader.expected("`:`"))
            }
        })
    }

    fn object(&mut self, depth: u32) -> Result<Value, Fault> {
        let start = self.position;
        let entries = self.members(depth, Vec::new(), |key| Value::Text(key.into()))?;
        match entries.as_slice() {
            [(Value::Text(key), Value::Text(version))] if key == VERSION_KEY => {
                version.parse().map(Value::Version).map_err(|Error(fault)| fault.at(Span::new(start, self.position)))
            }
            _ => Ok(Value::Map(entries)),
        }
    }

    fn scalar(&mut self) -> Result<Value, Fault> {
        let start = self.position;
        let word = self.take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'+' | b'.'));
        let digits = word.strip_prefix('-').unwrap_or(word).as_bytes();
        let value = match (word, digits) {
            ("null", _) => Some(Value::None),
            ("true" | "false", _) => Some(Value::Bool(word == "true")),
            (_, b"NaN" | b"Infinity") => word.parse().ok().map(Value::Float),
            (_, [b'0', b'0'..=b'9', ..]) => None,
            (_, [b'0'..=b'9', ..]) if digits.iter().all(u8::is_ascii_digit) => {
                // Each digit is worth more than three bits.
                if digits.len() > 20 && digits.len() - 1 > self.limits.integer_bits as usize / 3 {
                    return Err(Fault::limit(Limit::IntegerBits).at(Span::new(start, self.position)));
                }
                Some(
                    word.parse()
                        .map_or_else(|_| Value::BigInt(BigInt::from_digits(digits, word.starts_with('-'))), Value::Int),
                )
            }
            (_, [b'0'..=b'9', .., b'0'..=b'9']) => word.parse().ok().map(Value::Float),
            _ => None,
        };
        value.ok_or_else(|| {
            self.position = start;
            self.expected("a value")
        })
    }

    fn string(&mut self) -> Result<Cow<'a, str>, Fault> {
        self.position += 1;
        let mut text = Cow::from(self.take_while(|byte| !needs_escape(byte)));
        while !self.eat("\"") {
            if !self.eat("\\") {
                return Err(self.expected("a closing quote"));
            }
            text.to_mut().push(self.escape().ok_or_else(|| self.expected("an escape such as `\\\\` or `\\n`"))?);
            text += self.take_while(|byte| !needs_escape(byte));
        }
        Ok(text)
    }

    fn escape(&mut self) -> Option<char> {
        const SIMPLE: [(&str, char); 8] = [
            ("\"", '"'),
            ("\\", '\\'),
            ("/", '/'),
            ("b", '\x08'),
            ("f", '\x0c'),
            ("n", '\n'),
            ("r", '\r'),
            ("t", '\t'),
        ];
        if let Some((_, character)) = SIMPLE.iter().find(|(letter, _)| self.eat(letter)) {
            return Some(*character);
        }
        let unit = |text: &str, prefix| {
            let digits = text.strip_prefix::<&str>(prefix)?.get(..4).filter(|digits| !digits.starts_with('+'))?;
            u16::from_str_radix(digits, 16).ok()
        };
        let first = unit(self.rest(), "u")?;
        self.position += "uXXXX".len();
        let character = char::decode_utf16([first].into_iter().chain(unit(self.rest(), "\\u"))).next()?;
        let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
        self.position += (character.len_utf16() - 1) * "\\uXXXX".len();
        Some(character)
    }
}
