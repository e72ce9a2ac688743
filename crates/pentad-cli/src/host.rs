//! What the command line offers to scripts, and how it stops them.

use crate::console;
use pentad::{Call, Engine, Error, ErrorKind, Interrupter, Language, Result, Type, Value, internal::Json};
use std::{
    collections::HashSet,
    sync::{Mutex, PoisonError},
    time::{Duration, Instant, UNIX_EPOCH},
};

/// Declares what scripts of a language can count on under `pentad run`.
pub fn declare(engine: &mut Engine, language: Language) {
    engine.on_output(|line| console::print(line));
    declare_time(engine, language);
    declare_commands(engine, language);
}

/// Declares how scripts of a language tell the local time.
pub fn declare_time(engine: &mut Engine, language: Language) {
    match language {
        Language::Eve => {
            let now = || jiff::ZonedDateTime::now().strftime("%Y-%m-%dT%H:%M:%S").to_string();
            engine.match_cron().computed("currentTime", now);
        }
        Language::Fscript2 => _ = engine.utc_offset(jiff::ZonedDateTime::now().offset().seconds()),
        _ => {}
    }
}

/// Declares eve's actions, and pyi's commands and functions.
pub fn declare_commands(engine: &mut Engine, language: Language) {
    match language {
        Language::Eve => _ = engine.on_action(print_action),
        Language::Pyi => {
            let millis = || UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64() * 1e3;
            engine.command("sleep", &[&[Type::Int, Type::Float]], sleep).function("millis", millis);
        }
        _ => {}
    }
}

/// Makes scripts explain themselves on standard error, if that `is_wanted`.
pub fn explain(engine: &mut Engine, is_wanted: bool) {
    if is_wanted {
        engine.on_explain(console::note);
    }
}

fn print_action(call: &mut Call) -> Result<()> {
    let action = Value::map([("action", Value::from(call.name())), ("args", Value::List(call.arguments()?))]);
    console::print_line(Json(&action))
}

fn sleep(call: &mut Call) -> Result<()> {
    let length = Duration::try_from_secs_f64(call.argument(0)?);
    console::flush()?;
    call.sleep(
        length.map_err(|_| Error::new(ErrorKind::Value, "`sleep` needs a number of seconds that is not negative"))?,
    )
}

/// Shows each of fscript's soft failures once for each place, or with `is_strict` makes the first one the error.
pub fn handle_warnings(engine: &mut Engine, is_strict: bool) {
    /// Code made at run time can warn from endless places.
    const MOST_WARNINGS: usize = 100;
    let seen = Mutex::new(HashSet::new());
    engine.on_warning(move |warning| {
        if is_strict {
            return Err(warning);
        }
        let mut seen = seen.lock().unwrap_or_else(PoisonError::into_inner);
        if seen.len() < MOST_WARNINGS && seen.insert(warning.position().map(|it| (it.file().to_owned(), it.span()))) {
            console::warn(&warning);
        }
        Ok(())
    });
}

/// Interrupts a run on Ctrl-C or after a time, and remembers which it was.
pub struct Watchdog {
    timeout: Option<(Instant, Duration)>,
}

impl Watchdog {
    pub fn start(interrupter: Interrupter, timeout: Option<Duration>) -> Self {
        let watchdog = Self { timeout: timeout.map(|timeout| (Instant::now(), timeout)) };
        if let Some(timeout) = timeout {
            let interrupter = interrupter.clone();
            std::thread::spawn(move || {
                std::thread::sleep(timeout);
                interrupter.interrupt();
            });
        }
        // If this fails, Ctrl-C still ends the program, only without saying where. So does a second one.
        let mut is_repeated = false;
        _ = ctrlc::set_handler(move || {
            if std::mem::replace(&mut is_repeated, true) {
                std::process::exit(INTERRUPTED.into());
            }
            interrupter.interrupt();
        });
        watchdog
    }

    /// Shows the error of a run and gives its exit status.
    pub fn report(&self, error: Error) -> std::process::ExitCode {
        if error.kind() != ErrorKind::Interrupted {
            return console::report(error);
        }
        let (status, error) = match self.timeout.filter(|(start, timeout)| start.elapsed() >= *timeout) {
            Some((_, timeout)) => {
                let error = error.with_message(format!("the time limit was reached: timeout after {timeout:?}"));
                (3, error.with_help("raise it with `--timeout`"))
            }
            None => (INTERRUPTED, error),
        };
        console::note(error.report(console::uses_color()));
        status.into()
    }
}

/// The status that shells give a program ended by Ctrl-C.
const INTERRUPTED: u8 = 130;
