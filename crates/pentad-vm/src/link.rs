//! Binds a program to one context: names to slots and to the host's functions, and constants to the heap.

use crate::{
    IS_COMPLETE,
    bytecode::{Entry, Table},
    fault::{Fault, Result},
    heap::Heap,
    host::{Host, Role},
    limits::Limit,
    program::Program,
    runtime::State,
    value::Value,
};
use alloc::{
    boxed::Box,
    sync::{Arc, Weak},
    vec::Vec,
};

/// Where one of a program's variables is.
#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub slot: u32,
    /// The host's computed variable of this name.
    pub computed: Option<u32>,
    /// The host's function of this name.
    pub function: Option<u32>,
}

/// All that a program needs in one context, beside its code.
pub(crate) struct Link {
    pub constants: Box<[Value]>,
    pub variables: Box<[Binding]>,
    pub imports: Box<[Option<u32>]>,
    /// The program's ops, once they are worth having.
    #[cfg(feature = "fast")]
    pub code: crate::ops::Code,
    /// How many instructions have run without ops.
    #[cfg(feature = "fast")]
    pub general_steps: usize,
    /// The bytes counted for it.
    pub size: usize,
}

fn collect<T>(count: usize, mut item: impl FnMut(usize) -> Result<T>) -> Result<Box<[T]>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).map_err(|_| Fault::limit(Limit::Memory))?;
    for index in 0..count {
        items.push(item(index)?);
    }
    Ok(items.into())
}

impl Link {
    /// Links a program. One that the context compiled itself `is_owned`, and counts towards its memory.
    fn new(program: &Program, state: &mut State, host: &dyn Host, is_owned: bool) -> Result<Box<Self>> {
        let (image, State { heap, variables, .. }) = (&program.image, state);
        let size = size_of::<Self>()
            + image.length(Table::Constants) * size_of::<Value>()
            + image.length(Table::Variables) * size_of::<Binding>()
            + image.length(Table::Imports) * size_of::<Option<u32>>()
            + if is_owned { program.size() } else { 0 };
        heap.afford(size, 1)?;
        let constants = collect(image.length(Table::Constants), |index| match image.constant(index) {
            Some(Entry::Scalar(value)) => Ok(value),
            Some(Entry::Text(text)) => heap.new_text(text),
            Some(Entry::Bytes(bytes)) => heap.new_bytes(bytes),
            Some(Entry::Integer(bytes)) => heap.new_integer(bytes),
            None => Ok(Value::NONE),
        })?;
        let variables = collect(image.length(Table::Variables), |index| {
            let name = image.name(Table::Variables, index);
            let (computed, function) = (host.resolve(Role::Variable, name), host.resolve(Role::Function, name));
            Ok(Binding { slot: variables.declare(heap, name)?, computed, function })
        })?;
        let imports = collect(image.length(Table::Imports), |index| {
            Ok(image.pooled(Table::Imports, index).and_then(|(role, name)| host.resolve(Role::from_byte(role)?, name)))
        })?;
        heap.claim(size)?;
        Ok(Box::new(Self {
            constants,
            variables,
            imports,
            #[cfg(feature = "fast")]
            code: Default::default(),
            #[cfg(feature = "fast")]
            general_steps: 0,
            size,
        }))
    }

    pub fn discard(self, heap: &mut Heap) {
        heap.release(self.size);
    }
}

/// The links of the programs that have run in a context, in order of each program's address.
///
/// The weak reference keeps that address from being reused. A running program has taken its link out.
#[derive(Default)]
pub(crate) struct Links(Vec<(Weak<Program>, Option<Box<Link>>)>);

impl Links {
    fn find(&self, program: &Arc<Program>) -> Result<usize, usize> {
        if !IS_COMPLETE {
            return Err(0);
        }
        self.0.binary_search_by_key(&Arc::as_ptr(program), |(known, _)| known.as_ptr())
    }

    /// The link of a program, made if necessary.
    pub fn take(
        &mut self,
        program: &Arc<Program>,
        state: &mut State,
        host: &dyn Host,
        is_owned: bool,
    ) -> Result<Box<Link>> {
        let known = self.find(program).ok().and_then(|index| self.0[index].1.take());
        known.map_or_else(|| Link::new(program, state, host, is_owned), Ok)
    }

    /// Keeps a link for the program's next run, if there is room.
    pub fn put(&mut self, program: &Arc<Program>, link: Box<Link>, heap: &mut Heap) {
        let spare = match self.find(program) {
            _ if !IS_COMPLETE => Some(link),
            Ok(index) => self.0[index].1.replace(link),
            Err(index) if Arc::strong_count(program) > 1 && heap.reserve(&mut self.0, 1).is_ok() => {
                return self.0.insert(index, (Arc::downgrade(program), Some(link)));
            }
            Err(_) => Some(link),
        };
        spare.into_iter().for_each(|link| link.discard(heap));
    }

    /// Forgets the links of programs that are gone, or with `all` every link.
    pub fn prune(&mut self, heap: &mut Heap, all: bool) {
        if !IS_COMPLETE {
            return;
        }
        self.0.retain_mut(|(program, link)| {
            let is_kept = !all && program.strong_count() > 0;
            link.take_if(|_| !is_kept).into_iter().for_each(|link| link.discard(heap));
            is_kept
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = &Link> {
        self.0.iter().filter_map(|(_, link)| link.as_deref())
    }
}
