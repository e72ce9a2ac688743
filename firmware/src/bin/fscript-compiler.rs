//! Runs compiled fscript, and compiles the source in each message of kind `s`.

#![no_std]
#![no_main]

use pentad::{Engine, Language, Limit, Result, Script, Source};

/// The compiler's heap grows with the length of a script and its stack with the nesting, so these limits bound both.
const LONGEST_SOURCE: u64 = 1024;
const DEEPEST_NESTING: u64 = 16;

#[cortex_m_rt::entry]
fn main() -> ! {
    board::station::serve(|kind, content| (kind == b's').then(|| compile(content)))
}

/// Not inlined, so that its frame is on the stack only while it compiles.
#[inline(never)]
fn compile(text: &[u8]) -> Result<Script> {
    let mut engine = Engine::new();
    engine.set_limit(Limit::Source, LONGEST_SOURCE).set_limit(Limit::Nesting, DEEPEST_NESTING);
    engine.compile_source(&Source::new(Language::Fscript, "script", text))
}
