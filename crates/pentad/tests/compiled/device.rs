//! The API for microcontrollers. `cargo xtask firmware` tries it on an emulated one.

use pentad::{
    Engine, Error, ErrorKind, Language, Limit, Progress, Result, Script, Source,
    device::{self, Arguments, Context, Host, Value},
};

#[derive(Default)]
struct Board {
    log: String,
    is_strict: bool,
}

impl Host for Board {
    fn function(&self, name: &[u8]) -> Option<u32> {
        [&b"describe"[..], b"wait"].iter().position(|&known| known == name).map(|index| index as u32)
    }

    fn call(&mut self, number: u32, arguments: Arguments<'_>) -> Result<Value<'_>> {
        self.log = format!("{arguments:?}");
        if number == 0 { Ok(Value::Text(self.log.as_bytes())) } else { Err(Error::suspend()) }
    }

    fn warn(&mut self, warning: Error) -> Result<()> {
        if self.is_strict { Err(warning) } else { Ok(()) }
    }
}

fn script(text: &str) -> Script {
    device::load(&Engine::new().pack(&Source::new(Language::Fscript2, "script", text)).unwrap()).unwrap()
}

fn run(context: &mut Context, board: &mut Board, text: &str) -> Result<Progress<()>> {
    context.start(&script(text), board).and_then(|()| context.resume(board, u64::MAX))
}

#[test]
fn values_pass_both_ways() {
    let mut context = Context::new(1 << 16);
    context.set("flag", Value::Bool(true)).unwrap();
    run(&mut context, &mut Board::default(), "text = describe(flag, 2, 0.5, \"a\", array_create())").unwrap();
    assert_eq!(context.get("text"), Some(Value::Text(b"[Bool(true), Int(2), Float(0.5), Text([97]), Other]")));
    assert_eq!(context.get("other"), None);
}

#[test]
fn a_context_outlives_limits_suspensions_and_strictness() {
    let (mut context, mut board) = (Context::new(1 << 16), Board { is_strict: true, ..Board::default() });
    context.set_limit(Limit::Steps, 1000);
    let error = run(&mut context, &mut board, "kept = 1 while (true) {}").unwrap_err();
    assert_eq!((error.kind(), context.get("kept")), (ErrorKind::Limit(Limit::Steps), Some(Value::Int(1))));
    assert_eq!(run(&mut context, &mut board, "missing").unwrap_err().kind(), ErrorKind::UnknownVariable);
    assert_eq!(run(&mut context, &mut board, "wait() kept = 2").unwrap(), Progress::Suspended);
    assert_eq!(context.resume(&mut board, 100).unwrap(), Progress::Done(()));
    assert_eq!(context.get("kept"), Some(Value::Int(2)));
}

#[test]
fn code_loads_in_place_from_a_padded_partition_at_any_alignment() {
    let partition = [&[0][..], &script("kept = 7").code_section(), &[0xff; 64]].concat().leak();
    let (script, mut context) = (device::load_in_place(&partition[1..]).unwrap(), Context::new(1 << 16));
    context.start(&script, &mut ()).and_then(|()| context.resume(&mut (), 100)).unwrap();
    assert_eq!(context.get("kept"), Some(Value::Int(7)));
}
