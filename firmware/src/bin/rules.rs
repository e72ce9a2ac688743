//! Runs compiled eve rules against the simulated sensors of a greenhouse, for a day at a time.
//!
//! Between days it takes new rules from the line, in a message of any kind. If they are damaged it keeps the old ones.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;
use board::{console, line::Line, memory};
use pentad::{
    Limit, Progress, Result, Script,
    device::{self, Arguments, Context, Host, Value},
};

static FIRST_RULES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/greenhouse.bin"));

const SCRIPT_MEMORY: usize = 4 << 10;
const STEPS_PER_RUN: u64 = 500;
const STEPS_PER_SLICE: u64 = 10;

const SENSORS: [&[u8]; 5] = [b"hour", b"temp", b"soil", b"raining", b"door"];
const ACTIONS: [&[u8]; 4] = [b"fan", b"heater", b"water", b"alarm"];

/// What the sensors read at one time of day.
struct Readings {
    hour: u8,
    temp: f64,
    soil: u8,
    raining: bool,
    door: &'static [u8],
}

static DAY: [Readings; 4] = [
    Readings { hour: 3, temp: 9.5, soil: 41, raining: false, door: b"shut" },
    Readings { hour: 9, temp: 18.0, soil: 28, raining: true, door: b"open" },
    Readings { hour: 15, temp: 27.75, soil: 26, raining: false, door: b"shut" },
    Readings { hour: 21, temp: 16.25, soil: 55, raining: false, door: b"shut" },
];

/// The sensors have the first numbers, and the actions the next.
impl Host for &Readings {
    fn variable(&self, name: &[u8]) -> Option<u32> {
        SENSORS.iter().position(|&sensor| sensor == name).map(|index| index as u32)
    }

    fn function(&self, name: &[u8]) -> Option<u32> {
        ACTIONS.iter().position(|&action| action == name).map(|index| (SENSORS.len() + index) as u32)
    }

    fn call(&mut self, number: u32, arguments: Arguments<'_>) -> Result<Value<'_>> {
        Ok(match number {
            0 => Value::Int(self.hour.into()),
            1 => Value::Float(self.temp),
            2 => Value::Int(self.soil.into()),
            3 => Value::Bool(self.raining),
            4 => Value::Text(self.door),
            _ => {
                console::write_number(b"", self.hour.into());
                console::write_all(&[b":00 ", ACTIONS[number as usize - SENSORS.len()]]);
                arguments.iter().for_each(show);
                console::write(b"\n");
                Value::None
            }
        })
    }
}

/// The actuators take text, bools and whole numbers of 32 bits, so a float loses its fraction.
fn show(argument: Value<'_>) {
    let whole = |number: i64| {
        console::write_number(
            if number < 0 { b" -" } else { b" " },
            number.unsigned_abs().try_into().unwrap_or(usize::MAX),
        )
    };
    match argument {
        Value::Text(text) => console::write_all(&[b" ", text]),
        Value::Bool(truth) => console::write(if truth { b" on" } else { b" off" }),
        Value::Int(number) => whole(number),
        Value::Float(number) => whole(number as i64),
        _ => console::write(b" ?"),
    }
}

fn run(context: &mut Context, rules: &Script, mut readings: &Readings) -> Result<()> {
    context.start(rules, &mut readings)?;
    while context.resume(&mut readings, STEPS_PER_SLICE)? == Progress::Paused {
        // The device's other work goes here.
    }
    Ok(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    memory::start();
    let (mut line, mut context) = (Line::open(), Box::new(Context::new(SCRIPT_MEMORY)));
    context.set_limit(Limit::Steps, STEPS_PER_RUN);
    let Ok(mut rules) = device::load_in_place(FIRST_RULES) else { console::exit(b"no rules\n", 1) };
    loop {
        for readings in &DAY {
            if let Err(error) = run(&mut context, &rules, readings) {
                console::report("", Err(error));
            }
        }
        let Some((_, content)) = line.receive() else { break };
        console::report("new rules", content.and_then(|it| device::load(&it)).map(|new| rules = new));
    }
    memory::report();
    console::exit(b"", 0)
}
