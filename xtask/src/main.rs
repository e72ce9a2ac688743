//! The project's own chores, run as `cargo xtask TASK`.

use std::{path::Path, process::ExitCode};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The root of the repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result: Result<()> = match arguments.split_first().map(|(task, rest)| (task.as_str(), rest)) {
        Some(("root", _)) => Ok(println!("{}", root().display())),
        _ => Err("usage: cargo xtask bench | firmware".into()),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
