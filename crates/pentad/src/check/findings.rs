//! Gathers problems and needs, each once.

use super::{Need, NeedKind};
use crate::error::{Error, Position};
use alloc::{collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use pentad_vm::{Fault, Location, Source, Span};

/// More problems than this say nothing new, and each may cost a search through all names for a suggestion.
const MOST_PROBLEMS: usize = 200;

pub struct Findings {
    main: Arc<Source>,
    /// The file that spans are in for now.
    pub file: Arc<Source>,
    /// By whether the file is an include, its name, and the span.
    problems: BTreeMap<(bool, String, Span), Fault>,
    needs: BTreeMap<(NeedKind, String), Location>,
}

impl Findings {
    pub fn new(main: &Arc<Source>) -> Self {
        Self { main: Arc::clone(main), file: Arc::clone(main), problems: BTreeMap::new(), needs: BTreeMap::new() }
    }

    pub fn is_full(&self) -> bool {
        self.problems.len() >= MOST_PROBLEMS
    }

    fn key(&self, fault: &Fault) -> (bool, String, Span) {
        let file = fault.source.as_ref().unwrap_or(&self.main);
        (file.name != self.main.name, file.name.clone(), fault.span.unwrap_or_default())
    }

    pub fn report(&mut self, fault: Fault, span: Span) {
        if !self.is_full() {
            let fault = fault.at(span).in_source(&self.file);
            self.problems.entry(self.key(&fault)).or_insert(fault);
        }
    }

    /// Notes a need, and says whether it is new.
    pub fn need(&mut self, kind: NeedKind, name: &str, span: Span) -> bool {
        let count = self.needs.len();
        self.needs.entry((kind, name.into())).or_insert_with(|| Location { source: Arc::clone(&self.file), span });
        self.needs.len() > count
    }

    /// Adds the front end's warnings. Where one is about the place of an error, it lends that its closer words.
    pub fn finish(mut self, warnings: Vec<Fault>) -> (Vec<Error>, Vec<Need>) {
        let mut others = Vec::new();
        for warning in warnings.into_iter().take(MOST_PROBLEMS) {
            let (key, mut warning) = (self.key(&warning), warning.in_source(&self.main));
            if let Some(error) = self.problems.remove(&key) {
                warning.kind = error.kind;
                warning.subject = warning.subject.take().or_else(|| error.subject.clone());
            }
            others.push((key, warning));
        }
        others.extend(self.problems);
        others.sort_by(|(left, _), (right, _)| left.cmp(right));
        let needs = self.needs.into_iter().map(|((kind, name), place)| Need { kind, name, position: Position(place) });
        (others.into_iter().map(|(_, fault)| Error(fault)).collect(), needs.collect())
    }
}
