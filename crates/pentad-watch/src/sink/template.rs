//! Topics, payloads and command arguments with places for an action's values, such as `fans/{key}/set`.

use crate::{
    action::{Action, plain_text},
    report::problem,
};
use pentad::{Result, Value};
use std::fmt::Write;

const MEMBERS: [&str; 6] = ["action", "args", "file", "line", "key", "time"];

enum Part {
    Text(String),
    Argument(usize),
    Member(&'static str),
}

pub struct Template(Vec<Part>);

impl Template {
    /// A word in braces is a place, and in double braces stands for itself in single ones. Other braces are text.
    pub fn parse(mut text: &str) -> Result<Self> {
        let mut parts = Vec::new();
        while let Some((before, after)) = text.split_once('{') {
            let (word, rest) =
                after.split_at(after.bytes().take_while(|it| it.is_ascii_alphanumeric() || *it == b'_').count());
            let Some(rest) = rest.strip_prefix('}').filter(|_| !word.is_empty()) else {
                parts.push(Part::Text([before, "{"].concat()));
                text = after;
                continue;
            };
            let is_doubled = before.is_empty() && matches!(parts.last(), Some(Part::Text(last)) if last.ends_with('{'));
            parts.extend((!before.is_empty()).then(|| Part::Text(before.into())));
            parts.push(match (word.parse(), MEMBERS.into_iter().find(|member| *member == word)) {
                _ if is_doubled && rest.starts_with('}') => Part::Text(word.into()),
                (Ok(index), _) => Part::Argument(index),
                (_, Some(member)) => Part::Member(member),
                _ => {
                    let places = MEMBERS.join("}, {");
                    return Err(problem(format!("unknown place `{{{word}}}`")).with_help(format!(
                        "the places are {{0}} for the first argument, {{1}} and so on, and {{{places}}}; \
                         for the text itself write {{{{{word}}}}}"
                    )));
                }
            });
            text = rest;
        }
        parts.extend((!text.is_empty()).then(|| Part::Text(text.into())));
        Ok(Self(parts))
    }

    pub fn has_places(&self) -> bool {
        self.0.iter().any(|part| !matches!(part, Part::Text(_)))
    }

    /// The text with each value as it is.
    pub fn text(&self, action: &Action) -> Result<String> {
        self.fill(action, |value, text| *text += value)
    }

    /// A topic in which each value stays within its level: what MQTT would act on is percent-encoded.
    pub fn topic(&self, action: &Action) -> Result<String> {
        self.fill(action, |value, topic| {
            for character in value.chars() {
                // Brokers hang up on control characters and on Unicode's non-characters.
                let is_barred =
                    matches!(u32::from(character), 0xfdd0..=0xfdef) || u32::from(character) & 0xfffe == 0xfffe;
                if is_barred
                    || character.is_control()
                    || "/+#%".contains(character)
                    || character == '$' && topic.is_empty()
                {
                    character.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| _ = write!(topic, "%{byte:02X}"));
                } else {
                    topic.push(character);
                }
            }
        })
    }

    fn fill(&self, action: &Action, add: impl Fn(&str, &mut String)) -> Result<String> {
        let mut text = String::new();
        for part in &self.0 {
            match part {
                Part::Text(literal) => text += literal,
                place => add(&plain_text(&place.value(action)?), &mut text),
            }
        }
        Ok(text)
    }
}

impl Part {
    fn value(&self, action: &Action) -> Result<Value> {
        match self {
            Self::Text(text) => Ok(text.as_str().into()),
            Self::Member(name) => Ok(action.to_value().get(name).cloned().unwrap_or_default()),
            Self::Argument(index) => action.arguments.get(*index).cloned().ok_or_else(|| {
                problem(format!("it has no argument for `{{{index}}}`")).with_help("the first argument is {0}")
            }),
        }
    }
}

/// What is published: text, or JSON whose strings are templates.
pub enum Payload {
    Text(Template),
    Constant(Value),
    List(Vec<Payload>),
    Map(Vec<(String, Payload)>),
    /// The line that is printed for the action.
    Action,
}

