//! The settings of a runner, as `pentad.toml` gives them. The command line's options are laid over them.

use pentad::{Error, ErrorKind, Result, internal::quantity};
use serde::{Deserialize, Deserializer, de};
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    str::FromStr,
    time::Duration,
};

/// Holds the broker's password, unless the config names another source.
pub const PASSWORD_VARIABLE: &str = "PENTAD_MQTT_PASSWORD";

/// Everything that a config can say. `docs/watch.md` describes each field.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs)]
pub struct Config {
    pub key: Option<String>,
    pub time_field: Option<String>,
    pub time_format: Option<String>,
    pub timezone: Option<String>,
    pub decimal: Option<DecimalMark>,
    pub trigger: Option<Trigger>,
    #[serde(deserialize_with = "duration")]
    pub hold: Option<Duration>,
    #[serde(deserialize_with = "duration")]
    pub cooldown: Option<Duration>,
    pub max_keys: Option<u64>,
    pub state: Option<PathBuf>,
    pub mqtt: Mqtt,
    pub(crate) host: Option<PathBuf>,
    pub(crate) variables: toml::Table,
    pub(crate) actions: BTreeMap<String, Binding>,
    pub(crate) rules: Vec<Override>,
    /// The config's own folder, where its paths start.
    #[serde(skip)]
    pub(crate) folder: PathBuf,
}

/// Which runs of a rule act.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Trigger {
    /// Each run.
    #[default]
    Every,
    /// A run that takes other branches than the last.
    Change,
}

/// What stands before the fraction of a number in a CSV file.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

macro_rules! from_word {
    ($($name:ty),*) => {$(
        impl FromStr for $name {
            type Err = de::value::Error;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                Self::deserialize(de::value::StrDeserializer::new(word))
            }
        }
    )*};
}

from_word!(Trigger, DecimalMark);

/// The `[mqtt]` table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mqtt {
    pub url: Option<String>,
    pub subscribe: Vec<String>,
    pub(crate) client_id: Option<String>,
    pub(crate) username: Option<String>,
    pub(crate) password_env: Option<String>,
    pub(crate) password_file: Option<PathBuf>,
    pub(crate) ca_file: Option<PathBuf>,
    pub(crate) certificate_file: Option<PathBuf>,
    pub(crate) key_file: Option<PathBuf>,
    #[serde(deserialize_with = "duration")]
    pub(crate) session_expiry: Option<Duration>,
}

/// An `[actions.NAME]` table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Binding {
    pub publish: Option<String>,
    pub payload: Option<toml::Value>,
    pub retain: Option<bool>,
    pub command: Option<Vec<String>>,
    pub script: Option<PathBuf>,
    #[serde(deserialize_with = "duration")]
    pub timeout: Option<Duration>,
}

/// A `[[rules]]` table: which rules it is about, and what it sets for them.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Override {
    pub file: Option<PathBuf>,
    pub action: Option<String>,
    pub name: Option<String>,
    pub trigger: Option<Trigger>,
    #[serde(deserialize_with = "duration")]
    pub hold: Option<Duration>,
    #[serde(deserialize_with = "duration")]
    pub cooldown: Option<Duration>,
}

fn duration<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<Duration>, D::Error> {
    let text = match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text,
        toml::Value::Integer(seconds) => seconds.to_string(),
        toml::Value::Float(seconds) => seconds.to_string(),
        _ => String::new(),
    };
    quantity::duration(&text).map(Some).map_err(de::Error::custom)
}

impl Config {
    /// Reads the text of the config at `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        // The error leaves the line itself out, which may hold a secret.
        let mut config: Self = toml::from_str(text).map_err(|error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            Error::new(ErrorKind::Syntax, format!("{}:{line}: {}", path.display(), error.message()))
        })?;
        config.folder = path.parent().unwrap_or(Path::new("")).into();
        let Mqtt { password_file, ca_file, certificate_file, key_file, .. } = &mut config.mqtt;
        let paths = [&mut config.state, &mut config.host, password_file, ca_file, certificate_file, key_file]
            .into_iter()
            .chain(config.actions.values_mut().map(|binding| &mut binding.script))
            .chain(config.rules.iter_mut().map(|rules| &mut rules.file));
        paths.flatten().for_each(|path| *path = config.folder.join(&*path));
        Ok(config)
    }
}
