//! Compiles the scripts that the images hold in flash, and tells the linker about the board.

use pentad::{Engine, Language};
use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    let output = PathBuf::from(env::var("OUT_DIR")?);
    for (name, language) in [("greenhouse.es", Language::Eve), ("hello.fscript", Language::Fscript)] {
        let script = Engine::new().compile(language, &fs::read_to_string(format!("scripts/{name}"))?)?;
        fs::write(output.join(name).with_extension("bin"), script.code_section())?;
    }
    println!("cargo::rustc-link-search={}", env::var("CARGO_MANIFEST_DIR")?);
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rustc-link-arg=--icf=all");
    for input in ["scripts", "memory.x", "device.x"] {
        println!("cargo::rerun-if-changed={input}");
    }
    Ok(())
}
