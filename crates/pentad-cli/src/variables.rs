//! Variables from `--vars` files and `--set`.

use crate::input::unreadable;
use pentad::{Context, Engine, Error, ErrorKind, Result, Value, internal::tidy_toml};
use std::{
    fs::File,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
pub struct Variables {
    /// Variables from a JSON or TOML file
    #[arg(long, value_name = "FILE")]
    vars: Vec<PathBuf>,
    /// One variable: a number, true or false, a version such as v5.23.0, JSON, or else text
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

/// Splits `NAME=VALUE`.
pub fn assignment(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, value) = parts.ok_or("expected NAME=VALUE, as in temp=21.5")?;
    Ok((name.trim().trim_start_matches('$').into(), value.into()))
}

impl Variables {
    /// Every name and value, those that win last.
    pub fn read(&self, engine: &Engine) -> Result<Vec<(String, Value)>> {
        let mut variables = Vec::new();
        for path in &self.vars {
            let Value::Map(entries) = read_data(engine, path)? else {
                let message = format!("`{}` must hold one object, whose keys name the variables", path.display());
                return Err(Error::new(ErrorKind::Value, message));
            };
            variables.extend(entries.into_iter().filter_map(|(name, value)| Some((name.as_str()?.into(), value))));
        }
        for (name, text) in &self.set {
            variables.push((name.clone(), guess(engine, name, text)?));
        }
        Ok(variables)
    }
}

/// Sets each variable.
pub fn set_all(context: &mut Context, variables: &[(String, Value)]) -> Result<()> {
    variables.iter().try_for_each(|(name, value)| context.set(name, value))
}

/// The value that the text after `NAME=` stands for.
pub fn guess(engine: &Engine, name: &str, text: &str) -> Result<Value> {
    if let (true, Ok(version)) = (text.starts_with('v'), text.parse()) {
        return Ok(Value::Version(version));
    }
    match engine.parse_json(name, text) {
        Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => Err(error),
        Ok(value) if !matches!(value, Value::Float(number) if !number.is_finite()) => Ok(value),
        _ => Ok(loose_number(text).unwrap_or_else(|| text.into())),
    }
}

/// The numbers that people type and JSON refuses: `+5`, `.5` and `5.`. A leading zero marks text, such as `007`.
fn loose_number(text: &str) -> Option<Value> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_padded = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
    if is_padded || !digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return None;
    }
    text.parse().map(Value::Int).ok().or_else(|| text.parse().map(Value::Float).ok())
}

/// Reads a file that must be text, through the engine's decoder.
pub fn read_utf8(engine: &Engine, path: &Path) -> Result<String> {
    let name = path.to_string_lossy();
    let file = File::open(path).map_err(|cause| unreadable(path, &cause))?;
    let text = String::from_utf8(engine.read_text(&name, file)?).map_err(|error| {
        let line =
            1 + error.as_bytes()[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        Error::new(ErrorKind::Syntax, format!("line {line} of `{name}` is not UTF-8")).with_help(
            "save the file as UTF-8, or name its encoding, as in `--encoding gbk` or `--encoding windows-1252`",
        )
    })?;
    if is_toml(path) { tidy_toml(&name, &text) } else { Ok(text) }
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Reads a TOML file, or JSON under any other extension.
pub fn read_data(engine: &Engine, path: &Path) -> Result<Value> {
    let (name, text) = (path.to_string_lossy(), read_utf8(engine, path)?);
    if !is_toml(path) {
        return engine.parse_json(&name, &text);
    }
    let table = text.parse::<toml::Table>().map_err(|error| {
        let line =
            1 + text.bytes().take(error.span().map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count();
        Error::new(ErrorKind::Syntax, format!("line {line} of `{name}` is not TOML: {}", error.message()))
    })?;
    from_toml(table.into())
}

fn from_toml(value: toml::Value) -> Result<Value> {
    Ok(match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) => number.into(),
        toml::Value::Boolean(truth) => truth.into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => Value::List(items.into_iter().map(from_toml).collect::<Result<_>>()?),
        toml::Value::Table(table) => match table.get("$version").and_then(toml::Value::as_str) {
            Some(version) if table.len() == 1 => Value::Version(version.parse()?),
            _ => Value::Map(
                table.into_iter().map(|(key, value)| Ok((key.into(), from_toml(value)?))).collect::<Result<_>>()?,
            ),
        },
    })
}
