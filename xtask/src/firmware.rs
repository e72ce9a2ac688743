//! `cargo xtask firmware`: builds the images, runs each under QEMU, checks what it does and prints its sizes.
//!
//! With `--features` it prints what each Cargo feature adds to an image instead.

mod build;
mod checks;
mod emulator;

use crate::Result;
use build::Toolchain;
use emulator::Emulator;

/// Checks an image's behaviour, and gives the peaks of that work.
type Check = fn(&Emulator) -> Result<emulator::Peaks>;

/// Each image, the KiB of flash that it may take, and its check.
const IMAGES: [(&str, u64, Check); 3] =
    [("rules", 24, checks::rules), ("fscript", 64, checks::fscript), ("fscript-compiler", 128, checks::compiler)];

/// What `print("hello fscript")` must stay under, in bytes.
const HELLO_HEAP: u64 = 400;
const HELLO_STACK: u64 = 2 << 10;

pub fn run(arguments: &[String]) -> Result<()> {
    match arguments {
        [] => check_images(&Toolchain::find()?),
        [flag] if flag == "--features" => measure_features(&Toolchain::find()?),
        _ => Err("usage: cargo xtask firmware [--features]".into()),
    }
}

fn check_images(toolchain: &Toolchain) -> Result<()> {
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for (name, budget, check) in IMAGES {
        let image = build::folder().join(format!("{name}.elf"));
        std::fs::copy(toolchain.build(name, &[])?, &image)?;
        let (flash, emulator) = (build::flash_size(&image)?, Emulator::new(&image));
        if flash > budget << 10 {
            failures.push(format!("{name}.elf takes {flash} bytes of flash, more than {budget} KiB"));
        }
        let (start, busy) = (emulator.run(&[])?.peaks, check(&emulator).map_err(|it| format!("{name}.elf: {it}"))?);
        if name != "rules" && (start.heap >= HELLO_HEAP || start.stack >= HELLO_STACK) {
            failures
                .push(format!("{name}.elf takes {} bytes of heap and {} of stack to greet", start.heap, start.stack));
        }
        let figures = [flash, budget << 10, start.heap, start.stack, busy.heap, busy.stack];
        rows.push(format!("{:<21}{}", format!("{name}.elf"), figures.map(|bytes| format!("{bytes:>12}")).concat()));
    }
    println!("{:<45}{:>24}{:>24}", "", "its own script", "under every check");
    let headings = ["flash", "budget", "peak heap", "peak stack", "peak heap", "peak stack"];
    println!("{:<21}{}\n{}", "bytes", headings.map(|it| format!("{it:>12}")).concat(), rows.join("\n"));
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n").into()) }
}

fn measure_features(toolchain: &Toolchain) -> Result<()> {
    let manifest = std::fs::read_to_string(crate::root().join("crates/pentad/Cargo.toml"))?;
    let modules =
        manifest.lines().filter_map(|line| Some(line.split_once(" = ")?.0)).filter(|it| it.starts_with("fscript-"));
    let groups = [
        ("rules", None, vec!["template", "sel", "fast"]),
        ("fscript", None, vec!["eve", "fscript2"]),
        ("fscript", Some("fscript2"), modules.collect()),
    ];
    for (image, base, features) in groups {
        let size = |extra: Option<&str>| {
            build::flash_size(&toolchain.build(image, &Vec::from_iter(base.into_iter().chain(extra)))?)
        };
        let before = size(None)?;
        println!("{image}.elf{}: {before} bytes", base.map_or(String::new(), |base| format!(" with {base}")));
        for feature in features {
            println!("  {feature:<20} {:>+8}", size(Some(feature))? as i64 - before as i64);
        }
    }
    Ok(())
}
