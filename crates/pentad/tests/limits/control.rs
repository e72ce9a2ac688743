//! Slices, suspension and interrupts.

use crate::{assert_usable, engine, limited, refusal, run};
use pentad::{Call, Error, ErrorKind, Language, Language::*, Limit, Progress, Value};
use std::sync::mpsc;

/// Each says that it has `begun`, and then counts in `n` on its second line for ever.
const ENDLESS: [(Language, &str); 4] = [
    (Pyi, "var n = 0 ; begun\nn = n+1 ; goto 2"),
    (Fscript, "set(n, 0) begun()\nwhile(true, set(n, n + 1))"),
    (Fscript2, "n = 0 begun()\nfunction more() { n = n + 1 } while (true) { more() }"),
    (Fscript2, "n = 0 begun() eval('\nwhile (true) { n = n + 1 }')"),
];

#[test]
fn a_slice_takes_about_its_steps_and_the_limit_spans_all_slices() {
    for (language, text) in ENDLESS {
        let mut context = limited(Limit::Steps, 50_000).function("begun", || ()).context();
        context.start(&context.engine().compile(language, text).unwrap()).unwrap();
        let (mut steps, mut count) = (0, 0.0);
        let end = loop {
            match context.resume::<()>(2000) {
                Ok(progress) => assert_eq!(progress, Progress::Paused),
                end => break end,
            }
            let taken = context.steps() - std::mem::replace(&mut steps, context.steps());
            assert!((2000..2020).contains(&taken), "{text}: {taken}");
            assert!(std::mem::replace(&mut count, context.get("n").unwrap().unwrap()) < count);
            assert_eq!(context.position().unwrap().line(), 2);
        };
        assert_eq!(refusal(end), (Limit::Steps, 2));
        assert_eq!(context.resume::<()>(1).unwrap_err().kind(), ErrorKind::Usage);
        assert_usable(&mut context);
    }
}

#[test]
fn a_paused_run_sees_what_the_host_writes_and_survives_a_collection() {
    let mut context = engine().value("waits", true).context();
    let text = "var kept = array_create('a text too long to be short') while (waits) {} kept";
    context.start(&engine().compile(Fscript2, text).unwrap()).unwrap();
    assert_eq!(context.resume::<Value>(1000).unwrap(), Progress::Paused);
    context.collect_garbage();
    context.set("waits", false).unwrap();
    assert_eq!(context.resume(1000).unwrap(), Progress::Done(Value::from(vec!["a text too long to be short"])));
}

#[test]
fn a_suspended_call_gives_what_the_host_provides() {
    for (language, text, expected) in [
        (Eve, "\nask() ask() ask()", Value::None),
        (Sel, "\nask() * 100 + ask() * 10 + ask()", 123.into()),
        (Pyi, "\nvar n = f'{ask()}{ask()}{ask()}'", "123".into()),
        (Fscript, "\njoin(\"\", ask(), ask(), ask())", "123".into()),
        (Fscript2, "\nfunction f() { return ask() } '' + f() + eval('\nask()') + f()", "123".into()),
        (Fscript2, "\nrepeat_times (3) { n = sleep_ms(5) }", 3.into()),
    ] {
        let wait = || Err::<(), _>(Error::suspend());
        let mut context = engine().function("ask", wait).on_sleep(move |_| wait()).context();
        let script = context.engine().compile(language, text).unwrap();
        context.start(&script).unwrap();
        for answer in 1..=3 {
            assert_eq!(context.resume::<Value>(u64::MAX).unwrap(), Progress::Suspended, "{text}");
            assert_eq!(context.position().unwrap().line(), 2);
            context.provide(answer).unwrap();
        }
        let Progress::Done(value) = context.resume::<Value>(u64::MAX).unwrap() else { panic!("{text} is not done") };
        assert_eq!(context.get("n").unwrap().unwrap_or(value), expected, "{text}");
        assert_eq!(context.provide(4).unwrap_err().kind(), ErrorKind::Usage);
        // Only a run in slices can wait.
        assert_eq!(context.run(&script).unwrap_err().kind(), ErrorKind::Suspended);
        assert_usable(&mut context);
    }
}

#[test]
fn a_call_from_inside_a_builtin_cannot_be_suspended() {
    let mut context = engine().function("ask", |_: i64| Err::<(), _>(Error::suspend())).context();
    context.start(&context.engine().compile(Pyi, "print sum(map(ask,[1,2]))").unwrap()).unwrap();
    assert_eq!(context.resume::<()>(u64::MAX).unwrap_err().kind(), ErrorKind::Usage);
    assert_usable(&mut context);
}

#[test]
fn another_thread_interrupts_loops_long_builtins_and_sleep() {
    let long = [
        (Pyi, "begun\nprint sum(range(2**62))"),
        (Pyi, "var n = 3**40000 ; begun\nprint pow(n,n,n+2)"),
        (Sel, "begun() ||\nspin()"),
        (Fscript2, "begun()\nsleep_ms(100000000)"),
    ];
    for (language, text) in ENDLESS.into_iter().chain(long) {
        let (sender, begun) = mpsc::channel();
        let mut engine = limited(Limit::Steps, u64::MAX);
        engine.function("begun", move || sender.send(()));
        engine.function("spin", |call: &mut Call| (0_u64..).try_for_each(|_| call.charge(1)));
        let mut context = engine.context();
        let interrupter = context.interrupter();
        let stopper = std::thread::spawn(move || begun.recv().map(|()| interrupter.interrupt()));
        let error = run(&mut context, language, text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted, "{text}");
        // Compiling the text of an `eval` is long enough to be where the interrupt is seen.
        assert!(error.position().unwrap().line() == 2 || text.contains("eval"), "{error:?}");
        stopper.join().unwrap().unwrap();
        assert_usable(&mut context);
    }
}

#[test]
fn an_interrupt_between_runs_ends_the_next_unless_it_is_cleared() {
    let mut context = engine().context();
    let interrupter = context.interrupter();
    interrupter.interrupt();
    assert_eq!(run(&mut context, Sel, "1").unwrap_err().kind(), ErrorKind::Interrupted);
    interrupter.interrupt();
    interrupter.clear();
    assert_usable(&mut context);
}
