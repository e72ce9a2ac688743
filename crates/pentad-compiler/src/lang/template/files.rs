//! Gathers the files that a template includes by constant names, each once.
//!
//! An include in a branch that is not taken must do no harm, so nothing that goes wrong with one is an error here.

use super::{
    ast::{Part, Template},
    parser,
};
use crate::Options;
use alloc::{boxed::Box, collections::BTreeMap, string::String, sync::Arc, vec, vec::Vec};
use pentad_vm::{Fault, Result, Source, Span};

/// The fewest bytes that asking the loader counts as, since that takes time even where it finds little or nothing.
const SEARCH_COST: usize = 256;

pub struct File {
    pub source: Arc<Source>,
    /// Empty if there are errors.
    pub template: Template,
    pub errors: Vec<Fault>,
    /// Where each of the template's includes leads.
    pub targets: Vec<Target>,
    /// The fewest includes that lead here.
    pub depth: u32,
}

pub enum Target {
    /// To the file with this index.
    File(usize),
    /// Nowhere, for the loader's reason.
    Refused(Fault),
    /// The host finds out during the run.
    Deferred,
    /// To the other target, provided that the data spells this name.
    Settled(Vec<u8>, Box<Target>),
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

/// The name of an include, or the first of its placeholders that is not settled.
pub fn spell(parts: &[Part], source: &Source, options: &Options<'_>) -> Result<Vec<u8>, Span> {
    parts.iter().try_fold(Vec::new(), |mut name, part| {
        match *part {
            Part::Text(text) => name.extend(&source.text[text.range()]),
            Part::Placeholder(variable) => {
                name.extend(options.environment.settled(&source.text[variable.range()]).ok_or(variable)?);
            }
        }
        Ok(name)
    })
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
            let parts = &self.files[index].template.includes[position].name[..];
            let is_constant = matches!(parts, [Part::Text(_)]);
            let Ok(name) = spell(parts, &origin, self.options) else { return Target::Deferred };
            let target = known.get(&name).map_or_else(|| self.load(&name, &origin, depth), |&file| Target::File(file));
            if let Target::File(file) = target {
                known.insert(name.clone(), file);
            }
            if is_constant { target } else { Target::Settled(name, Box::new(target)) }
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
                self.budget = budget.checked_sub(SEARCH_COST).filter(|_| !fault.is_fatal());
                return Target::Refused(fault);
            }
        };
        self.budget = budget.checked_sub(source.text.len().max(SEARCH_COST));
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
