//! Cargo for bare metal.
//!
//! Rust ships no `core` for a 386, so Cargo builds it from source. That is an unstable feature of
//! Cargo, which [`unstable`] turns on.

use crate::{
    shell::{self, Run, command, root, target_dir},
    targets::Target,
    tools::RustPart,
};
use anyhow::{Context, Result};
use std::{ffi::OsString, fmt, path::PathBuf, process::Command};

/// The processor that a kernel is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Arch {
    /// A 64-bit PC
    #[value(name = "x86_64")]
    X86_64,
    /// A 386 or later, with or without a coprocessor
    I386,
}

impl Arch {
    pub const ALL: [Self; 2] = [Self::X86_64, Self::I386];

    fn target(self) -> OsString {
        match self {
            Self::X86_64 => "x86_64-unknown-none".into(),
            Self::I386 => root().join("linker/i386-unknown-none.json").into(),
        }
    }
}

impl fmt::Display for Arch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::X86_64 => "x86_64",
            Self::I386 => "i386",
        })
    }
}

/// Cargo with these arguments, for a kernel. For x86_64 it links the `core` that Rust ships, as a
/// user's build does.
pub fn cargo(arguments: &str, arch: Arch) -> Result<Command> {
    if arch == Arch::I386 {
        return Ok(for_kernel(cargo_for(arguments, arch.target())?, None));
    }
    let mut cargo = shell::cargo(arguments);
    // Build scripts watch this variable, and would run again after each build for a 386.
    cargo.env("RUSTC_BOOTSTRAP", "1").arg("--target").arg(arch.target());
    Ok(for_kernel(cargo, Target::BareMetal.sysroot_flag()?))
}

/// The same, with all of the kernel built for the least size, `core` included.
pub fn smallest(arguments: &str, arch: Arch) -> Result<Command> {
    let mut cargo = for_kernel(cargo_for(arguments, arch.target())?, None);
    cargo.args(["--config", "profile.kernel.opt-level='z'"]);
    Ok(cargo)
}

fn for_kernel(mut cargo: Command, flag: Option<String>) -> Command {
    let flags = Vec::from_iter(flag.into_iter().chain(["-Crelocation-model=static".into()]));
    cargo.args(["--profile", "kernel"]).env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1F"));
    // A directory of its own, so that it need not wait for a build for the host.
    cargo.arg("--target-dir").arg(target_dir().join("metal"));
    cargo
}

/// Cargo with these arguments, for any target without an operating system.
pub fn cargo_for(arguments: &str, target: OsString) -> Result<Command> {
    let mut cargo = unstable(arguments)?;
    cargo.args(["-Zbuild-std=core,alloc", "-Zbuild-std-features=compiler-builtins-mem"]);
    // Older versions of Cargo read a target file unasked, and do not know the flag.
    if shell::cargo("-Zhelp").env("RUSTC_BOOTSTRAP", "1").read()?.contains("json-target-spec") {
        cargo.arg("-Zjson-target-spec");
    }
    cargo.arg("--target").arg(target);
    Ok(cargo)
}

/// Cargo with these arguments, able to do what a nightly one with `rust-src` can.
pub fn unstable(arguments: &str) -> Result<Command> {
    let mut cargo = shell::cargo(arguments);
    cargo.env("RUSTC_BOOTSTRAP", "1").env("__CARGO_TESTS_ONLY_SRC_ROOT", library_source()?);
    Ok(cargo)
}

/// The source of `core`, in the compiler's own version.
pub fn library_source() -> Result<PathBuf> {
    const INSIDE: &str = "lib/rustlib/src/rust/library";
    let rustc = |arguments| command("rustc").arg(arguments).current_dir(root()).read();
    let installed = PathBuf::from(rustc("--print=sysroot")?.trim()).join(INSIDE);
    let version = rustc("--version")?;
    let version = version.split(' ').nth(1).context("rustc names no version")?;
    RustPart {
        name: "the source of Rust's core library",
        find: &|| Some(installed.clone()).filter(|path| path.exists()),
        rustup: "rustup component add rust-src",
        conda: &format!("rust-src={version}"),
        inside: INSIDE,
    }
    .path()
}
