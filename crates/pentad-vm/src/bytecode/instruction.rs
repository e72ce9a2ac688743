//! The instruction set, on one page. The table drives the verifier and the disassembler too.
//!
//! An instruction is eight bytes: an opcode, a byte `x`, and three 16-bit parts `a`, `b` and `c`, of which the last two
//! can form one `wide` number. The set is small and says nothing about types: it is what is stored, and what firmware
//! runs in place. Speed comes from translating it, in `fast`.

use super::image::Table;

/// What one part of an instruction holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Nothing.
    Unused,
    /// The register written. Its top bit is the hint [`Instruction::is_transient`].
    Destination,
    /// An [`Operand`].
    Input,
    /// A [`BinaryOperator`](crate::BinaryOperator).
    Binary,
    /// A [`UnaryOperator`](crate::UnaryOperator).
    Unary,
    /// 0 or 1.
    Flag,
    /// Any number.
    Number,
    /// The position of an instruction.
    Target,
    /// An index into a table of the program.
    Index(Table),
}

macro_rules! instructions {
    ($($(#[$meta:meta])* $name:ident { $($field:ident: $part:expr),* },)*) => {
        /// What an instruction does. The order is part of the file format.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Opcode {
            $($(#[$meta])* $name,)*
        }

        impl Opcode {
            /// The opcode with this number.
            #[inline]
            pub fn from_byte(byte: u8) -> Option<Self> {
                [$(Self::$name),*].get(usize::from(byte)).copied()
            }

            /// What `x`, `a`, `b`, `c` and `wide` hold.
            pub fn parts(self) -> [Part; 5] {
                use {Part::*, Table::*};
                struct Parts { x: Part, a: Part, b: Part, c: Part, wide: Part }
                const EMPTY: Parts = Parts { x: Unused, a: Unused, b: Unused, c: Unused, wide: Unused };
                const ALL: &[Parts] = &[$(Parts { $($field: $part,)* ..EMPTY }),*];
                let Parts { x, a, b, c, wide } = ALL[self as usize];
                [x, a, b, c, wide]
            }
        }
    };
}

instructions! {
    /// `a = b`
    Move { a: Destination, b: Input },
    /// `a = constants[wide]`, for a constant too far on to be an operand
    LoadConstant { a: Destination, wide: Index(Constants) },
    /// `a = variables[wide]`, for a variable that is not a register of this function
    LoadVariable { a: Destination, wide: Index(Variables) },
    /// `a = variables[wide]`, or unset where it has no value
    PeekVariable { a: Destination, wide: Index(Variables) },
    /// `variables[wide] = a`
    StoreVariable { a: Input, wide: Index(Variables) },
    /// `if a is unset: a = b`
    Default { a: Destination, b: Input },
    /// `a = imports[wide]`, a function of the host
    LoadImport { a: Destination, wide: Index(Imports) },
    /// `a =` room for `wide` locals that do not fit in registers
    NewSpill { a: Destination, wide: Number },
    /// `a =` local `c` of the room `b`
    LoadSpill { a: Destination, b: Input, c: Input },
    /// local `b` of the room `a` `= c`
    StoreSpill { a: Input, b: Input, c: Input },
    /// `a = x b`
    Unary { x: Unary, a: Destination, b: Input },
    /// `a = b x c`
    Binary { x: Binary, a: Destination, b: Input, c: Input },
    /// `a = b.c`; with `x`, one argument follows, the path, and `b` may be unset
    GetField { x: Flag, a: Destination, b: Input, c: Input },
    /// `a.b = c`; with `x` as above
    SetField { x: Flag, a: Input, b: Input, c: Input },
    /// go to `wide`
    Jump { wide: Target },
    /// `if truth(a) == x:` go to `wide`
    JumpIf { x: Flag, a: Input, wide: Target },
    /// skip `a` instructions if `0 <= a < wide`, and otherwise `wide` of them
    Switch { a: Input, wide: Number },
    /// `a =` the function at `wide`, whose registers start at `a`
    Call { a: Destination, wide: Target },
    /// `a =` the subroutine at `wide`, which shares these registers
    Gosub { a: Destination, wide: Target },
    /// return `a` from a function or subroutine
    Return { a: Input },
    /// end the program with `a`
    Finish { a: Input },
    /// `a = natives[b](...)`; `c` arguments follow
    CallNative { a: Destination, b: Index(Natives), c: Number },
    /// `a = b(...)`; `c` arguments follow
    CallValue { a: Destination, b: Input, c: Number },
    /// three arguments of an earlier instruction; does nothing by itself
    Arguments { a: Input, b: Input, c: Input },
    /// `a =` the value of the code `b` from `c`; with `x`, a syntax error is a warning and leaves `a` unset
    Evaluate { x: Flag, a: Destination, b: Input, c: Input },
    /// add `texts[wide]` to the output
    Write { wide: Index(Texts) },
}

impl Opcode {
    /// Whether this build can run it. The verifier refuses the others.
    #[inline]
    pub(crate) const fn is_built(self) -> bool {
        use Opcode::*;
        crate::IS_COMPLETE
            || !matches!(
                self,
                NewSpill
                    | LoadSpill
                    | StoreSpill
                    | GetField
                    | SetField
                    | Switch
                    | Call
                    | Gosub
                    | Return
                    | Evaluate
                    | Write
            )
    }
}

/// A register of the current function, or one of the program's first constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Operand(pub u16);

impl Operand {
    /// How many registers, and how many constants, an operand can name.
    pub const RANGE: u16 = 1 << 15;

    /// The constant at `index`, if an operand can name it.
    pub fn constant(index: u32) -> Option<Self> {
        (index < Self::RANGE.into()).then_some(Self(index as u16 | Self::RANGE))
    }

    /// Whether it names a constant.
    #[inline]
    pub const fn is_constant(self) -> bool {
        self.0 >= Self::RANGE
    }

    /// The number of the register or constant.
    #[inline]
    pub const fn index(self) -> usize {
        (self.0 & !Self::RANGE) as usize
    }
}

/// One instruction. [`Opcode`] says what the parts mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Instruction {
    pub opcode: Opcode,
    pub x: u8,
    pub a: Operand,
    pub b: Operand,
    pub c: Operand,
}

impl Instruction {
    /// An instruction with three short parts.
    pub const fn new(opcode: Opcode, x: u8, [a, b, c]: [Operand; 3]) -> Self {
        Self { opcode, x, a, b, c }
    }

    /// An instruction with a wide part.
    pub const fn with_wide(opcode: Opcode, x: u8, a: Operand, wide: u32) -> Self {
        Self { opcode, x, a, b: Operand(wide as u16), c: Operand((wide >> 16) as u16) }
    }

    /// `b` and `c` as one number.
    #[inline]
    pub const fn wide(self) -> u32 {
        self.b.0 as u32 | (self.c.0 as u32) << 16
    }

    /// Whether the result is read just once, so that an instruction fused with its reader need not store it.
    pub const fn is_transient(self) -> bool {
        self.a.is_constant()
    }

    /// Whether the instruction writes the register `a`.
    pub fn has_destination(self) -> bool {
        self.opcode.parts()[1] == Part::Destination
    }

    /// The position that it may go to or call.
    pub fn target(self) -> Option<usize> {
        matches!(self.opcode, Opcode::Jump | Opcode::JumpIf | Opcode::Call | Opcode::Gosub)
            .then_some(self.wide() as usize)
    }

    /// Whether the next instruction never follows it.
    pub const fn is_terminal(self) -> bool {
        matches!(self.opcode, Opcode::Jump | Opcode::Return | Opcode::Finish)
    }

    /// How many operands follow in [`Opcode::Arguments`] instructions.
    #[inline]
    pub const fn argument_count(self) -> usize {
        match self.opcode {
            Opcode::CallNative | Opcode::CallValue => self.c.0 as usize,
            Opcode::GetField | Opcode::SetField => self.x as usize,
            _ => 0,
        }
    }

    /// Its length in instructions, with those arguments.
    #[inline]
    pub const fn length(self) -> usize {
        1 + self.argument_count().div_ceil(3)
    }

    /// Each part that is in use, with its value.
    pub fn used_parts(self) -> impl Iterator<Item = (Part, u32)> {
        let values = [self.x.into(), self.a.0.into(), self.b.0.into(), self.c.0.into(), self.wide()];
        self.opcode.parts().into_iter().zip(values).filter(|(part, _)| *part != Part::Unused)
    }

    pub(crate) fn to_bytes(self) -> [u8; 8] {
        let word =
            self.opcode as u64 | u64::from(self.x) << 8 | u64::from(self.a.0) << 16 | u64::from(self.wide()) << 32;
        word.to_le_bytes()
    }

    #[inline]
    pub(crate) fn from_bytes(bytes: [u8; 8]) -> Option<Self> {
        let word = u64::from_le_bytes(bytes);
        Some(Self::with_wide(Opcode::from_byte(bytes[0])?, bytes[1], Operand((word >> 16) as u16), (word >> 32) as u32))
    }
}
