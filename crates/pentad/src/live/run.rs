//! One machine for one live script, and the table of objects that a run has met.

use super::{
    LiveScript, Plain, World,
    rules::{APPLY, ATTRIBUTE, FIND, INDEX, LIBRARY, READ, unsupported},
};
use crate::error::{Error, Result};
use alloc::{boxed::Box, collections::BTreeMap, string::String, vec::Vec};
use core::cell::RefCell;
use pentad_vm::{self as vm, Heap, Host, Kind, Machine, Request, Role, Runtime, Value};

/// How many of the latest objects are searched for the one that a number or a short text came from.
const RECENT: usize = 32;
/// How many names of attributes are compared one by one.
const SCANNED: usize = 6;

/// Runs one [`LiveScript`] any number of times, on objects of type `T`.
pub struct Runner<T> {
    machine: Machine,
    slots: Box<[u32]>,
    variables: Numbers,
    functions: Numbers,
    table: RefCell<Table<T>>,
}

type Numbers = BTreeMap<Box<[u8]>, u32>;

struct Table<T> {
    /// Each object of this run, with the value that stands for it.
    objects: Vec<(Value, T)>,
    /// The attributes named so far, in order. A name is a constant, so its bits stay the same.
    names: Vec<(u128, T)>,
    /// The places of the arguments of the call being made.
    arguments: Vec<usize>,
}

impl<T> Runner<T> {
    /// A runner for this script and no other.
    pub fn new(script: &LiveScript) -> Result<Self> {
        struct Nobody;
        impl Host for Nobody {}

        let (mut machine, names) = (Machine::new(script.limits), script.variables.iter().map(String::as_bytes));
        let declare = |runtime: &mut Runtime<'_>| {
            let vm::State { heap, variables, .. } = &mut **runtime;
            names.clone().map(|name| variables.declare(heap, name)).collect()
        };
        let slots = machine.access(&Nobody, &LIBRARY, declare).map_err(Error)?;
        let table = Table { objects: Vec::new(), names: Vec::new(), arguments: Vec::new() };
        let [variables, functions] = [&script.variables, &script.functions]
            .map(|names| names.iter().map(|name| name.as_bytes().into()).zip(0..).collect());
        Ok(Self { machine, slots, variables, functions, table: table.into() })
    }

    /// Runs the script and gives its value.
    #[inline]
    pub fn run<W: World<Object = T>>(&mut self, script: &LiveScript, world: &W) -> Result<T> {
        let table = self.table.get_mut();
        for (variable, &slot) in self.slots.iter().enumerate() {
            let value = world.peek(variable).map_or(Value::UNSET, |object| table.add(world, object));
            self.machine.state.variables.set(slot, value);
        }
        let host = Run { world, variables: &self.variables, functions: &self.functions, table: &self.table };
        let value = self.machine.run(&script.program, &host);
        let table = self.table.get_mut();
        let result = value.and_then(|value| table.take(world, &self.machine.state.heap, value));
        while let Some((_, object)) = table.objects.pop() {
            world.release(object);
        }
        result.map_err(Error)
    }
}

impl<T> Table<T> {
    /// Keeps an object, and gives the value that stands for it.
    #[inline(always)]
    fn add(&mut self, world: &impl World<Object = T>, object: T) -> Value {
        let own = world.plain(&object).and_then(|plain| match plain {
            Plain::None => Some(Value::NONE),
            Plain::Bool(truth) => Some(Value::bool(truth)),
            Plain::Int(number) => Some(Value::int(number)),
            Plain::Float(number) => Some(Value::float(number)),
            Plain::Text(text) => Value::short_text(text),
            Plain::BigInt(_) => None,
        });
        let value = own.unwrap_or(Value::builtin(self.objects.len() as u32));
        self.objects.push((value, object));
        value
    }

    /// The object for the value of a run that is over.
    #[inline(always)]
    fn take(&mut self, world: &impl World<Object = T>, heap: &Heap, value: Value) -> vm::Result<T> {
        let made = match value.kind() {
            Kind::None => world.make(Plain::None),
            Kind::Bool(truth) => world.make(Plain::Bool(truth)),
            _ => return self.place(world, heap, value).map(|place| self.objects.swap_remove(place).1),
        };
        made.map_err(|Error(fault)| fault)
    }

    /// Finds the objects of a call's arguments, for [`placed`](Self::placed).
    #[inline(always)]
    fn place_all(&mut self, world: &impl World<Object = T>, heap: &Heap, arguments: &[Value]) -> vm::Result<()> {
        self.arguments.clear();
        for argument in arguments {
            let place = match argument.kind() {
                Kind::Builtin(place) => place as usize,
                _ => self.place(world, heap, *argument)?,
            };
            self.arguments.push(place);
        }
        Ok(())
    }

    #[inline(always)]
    fn placed(&self) -> impl ExactSizeIterator<Item = &T> {
        self.arguments.iter().map(|&place| self.object(place))
    }

