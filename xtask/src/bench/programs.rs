//! Times the programs in `benches/programs/` as whole processes, and checks what each prints.

use super::results::{Measurement, Results};
use crate::{Result, build_release, root};
use std::{
    fs,
    path::Path,
    process::Command,
    time::{Duration, Instant},
};

/// A figure is the best of this many runs, which alternate between the engines.
const RUNS: usize = 5;

struct Peer {
    engine: &'static str,
    /// The program, which is also its Debian package.
    command: &'static str,
    flags: &'static [&'static str],
    /// The extension of a version for this peer alone, which is used where there is one.
    dialect: &'static str,
}

const PEERS: [Peer; 3] = [
    Peer { engine: "lua", command: "lua5.4", flags: &[], dialect: "lua" },
    Peer { engine: "luajit-joff", command: "luajit", flags: &["-joff"], dialect: "luajit" },
    Peer { engine: "luajit", command: "luajit", flags: &[], dialect: "luajit" },
];

impl Peer {
    fn is_installed(&self) -> bool {
        let is_installed = Command::new(self.command).arg("-v").output().is_ok();
        if !is_installed {
            eprintln!("{0} is missing and is left out; on Debian, `apt-get install {1}`", self.engine, self.command);
        }
        is_installed
    }

    fn command_for(&self, program: &Path) -> Command {
        let (own, mut command) = (program.with_extension(self.dialect), Command::new(self.command));
        command.args(self.flags).arg(if own.exists() { own } else { program.with_extension("lua") });
        command
    }
}

pub fn measure(results: &mut Results) -> Result<()> {
    let pentad = build_release()?;
    let peers: Vec<_> = PEERS.iter().filter(|peer| peer.is_installed()).collect();
    let mut programs =
        fs::read_dir(root().join("benches/programs"))?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    programs.retain(|path| path.extension().is_some_and(|extension| extension == "fs" || extension == "pyi"));
    programs.sort();
    for program in programs {
        let (workload, expected) =
            (program.file_name().unwrap_or_default().display(), fs::read_to_string(program.with_extension("out"))?);
        eprintln!("measuring {workload}");
        let mut own = Command::new(&pentad);
        own.arg("run").arg(&program);
        let others = peers.iter().map(|peer| (peer.engine, peer.command_for(&program)));
        let mut entrants: Vec<_> =
            [("pentad", own)].into_iter().chain(others).map(|(engine, it)| (engine, it, Duration::MAX)).collect();
        for _ in 0..RUNS {
            for (_, command, best) in &mut entrants {
                *best = time(command, &expected)?.min(*best);
            }
        }
        results.0.extend(entrants.into_iter().map(|(engine, _, best)| Measurement {
            workload: workload.to_string(),
            engine: engine.into(),
            unit: "ns".into(),
            value: best.as_nanos() as f64,
        }));
    }
    Ok(())
}

fn time(command: &mut Command, expected: &str) -> Result<Duration> {
    let start = Instant::now();
    let output = command.output()?;
    let elapsed = start.elapsed();
    if !output.status.success() || output.stdout.trim_ascii() != expected.trim().as_bytes() {
        return Err(format!("{command:?} should print {expected:?}, but gave {output:?}").into());
    }
    Ok(elapsed)
}
