//! A bar chart of each program's time as a share of Lua 5.4's.

use super::results::Results;
use crate::Result;
use std::fmt::Write;

/// The engine, what the legend calls it, and its colour.
const SERIES: [(&str, &str, &str); 3] = [
    ("pentad", "Pentad", "#d55e00"),
    ("luajit-joff", "LuaJIT -joff", "#0072b2"),
    ("luajit", "LuaJIT, compiler on", "#a9cce3"),
];

const LEFT: f64 = 130.0;
const TOP: f64 = 64.0;
/// The length of a bar that equals Lua.
const UNIT: f64 = 380.0;
const BAR: f64 = 7.0;
const ROW: f64 = 29.0;
const WIDTH: f64 = 760.0;

pub fn draw(results: &Results) -> Result<String> {
    let programs = results
        .workloads(true)
        .into_iter()
        .map(|name| (name, SERIES.map(|(engine, ..)| results.ratio(name, engine, "lua"))));
    let rows: Vec<_> =
        programs.chain([("geometric mean", SERIES.map(|(engine, ..)| results.mean_ratio(engine, "lua")))]).collect();
    let (bottom, mut svg) = (TOP + ROW * rows.len() as f64, String::new());
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {}" font-family="sans-serif" font-size="12">"#,
        bottom + 26.0
    )?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(svg, r#"<text x="{LEFT}" y="22" font-size="15">Time as a share of Lua 5.4's (shorter is faster)</text>"#)?;
    for (index, (_, label, color)) in SERIES.iter().enumerate() {
        let x = LEFT + 120.0 * index as f64;
        writeln!(
            svg,
            r#"<rect x="{x}" y="36" width="12" height="12" fill="{color}"/><text x="{}" y="46">{label}</text>"#,
            x + 17.0
        )?;
    }
    for (share, label) in [(0.0, "0"), (0.5, "0.5"), (1.0, "Lua 5.4"), (1.5, "1.5")] {
        let x = LEFT + UNIT * share;
        writeln!(svg, r#"<path d="M{x} {} V{bottom}" stroke="silver"/>"#, TOP - 6.0)?;
        writeln!(svg, r#"<text x="{x}" y="{}" text-anchor="middle">{label}</text>"#, bottom + 16.0)?;
    }
    for (index, (name, shares)) in rows.iter().enumerate() {
        let top = TOP + ROW * index as f64;
        writeln!(svg, r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#, LEFT - 8.0, top + 15.0)?;
        for (offset, (share, (engine, _, color))) in shares.iter().zip(SERIES).enumerate() {
            let (length, y) =
                (UNIT * share.ok_or(format!("the chart needs both lua and {engine}"))?, top + BAR * offset as f64);
            writeln!(svg, r#"<rect x="{LEFT}" y="{y}" width="{length:.1}" height="{BAR}" fill="{color}"/>"#)?;
        }
    }
    Ok(svg + "</svg>\n")
}
