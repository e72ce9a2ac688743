//! The operators that instructions name. What each one means is up to the program's [`Library`](crate::Library).

use core::cmp::Ordering;

/// Defines an enum that is stored as one byte, with a spelling for each variant. The order is part of the file format.
macro_rules! spelled_enum {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $spelling:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum $name {
            $(#[doc = concat!("`", $spelling, "`")] $(#[$variant_meta])* $variant,)*
        }

        impl $name {
            /// The variant stored as `byte`.
            #[inline]
            pub fn from_byte(byte: u8) -> Option<Self> {
                [$(Self::$variant),*].get(usize::from(byte)).copied()
            }

            /// How it is usually written.
            pub const fn spelling(self) -> &'static str {
                match self {
                    $(Self::$variant => $spelling,)*
                }
            }
        }
    };
}
pub(crate) use spelled_enum;

spelled_enum! {
    /// An operator with two operands, both of which are evaluated.
    BinaryOperator {
        Add = "+",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        FloorDivide = "//",
        Remainder = "%",
        Power = "**",
        BitAnd = "&",
        BitOr = "|",
        BitXor = "^",
        ShiftLeft = "<<",
        ShiftRight = ">>",
        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        Equal = "==",
        NotEqual = "!=",
        /// as fscript has it: the truth of both operands.
        And = "&&",
        /// as fscript has it: the truth of either operand.
        Or = "||",
        /// with the item on the left.
        In = "in",
        Is = "is",
        /// with the container on the left.
        Index = "[]",
    }
}

spelled_enum! {
    /// An operator with one operand.
    UnaryOperator {
        Negate = "-",
        Plus = "+",
        Invert = "~",
        /// gives a bool, the opposite of the operand's truth. The VM does this one itself.
        Not = "!",
    }
}

impl BinaryOperator {
    /// For a comparison, whether it holds of operands in this order; `None` stands for unordered, as NaN is.
    #[inline]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::LessOrEqual => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
            Self::Equal => order.is_some_and(Ordering::is_eq),
            _ => !order.is_some_and(Ordering::is_eq),
        }
    }

    /// Whether this is one of the six comparisons.
    #[inline]
    pub const fn is_comparison(self) -> bool {
        self as u8 >= Self::Less as u8 && self as u8 <= Self::NotEqual as u8
    }
}
