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
#[inline]
pub fn library(id: u8) -> Option<&'static Library> {
    let library: Option<&Library> = match id {
        #[cfg(feature = "eve")]
        1 => Some(&eve::LIBRARY),
        #[cfg(feature = "python")]
        2 => Some(&python::SEL),
        #[cfg(feature = "python")]
        3 => Some(&python::PYI),
        #[cfg(feature = "fscript")]
        4 => Some(&fscript::CLASSIC),
        #[cfg(feature = "fscript2")]
        5 => Some(&fscript::CURRENT),
        #[cfg(feature = "template")]
        6 => Some(&template::LIBRARY),
        _ => None,
    };
    library.filter(|library| library.id == id)
}
