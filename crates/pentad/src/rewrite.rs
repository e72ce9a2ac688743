//! Formats the content of a file, and gives it back in the form in which it was saved.

use crate::{
    engine::Engine,
    error::{Error, Result},
    language::Language,
    source::Source,
};
use alloc::{format, vec::Vec};
use pentad_vm::ErrorKind;

impl Engine {
    /// What the file called `name` should hold in place of `content` to be in the one layout of its language. Its
    /// encoding, byte-order mark and kind of line end stay. It is read as by [`read_from`](Self::read_from).
    pub fn format_file(&self, name: &str, content: &[u8], language: Option<Language>) -> Result<Vec<u8>> {
        let source = self.read_from(name, content, language)?;
        if source.is_compiled() || source.language == Language::Eve && source.text().trim_ascii().starts_with(b"{") {
            return Err(Error::new(ErrorKind::Format, format!("`{name}` is compiled, and has no layout to change")));
        }
        let formatted = self.with_line_ends_of(&source, self.format(&source)?);
        if formatted == source.text() {
            return Ok(content.into());
        }
        if self.encode_like(content, source.text()) != content {
            let message = format!("`{name}` has characters that its encoding would not write back as they are");
            return Err(Error::new(ErrorKind::Format, message).with_help("save it as UTF-8"));
        }
        Ok(self.encode_like(content, &formatted))
    }

    /// Gives formatted text the line end that most lines of the source have, unless that would change a string.
    fn with_line_ends_of(&self, source: &Source, formatted: Vec<u8>) -> Vec<u8> {
        let count = |end: &[u8]| source.text().windows(end.len()).filter(|window| *window == end).count();
        let end: &[u8] = match (count(b"\n"), count(b"\r\n")) {
            _ if source.language == Language::Template => return formatted,
            (0, _) if count(b"\r") > 0 => b"\r",
            (all, paired @ 1..) if 2 * paired >= all => b"\r\n",
            _ => return formatted,
        };
        let mut converted = Vec::with_capacity(formatted.len());
        for line in formatted.split_inclusive(|&byte| byte == b'\n') {
            match line.strip_suffix(b"\n").filter(|rest| !rest.ends_with(b"\r")) {
                Some(rest) => converted.extend([rest, end].into_iter().flatten()),
                None => converted.extend(line),
            }
        }
        let code = |text: &[u8]| self.strip_comments(&Source::new(source.language, "", text)).ok();
        if code(&converted) == code(&formatted) { converted } else { formatted }
    }
}
