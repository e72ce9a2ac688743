//! The value rules and functions of fscript and fscript2.
//!
//! The editions share their conversions and operators, which ask `is_current` where they differ. What only
//! fscript2 has is behind its feature, so that the first edition fits a small device. Almost nothing is an error here: a
//! call that cannot work is a soft failure, which warns and gives a value.

#![cfg_attr(not(feature = "fscript-modules"), allow(dead_code, reason = "helpers serve modules that are left out"))]

mod classic;
mod convert;
#[cfg(feature = "fscript2")]
mod current;
#[cfg(feature = "fscript2")]
mod cursor;
mod data;
mod failure;
mod forms;
#[cfg(feature = "fscript2")]
mod member;
#[cfg(feature = "fscript2")]
mod modules;
mod name;
#[cfg(feature = "fscript2")]
mod objects;
mod operators;
#[cfg(feature = "fscript2")]
mod path;
mod printf;
mod scan;
mod shared;
mod text;
#[cfg(feature = "fscript2")]
mod variables;

pub use forms::{FORMS, Form};
pub use scan::float as leading_float;
#[cfg(feature = "fscript2")]
pub use variables::constant;

use pentad_vm::{Dialect, Library};

/// The rules of fscript.
pub static CLASSIC: Library = Library {
    id: 4,
    dialect: Dialect::Classic,
    binary: operators::binary,
    unary: operators::unary,
    truth: convert::truth,
    call: failure::call,
    unknown_name: failure::unknown_name,
    modules: &[shared::MODULE, classic::MODULE],
    ..Library::EMPTY
};

/// The rules of fscript2.
#[cfg(feature = "fscript2")]
pub static CURRENT: Library = Library {
    id: 5,
    dialect: Dialect::Current,
    get_field: variables::get_field,
    set_field: variables::set_field,
    modules: &[
        shared::MODULE,
        current::MODULE,
        #[cfg(feature = "fscript-str")]
        modules::str::MODULE,
        #[cfg(feature = "fscript-math")]
        modules::math::MODULE,
        #[cfg(feature = "fscript-bits")]
        modules::bits::MODULE,
        #[cfg(feature = "fscript-array")]
        modules::array::MODULE,
        #[cfg(feature = "fscript-object")]
        modules::object::MODULE,
        #[cfg(feature = "fscript-value")]
        modules::value::MODULE,
        #[cfg(feature = "fscript-json")]
        modules::json::MODULE,
        #[cfg(feature = "fscript-crc")]
        modules::crc::MODULE,
        #[cfg(feature = "fscript-endian")]
        modules::endian::MODULE,
        #[cfg(feature = "fscript-date-time")]
        modules::date_time::MODULE,
        #[cfg(feature = "fscript-typed-array")]
        modules::typed_array::MODULE,
        #[cfg(feature = "fscript-wbuffer")]
        modules::wbuffer::MODULE,
        #[cfg(feature = "fscript-rbuffer")]
        modules::rbuffer::MODULE,
        #[cfg(feature = "fscript-editor")]
        modules::editor::MODULE,
    ],
    ..CLASSIC
};
