//! The measurements, as JSON and as tables.

use crate::Result;
use pentad::Value;
use std::fmt::Write;

pub const INTERPRETERS: [&str; 4] = ["pentad", "lua", "luajit-joff", "luajit"];
const LIBRARIES: [&str; 7] = ["pentad", "native", "mlua", "fasteval", "rhai", "cel", "minijinja"];

pub struct Measurement {
    pub workload: String,
    pub engine: String,
    /// `ns`, `allocations` or `bytes`.
    pub unit: String,
    pub value: f64,
}

#[derive(Default)]
pub struct Results(pub Vec<Measurement>);

impl Results {
    pub fn get(&self, workload: &str, engine: &str, unit: &str) -> Option<f64> {
        self.0.iter().find(|it| it.workload == workload && it.engine == engine && it.unit == unit).map(|it| it.value)
    }

    /// An engine's time as a multiple of another's.
    pub fn ratio(&self, workload: &str, engine: &str, other: &str) -> Option<f64> {
        Some(self.get(workload, engine, "ns")? / self.get(workload, other, "ns")?)
    }

    /// The programs, which are named as their files, or the other workloads.
    pub fn workloads(&self, are_programs: bool) -> Vec<&str> {
        let own = self.0.iter().filter(|it| it.engine == "pentad" && it.unit == "ns");
        own.map(|it| it.workload.as_str()).filter(|name| name.contains('.') == are_programs).collect()
    }

    /// The geometric mean of a ratio over all programs.
    pub fn mean_ratio(&self, engine: &str, other: &str) -> Option<f64> {
        let programs = self.workloads(true);
        let sum: Option<f64> = programs.iter().map(|program| Some(self.ratio(program, engine, other)?.ln())).sum();
        Some((sum? / programs.len() as f64).exp())
    }

    pub fn to_json(&self) -> String {
        let entry = |it: &Measurement| {
            Value::map([
                ("workload", it.workload.as_str().into()),
                ("engine", it.engine.as_str().into()),
                ("ns", Value::Float(it.value)),
            ])
        };
        Value::List(self.0.iter().filter(|it| it.unit == "ns").map(entry).collect()).to_json()
    }

    pub fn to_tables(&self) -> Result<String> {
        let mut text = String::new();
        let peers = &INTERPRETERS[1..];
        let ratios = peers.iter().map(|peer| format!("pentad / {peer}"));
        heading(&mut text, ["Program, ms"].into_iter().chain(INTERPRETERS).map(String::from).chain(ratios))?;
        for program in self.workloads(true) {
            let times = INTERPRETERS.map(|engine| cell(self.get(program, engine, "ns").map(|ns| ns / 1e6), 0));
            row(
                &mut text,
                program,
                times.into_iter().chain(peers.iter().map(|peer| cell(self.ratio(program, "pentad", peer), 2))),
            )?;
        }
        let means = peers.iter().map(|peer| cell(self.mean_ratio("pentad", peer), 2));
        row(&mut text, "geometric mean", INTERPRETERS.map(|_| String::new()).into_iter().chain(means))?;
        if let Some(own) = self.get("startup", "pentad", "bytes") {
            writeln!(text)?;
            heading(
                &mut text,
                ["Workload, ns"].into_iter().chain(LIBRARIES).chain(["pentad's allocations"]).map(String::from),
            )?;
            for workload in self.workloads(false) {
                let times = LIBRARIES
                    .map(|engine| self.get(workload, engine, "ns"))
                    .map(|ns| cell(ns, usize::from(ns < Some(100.0))));
                row(
                    &mut text,
                    workload,
                    times.into_iter().chain([cell(self.get(workload, "pentad", "allocations"), 0)]),
                )?;
            }
            let [mlua, rhai] = ["mlua", "rhai"].map(|engine| cell(self.get("startup", engine, "bytes"), 0));
            writeln!(text, "\nHeap of a new engine and context, in bytes: pentad {own}, mlua {mlua}, rhai {rhai}")?;
        }
        Ok(text.trim_end().into())
    }
}

fn cell(value: Option<f64>, places: usize) -> String {
    value.map_or(String::new(), |value| format!("{value:.places$}"))
}

fn heading(text: &mut String, titles: impl Iterator<Item = String>) -> std::fmt::Result {
    let titles: Vec<_> = titles.collect();
    row(text, &titles[0], titles[1..].iter().cloned())?;
    row(text, "---", titles[1..].iter().map(|_| "--:".into()))
}

fn row(text: &mut String, name: &str, cells: impl Iterator<Item = String>) -> std::fmt::Result {
    write!(text, "| {name:<15} |")?;
    cells.into_iter().try_for_each(|cell| write!(text, " {cell:>11} |"))?;
    writeln!(text)
}
