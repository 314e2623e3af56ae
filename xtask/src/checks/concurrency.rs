//! The steps that look for what a test on this processor could not show: a bad interleaving, or
//! undefined behaviour.

use super::{
    builds::{linted, without_warnings},
    host_tests::passed,
};
use crate::{
    shell::{Run, cargo, command, root, target_dir, work_dir},
    tools,
};
use anyhow::{Result, ensure};
use std::process::Command;

pub const MODEL: &str = "--manifest-path xtask/model/Cargo.toml";

/// Model-checks the global console.
pub fn loom() -> Result<()> {
    let test = |options: &str| {
        let mut test = cargo(&format!("test --locked {MODEL} {options} --target-dir"));
        linted(&mut test).arg(target_dir());
        test
    };
    without_warnings(&mut test("--quiet --no-run"))?;
    passes(&mut test(""))
}

pub fn miri() -> Result<()> {
    install_miri()?;
    let mut test = nightly("cargo miri test --package miri-tests");
    // A global console lives for good, so its test leaks what it borrows.
    test.env("MIRIFLAGS", "-Zmiri-ignore-leaks");
    passes(test.env("CARGO_TARGET_DIR", work_dir("miri")?))
}

/// Only a nightly toolchain has Miri, which builds its own `std` from the source.
pub fn install_miri() -> Result<()> {
    let is_there = || {
        let mut list = command("rustup component list --installed --toolchain nightly");
        let installed = list.env("RUSTUP_AUTO_INSTALL", "0").read().unwrap_or_default();
        Ok(["miri", "rust-src"].iter().all(|name| installed.lines().any(|it| it.starts_with(name))))
    };
    let install = "toolchain install nightly --profile minimal --no-self-update \
        --component miri,rust-src";
    tools::rustup(is_there, install, "nightly Rust and its Miri")
}

fn nightly(line: &str) -> Command {
    let mut nightly = command(&format!("rustup run nightly {line}"));
    nightly.current_dir(root()).env_remove("CARGO").env_remove("RUSTC");
    nightly
}

/// Runs tests, of which there must be some.
fn passes(test: &mut Command) -> Result<()> {
    let output = test.output()?;
    let [results, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    ensure!(output.status.success(), "`{}` failed\n{results}{errors}", test.line());
    ensure!(passed(&results) > 0, "`{}` ran no test", test.line());
    Ok(())
}
