//! What each language's operators and functions do. Every language hands the VM one [`Library`].
//!
//! This crate is internal and may change in any release. Hosts use the `pentad` crate.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod calendar;
#[cfg(feature = "cron")]
pub mod cron;
pub mod decimal;
#[cfg(feature = "eve")]
pub mod eve;
#[cfg(any(feature = "fscript", feature = "python"))]
pub mod float;
#[cfg(feature = "fscript")]
pub mod fscript;
#[cfg(feature = "python")]
pub mod python;
pub mod scalar;
#[cfg(any(feature = "fscript2", feature = "python"))]
mod sort;
pub mod spelling;
#[cfg(feature = "template")]
pub mod template;
pub mod version;

use pentad_vm::Library;

/// The library that a compiled file names by `id`, if this build has it.
pub fn library(id: u8) -> Option<&'static Library> {
    let libraries: &[&'static Library] = &[
        #[cfg(feature = "eve")]
        &eve::LIBRARY,
        #[cfg(feature = "python")]
        &python::SEL,
        #[cfg(feature = "python")]
        &python::PYI,
        #[cfg(feature = "fscript")]
        &fscript::CLASSIC,
        #[cfg(feature = "fscript2")]
        &fscript::CURRENT,
        #[cfg(feature = "template")]
        &template::LIBRARY,
    ];
    libraries.iter().copied().find(|library| library.id == id)
}
