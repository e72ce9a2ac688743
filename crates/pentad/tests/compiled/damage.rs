//! Damaged files are refused, and wrong code with a right checksum does no harm.

use crate::{
    fixtures, reseal,
    support::{Case, Log, engine},
    word,
};
use pentad::{Engine, ErrorKind, Language, Limit, Script, Source, internal::load_image};

fn sample() -> Vec<u8> {
    Engine::new().pack(&Source::new(Language::Fscript2, "sample.fs", "total = 1.5 print(\"sum\", total + 1)")).unwrap()
}

#[test]
fn every_flipped_bit_and_every_cut_is_refused() {
    let engine = Engine::new();
    for good in [sample(), engine.load(&sample()).unwrap().code_section()] {
        let flips = (0..8 * good.len()).map(|bit| {
            let mut bytes = good.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            bytes
        });
        for bytes in flips.chain((0..good.len()).map(|length| good[..length].to_vec())) {
            assert_eq!(engine.load(&bytes).unwrap_err().kind(), ErrorKind::Format);
            assert_eq!(pentad::device::load(&bytes).unwrap_err().kind(), ErrorKind::Format);
        }
        assert!(engine.load(&[&good[..], b"\n"].concat()).unwrap_err().message().contains("other data follows"));
    }
}

#[test]
fn other_versions_are_refused_by_name() {
    let engine = Engine::new();
    for (mut bytes, cause) in
        [(sample(), "too new"), (engine.load(&sample()).unwrap().code_section(), "another release")]
    {
        bytes[4] += 1;
        reseal(&mut bytes);
        assert!(engine.load(&bytes).unwrap_err().message().contains(cause));
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    /// Mostly small changes, which are the likeliest to pass the verifier.
    fn mutate(&mut self, bytes: &mut [u8]) {
        for _ in 0..=self.below(3) {
            let (index, other) = (self.below(bytes.len()), self.below(bytes.len()));
            bytes[index] = match self.below(5) {
                0 => bytes[index].wrapping_add(1),
                1 => bytes[index] ^ 1 << self.below(8),
                2 => bytes[other],
                3 => self.below(26) as u8,
                _ => self.below(256) as u8,
            };
        }
    }
}

/// Runs a script often enough for the fast loop to take it, and shows its errors. Only a panic or a hang is wrong.
fn exercise(case: &Case, script: &Script) {
    let mut engine = engine(case.language, &Log::default());
    engine.set_limit(Limit::Steps, 2000).set_limit(Limit::Memory, 1 << 20);
    engine.on_sleep(|_| ()).on_warning(|warning| drop(warning.to_string()));
    let mut context = case.context(&engine).unwrap();
    for _ in 0..3 {
        _ = context.run(script).map_err(|error| error.report(false));
    }
    assert!(!script.disassemble().is_empty());
}

/// Mutates the part of each fixture that `part` picks, and runs what `load` accepts.
fn fuzz(
    rounds: usize,
    part: impl Fn(&[u8]) -> std::ops::Range<usize>,
    load: impl Fn(&mut [u8]) -> pentad::Result<Script>,
) {
    let (mut random, mut accepted, mut refused) = (Random(8), 0, 0);
    for (case, fixture) in fixtures::all() {
        // In this release's bytecode, whatever the fixture's is.
        let file = Engine::new().pack(&Engine::new().unpack("fixture", &fixture).unwrap()).unwrap();
        for _ in 0..rounds {
            let mut bytes = file.clone();
            random.mutate(&mut bytes[part(&file)]);
            match load(&mut bytes) {
                Ok(script) => {
                    exercise(&case, &script);
                    accepted += 1;
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(accepted > refused / 10 && refused > accepted / 10, "{accepted} accepted, {refused} refused");
}

fn image(file: &[u8]) -> std::ops::Range<usize> {
    24..24 + word(file, 20)
}

#[test]
fn mutated_code_is_refused_or_runs_safely() {
    fuzz(300, image, |file| load_image(&file[image(file)]));
}

#[test]
fn mutated_scripts_and_positions_are_refused_or_run_safely() {
    fuzz(
        60,
        |file| image(file).end + 4..file.len() - 4,
        |file| {
            reseal(file);
            Engine::new().load(file)
        },
    );
}
