//! Code that is compiled during a run: fscript's `eval`, and includes named by data.

use crate::{
    activation::Activation,
    fault::{ErrorKind, Fault, Result},
    program::Program,
    runtime::Runtime,
    value::Value,
};
use alloc::{sync::Arc, vec::Vec};

/// How many compiled texts a context remembers.
const CACHED: usize = 16;

/// What a context needs once it has run nested code.
#[derive(Default)]
pub(crate) struct Nested {
    /// The activations that wait for the current one, outermost first.
    pub waiting: Vec<Activation>,
    /// The text and origin of each recent program, oldest first.
    pub cache: Vec<([Value; 2], Arc<Program>)>,
}

impl Nested {
    /// The values that it keeps alive.
    pub fn roots(&self) -> impl Iterator<Item = &[Value]> {
        let constants = self.waiting.iter().map(|activation| &*activation.link.constants);
        constants.chain(self.cache.iter().map(|(key, _)| &key[..]))
    }

    /// The program for a text, from the cache or the host.
    pub fn program(&mut self, runtime: &mut Runtime<'_>, key: [Value; 2]) -> Result<Arc<Program>> {
        let heap = &runtime.heap;
        let (Some(text), Some(origin)) = (heap.text(&key[0]), heap.text(&key[1])) else {
            return Err(Fault::new(ErrorKind::Type, "the code to run must be text"));
        };
        heap.charge(CACHED + text.len() / 2)?;
        let is_wanted = |([known, from], program): &&([Value; 2], Arc<Program>)| {
            heap.text(known) == Some(text)
                && heap.text(from) == Some(origin)
                && program.library.id == runtime.library.id
        };
        if let Some((_, program)) = self.cache.iter().find(is_wanted) {
            return Ok(Arc::clone(program));
        }
        heap.afford(text.len(), 1)?;
        let (text, origin) = (text.to_vec(), origin.to_vec());
        let program = runtime.host.compile(runtime, &text, &origin)?;
        if self.cache.len() == CACHED {
            self.cache.remove(0);
        }
        self.cache.push((key, Arc::clone(&program)));
        Ok(program)
    }
}
