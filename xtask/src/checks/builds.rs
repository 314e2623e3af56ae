//! The steps that need only the compiler.

use super::Cases;
use crate::{
    cross::{self, Arch},
    kernel,
    shell::{Run, cargo, command, root, target_dir},
    tools::{self, RustPart},
};
use anyhow::{Context, Result};
use serde_json::Value;
use std::process::Command;

const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];

/// What Cargo knows about a package of the workspace.
pub fn metadata(package: &str) -> Result<Value> {
    let all: Value = serde_json::from_str(&cargo("metadata --no-deps --format-version 1").read()?)?;
    let mut packages = all["packages"].as_array().into_iter().flatten();
    packages.find(|found| found["name"] == package).cloned().context("no such package")
}

pub fn format() -> Result<()> {
    tools::component("rustfmt", "fmt")?;
    cargo("fmt --all --check").run()?;
    // rustfmt follows only the first of two conditional paths to a module.
    let runtime = root().join("examples/runtime/src");
    let modules = ["host", "metal"].map(|machine| runtime.join(machine).join("mod.rs"));
    command("rustfmt --check --edition 2024").args(modules).current_dir(root()).run()
}

pub fn clippy() -> Result<()> {
    tools::component("clippy", "clippy")?;
    let mut cases = Cases::default();
    cases.check("host", || {
        cargo("clippy --quiet --workspace --all-targets --all-features").args(DENY_WARNINGS).run()
    });
    let examples = format!("clippy --quiet {}", kernel::EVERY_EXAMPLE);
    for arch in Arch::ALL {
        cases.check(&format!("examples, {arch}"), || {
            cross::cargo(&examples, arch)?.args(DENY_WARNINGS).run()
        });
    }
    cases.check("the runtime's features", || {
        let runtime = "clippy --quiet --package runtime --all-features";
        cross::cargo(runtime, Arch::I386)?.args(DENY_WARNINGS).run()
    });
    cases.finish()
}

pub fn host_tests() -> Result<()> {
    cargo("test --quiet --workspace --no-fail-fast").run()
}

pub fn rustdoc() -> Result<()> {
    let mut doc = cargo("doc --quiet --no-deps --all-features --package chips-vga");
    doc.env("RUSTDOCFLAGS", "-D warnings").run()
}

pub fn features() -> Result<()> {
    tools::component("clippy", "clippy")?;
    let library = metadata("chips-vga")?;
    let features = library["features"].as_object().context("the library has no features")?;
    let mut cases = Cases::default();
    for feature in [""].into_iter().chain(features.keys().map(String::as_str)) {
        let arguments = format!(
            "clippy --quiet --package chips-vga --no-default-features --features={feature}"
        );
        cases.check(if feature.is_empty() { "none" } else { feature }, || {
            cargo(&arguments).args(DENY_WARNINGS).run()?;
            for arch in Arch::ALL.into_iter().filter(|_| feature != "std") {
                cross::cargo(&arguments, arch)?.args(DENY_WARNINGS).run()?;
            }
            Ok(())
        });
    }
    cases.finish()
}

pub fn oldest_rust() -> Result<()> {
    let version = env!("CARGO_PKG_RUST_VERSION");
    let which = format!("rustup which --toolchain {version} cargo");
    let old_cargo = RustPart {
        name: &format!("Rust {version}"),
        find: &|| Some(command(&which).env("RUSTUP_AUTO_INSTALL", "0").read().ok()?.trim().into()),
        rustup: &format!("rustup toolchain install {version} --profile minimal --no-self-update"),
        conda: &format!("rust={version}"),
        inside: "bin/cargo",
    }
    .path()?;
    let mut check = Command::new(&old_cargo);
    check.args("check --quiet --all-features -p chips-vga -p chips-vga-cli".split(' '));
    check.env("RUSTC", old_cargo.with_file_name("rustc")).current_dir(root());
    // conda-forge's compiler looks for a linker of its own.
    check.env("RUSTFLAGS", "-Clinker=cc").arg("--target-dir").arg(target_dir().join("msrv")).run()
}
