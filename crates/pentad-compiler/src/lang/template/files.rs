//! Gathers the files that a template includes by constant names, each once.
//!
//! An include in a branch that is not taken must do no harm, so nothing that goes wrong with one is an error here.

use super::{
    ast::{Part, Template},
    parser,
};
use crate::Options;
use alloc::{collections::BTreeMap, string::String, sync::Arc, vec, vec::Vec};
use pentad_vm::{Fault, Result, Source};

pub struct File {
    pub source: Arc<Source>,
    /// Empty if there are errors.
    pub template: Template,
    pub errors: Vec<Fault>,
    /// Where each of the template's includes leads.
    pub targets: Vec<Target>,
    /// The fewest includes that lead here.
    depth: u32,
}

pub enum Target {
    /// To the file with this index.
    File(usize),
    /// Nowhere, for the loader's reason.
    Refused(Fault),
    /// The host finds out during the run.
    Deferred,
}

/// The template itself, then the files that it may include.
pub fn gather(source: &Arc<Source>, options: &Options<'_>) -> Result<Vec<File>, Vec<Fault>> {
    let template = parser::parse(&source.text, &options.limits)?;
    let main = File { source: Arc::clone(source), template, errors: Vec::new(), targets: Vec::new(), depth: 0 };
    // During a run, only files that are rendered count against the source limit, so no others may be read then.
    let budget = (options.limits.source as usize).checked_sub(source.text.len()).filter(|_| !options.is_nested);
    let mut gathering = Gathering { files: vec![main], indices: BTreeMap::new(), budget, options };
    let mut next = 0;
    while next < gathering.files.len() {
        gathering.files[next].targets = gathering.targets(next);
        next += 1;
    }
    Ok(gathering.files)
}

struct Gathering<'a> {
    files: Vec<File>,
    /// By the loader's name for the file.
    indices: BTreeMap<String, usize>,
    /// The bytes that may still be loaded. Past that, the run decides which includes count.
    budget: Option<usize>,
    options: &'a Options<'a>,
}

impl Gathering<'_> {
    fn targets(&mut self, index: usize) -> Vec<Target> {
        let (origin, depth) = (Arc::clone(&self.files[index].source), self.files[index].depth + 1);
        let (count, mut known) = (self.files[index].template.includes.len(), BTreeMap::new());
        let target = |position: usize| {
            let [Part::Text(name)] = self.files[index].template.includes[position].name[..] else {
                return Target::Deferred;
            };
            let name = &origin.text[name.range()];
            let target = known.get(name).map_or_else(|| self.load(name, &origin, depth), |&file| Target::File(file));
            if let Target::File(file) = target {
                known.insert(name, file);
            }
            target
        };
        (0..count).map(target).collect()
    }

    fn load(&mut self, name: &[u8], origin: &Source, depth: u32) -> Target {
        let Some(budget) = self.budget.filter(|_| depth <= self.options.limits.includes) else {
            return Target::Deferred;
        };
        let source = match self.options.environment.include(name, &origin.name) {
            Ok(source) => source,
            Err(fault) => {
                // The loader may have read a great deal before it gave up.
                self.budget = self.budget.filter(|_| !fault.is_fatal());
                return Target::Refused(fault);
            }
        };
        self.budget = budget.checked_sub(source.text.len());
        if self.budget.is_none() {
            return Target::Deferred;
        }
        Target::File(*self.indices.entry(source.name.clone()).or_insert_with(|| {
            let (template, errors) = match parser::parse(&source.text, &self.options.limits) {
                Ok(template) => (template, Vec::new()),
                Err(errors) => (Template::default(), errors),
            };
            self.files.push(File { source, template, errors, targets: Vec::new(), depth });
            self.files.len() - 1
        }))
    }
}
