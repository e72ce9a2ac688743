//! The optional modules of fscript2, each behind a Cargo feature of its own.
