//! `pentad run`

use crate::{
    console,
    host::{self, Watchdog},
    input, quantity,
    variables::{Variables, set_all},
};
use pentad::{
    Context, Language, Result, Script,
    internal::{Json, Repr},
};
use std::{
    process::ExitCode,
    time::{Duration, Instant},
};

/// Run a script
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pentad run rules.es --set temp=31
  pentad run move.urscript --vars cell.json
  pentad run --lang fscript2 -e 'print(1 + 2)'")]
pub struct Arguments {
    #[command(flatten)]
    variables: Variables,
    /// Print the value of a sel or fscript script as JSON
    #[arg(long)]
    json: bool,
    /// Make fscript's soft failures errors instead of warnings
    #[arg(long)]
    strict: bool,
    /// Show on standard error the value of each part of each expression, and the branches taken and skipped
    #[arg(long)]
    explain: bool,
    /// Run this many times on the same variables, and report the time per run on standard error
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    repeat: Option<u64>,
    #[command(flatten)]
    script: input::Script,
    /// Stop after this long, as in 2s or 500ms
    #[arg(long, value_name = "TIME", value_parser = quantity::duration, help_heading = "Limits")]
    timeout: Option<Duration>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let mut engine = arguments.script.engine()?;
    let source = arguments.script.read(&engine)?;
    host::declare(&mut engine, source.language());
    host::handle_warnings(&mut engine, arguments.strict);
    host::explain(&mut engine, arguments.explain);
    let script = engine.compile_source(&source)?;
    let mut context = engine.context();
    set_all(&mut context, &arguments.variables.read(&engine)?)?;
    let watchdog = Watchdog::start(context.interrupter(), arguments.timeout);
    Ok(run_repeatedly(&mut context, &script, arguments)
        .map_or_else(|error| watchdog.report(error), |()| ExitCode::SUCCESS))
}

fn run_repeatedly(context: &mut Context, script: &Script, arguments: &Arguments) -> Result<()> {
    let (start, runs) = (Instant::now(), arguments.repeat.unwrap_or(1));
    (1..runs).try_for_each(|_| context.evaluate::<()>(script))?;
    let result = match script.language() {
        Language::Template => context.render(script)?.to_vec(),
        Language::Sel | Language::Fscript | Language::Fscript2 if arguments.json => {
            console::print_line(Json(&context.run(script)?)).map(|()| Vec::new())?
        }
        Language::Sel => (context.evaluate::<Repr>(script)?.0 + "\n").into(),
        _ => context.evaluate(script).map(|()| Vec::new())?,
    };
    let elapsed = start.elapsed();
    console::print(result)?;
    if arguments.repeat.is_some() {
        let plural = if runs == 1 { "" } else { "s" };
        console::note(format_args!(
            "{runs} run{plural} in {elapsed:.2?}: {:.2?} per run",
            elapsed.div_f64(runs as f64)
        ));
    }
    Ok(())
}