impl Payload {
    pub fn parse(payload: Option<&toml::Value>) -> Result<Self> {
        let parsed = payload.map_or(Ok(Self::Action), Self::from_toml)?;
        let is_json = payload.and_then(toml::Value::as_str).is_some_and(|text| {
            text.trim_start().strip_prefix(['{', '[']).is_some_and(|rest| rest.trim_start().starts_with('"'))
        });
        if is_json && matches!(&parsed, Self::Text(template) if template.has_places()) {
            return Err(problem("a quote in a value would break this JSON")
                .with_help("write it as a table, as in `payload = { speed = \"{0}\" }`"));
        }
        Ok(parsed)
    }

    fn from_toml(value: &toml::Value) -> Result<Self> {
        Ok(match value {
            toml::Value::String(text) => Self::Text(Template::parse(text)?),
            toml::Value::Integer(number) => Self::Constant((*number).into()),
            toml::Value::Float(number) => Self::Constant((*number).into()),
            toml::Value::Boolean(truth) => Self::Constant((*truth).into()),
            toml::Value::Datetime(time) => Self::Constant(time.to_string().into()),
            toml::Value::Array(items) => Self::List(items.iter().map(Self::from_toml).collect::<Result<_>>()?),
            toml::Value::Table(table) => Self::Map(
                table.iter().map(|(name, value)| Ok((name.clone(), Self::from_toml(value)?))).collect::<Result<_>>()?,
            ),
        })
    }

    pub fn text(&self, action: &Action) -> Result<String> {
        self.value(action).map(|value| plain_text(&value))
    }

    fn value(&self, action: &Action) -> Result<Value> {
        Ok(match self {
            // A place by itself keeps the value's type.
            Self::Text(Template(parts)) if parts.len() == 1 => parts[0].value(action)?,
            Self::Text(template) => template.text(action)?.into(),
            Self::Constant(value) => value.clone(),
            Self::List(items) => Value::List(items.iter().map(|item| item.value(action)).collect::<Result<_>>()?),
            Self::Map(members) => Value::Map(
                members
                    .iter()
                    .map(|(name, it)| Ok((name.as_str().into(), it.value(action)?)))
                    .collect::<Result<_>>()?,
            ),
            Self::Action => action.to_value(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn action() -> Action {
        let arguments = vec![2.into(), "a \"b\" {0}".into()];
        Action {
            name: "fan".into(),
            arguments,
            file: "r.es".into(),
            line: 1,
            key: Some("$x/+#%\0".into()),
            time: "T".into(),
        }
    }

    fn payload(toml: &str) -> Result<String> {
        Payload::parse(toml.parse::<toml::Table>().unwrap().get("payload"))?.text(&action())
    }

    #[test]
    fn a_value_stays_within_its_level_of_a_topic() {
        assert_eq!(
            Template::parse("{key}/{action}/{0}").unwrap().topic(&action()).unwrap(),
            "%24x%2F%2B%23%25%00/fan/2"
        );
    }

    #[test]
    fn a_value_stays_a_value_in_a_payload() {
        assert_eq!(payload("payload = '{1}'").unwrap(), "a \"b\" {0}");
        let table = "payload = { speed = '{0}', notes = ['is {1}', true] }";
        assert_eq!(payload(table).unwrap(), r#"{"speed":2,"notes":["is a \"b\" {0}",true]}"#);
        assert!(payload("").unwrap().starts_with(r#"{"action":"fan","args":[2,"#));
        assert!(payload(r#"payload = '{"note": "{1}"}'"#).unwrap_err().message().contains("would break"));
    }

    #[test]
    fn only_a_word_in_single_braces_is_a_place() {
        assert_eq!(payload("payload = '{} { 0 } {{key}} ${{HOME}} {0}}{'").unwrap(), "{} { 0 } {key} ${HOME} 2}{");
        assert_eq!(payload("payload = '{speed}'").unwrap_err().message(), "unknown place `{speed}`");
        assert_eq!(payload("payload = '{2}'").unwrap_err().message(), "it has no argument for `{2}`");
    }
}
