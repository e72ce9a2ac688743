//! The rule files on disk. Each is read again once it has been saved.

use crate::{
    checker::Checker,
    report::{Console, counted, prefixed, problem},
};
use pentad::{
    Engine, Language, Result,
    internal::rules::{Rule, compile_rules},
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

/// What tells one version of a file from the next. A missing file has none.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub struct RuleFile {
    pub path: PathBuf,
    /// The last rules that could be read.
    pub rules: Vec<Arc<Rule>>,
}

pub struct RuleFiles {
    engine: Engine,
    checker: Checker,
    pub files: Vec<RuleFile>,
    /// For each file, the version that was last read and the one that was last seen.
    stamps: Vec<(Stamp, Stamp)>,
}

impl RuleFiles {
    pub fn read(engine: Engine, checker: Checker, paths: &[PathBuf], console: &dyn Console) -> Result<Self> {
        let stamps = paths.iter().map(|path| stamp(path)).map(|stamp| (stamp, stamp)).collect();
        let read = |path: &PathBuf| Ok(RuleFile { path: path.clone(), rules: load(&engine, &checker, path, console)? });
        Ok(Self { files: paths.iter().map(read).collect::<Result<_>>()?, engine, checker, stamps })
    }

    /// Looks for saved files, and says whether any rules were replaced.
    ///
    /// An editor may empty a file before it writes it, so a file must look the same twice running.
    pub fn poll(&mut self, console: &dyn Console) -> bool {
        let mut is_changed = false;
        for (file, (read, seen)) in self.files.iter_mut().zip(&mut self.stamps) {
            let now = stamp(&file.path);
            if std::mem::replace(seen, now) != now || *read == now {
                continue;
            }
            match load(&self.engine, &self.checker, &file.path, console) {
                _ if stamp(&file.path) != now => continue,
                Ok(rules) => {
                    console.note(&format!("reloaded {}: {}", file.path.display(), counted(rules.len() as u64, "rule")));
                    (file.rules, is_changed) = (rules, true);
                }
                Err(error) => console.warn(&prefixed("the old rules stay", error)),
            }
            *read = now;
        }
        is_changed
    }
}

fn load(engine: &Engine, checker: &Checker, path: &Path, console: &dyn Console) -> Result<Vec<Arc<Rule>>> {
    let named = path.extension().and_then(|extension| Language::from_extension(extension.to_str()?));
    if let Some(other) = named.filter(|&language| language != Language::Eve) {
        return Err(problem(format!("`{}` is a {other} script, and rules are written in eve", path.display())));
    }
    let source = engine.read(path, Some(Language::Eve))?;
    checker.check(&source, console)?;
    Ok(compile_rules(engine, &source)?.into_iter().map(Arc::new).collect())
}
