//! Measures Pentad's Rust API beside other engines in one process. Prints `workload engine measure value`, a line each.

mod expressions;
mod measure;
mod rows;
mod startup;
mod templates;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    expressions::run()?;
    templates::run()?;
    startup::run()
}
