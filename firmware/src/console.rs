//! Output and the exit status, through semihosting and without `core::fmt`.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use cortex_m_semihosting::{nr, syscall, syscall1};

/// Writes to the emulator's standard output.
pub fn write(bytes: &[u8]) {
    static HANDLE: AtomicUsize = AtomicUsize::new(0);
    // SAFETY: each pointer comes with the length of its bytes, which the emulator only reads.
    unsafe {
        if HANDLE.load(Relaxed) == 0 {
            HANDLE.store(syscall!(OPEN, c":tt".as_ptr(), nr::open::W_TRUNC, 3), Relaxed);
        }
        syscall!(WRITE, HANDLE.load(Relaxed), bytes.as_ptr(), bytes.len());
    }
}

/// Writes each part.
pub fn write_all(parts: &[&[u8]]) {
    parts.iter().for_each(|part| write(part));
}

/// Writes a number in decimal, after a label.
#[inline(never)]
pub fn write_number(label: &[u8], number: usize) {
    write(label);
    let mut unit = 1;
    while number / 10 >= unit {
        unit *= 10;
    }
    while let Some(leading) = number.checked_div(unit) {
        write(&[b'0' + (leading % 10) as u8]);
        unit /= 10;
    }
}

/// Writes how something ended, on a line that starts with `== `.
pub fn report(success: &str, result: pentad::Result<()>) {
    match result {
        Ok(()) => write_all(&[b"== ", success.as_bytes(), b"\n"]),
        Err(error) => write_all(&[b"== error: ", error.message().as_bytes(), b"\n"]),
    }
}

/// Ends the emulation with a last message.
pub fn exit(message: &[u8], status: usize) -> ! {
    const EXIT_WITH_STATUS: usize = 0x20;
    const APPLICATION_EXIT: usize = 0x20026;
    write(message);
    loop {
        // SAFETY: the call takes a pointer to these two words.
        unsafe { syscall1(EXIT_WITH_STATUS, [APPLICATION_EXIT, status].as_ptr() as usize) };
    }
}
