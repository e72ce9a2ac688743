//! `pentad watch`

use crate::{console, host, input, quantity, variables::read_utf8};
use pentad::{Error, Language, Limit, Result};
use pentad_watch::{Config, Console, DecimalMark, Options, Trigger};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};
use std::{
    io::{IsTerminal, Write},
    path::PathBuf,
    process::ExitCode,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

/// Run eve rules on events from standard input, a file or an MQTT broker
#[derive(clap::Args)]
#[command(
    after_help = "\
Examples:
  pentad watch rules.es --events readings.csv --key house --time-field time --trigger change
  pentad watch rules.es --mqtt mqtt://localhost:1883 --subscribe 'greenhouse/#' --key topic --state state",
    mut_arg("lang", |argument| argument.hide(true)),
    mut_arg("include_dir", |argument| argument.hide(true)),
    mut_arg("max_includes", |argument| argument.hide(true)),
    mut_arg("max_steps", |argument| argument.help("Steps in one run of a rule [default: 100000000]"))
)]
pub struct Arguments {
    /// The eve files. Each top-level statement is a rule
    #[arg(required = true)]
    rules: Vec<PathBuf>,
    /// Variables, bound actions, the broker and settings for single rules. Options given here win
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Keep values, timers, waiting actions and the broker's session in this folder
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Print actions only: run none that is bound, and change no state
    #[arg(long)]
    dry_run: bool,
    /// Run bound actions although the events come from a file
    #[arg(long)]
    run_actions: bool,
    /// Show on standard error the value of each part of each condition, and why a rule did or did not act
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    reading: input::Reading,

    /// A JSON Lines or CSV file to replay [default: - for standard input]
    #[arg(long, value_name = "FILE", conflicts_with = "subscribe", help_heading = "Events")]
    events: Option<PathBuf>,
    /// The broker, as mqtt://[USER@]HOST[:PORT] or mqtts://... The password is read from PENTAD_MQTT_PASSWORD
    #[arg(long, value_name = "URL", help_heading = "Events")]
    mqtt: Option<String>,
    /// Take events from the topics that fit this filter
    #[arg(long, value_name = "FILTER", help_heading = "Events")]
    subscribe: Vec<String>,
    /// The field that names an event's device. Each device has its own values and timers
    #[arg(long, value_name = "FIELD", help_heading = "Events")]
    key: Option<String>,
    /// Run on the time in this field instead of the system's clock
    #[arg(long, value_name = "FIELD", help_heading = "Events")]
    time_field: Option<String>,
    /// How that field is written, as in '%m/%d/%Y %H:%M' [default: ISO 8601, or a number since 1970]
    #[arg(long, value_name = "FORMAT", help_heading = "Events")]
    time_format: Option<String>,
    /// The zone of $currentTime and of times without an offset, as in Europe/Amsterdam [default: the system's]
    #[arg(long, value_name = "ZONE", help_heading = "Events")]
    timezone: Option<String>,
    /// point or comma: the mark before decimals in a CSV file [default: told from the numbers]
    #[arg(long, value_name = "MARK", help_heading = "Events")]
    decimal: Option<DecimalMark>,

    /// every: act on each run; change: act when the branches taken differ from the last time [default: every]
    #[arg(long, value_name = "WHEN", help_heading = "When rules act")]
    trigger: Option<Trigger>,
    /// Act only once the same branches have been taken for this long, as in 30s
    #[arg(long, value_name = "TIME", value_parser = quantity::duration, help_heading = "When rules act")]
    hold: Option<Duration>,
    /// Leave this long between a rule's firings for one device, as in 5m
    #[arg(long, value_name = "TIME", value_parser = quantity::duration, help_heading = "When rules act")]
    cooldown: Option<Duration>,

    /// Devices that are remembered [default: 100000]
    #[arg(long, value_name = "N", value_parser = quantity::count, help_heading = "Limits")]
    max_keys: Option<u64>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    let mut engine = arguments.reading.engine()?;
    if engine.limit(Limit::Steps) == u64::MAX {
        engine.set_limit(Limit::Steps, pentad::Engine::new().limit(Limit::Steps));
    }
    let mut config = match &arguments.config {
        Some(path) => Config::parse(path, &read_utf8(&engine, path)?)?,
        None => Config::default(),
    };
    macro_rules! lay_over {
        ($($name:ident),*) => { $(config.$name = arguments.$name.or(config.$name);)* };
    }
    lay_over!(state, key, time_field, time_format, timezone, decimal, trigger, hold, cooldown, max_keys);
    config.mqtt.url = arguments.mqtt.or(config.mqtt.url);
    if !arguments.subscribe.is_empty() {
        config.mqtt.subscribe = arguments.subscribe;
    }
    let mut script_engine = engine.clone();
    host::declare(&mut script_engine, Language::Pyi);
    let is_clean = pentad_watch::watch(Options {
        rules: arguments.rules,
        events: arguments.events,
        config,
        runs_actions_in_replay: arguments.run_actions,
        is_dry_run: arguments.dry_run,
        explains: arguments.explain,
        engine,
        script_engine,
        stop: stop_on_signal().map_err(Error::host)?,
        console: Arc::new(Terminal::default()),
    })?;
    Ok(if is_clean { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The first SIGTERM or Ctrl-C sets the flag, and a second ends the program at once.
fn stop_on_signal() -> std::io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGTERM, SIGINT] {
        flag::register_conditional_default(signal, Arc::clone(&stop))?;
        flag::register(signal, Arc::clone(&stop))?;
    }
    Ok(stop)
}

#[derive(Default)]
struct Terminal {
    shows_progress: AtomicBool,
}

impl Terminal {
    fn erase_progress(&self) {
        if self.shows_progress.swap(false, Ordering::Relaxed) {
            _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

impl Console for Terminal {
    fn print(&self, line: &str) -> Result<()> {
        self.erase_progress();
        console::print(line)
    }

    fn flush(&self) -> Result<()> {
        console::flush()
    }

    fn note(&self, line: &str) {
        self.erase_progress();
        console::note(line);
    }

    fn warn(&self, warning: &Error) {
        self.erase_progress();
        console::warn(warning);
    }

    fn progress(&self, line: &str) {
        self.erase_progress();
        if !line.is_empty() && std::io::stderr().is_terminal() {
            _ = write!(std::io::stderr(), "{line}");
            self.shows_progress.store(true, Ordering::Relaxed);
        }
    }
}
