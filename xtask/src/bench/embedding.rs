//! Runs `benches/peers`, which measures the Rust API beside other engines' crates.

use super::results::{Measurement, Results};
use crate::{Result, cargo, root};
use std::process::Stdio;

pub fn measure(results: &mut Results) -> Result<()> {
    let peers = |verb| {
        let mut command = cargo();
        command.args([verb, "--release", "--manifest-path"]).arg(root().join("benches/peers/Cargo.toml"));
        command
    };
    if !peers("build").status()?.success() {
        eprintln!(
            "mlua, fasteval, rhai, cel and minijinja are left out: `benches/peers` needs their crates and a C compiler"
        );
        return Ok(());
    }
    eprintln!("measuring the Rust API");
    let output = peers("run").arg("--quiet").stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err("`benches/peers` failed".into());
    }
    for line in String::from_utf8(output.stdout)?.lines() {
        let [workload, engine, unit, value] = line.split(' ').collect::<Vec<_>>()[..] else {
            return Err(format!("`benches/peers` printed {line:?}").into());
        };
        results.0.push(Measurement {
            workload: workload.into(),
            engine: engine.into(),
            unit: unit.into(),
            value: value.parse()?,
        });
    }
    Ok(())
}