    /// The place of a value's object. A value that came from an object leads back to it, which keeps its identity.
    #[inline]
    fn place(&mut self, world: &impl World<Object = T>, heap: &Heap, value: Value) -> vm::Result<usize> {
        let plain = match value.kind() {
            Kind::Builtin(place) => return Ok(place as usize),
            Kind::None => Plain::None,
            Kind::Bool(truth) => Plain::Bool(truth),
            Kind::Int(number) => Plain::Int(number),
            Kind::Float(number) => Plain::Float(number),
            Kind::Unsigned(number) => Plain::BigInt(&u128::from(number).to_le_bytes()),
            _ => heap.text(&value).map(Plain::Text).or(heap.big(value).map(Plain::BigInt)).ok_or_else(unsupported)?,
        };
        // A collection can give a handle to another text, so only a value outside the heap can be recognised.
        let count = self.objects.len();
        let mut recent = count.saturating_sub(if value.is_handle() { 0 } else { RECENT })..count;
        if let Some(place) = recent.rfind(|&place| self.objects[place].0 == value) {
            return Ok(place);
        }
        self.objects.push((value, world.make(plain).map_err(|Error(fault)| fault)?));
        Ok(count)
    }

    #[inline(always)]
    fn attribute(&mut self, world: &impl World<Object = T>, heap: &Heap, place: usize, name: &Value) -> Result<T> {
        let [head, payload] = name.to_bits().map(u128::from);
        let bits = head << 64 | payload;
        // Most scripts name few attributes, and a processor predicts a scan better than a search.
        let known = match self.names.iter().take(SCANNED).position(|(known, _)| *known == bits) {
            Some(known) => known,
            None => self.find_name(world, heap.text(name).unwrap_or_default(), bits),
        };
        world.attribute(self.object(place), &self.names[known].1)
    }

    #[inline(never)]
    fn find_name(&mut self, world: &impl World<Object = T>, name: &[u8], bits: u128) -> usize {
        self.names.binary_search_by_key(&bits, |(known, _)| *known).unwrap_or_else(|index| {
            self.names.insert(index, (bits, world.make_name(&String::from_utf8_lossy(name))));
            index
        })
    }

    #[inline]
    fn object(&self, place: usize) -> &T {
        &self.objects[place].1
    }
}

/// The VM's host for one run.
struct Run<'a, W: World> {
    world: &'a W,
    variables: &'a Numbers,
    functions: &'a Numbers,
    table: &'a RefCell<Table<W::Object>>,
}

impl<W: World> Run<'_, W> {
    #[cold]
    fn find(&self, name: Option<&[u8]>) -> Result<W::Object> {
        let function = name.and_then(|name| self.functions.get(name)).ok_or_else(|| Error(unsupported()))?;
        self.world.find(*function as usize)
    }
}

impl<W: World> Host for Run<'_, W> {
    fn resolve(&self, role: Role, name: &[u8]) -> Option<u32> {
        match role {
            Role::Variable => self.variables.get(name).map(|index| READ | index),
            Role::Function => None,
            _ => self.functions.get(name).filter(|&&it| !self.world.is_found_first(it as usize)).map(|it| APPLY | it),
        }
    }

    fn call(&self, runtime: &mut Runtime<'_>, function: u32, arguments: &[Value]) -> vm::Result<Value> {
        let (world, heap, table) = (self.world, &runtime.heap, &mut *self.table.borrow_mut());
        let index = (function & INDEX) as usize;
        let answer = match (function & !INDEX, arguments) {
            (ATTRIBUTE, [name]) => table.attribute(world, heap, index, name),
            (APPLY, _) => {
                table.place_all(world, heap, arguments)?;
                world.apply(index, table.placed())
            }
            (FIND, [name]) => self.find(heap.text(name)),
            _ => world.read(index),
        };
        Ok(table.add(world, answer.map_err(|Error(fault)| fault)?))
    }

    fn request(
        &self,
        runtime: &mut Runtime<'_>,
        subject: Option<Value>,
        request: Request<'_>,
    ) -> vm::Result<Option<Value>> {
        let (world, heap, table) = (self.world, &runtime.heap, &mut *self.table.borrow_mut());
        let subject = table.place(world, heap, subject.ok_or_else(unsupported)?)?;
        let answer = match request {
            Request::Truth => {
                let truth = world.truth(table.object(subject)).map_err(|Error(fault)| fault)?;
                return Ok(Some(Value::bool(truth)));
            }
            Request::Unary(operator) => world.unary(operator, table.object(subject)),
            Request::Binary(operator, right) => {
                let right = table.place(world, heap, right)?;
                world.binary(operator, table.object(subject), table.object(right))
            }
            Request::Slice(bounds) => {
                let [start, stop, step] = bounds.map(|bound| table.place(world, heap, bound));
                world.slice(table.object(subject), [start?, stop?, step?].map(|place| table.object(place)))
            }
            Request::Field(name) => table.attribute(world, heap, subject, &name),
            Request::Call(arguments) => {
                table.place_all(world, heap, arguments)?;
                world.call(table.object(subject), table.placed())
            }
            _ => return Ok(None),
        };
        Ok(Some(table.add(world, answer.map_err(|Error(fault)| fault)?)))
    }
}
