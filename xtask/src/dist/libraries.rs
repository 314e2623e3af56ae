//! Builds the libraries of `capi/`.
//!
//! A static library from Cargo exports much of Rust's runtime, which would clash with libgcc or
//! with another Rust library. So each is linked into one object, in which only our names are global.

use crate::{
    cross::{self, Arch},
    shell::{self, JSON, Run, cargo, command, root},
    targets::Target,
    tools::{self, Tool},
};
use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSymbol};
use serde_json::Value;
use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

pub const BINUTILS: Tool = Tool { package: "binutils", names: &["objcopy"] };
/// What a C compiler may call from the kernel's own code.
pub const MEMORY_FUNCTIONS: [&str; 4] = ["memcpy", "memmove", "memset", "memcmp"];
const WASM: &str = "wasm32-unknown-unknown";

/// The functions that the header declares, for any target.
pub fn functions() -> Result<Vec<String>> {
    let header = String::from_utf8(shell::read(&root().join(super::HEADER))?)?;
    let name = |line: &str| Some(line.split_once('(')?.0.rsplit([' ', '*']).next()?.to_owned());
    let declarations = header.lines().filter(|line| line.starts_with(char::is_alphabetic));
    Ok(declarations.filter_map(name).filter(|name| name.starts_with("cvga_")).collect())
}

/// The library for kernels. It is an error if it could panic, or needs any symbol from outside.
pub fn for_kernel(arch: Arch) -> Result<Vec<u8>> {
    let built = output_of(&mut kernel_build(arch)?, "a")?;
    let link = |names: &[&str], flags: &[&str]| {
        let object = one_object(&built, &["-m", &format!("elf_{arch}")], names, flags)?;
        let file = object::File::parse(&*object)?;
        let missing = file.symbols().filter(|it| it.is_undefined()).filter_map(|it| it.name().ok());
        let missing = Vec::from_iter(missing);
        ensure!(missing.is_empty(), "the library for {arch} needs {}", missing.join(", "));
        Ok(object)
    };
    let functions = functions()?;
    archive(&[
        ("chips_vga.o", link(&Vec::from_iter(functions.iter().map(String::as_str)), &[])?),
        // Apart and weak, so that the linker takes one only if the kernel has none of its own.
        ("memory.o", link(&MEMORY_FUNCTIONS, &["--weaken"])?),
    ])
}

fn kernel_build(arch: Arch) -> Result<Command> {
    const BUILD: &str = "build --package capi";
    let mut cargo = cross::cargo(BUILD, arch)?;
    if arch == Arch::X86_64 {
        // Without our flag, the target's code is position-independent, and so links at any address.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", Target::BareMetal.sysroot_flag()?.unwrap_or_default());
        cargo.args(["--config", "profile.kernel.opt-level='z'"]);
    }
    Ok(cargo)
}

/// The library for this machine, from a Cargo command that builds `capi`.
pub fn for_host(build: &mut Command) -> Result<Vec<u8>> {
    let (built, functions) = (output_of(build, "a")?, functions()?);
    let names = Vec::from_iter(functions.iter().map(String::as_str));
    archive(&[("chips_vga.o", one_object(&built, &[], &names, &[])?)])
}

/// Cargo with these arguments, for WebAssembly.
pub fn cargo_for_wasm(arguments: &str) -> Result<Command> {
    let arguments = format!("{arguments} --package capi --target {WASM}");
    let mut directory = command(&format!("rustc --print target-libdir --target {WASM}"));
    let directory = PathBuf::from(directory.current_dir(root()).read()?.trim());
    match tools::rustup(|| Ok(directory.exists()), &format!("target add {WASM}"), WASM) {
        Ok(()) => Ok(cargo(&arguments)),
        Err(_) => cross::unstable(&format!("{arguments} -Zbuild-std=std,panic_abort")),
    }
}

pub fn for_wasm() -> Result<Vec<u8>> {
    let mut build = cargo_for_wasm("rustc --profile kernel --crate-type cdylib")?;
    shell::read(&output_of(&mut build, "wasm")?)
}

/// Runs a build, and returns the file of `capi` that has this extension.
fn output_of(cargo: &mut Command, extension: &str) -> Result<PathBuf> {
    let messages = cargo.arg(JSON).stderr(Stdio::inherit()).read()?;
    let mut messages = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let ours = messages.rfind(|message| message["target"]["name"] == "chips_vga_c");
    let files = ours.iter().filter_map(|message| message["filenames"].as_array()).flatten();
    let mut files = files.filter_map(Value::as_str).map(PathBuf::from);
    files.find(|it| it.extension() == Some(extension.as_ref())).context("Cargo built no library")
}

/// Links what `names` need from `library` into one object, and makes every other symbol local.
fn one_object(
    library: &Path,
    ld_flags: &[&str],
    names: &[&str],
    objcopy_flags: &[&str],
) -> Result<Vec<u8>> {
    let mut objcopy = BINUTILS.command()?;
    let directory = tempfile::tempdir()?;
    let object = directory.path().join("linked.o");
    // Each function keeps a section of its own, for the user's linker to drop.
    let mut ld = command("ld --relocatable --gc-sections --unique --force-group-allocation");
    ld.args(ld_flags).args(names.iter().map(|name| format!("--undefined={name}")));
    ld.arg("--strip-debug").arg(library).arg("-o").arg(&object).read()?;
    objcopy.args(["--strip-unneeded", "--remove-section=.llvm*"]).args(objcopy_flags);
    objcopy.args(names.iter().map(|name| format!("--keep-global-symbol={name}")));
    objcopy.arg(&object).read()?;
    shell::read(&object)
}

fn archive(members: &[(&str, Vec<u8>)]) -> Result<Vec<u8>> {
    let directory = tempfile::tempdir()?;
    let mut ar = command("ar rcsD library.a");
    for (name, bytes) in members {
        shell::write(&directory.path().join(name), bytes)?;
        ar.arg(name);
    }
    ar.current_dir(&directory).read()?;
    shell::read(&directory.path().join("library.a"))
}
