//! The main loop of both fscript images: it greets, then runs each script that arrives, in slices.
//!
//! | Message | Content |
//! |---|---|
//! | `c` | a compiled script, to run |
//! | `i`, `f`, `b`, `t` | a variable: its name, `=`, and an `i64`, an `f64`, one byte for a bool, or text |
//! | `r` | nothing; forgets every variable |

use crate::{console, line::Line, memory};
use alloc::boxed::Box;
use pentad::{
    Error, ErrorKind, Limit, Progress, Result, Script,
    device::{self, Context, Host, Value},
};

static GREETING: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/hello.bin"));

/// What a script may hold. The rest of the heap is for its code, for messages and for gaps between blocks.
const SCRIPT_MEMORY: usize = 8 << 10;
const STEPS_PER_RUN: u64 = 200_000;
const STEPS_PER_SLICE: u64 = 1000;

/// Turns the content of a message of some other kind into a script.
pub type Reader = fn(u8, &[u8]) -> Option<Result<Script>>;

/// The simulated device. Its clock moves only in the main loop, so a script can see that the loop keeps running.
struct Station {
    microseconds: i64,
    noise: u64,
}

impl Host for Station {
    fn command(&mut self, name: &[u8], argument: Value<'_>) -> bool {
        let (b"led", Value::Text(state)) = (name, argument) else { return false };
        console::write_all(&[b"the led is ", state, b"\n"]);
        true
    }

    fn print(&mut self, line: &[u8]) {
        console::write(line);
    }

    fn now(&mut self) -> i64 {
        self.microseconds
    }

    /// Xorshift, in place of a hardware source.
    fn random(&mut self) -> u64 {
        self.noise ^= self.noise << 7;
        self.noise ^= self.noise >> 9;
        self.noise
    }
}

impl Station {
    fn run(&mut self, context: &mut Context, script: Result<Script>) -> Result<()> {
        context.start(&script?, self)?;
        while context.resume(self, STEPS_PER_SLICE)? == Progress::Paused {
            self.microseconds += 1000;
        }
        Ok(())
    }
}

/// On the heap, so that the peak counts it.
#[inline(never)]
fn new_context() -> Box<Context> {
    let mut context = Box::new(Context::new(SCRIPT_MEMORY));
    context.set_limit(Limit::Steps, STEPS_PER_RUN);
    context
}

fn set_variable(context: &mut Context, kind: u8, content: &[u8]) -> Option<Result<()>> {
    let (name, value) = content.split_at_checked(content.iter().position(|&byte| byte == b'=')?)?;
    let value = match (kind, value.get(1..)?) {
        (b'i', bytes) => Value::Int(i64::from_le_bytes(bytes.try_into().ok()?)),
        (b'f', bytes) => Value::Float(f64::from_le_bytes(bytes.try_into().ok()?)),
        (b'b', &[truth]) => Value::Bool(truth != 0),
        (b't', text) => Value::Text(text),
        _ => return None,
    };
    Some(context.set(name.utf8_chunks().next().filter(|it| it.invalid().is_empty())?.valid(), value))
}

/// Runs until the line closes.
pub fn serve(read_other: Reader) -> ! {
    memory::start();
    // The clock starts on the first day of 2021.
    let (mut station, mut context) =
        (Station { microseconds: 1_609_459_200_000_000, noise: 0x5eed << 40 }, new_context());
    console::report("done", station.run(&mut context, device::load_in_place(GREETING)));
    memory::report();

    let mut line = Line::open();
    while let Some((kind, content)) = line.receive() {
        let result = content.and_then(|content| match kind {
            b'r' => {
                context = new_context();
                Ok(())
            }
            b'c' => station.run(&mut context, device::load(&content)),
            _ => match read_other(kind, &content) {
                Some(script) => station.run(&mut context, script),
                None => set_variable(&mut context, kind, &content)
                    .unwrap_or_else(|| Err(Error::new(ErrorKind::Usage, "the message makes no sense"))),
            },
        });
        console::report("done", result);
    }
    memory::report();
    console::exit(b"", 0)
}
