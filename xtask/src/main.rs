//! The project's own chores, run as `cargo xtask TASK`.

mod bench;
mod bench_watch;
mod firmware;

use std::{
    env,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The root of the repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

/// The cargo that runs this task.
fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    // These describe this package. Build scripts that watch them, such as ring's, would run again and rebuild the rest.
    let is_own = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_own)) {
        command.env_remove(name);
    }
    command
}

/// Builds the `pentad` command and gives its path.
fn build_release() -> Result<PathBuf> {
    if !cargo().args(["build", "--release"]).status()?.success() {
        return Err("the release build failed".into());
    }
    let target = root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()));
    Ok(target.join("release/pentad").with_extension(env::consts::EXE_EXTENSION))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let result: Result<()> = match arguments.split_first().map(|(task, rest)| (task.as_str(), rest)) {
        Some(("bench", rest)) => bench::run(rest),
        Some(("bench-watch", _)) => bench_watch::run(),
        Some(("firmware", rest)) => firmware::run(rest),
        _ => Err("usage: cargo xtask bench | bench-watch | firmware".into()),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
