//! Runs compiled fscript, with all the functions of its manual.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    board::station::serve(|_, _| None)
}
