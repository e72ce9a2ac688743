//! Work that a step limit must see: each of these takes few instructions, and time in proportion to its data.

use crate::{engine, limited, run};
use pentad::{Language::*, Limit};

#[test]
fn long_work_inside_one_builtin_is_charged_by_its_size() {
    const SIZE: u64 = 32_000;
    let mut context = engine().context();
    context.set("text", "é".repeat(SIZE as usize / 2)).unwrap();
    context.set("numbers", vec![1; SIZE as usize / 16]).unwrap();
    run(&mut context, Pyi, "var big = 7**20000").unwrap();
    let python = "text.find('x') text.count('x') text.isalpha() len(text) text[-9000] text<text+'x' 2in(numbers) \
        sum(numbers) max(numbers) len(str(big)) big*3//big>0 math.isqrt(big)>0 numbers.insert(0,1)==0";
    let fscript = "contains(text,'x') ulen(text) text_count(text,'x') crc32(text) sha256(text) number(text) \
        array_shift(numbers) array_index_of(numbers,2) array_sum(numbers) array_sort(numbers) var_exists(text)";
    let python = python.split_whitespace().map(|work| (Pyi, format!("print {work}")));
    for (language, text) in python.chain(fscript.split_whitespace().map(|work| (Fscript2, work.into()))) {
        run(&mut context, language, &text).unwrap();
        assert!(context.steps() >= SIZE / 64, "{text} took only {} steps", context.steps());
    }
}

#[test]
fn a_suggestion_is_paid_for_once_and_given_every_time() {
    let mut engine = engine();
    engine.on_warning(|warning| assert_eq!(warning.help(), Some("did you mean `array_size`?")));
    let steps = |count| {
        let mut context = engine.context();
        run(&mut context, Fscript2, &format!("repeat_times ({count}) {{ array_sise() }}")).unwrap();
        context.steps()
    };
    assert!(steps(1) > 1000);
    assert!((100 * 16..100 * 32).contains(&(steps(101) - steps(1))));
}

#[test]
fn collecting_again_and_again_near_the_memory_limit_is_charged() {
    let steps = |memory| {
        let mut context = limited(Limit::Memory, memory).context();
        run(&mut context, Fscript2, "kept = array_create_repeated(0, 60000)").unwrap();
        run(&mut context, Fscript2, "repeat_times (2000) { array_create_repeated(0, 50) }").unwrap();
        context.steps()
    };
    assert!(steps(1 << 20) > 10 * steps(64 << 20));
}

#[test]
fn a_chain_of_returns_through_straight_code_stops_at_the_limit() {
    let text = format!("function f(n) {{ var x = 0 if (n > 0) {{ f(n - 1) }} {} }} f(1000)", "x = x + 1 ".repeat(1000));
    let mut context = limited(Limit::Steps, 50_000).context();
    let error = run(&mut context, Fscript2, &text).unwrap_err();
    assert_eq!(error.kind(), pentad::ErrorKind::Limit(Limit::Steps));
    assert!(context.steps() < 52_000, "it ran on for {} steps", context.steps());
}
