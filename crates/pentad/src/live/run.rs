//! One machine for one live script, and the table of objects that a run has met.

use super::{
    LiveScript, Plain, World,
    rules::{FIND, LIBRARY, unsupported},
};
use crate::error::{Error, Result};
use alloc::{boxed::Box, collections::BTreeMap, string::String, vec::Vec};
use core::cell::RefCell;
use pentad_vm::{self as vm, Heap, Host, Kind, Machine, Request, Role, Runtime, Value};

/// How many of the latest objects are searched for the one that a number or a short text came from.
const RECENT: usize = 32;

/// Runs one [`LiveScript`] any number of times, on objects of type `T`.
pub struct Runner<T> {
    machine: Machine,
    slots: Box<[u32]>,
    numbers: BTreeMap<Box<[u8]>, u32>,
    table: RefCell<Table<T>>,
}

struct Table<T> {
    /// Each object of this run, with the value that stands for it.
    objects: Vec<(Value, T)>,
    /// The attributes named so far, in order. A name is a constant, so its bits stay the same.
    names: Vec<([u64; 2], T)>,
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
        Ok(Self { machine, slots, numbers: names.map(Box::from).zip(0..).collect(), table: table.into() })
    }

    /// Runs the script and gives its value.
    #[inline]
    pub fn run<W: World<Object = T>>(&mut self, script: &LiveScript, world: &W) -> Result<T> {
        let table = self.table.get_mut();
        for (variable, &slot) in self.slots.iter().enumerate() {
            let value = world.peek(variable).map_or(Value::UNSET, |object| table.add(world, object));
            self.machine.state.variables.set(slot, value);
        }
        let value = self.machine.run(&script.program, &Run { world, numbers: &self.numbers, table: &self.table });
        let table = self.table.get_mut();
        let place = value.and_then(|value| table.place(world, &self.machine.state.heap, value));
        let result = place.map(|place| table.objects.swap_remove(place).1);
        while let Some((_, object)) = table.objects.pop() {
            world.release(object);
        }
        result.map_err(Error)
    }
}

impl<T> Table<T> {
    /// Keeps an object, and gives the value that stands for it.
    #[inline]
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

    #[inline]
    fn name(&mut self, world: &impl World<Object = T>, heap: &Heap, name: Value) -> usize {
        self.names.binary_search_by_key(&name.to_bits(), |(bits, _)| *bits).unwrap_or_else(|place| {
            let object = world.make_name(&String::from_utf8_lossy(heap.text(&name).unwrap_or_default()));
            self.names.insert(place, (name.to_bits(), object));
            place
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
    numbers: &'a BTreeMap<Box<[u8]>, u32>,
    table: &'a RefCell<Table<W::Object>>,
}

impl<W: World> Host for Run<'_, W> {
    fn resolve(&self, role: Role, name: &[u8]) -> Option<u32> {
        self.numbers.get(name).copied().filter(|_| role == Role::Variable)
    }

    fn call(&self, runtime: &mut Runtime<'_>, function: u32, arguments: &[Value]) -> vm::Result<Value> {
        let object = match (function & FIND, arguments) {
            (FIND, [name]) => {
                let role = Role::from_byte(function as u8).ok_or_else(unsupported)?;
                self.world.find(role, runtime.heap.text(name).unwrap_or_default())
            }
            _ => self.world.read(function as usize),
        };
        Ok(self.table.borrow_mut().add(self.world, object.map_err(|Error(fault)| fault)?))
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
            Request::Field(name) => {
                let name = table.name(world, heap, name);
                world.attribute(table.object(subject), &table.names[name].1)
            }
            Request::Call(arguments) => {
                table.arguments.clear();
                for &argument in arguments {
                    let place = table.place(world, heap, argument)?;
                    table.arguments.push(place);
                }
                world.call(table.object(subject), table.arguments.iter().map(|&place| table.object(place)))
            }
            _ => return Ok(None),
        };
        Ok(Some(table.add(world, answer.map_err(|Error(fault)| fault)?)))
    }
}
