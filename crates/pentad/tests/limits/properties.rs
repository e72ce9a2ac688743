//! What holds of generated programs, and of what is left of them after random damage.
//!
//! `PENTAD_PROGRAMS=100000` tries more of them.

use crate::{generator::Generator, memory::measure, trial};
use pentad::{Language, Limit};

/// Names the program if a check of it panics.
struct Witness<'a>(&'a [u8]);

impl Drop for Witness<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the program was:\n{}", String::from_utf8_lossy(self.0));
        }
    }
}

fn check(language: Language) {
    // Low enough that some programs collect often, and some run out.
    const TIGHT: usize = 6 << 10;
    let count = std::env::var("PENTAD_PROGRAMS").map_or(100, |count| count.parse().unwrap());
    let (engine, mut compared, mut finished) = (trial::engine(), 0, 0);
    let tight = engine.clone().set_limit(Limit::Memory, TIGHT as u64).on_action(|_| ()).clone();
    for seed in 0..count {
        let mut generator = Generator(seed << 32);
        let text = generator.program(language);
        let _witness = Witness(text.as_bytes());
        let script = engine.compile(language, &text).unwrap();
        compared += u64::from(trial::examine(&engine, language, text.as_bytes()) == Some(true));

        if let Some(found) = trial::observe(&tight, &script, u64::MAX) {
            assert_eq!(Some(found), trial::observe(&engine, &script, u64::MAX), "with little memory");
        }
        finished += u64::from(tight.context().evaluate::<()>(&script).is_ok());
        let (most, left) = measure(|| _ = tight.context().evaluate::<()>(&script));
        assert!(most <= 2 * TIGHT + (8 << 10) && left == 0, "{most} bytes at most, {left} left");

        let mut damaged = text.clone().into_bytes();
        let [from, to] = [(); 2].map(|()| generator.below(text.len()));
        let piece = &text.as_bytes()[from..text.len().min(from + generator.below(12))];
        damaged.splice(to..text.len().min(to + generator.below(4)), piece.iter().copied());
        let _witness = Witness(&damaged);
        trial::examine(&engine, language, &damaged);
    }
    assert!(compared >= count * 3 / 4, "only {compared} of {count} programs stayed within the limits");
    assert!(finished >= count / 2, "only {finished} of {count} programs ran to their end");
}

#[test]
fn eve() {
    check(Language::Eve);
}

#[test]
fn sel() {
    check(Language::Sel);
}

#[test]
fn pyi() {
    check(Language::Pyi);
}

#[test]
fn fscript() {
    check(Language::Fscript);
}

#[test]
fn fscript2() {
    check(Language::Fscript2);
}

#[test]
fn template() {
    check(Language::Template);
}
