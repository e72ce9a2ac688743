//! The board that the images share: QEMU's mps2-an386, a Cortex-M4F. A port replaces this library.

#![no_std]

extern crate alloc;

pub mod console;
pub mod line;
pub mod memory;
#[cfg(any(feature = "fscript", feature = "fscript-compiler"))]
pub mod station;

use cortex_m as _;
use cortex_m_rt::{ExceptionFrame, exception};

/// The board has 32 interrupts. None is enabled.
#[unsafe(link_section = ".vector_table.interrupts")]
#[unsafe(no_mangle)]
static __INTERRUPTS: [extern "C" fn(); 32] = [crash; 32];

extern "C" fn crash() {
    console::exit(b"crashed\n", 2)
}

/// The message is left out, since formatting it would take several kilobytes of flash.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    console::exit(b"panicked\n", 1)
}

#[exception]
unsafe fn HardFault(_: &ExceptionFrame) -> ! {
    console::exit(b"crashed\n", 2)
}
