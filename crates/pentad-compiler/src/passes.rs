//! Analyses and rewrites of the IR, shared by all languages.

pub(crate) mod effects;
pub(crate) mod fold;
pub(crate) mod skips;
