//! `cargo xtask bench`: Pentad beside its peers, measured in one run.

mod chart;
mod embedding;
mod programs;
mod results;

use crate::{Result, root};
use results::Results;

const USAGE: &str = "usage: cargo xtask bench [--json] [--programs] [--chart]
  --json      print only a list of {\"workload\", \"engine\", \"ns\"}
  --programs  run only the programs, which needs no other engine's crate
  --chart     also draw docs/performance.svg";

pub fn run(arguments: &[String]) -> Result<()> {
    if arguments.iter().any(|argument| !["--json", "--programs", "--chart"].contains(&argument.as_str())) {
        return Err(USAGE.into());
    }
    let (has, mut results) = (|flag: &str| arguments.iter().any(|argument| argument == flag), Results::default());
    programs::measure(&mut results)?;
    if !has("--programs") {
        embedding::measure(&mut results)?;
    }
    if has("--chart") {
        std::fs::write(root().join("docs/performance.svg"), chart::draw(&results)?)?;
    }
    println!("{}", if has("--json") { results.to_json() } else { results.to_tables()? });
    Ok(())
}
