//! Holds a rule file to the config's declarations before it is used, as `pentad check` does.

use crate::{
    config::Config,
    event::variable_name,
    report::{Console, unreadable},
};
use pentad::{Call, Engine, ErrorKind, Result, Source, Type};
use std::{fs::File, path::Path};

/// More than this many at once would hide the first.
const MOST_PROBLEMS: usize = 20;

pub struct Checker(Engine);

impl Checker {
    /// A kind of name that the host file says nothing of is left open. What the runner provides needs no declaring.
    pub fn new(plain: &Engine, config: &Config) -> Result<Self> {
        let (mut engine, path) = (plain.clone(), config.host.as_deref().unwrap_or(Path::new("")));
        let text = config.host.as_deref().map(|path| read(plain, path)).transpose()?.unwrap_or_default();
        let tables = text.parse::<toml::Table>().unwrap_or_default();
        let fields = config.variables.keys().chain(&config.key).chain(&config.time_field);
        for name in
            fields.map(|field| variable_name(field)).chain((!tables.contains_key("variables")).then(|| "*".into()))
        {
            engine.declare_variable(&name, Type::Any);
        }
        engine.match_cron().declare_variable("currentTime", Type::Text).declare_variable("topic", Type::Text);
        for name in config.actions.keys() {
            engine.function(name, |_: &mut Call| ());
        }
        if !tables.contains_key("functions") && !tables.contains_key("commands") {
            engine.on_action(|_| ());
        }
        engine.import_declarations(&path.to_string_lossy(), &text)?;
        Ok(Self(engine))
    }

    /// Fails with the first error, after showing the other problems.
    pub fn check(&self, source: &Source, console: &dyn Console) -> Result<()> {
        let mut problems = self.0.check(source).into_problems();
        let error =
            problems.iter().position(|it| it.kind() != ErrorKind::Suspicious).map(|index| problems.remove(index));
        problems.iter().take(MOST_PROBLEMS).for_each(|problem| console.warn(problem));
        error.map_or(Ok(()), Err)
    }
}

fn read(engine: &Engine, path: &Path) -> Result<String> {
    let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
    Ok(String::from_utf8_lossy(&engine.read_text(&path.to_string_lossy(), file)?).into())
}
