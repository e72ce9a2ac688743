//! A verified program, which never changes and so can be shared between threads.

use crate::{
    IS_COMPLETE,
    bytecode::{Image, Instruction, Operand, Table, damaged, list_instruction, verify},
    fault::{ErrorKind, Fault, Result},
    library::{Library, Native},
    source::{Location, Source, Span},
};
use alloc::{borrow::Cow, boxed::Box, format, string::String, sync::Arc, vec::Vec};

/// Code that passed the verifier, bound to its library.
#[derive(Debug)]
pub struct Program {
    pub(crate) image: Image,
    pub(crate) library: &'static Library,
    pub(crate) natives: Box<[&'static Native]>,
    positions: Option<Box<Positions>>,
    /// Keeps the program out of the fast loop, for tests that compare the two paths.
    pub is_general_only: bool,
}

/// Where instructions come from in the source. A device does without.
#[derive(Debug, Default)]
pub struct Positions {
    /// The functions in the order of their code.
    pub functions: Vec<FunctionStart>,
    /// One span for each instruction.
    pub spans: Vec<Span>,
    /// The span of each variable that an instruction reads as a register, in order of position.
    pub operands: Vec<(u32, Operand, Span)>,
}

/// The start of one function's code.
#[derive(Debug)]
pub struct FunctionStart {
    /// Its first instruction.
    pub position: u32,
    /// Its name.
    pub name: String,
    /// The file that its spans are in.
    pub source: Arc<Source>,
}

impl Program {
    /// Verifies an image and binds it to the library that `find_library` gives for its id.
    pub fn load(
        image: Cow<'static, [u8]>,
        find_library: impl FnOnce(u8) -> Option<&'static Library>,
        positions: Option<Box<Positions>>,
    ) -> Result<Self> {
        let image = Image::new(image).ok_or_else(damaged)?;
        let library = find_library(image.library)
            .ok_or_else(|| Fault::new(ErrorKind::Format, "this build lacks the script's language"))?;
        let mut natives = Vec::with_capacity(image.length(Table::Natives));
        for index in 0..image.length(Table::Natives) {
            let name = image.name(Table::Natives, index);
            let missing = || Fault::about(ErrorKind::Format, "this build lacks the function", name);
            natives.push(library.native(name).ok_or_else(missing)?);
        }
        if !verify(&image, &natives) {
            return Err(damaged());
        }
        Ok(Self { image, library, natives: natives.into(), positions, is_general_only: false })
    }

    /// The bytes that [`load`](Self::load) takes.
    pub fn image(&self) -> &[u8] {
        &self.image.bytes
    }

    /// Where its instructions come from, if it knows.
    pub fn positions(&self) -> Option<&Positions> {
        self.positions.as_deref()
    }

    /// The rules that it runs under.
    pub fn library(&self) -> &'static Library {
        self.library
    }

    /// Every instruction, [`Opcode::Arguments`](crate::bytecode::Opcode::Arguments) included.
    pub fn instructions(&self) -> impl Iterator<Item = Instruction> + '_ {
        (0..).map_while(|position| self.image.instruction(position))
    }

    /// The names in one of its tables.
    pub fn names(&self, table: Table) -> impl Iterator<Item = &[u8]> {
        (0..self.image.length(table)).map(move |index| self.image.name(table, index))
    }

    /// About how much memory it holds.
    pub(crate) fn size(&self) -> usize {
        const BYTES_PER_IMAGE_BYTE: usize = 8;
        size_of::<Self>() + self.image.bytes.len() * BYTES_PER_IMAGE_BYTE
    }

    fn function_at(&self, position: usize) -> Option<&FunctionStart> {
        let functions = &self.positions.as_ref()?.functions;
        functions.get(functions.partition_point(|function| function.position as usize <= position).checked_sub(1)?)
    }

    /// The source of an instruction, or of one variable that it reads.
    pub(crate) fn location(&self, position: usize, operand: Option<Operand>) -> Option<Location> {
        let Positions { spans, operands, .. } = &**self.positions.as_ref().filter(|_| IS_COMPLETE)?;
        let first = operands.partition_point(|(at, ..)| (*at as usize) < position);
        let mut here = operands[first..].iter().take_while(|(at, ..)| *at as usize == position);
        let own = operand.and_then(|operand| here.find(|(_, read, _)| *read == operand)).map(|(.., span)| span);
        Some(Location { source: Arc::clone(&self.function_at(position)?.source), span: *own.or(spans.get(position))? })
    }

    /// The code as text: one instruction a line, with its position and its line in the source.
    pub fn listing(&self) -> String {
        let (mut text, mut position, mut line_starts) = (String::new(), 0, Vec::new());
        let mut scanned: Option<&Arc<Source>> = None;
        while let Some(instruction) = self.image.instruction(position) {
            let function = self.function_at(position);
            if let Some(FunctionStart { name, source, .. }) = function.filter(|it| it.position as usize == position) {
                text += &format!("{}{name}:\n", if position == 0 { "" } else { "\n" });
                if scanned.replace(source).is_none_or(|last| !Arc::ptr_eq(last, source)) {
                    line_starts = (0..source.text.len()).filter(|&offset| source.text[offset] == b'\n').collect();
                }
            }
            let line = self.location(position, None).map_or(String::new(), |Location { span, .. }| {
                format!("[{}]", 1 + line_starts.partition_point(|&end| end < span.start as usize))
            });
            let named = if function.is_some_and(|it| it.position == 0) { self.image.resident.into() } else { 0 };
            text +=
                &format!("{position:>5} {line:>6}  {}\n", list_instruction(&self.image, position, instruction, named));
            position += instruction.length();
        }
        text
    }
}
