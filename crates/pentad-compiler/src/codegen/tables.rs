//! The program's constants, imports and library functions, each stored once.

use crate::ir::Constant;
use alloc::{collections::BTreeMap, vec::Vec};
use pentad_vm::{
    Native, Role,
    bytecode::{Assembler, Entry, Table},
};

/// What makes two entries the same.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Scalar([u64; 2]),
    Text(&'a [u8]),
    Bytes(&'a [u8]),
    Integer(&'a [u8]),
    Import(Role, &'a [u8]),
}

#[derive(Default)]
pub(super) struct Tables<'a> {
    pub assembler: Assembler,
    known: BTreeMap<Key<'a>, u32>,
    natives: Vec<&'static str>,
}

impl<'a> Tables<'a> {
    pub fn constant(&mut self, constant: Entry<'a>) -> u32 {
        let key = match constant {
            Entry::Scalar(value) => Key::Scalar(value.to_bits()),
            Entry::Text(text) => Key::Text(text),
            Entry::Bytes(bytes) => Key::Bytes(bytes),
            Entry::Integer(bytes) => Key::Integer(bytes),
        };
        *self.known.entry(key).or_insert_with(|| self.assembler.add_constant(constant))
    }

    pub fn import(&mut self, role: Role, name: &'a [u8]) -> u32 {
        *self
            .known
            .entry(Key::Import(role, name))
            .or_insert_with(|| self.assembler.add(Table::Imports, role as u8, name))
    }

    pub fn native(&mut self, native: &Native) -> u16 {
        let index = self.natives.iter().position(|name| *name == native.name).unwrap_or_else(|| {
            self.natives.push(native.name);
            self.assembler.add(Table::Natives, 0, native.name.as_bytes()) as usize
        });
        index as u16
    }
}

pub(super) fn entry(constant: &Constant) -> Entry<'_> {
    match constant {
        Constant::Scalar(value) => Entry::Scalar(*value),
        Constant::Text(text) => Entry::Text(text),
        Constant::Bytes(bytes) => Entry::Bytes(bytes),
        Constant::Integer(bytes) => Entry::Integer(bytes),
    }
}
