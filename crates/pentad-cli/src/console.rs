//! Standard output, diagnostics on standard error, and the exit status.

use pentad::{Error, ErrorKind, Limit, Result};
use std::{
    io::{self, BufWriter, IsTerminal, Stdout, Write},
    process::ExitCode,
    sync::{LazyLock, Mutex, MutexGuard, PoisonError},
};

/// Buffered, since a script may print millions of lines.
static OUTPUT: LazyLock<Mutex<BufWriter<Stdout>>> = LazyLock::new(|| Mutex::new(BufWriter::new(io::stdout())));
static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

fn output() -> MutexGuard<'static, BufWriter<Stdout>> {
    OUTPUT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes to standard output; at once if a person is watching.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    output().write_all(bytes.as_ref()).map_err(Error::host)?;
    if *IS_TERMINAL { flush() } else { Ok(()) }
}

/// As [`print`], for a line that may be too long to hold.
pub fn print_line(line: impl std::fmt::Display) -> Result<()> {
    write!(output(), "{line}").map_err(Error::host)?;
    print("\n")
}

pub fn flush() -> Result<()> {
    output().flush().map_err(Error::host)
}

/// Writes a line to standard error, after what was printed before it. There is nowhere to report a failure.
pub fn note(line: impl std::fmt::Display) {
    _ = flush();
    _ = writeln!(io::stderr(), "{line}");
}

pub fn uses_color() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn warn(warning: &Error) {
    note(warning.report_as_warning(uses_color()));
}

/// Shows an error and gives the exit status that it calls for.
pub fn report(error: Error) -> ExitCode {
    let cause = std::error::Error::source(&error).and_then(|cause| cause.downcast_ref::<io::Error>());
    if cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let status = status(&error);
    let error = if let ErrorKind::Limit(limit) = error.kind() { error.with_help(how_to_raise(limit)) } else { error };
    note(error.report(uses_color()));
    ExitCode::from(status)
}

/// The exit status that an error calls for.
pub fn status(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Limit(_) => 3,
        ErrorKind::Usage => 2,
        _ => 1,
    }
}

fn how_to_raise(limit: Limit) -> &'static str {
    match limit {
        Limit::Source => "the default is 16MiB; raise it with `--max-source`",
        Limit::Nesting => "the default is 256 levels; raise it with `--max-nesting`, to at most 1024",
        Limit::Includes => "the default is 32 levels; raise it with `--max-includes`",
        Limit::Calls => "the default is 10000 calls; raise it with `--max-calls`",
        Limit::Memory => "the default is 256MiB; raise it with `--max-memory`",
        Limit::IntegerBits => "the default is 65536 bits; raise it with `--max-integer-bits`",
        _ => "raise it with `--max-steps`",
    }
}

/// Ends the program after a subcommand.
pub fn finish(result: Result<ExitCode>) -> ExitCode {
    result.and_then(|status| flush().map(|()| status)).unwrap_or_else(report)
}
