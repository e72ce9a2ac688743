//! Collects a template and its includes into a bundle, under names that do not tell where they were read from.

use super::bundle::Bundle;
use crate::{
    compile::{Compilation, first},
    context::Context,
    error::{Error, Result},
    language::Language,
    source::Source,
};
use alloc::{collections::BTreeMap, collections::BTreeSet, format, string::String, sync::Arc, vec::Vec};
use core::cell::RefCell;
use pentad_compiler::{Environment, Options, lang::template};
use pentad_vm as vm;

pub fn gather(context: &mut Context, source: &Source) -> Result<Bundle> {
    let engine = context.engine().clone();
    let host = Compilation { engine: &engine, origin: &source.origin() };
    let mut record = Record::default();
    record.add(&source.file, normalize(source.name()).rsplit('/').next().unwrap_or_default());
    let recorder = Recorder { host: &host, context: RefCell::new(context), record: RefCell::new(record) };
    let options = Options { environment: &recorder, ..host.options(source)? };
    let warnings = template::survey(&source.file, &options).map_err(|faults| first(faults, source))?;
    if let Some(handler) = &engine.0.services.warning {
        warnings.into_iter().try_for_each(|warning| handler(Error(warning)))?;
    }
    let mut bundle = recorder.record.into_inner().bundle;
    if bundle.links.is_empty() {
        bundle.files[0] = Arc::new(vm::Source { name: String::new(), text: source.text().into() });
    }
    Ok(bundle)
}

/// Passes the compiler's questions on to the host, and keeps the answers.
struct Recorder<'a> {
    host: &'a Compilation<'a>,
    context: RefCell<&'a mut Context>,
    record: RefCell<Record>,
}

#[derive(Default)]
struct Record {
    bundle: Bundle,
    /// Each file's index, by the host's name for it.
    indices: BTreeMap<String, u32>,
    /// The names in the bundle.
    taken: BTreeSet<String>,
}

impl Record {
    /// The index of a file, which if it is new gets the name `wanted` or one like it.
    fn add(&mut self, file: &vm::Source, wanted: &str) -> u32 {
        *self.indices.entry(normalize(&file.name)).or_insert_with(|| {
            let mut name = String::from(wanted);
            while name.is_empty() || !self.taken.insert(name.clone()) {
                name += &format!("~{}", self.bundle.files.len());
            }
            self.bundle.files.push(Arc::new(vm::Source { name, text: file.text.clone() }));
            self.bundle.files.len() as u32 - 1
        })
    }
}

impl Environment for Recorder<'_> {
    fn include(&self, name: &[u8], from: &str) -> vm::Result<Arc<vm::Source>> {
        let (file, written) = (self.host.include(name, from)?, String::from_utf8_lossy(name));
        let record = &mut *self.record.borrow_mut();
        let packed_from = record.indices.get(&normalize(from)).map_or(0, |&index| index as usize);
        let packed_from = record.bundle.files[packed_from].name.clone();
        let beside = |file: &str| normalize(&format!("{file}/../{written}"));
        let is_beside = beside(from) == normalize(&file.name) && !written.starts_with('/');
        let index = record.add(&file, &if is_beside { beside(&packed_from) } else { normalize(&written) });
        record.bundle.links.insert((packed_from, name.into()), index);
        Ok(file)
    }

    fn settled(&self, variable: &[u8]) -> Option<Vec<u8>> {
        let render = || {
            // A template loses its last line feed, which must not be the value's.
            let placeholder = Source::new(Language::Template, "", [b"{{ ", variable, b" }}\n"].concat());
            let script = self.host.engine.compile_source(&placeholder).ok()?;
            self.context.borrow_mut().render(&script).ok().map(Vec::from)
        };
        let text = render().or_else(|| self.host.settled(variable))?;
        self.record.borrow_mut().bundle.settled.insert(variable.into(), text.clone());
        Some(text)
    }
}

/// A path with `/` between its parts, and no `.` or `..` that it can do without.
fn normalize(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']).filter(|&part| !part.is_empty() && part != ".") {
        if part != ".." || parts.pop_if(|last| *last != "..").is_none() {
            parts.push(part);
        }
    }
    parts.join("/")
}
