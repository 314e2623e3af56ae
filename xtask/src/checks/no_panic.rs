//! The proof that a kernel which uses the driver holds no panic path of ours.
//!
//! The probe's panic handler calls a function that does not exist, so the probe links only if the
//! optimiser has removed every way to reach it. It is a release build, so the checks for
//! arithmetic overflow are not in it: the tests, which have them on, look for those.

use super::{Cases, expect_error, i386};
use crate::{
    cross::{self, Arch},
    kernel::Kernel,
    shell::{self, Run, root},
};
use anyhow::{Context, Result, bail, ensure};
use object::{Object, ObjectSection};
use std::{collections::BTreeSet, fs, path::Path};

const PROBE: &str = "whole-driver";
/// The types whose every public method the probe must name.
#[rustfmt::skip]
const TYPES: &[&str] = &[
    "Card", "Regs", "Retired", "TextScreen", "Console", "Canvas", "RgbCanvas", "Sprite", "Font",
    "Terminal", "FramebufferScreen", "VirtualScreen", "Framebuffer", "RgbImage", "Pointer",
    "Display",
];
/// Methods that need `std`, which no kernel has.
const HOST_ONLY: &[&str] = &["Framebuffer::to_frame"];

pub fn check() -> Result<()> {
    let mut cases = Cases::default();
    cases.check("the probe names every method", names_every_method);
    for arch in Arch::ALL {
        cases.check(&format!("the driver cannot panic, {arch}"), || {
            let kernel = prove(PROBE, arch)?;
            if arch == Arch::I386 { i386::has_only_386_code(&kernel) } else { Ok(()) }
        });
        cases.check(&format!("a kernel that can is caught, {arch}"), || {
            expect_error(prove("can-panic", arch), "can-panic.rs:11:")
        });
    }
    cases.finish()
}

/// Links a probe, or names the places that can panic.
fn prove(probe: &str, arch: Arch) -> Result<Kernel> {
    let arguments = format!("rustc --quiet --package probes --features bare --bin {probe}");
    let link = |flags: &[&str]| -> Result<Kernel> {
        let mut cargo = cross::cargo(&arguments, arch)?;
        let built = shell::executables(&cargo.arg(shell::JSON).arg("--").args(flags).read()?);
        Kernel::load(probe, arch, built.get(probe).context("Cargo built no kernel")?)
    };
    match link(&[]) {
        Err(error) if error.to_string().contains("undefined symbol: a_panic_is_reachable") => {
            let kernel = link(&["-Clink-arg=--unresolved-symbols=ignore-all"])?;
            bail!("a panic is reachable at\n  {}", Vec::from_iter(locations(&kernel)?).join("\n  "))
        }
        outcome => outcome,
    }
}

/// Each panic has its place in the source as a constant: a string, a line and a column.
fn locations(kernel: &Kernel) -> Result<BTreeSet<String>> {
    let file = kernel.parse()?;
    let constants = file.section_by_name(".rodata").context("the kernel has no constants")?;
    let word = if file.is_64() { 8 } else { 4 };
    let number = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | u64::from(byte));
    let location = |bytes: &[u8]| {
        let (address, len) = (number(&bytes[..word]), number(&bytes[word..2 * word]));
        let name = str::from_utf8(constants.data_range(address, len).ok()??).ok()?;
        let (line, column) = bytes[2 * word..].split_at(4);
        let is_path = name.ends_with(".rs") && !name.contains('\0');
        is_path.then(|| format!("{name}:{}:{}", number(line), number(column)))
    };
    Ok(constants.data()?.windows(2 * word + 8).step_by(word).filter_map(location).collect())
}

fn names_every_method() -> Result<()> {
    let probe = fs::read_to_string(root().join(format!("xtask/probes/src/bin/{PROBE}.rs")))?;
    // The probe reaches the register accessors of two types through one macro.
    let probe = ["Card", "Regs"].map(|owner| probe.replace("$Owner", owner)).concat();
    let named: BTreeSet<_> = probe
        .split(|letter: char| !(letter.is_alphanumeric() || letter == '_' || letter == ':'))
        .map(|path| path.trim_end_matches(':'))
        .collect();
    let methods = public_methods(&root().join("src"))?;
    ensure!(methods.contains(&"Card::set_mode".into()), "the search for methods is broken");
    let is_missing = |name: &&str| !named.contains(name) && !HOST_ONLY.contains(name);
    let missing: Vec<_> = methods.iter().map(String::as_str).filter(is_missing).collect();
    ensure!(missing.is_empty(), "add these to {PROBE}.rs: {missing:?}");
    Ok(())
}

/// `Type::method` for each public method of [`TYPES`], in source that rustfmt has laid out.
fn public_methods(path: &Path) -> Result<Vec<String>> {
    let mut methods = Vec::new();
    if path.is_dir() {
        for entry in fs::read_dir(path)? {
            methods.extend(public_methods(&entry?.path())?);
        }
        return Ok(methods);
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Ok(methods);
    }
    let mut owner = None;
    for line in fs::read_to_string(path)?.lines() {
        if line.starts_with("impl") {
            owner = TYPES.iter().find(|name| line.contains(&format!(" {name}<")));
        } else if let (Some(owner), true) = (owner, line.starts_with("    pub ")) {
            let name = line.split_once("fn ").and_then(|(_, rest)| rest.split(['(', '<']).next());
            methods.extend(name.map(|name| format!("{owner}::{name}")));
        }
    }
    Ok(methods)
}
