//! Formatting by specification, for `format`, f-strings, `str.format` and `%`.
//!
//! Both notations are read into a [`Spec`], which writes text, an integer or a float.

mod fields;
mod percent;
mod spec;

pub(super) use fields::{Arguments, convert, fill_fields, write_formatted};
pub(super) use percent::percent;
pub(super) use spec::Spec;
