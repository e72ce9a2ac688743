//! What a rule decided to do.

use pentad::Value;
use std::sync::Arc;

/// The name of a device. It is absent without `--key`, and for rules that are about no device.
pub type Key = Option<Arc<str>>;

#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub name: String,
    pub arguments: Vec<Value>,
    pub file: Arc<str>,
    pub line: u32,
    pub key: Key,
    pub time: String,
}

impl Action {
    /// The object that is printed and stored.
    pub fn to_value(&self) -> Value {
        Value::map([
            ("action", Value::from(self.name.as_str())),
            ("args", Value::List(self.arguments.clone())),
            ("file", Value::from(&*self.file)),
            ("line", self.line.into()),
            ("key", self.key.as_deref().into()),
            ("time", self.time.as_str().into()),
        ])
    }

    pub fn from_value(value: &Value) -> Option<Self> {
        let text = |name| value.get(name)?.as_str();
        let Value::List(arguments) = value.get("args")? else { return None };
        Some(Self {
            name: text("action")?.into(),
            arguments: arguments.clone(),
            file: text("file")?.into(),
            line: value.get("line")?.as_int()?.try_into().ok()?,
            key: text("key").map(Arc::from),
            time: text("time")?.into(),
        })
    }
}

/// Text as it is, and any other value as JSON.
pub fn plain_text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_json(), String::from)
}
