//! What `--state` keeps: one redb file with the devices, the unfinished actions and the broker's session.
//!
//! Records are JSON. Stored files are public: a change to the tables or the records needs a new [`FORMAT`] and a way to
//! read the old one.

mod record;

use crate::{
    action::{Action, Key},
    monitor::{Device, Names},
    sink::Changes,
};
use pentad::{Engine, Error, ErrorKind, Limit, Result, Value};
use redb::{Database, DatabaseError, ReadableDatabase, ReadableTable, TableDefinition, WriteTransaction};
use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

const FORMAT: i64 = 1;
const FILE: &str = "state.redb";
/// The devices are in memory anyway.
const CACHE_BYTES: usize = 4 << 20;

/// `format`, `client_id` and `filters`.
const SETTINGS: TableDefinition<&str, &str> = TableDefinition::new("settings");
/// By the key as JSON.
const DEVICES: TableDefinition<&str, &str> = TableDefinition::new("devices");
/// In the order in which they were decided.
const ACTIONS: TableDefinition<u64, &str> = TableDefinition::new("actions");

/// Any of redb's errors, or a record that cannot be read.
type Failure = Box<dyn std::error::Error>;

/// What an earlier run left.
#[derive(Default)]
pub struct Contents {
    pub client_id: Option<String>,
    pub filters: Vec<String>,
    pub devices: Vec<Device>,
    /// Each with its number and the length of its JSON.
    pub actions: Vec<(u64, Action, usize)>,
}

pub struct Store {
    database: Database,
    path: PathBuf,
}

fn failed(path: &Path, cause: impl Display) -> Error {
    Error::new(ErrorKind::File, format!("cannot use the state in `{}`: {cause}", path.display()))
}

impl Store {
    pub fn exists(folder: &Path) -> bool {
        folder.join(FILE).exists()
    }

    /// Opens the store in a folder, making both if need be.
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        if !path.exists() {
            create(folder, &path).map_err(|cause| failed(&path, cause))?;
        }
        let database = Database::builder().set_cache_size(CACHE_BYTES).open(&path).map_err(|cause| match cause {
            DatabaseError::DatabaseAlreadyOpen => {
                failed(&path, "another runner has it open").with_help("give each runner a `--state` of its own")
            }
            cause => failed(&path, cause).with_help("if it is damaged, move it away to start without it"),
        })?;
        Ok(Self { database, path })
    }

    pub fn read(&self, engine: &Engine, names: &mut Names) -> Result<Contents> {
        // A record wraps values that may be nested to the limit.
        let mut engine = engine.clone();
        engine.set_limit(Limit::Nesting, engine.limit(Limit::Nesting).max(256) + 4);
        self.read_tables(&engine, names).map_err(|cause| failed(&self.path, cause))
    }

    fn read_tables(&self, engine: &Engine, names: &mut Names) -> Result<Contents, Failure> {
        let (transaction, parse) = (self.database.begin_read()?, |text: &str| engine.parse_json("a record", text));
        let settings = transaction.open_table(SETTINGS)?;
        let setting = |name| Ok::<_, Failure>(settings.get(name)?.map(|text| parse(text.value())).transpose()?);
        let format = setting("format")?.unwrap_or_default();
        if format.as_int() != Some(FORMAT) {
            return Err(format!("it has format {}, and this release reads format {FORMAT}", format.to_json()).into());
        }
        let text = |value: &Value| value.as_str().map(String::from);
        let mut contents = Contents { client_id: setting("client_id")?.as_ref().and_then(text), ..Contents::default() };
        if let Some(Value::List(filters)) = setting("filters")? {
            contents.filters = filters.iter().filter_map(text).collect();
        }
        for entry in transaction.open_table(DEVICES)?.iter()? {
            let (key, text) = entry?;
            let device = record::read(parse(key.value())?.as_str().map(Into::into), parse(text.value())?, names);
            contents.devices.push(device.ok_or_else(|| format!("the record of {} is damaged", key.value()))?);
        }
        for entry in transaction.open_table(ACTIONS)?.iter()? {
            let (id, text) = entry?;
            let action = Action::from_value(&parse(text.value())?).ok_or("a waiting action is damaged")?;
            contents.actions.push((id.value(), action, text.value().len()));
        }
        Ok(contents)
    }

    pub fn save_session(&self, client_id: &str, filters: &[String]) -> Result<()> {
        self.write(|transaction| {
            let mut settings = transaction.open_table(SETTINGS)?;
            settings.insert("client_id", &*Value::from(client_id).to_json())?;
            settings.insert("filters", &*Value::from(filters.to_vec()).to_json())?;
            Ok(())
        })
    }

    /// Writes all of it to disk, or none.
    pub fn save(&self, forgotten: &[Key], changed: &[&Device], names: &Names, queue: &Changes) -> Result<()> {
        if forgotten.is_empty() && changed.is_empty() && queue.added.is_empty() && queue.finished.is_empty() {
            return Ok(());
        }
        self.write(|transaction| {
            let (mut devices, mut actions) = (transaction.open_table(DEVICES)?, transaction.open_table(ACTIONS)?);
            let name = |key: &Key| Value::from(key.as_deref()).to_json();
            for key in forgotten {
                devices.remove(&*name(key))?;
            }
            for device in changed {
                devices.insert(&*name(&device.key), &*record::write(device, names).to_json())?;
            }
            for (id, json) in &queue.added {
                actions.insert(id, json.as_str())?;
            }
            for id in &queue.finished {
                actions.remove(id)?;
            }
            Ok(())
        })
    }

    fn write(&self, change: impl FnOnce(&WriteTransaction) -> Result<(), Failure>) -> Result<()> {
        let write = || -> Result<(), Failure> {
            let transaction = self.database.begin_write()?;
            change(&transaction)?;
            Ok(transaction.commit()?)
        };
        write().map_err(|cause| failed(&self.path, cause))
    }
}

/// Makes an empty store, which gets its name only once it is whole.
fn create(folder: &Path, path: &Path) -> Result<(), Failure> {
    std::fs::create_dir_all(folder)?;
    let draft = path.with_extension("new");
    _ = std::fs::remove_file(&draft);
    let database = Database::create(&draft)?;
    let transaction = database.begin_write()?;
    transaction.open_table(SETTINGS)?.insert("format", &*FORMAT.to_string())?;
    transaction.open_table(DEVICES)?;
    transaction.open_table(ACTIONS)?;
    transaction.commit()?;
    database.close()?;
    std::fs::rename(draft, path)?;
    #[cfg(unix)]
    std::fs::File::open(folder)?.sync_all()?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_format_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path()).unwrap();
        store.write(|transaction| Ok(transaction.open_table(SETTINGS)?.insert("format", "2").map(drop)?)).unwrap();
        let error = store.read(&Engine::new(), &mut Names::default()).err().unwrap();
        assert!(error.message().ends_with("it has format 2, and this release reads format 1"), "{error}");
    }
}
