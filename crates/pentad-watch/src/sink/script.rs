//! An action that runs an fscript2 or pyi script, which may call the config's other actions.

use super::deadline::Deadline;
use crate::{
    action::Action,
    report::{Console, problem},
};
use jiff::{Timestamp, tz::TimeZone};
use pentad::{Call, Engine, Language, Limit, Progress, Result};
use std::{path::Path, sync::Arc};

/// The steps between two looks at the deadline.
const SLICE: u64 = 100_000;

/// Carries out an action that a script calls, and waits for it.
pub type Perform = Box<dyn Fn(&Action, &Deadline) -> Result<()> + Send>;

/// What a script's calls need.
struct Caller(Action, Deadline, Perform);

pub struct Script {
    engine: Engine,
    script: pentad::Script,
    zone: TimeZone,
}

impl Script {
    pub fn new<'a>(
        path: &Path,
        mut engine: Engine,
        zone: TimeZone,
        callable: impl Iterator<Item = &'a String>,
        console: Arc<dyn Console>,
    ) -> Result<Self> {
        let source = engine.read(path, None)?;
        if !matches!(source.language(), Language::Fscript2 | Language::Pyi) {
            return Err(problem(format!("`{}` is neither an fscript2 (.fs) nor a pyi (.pyi) script", path.display())));
        }
        // The deadline bounds the run, and a soft failure fails it.
        engine.set_limit(Limit::Steps, u64::MAX).on_warning(Err::<(), _>);
        engine.on_output(move |line| console.note(String::from_utf8_lossy(line).trim_end()));
        for name in callable {
            engine.function(name, |call: &mut Call| -> Result<()> {
                let (name, arguments) = (call.name().into(), call.arguments()?);
                let Caller(action, deadline, perform) = call.data().ok_or_else(|| problem("no action is running"))?;
                perform(&Action { name, arguments, ..action.clone() }, deadline)
            });
        }
        Ok(Self { script: engine.compile_source(&source)?, engine, zone })
    }

    pub fn run(&self, action: &Action, deadline: &Deadline, perform: Perform) -> Result<()> {
        let (mut context, sleeper) = (self.engine.context(), deadline.clone());
        let offset = self.zone.to_offset(Timestamp::now()).seconds();
        context.engine_mut().utc_offset(offset).on_sleep(move |length| sleeper.sleep(length));
        context.set_data(Caller(action.clone(), deadline.clone(), perform));
        context.set("action", action.name.as_str())?;
        context.set("args", &action.arguments)?;
        context.set("key", action.key.as_deref())?;
        context.set("time", action.time.as_str())?;
        context.start(&self.script)?;
        while context.resume::<()>(SLICE)? == Progress::Paused {
            deadline.check()?;
        }
        Ok(())
    }
}
