//! A number for the name of each field and variable, so that an event hashes each of its names once.

use crate::event::variable_name;
use foldhash::HashMap;
use std::sync::Arc;

/// Events may bring endless new names. Beyond this many, only those that something reads get a number.
const MOST_UNREAD: usize = 4096;
const LONGEST_UNREAD: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Names {
    numbers: HashMap<Arc<str>, Name>,
    /// Each name, and whether a rule or the config reads it.
    entries: Vec<(Arc<str>, bool)>,
    unread: usize,
}

impl Names {
    /// The number of a name that a rule or the config reads.
    pub fn read(&mut self, text: &str) -> Name {
        let name = self.numbers.get(text).copied().unwrap_or_else(|| self.add(text));
        self.entries[name.index()].1 = true;
        name
    }

    /// The number of an event's field, if there is room for it.
    pub fn field(&mut self, field: &str) -> Option<Name> {
        self.numbers.get(field).copied().or_else(|| {
            let text = variable_name(field);
            self.numbers.get(&*text).copied().or_else(|| {
                (self.unread < MOST_UNREAD && text.len() <= LONGEST_UNREAD).then(|| {
                    self.unread += 1;
                    self.add(&text)
                })
            })
        })
    }

    fn add(&mut self, text: &str) -> Name {
        let (name, text) = (Name(self.entries.len() as u32), Arc::<str>::from(text));
        self.entries.push((Arc::clone(&text), false));
        self.numbers.insert(text, name);
        name
    }

    pub fn text(&self, name: Name) -> &str {
        &self.entries[name.index()].0
    }

    pub fn is_read(&self, name: Name) -> bool {
        self.entries[name.index()].1
    }

    /// The names that a rule or the config reads.
    pub fn all_read(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter(|(_, is_read)| *is_read).map(|(text, _)| &**text)
    }
}
