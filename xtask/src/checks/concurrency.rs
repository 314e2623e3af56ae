//! The steps that look for what a test on this processor could not show: a bad interleaving, or
//! undefined behaviour.

use super::{Cases, host_tests::passed};
use crate::{
    shell::{Run, cargo, command, root, work_dir},
    tools,
};
use anyhow::{Result, ensure};
use std::process::Command;

pub const MODEL: &str = "--manifest-path xtask/model/Cargo.toml";

/// What runs under Miri: a test binary, and a filter for its tests. Each line is one process, which
/// has one global console. Miri is a thousand times slower than the processor, so keep them small.
const MIRI_TESTS: &[(&str, &str)] = &[
    ("text", "global::a_small_console_goes_through_every_unsafe_path"),
    ("soft", "memory_safety"),
];

/// Model-checks the global console.
pub fn loom() -> Result<()> {
    let mut test = cargo(&format!("test --locked {MODEL} --target-dir"));
    passes(test.arg(work_dir("model")?))
}

pub fn miri() -> Result<()> {
    install_miri()?;
    let mut cases = Cases::default();
    for (binary, filter) in MIRI_TESTS {
        cases.check(filter, || {
            let mut test = nightly(&format!("cargo miri test --package chips-vga --test {binary}"));
            // A global console lives for good, so its tests leak what it borrows.
            test.env("MIRIFLAGS", "-Zmiri-ignore-leaks");
            passes(test.env("CARGO_TARGET_DIR", work_dir("miri")?).args(["--", filter]))
        });
    }
    cases.finish()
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
