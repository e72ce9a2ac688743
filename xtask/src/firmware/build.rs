//! Builds an image with whichever cross compiler is installed, and measures it.

use crate::{Result, root};
use std::{
    path::{Path, PathBuf},
    process::Command,
};

const TARGET: &str = "thumbv7em-none-eabihf";

/// Where the images go.
pub fn folder() -> PathBuf {
    root().join("target/firmware")
}

pub enum Toolchain {
    /// The usual compiler, with the target's library from rustup.
    Rustup,
    /// Debian's compiler, which builds that library from source.
    Debian,
}

impl Toolchain {
    pub fn find() -> Result<Self> {
        let answer = Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output()?;
        if Path::new(String::from_utf8(answer.stdout)?.trim()).is_dir() {
            Ok(Self::Rustup)
        } else if ["cargo", "rustc", "ld.lld-22"].iter().all(|tool| Path::new("/usr/bin").join(tool).exists()) {
            Ok(Self::Debian)
        } else {
            Err(format!("there is no cross compiler: run `rustup target add {TARGET}`, or on Debian `.ci/firmware`")
                .into())
        }
    }

    /// Builds an image with further features of the `pentad` crate, and gives its path.
    pub fn build(&self, image: &str, features: &[&str]) -> Result<PathBuf> {
        let mut cargo = Command::new(if let Self::Debian = self { "/usr/bin/cargo" } else { "cargo" });
        cargo.current_dir(root().join("firmware")).env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
        cargo.args([
            "build",
            "--quiet",
            "--release",
            "--locked",
            "--target",
            TARGET,
            "--bin",
            image,
            "--features",
            image,
        ]);
        cargo.args(features.iter().map(|feature| format!("--features=pentad/{feature}")));
        cargo.arg("--target-dir").arg(folder().join("build"));
        if let Self::Debian = self {
            cargo.arg("-Zbuild-std=core,alloc").env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
            cargo.env("CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER", "ld.lld-22");
        }
        if !cargo.status()?.success() {
            return Err(format!("{image}.elf did not build").into());
        }
        Ok(folder().join("build").join(TARGET).join("release").join(image))
    }
}

/// The bytes of flash that a 32-bit ELF file takes: from address zero to the end of the last segment that is loaded.
pub fn flash_size(image: &Path) -> Result<u64> {
    const LOADED: u64 = 1;
    const RAM: u64 = 0x2000_0000;
    let bytes = std::fs::read(image)?;
    let number = |offset: u64, size: usize| -> Result<u64> {
        let field = bytes.get(offset as usize..offset as usize + size).ok_or("the image is not an ELF file")?;
        Ok(field.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
    };
    let (table, entry_size, mut end) = (number(28, 4)?, number(42, 2)?, 0);
    for segment in (0..number(44, 2)?).map(|index| table + index * entry_size) {
        let (kind, address, size) = (number(segment, 4)?, number(segment + 12, 4)?, number(segment + 16, 4)?);
        if kind == LOADED && address < RAM {
            end = end.max(address + size);
        }
    }
    Ok(end)
}
