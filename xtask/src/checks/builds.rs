//! The steps that need only the compiler.

use super::{Cases, say};
use crate::{
    cross::{self, Arch},
    kernel, semver,
    shell::{Run, cargo, command, root, target_dir},
    tools::{self, RustPart, Tool},
};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::{
    path::{Path, PathBuf},
    process::Command,
};

pub const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];
/// The packages that the tests build.
pub const PRODUCT: &str = "--workspace --exclude xtask --exclude defmt-log";
const FUZZ: &str = "--manifest-path fuzz/Cargo.toml";
const FLANTERM: &str = "--manifest-path benches/flanterm/Cargo.toml";
/// libFuzzer is written in C++.
pub const CXX: Tool = Tool { package: "g++", names: &["c++"] };

/// Without these, a plain `cargo test` leaves out the tests that need them.
pub const FOR_TESTS: &[Tool] = &[
    tools::QEMU_32,
    Tool { package: "console-setup-linux", names: &["/usr/share/consolefonts/Lat15-VGA16.psf.gz"] },
];

/// What Cargo knows about a package of the workspace.
pub fn metadata(package: &str) -> Result<Value> {
    let all: Value = serde_json::from_str(&cargo("metadata --no-deps --format-version 1").read()?)?;
    let mut packages = all["packages"].as_array().into_iter().flatten();
    packages.find(|found| found["name"] == package).cloned().context("no such package")
}

pub fn format() -> Result<()> {
    tools::component("rustfmt", "fmt")?;
    cargo("fmt --all --check").run()?;
    cargo(&format!("fmt --check {FUZZ}")).run()?;
    cargo(&format!("fmt --check {FLANTERM}")).run()?;
    // rustfmt follows only the first of two conditional paths to a module.
    let runtime = root().join("examples/runtime/src");
    let modules = ["host/mod.rs", "metal/mod.rs", "metal/video.rs"].map(|file| runtime.join(file));
    command("rustfmt --check --edition 2024").args(modules).current_dir(root()).run()
}

pub fn clippy() -> Result<()> {
    tools::component("clippy", "clippy")?;
    let mut cases = Cases::default();
    cases.check("host", || {
        cargo("clippy --quiet --workspace --all-targets --all-features").args(DENY_WARNINGS).run()
    });
    for (name, manifest) in [("fuzz targets", FUZZ), ("the flanterm benchmark", FLANTERM)] {
        cases.check(name, || {
            tools::need(&[CXX])?;
            let mut clippy = cargo(&format!("clippy --quiet {manifest} --target-dir"));
            // With the workspace's settings it finds most dependencies built.
            clippy
                .arg(target_dir())
                .env("CARGO_PROFILE_DEV_DEBUG", "false")
                .args(DENY_WARNINGS)
                .run()
        });
    }
    for selection in [kernel::EVERY_EXAMPLE, "--package probes --package runtime --all-features"] {
        cases.check(&format!("bare metal, {selection}"), || {
            cross::cargo(&format!("clippy --quiet {selection}"), Arch::I386)?
                .args(DENY_WARNINGS)
                .run()
        });
    }
    cases.finish()
}

pub fn host_tests() -> Result<()> {
    // The packages are installed meanwhile.
    cargo(&format!("test --quiet --no-run {PRODUCT}")).run()?;
    tools::need(FOR_TESTS)?;
    // xtask's own tests use the dependencies that it was just built with.
    // A test with `debian` in its name is ignored until its fonts are known to be there.
    let with_fonts = format!("{PRODUCT} --test text -- --ignored debian");
    for selection in [PRODUCT, &with_fonts, "--package xtask --profile tool"] {
        let output = cargo(&format!("test --quiet --no-fail-fast {selection}")).output()?;
        let [results, errors] =
            [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
        ensure!(output.status.success(), "cargo test\n{results}{errors}");
        results.lines().filter(|line| line.starts_with("test result")).for_each(say);
    }
    Ok(())
}

pub fn rustdoc() -> Result<()> {
    let mut doc = cargo("doc --quiet --no-deps --all-features --package chips-vga");
    doc.env("RUSTDOCFLAGS", "-D warnings").run()
}

/// Runs a quiet build, which prints only warnings.
fn without_warnings(build: &mut Command) -> Result<()> {
    let output = build.output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success() && !errors.contains("warning"), "`{}`\n{errors}", build.line());
    Ok(())
}

pub fn features() -> Result<()> {
    let library = metadata("chips-vga")?;
    let features = library["features"].as_object().context("the library has no features")?;
    let mut cases = Cases::default();
    for feature in [""].into_iter().chain(features.keys().map(String::as_str)) {
        let arguments =
            format!("check --quiet --package chips-vga --no-default-features --features={feature}");
        cases.check(if feature.is_empty() { "none" } else { feature }, || {
            without_warnings(&mut cargo(&arguments))?;
            for arch in
                Arch::ALL.into_iter().filter(|_| !["std", "qemu", "window"].contains(&feature))
            {
                without_warnings(&mut cross::cargo(&arguments, arch)?)?;
            }
            Ok(())
        });
    }
    cases.finish()
}

/// Installs now what the steps would install as they go.
pub fn install_rust_parts(with_oldest: bool) -> Result<()> {
    tools::component("rustfmt", "fmt")?;
    tools::component("clippy", "clippy")?;
    cross::library_source()?;
    with_oldest.then(oldest_cargo).transpose().map(drop)
}

pub fn oldest_cargo() -> Result<PathBuf> {
    let version = env!("CARGO_PKG_RUST_VERSION");
    let which = format!("rustup which --toolchain {version} cargo");
    RustPart {
        name: &format!("Rust {version}"),
        find: &|| Some(command(&which).env("RUSTUP_AUTO_INSTALL", "0").read().ok()?.trim().into()),
        rustup: &format!("rustup toolchain install {version} --profile minimal --no-self-update"),
        conda: &format!("rust={version}"),
        inside: "bin/cargo",
    }
    .path()
}

/// A check of both packages in `source` with the oldest Rust.
pub fn oldest_check(source: &Path, target: &Path) -> Result<Command> {
    let old_cargo = oldest_cargo()?;
    let mut check = Command::new(&old_cargo);
    check.args("check --quiet --all-features -p chips-vga -p chips-vga-cli".split(' '));
    check.env("RUSTC", old_cargo.with_file_name("rustc")).current_dir(source);
    // conda-forge's compiler looks for a linker of its own.
    check.env("RUSTFLAGS", "-Clinker=cc").arg("--target-dir").arg(target.join("msrv"));
    Ok(check)
}

pub fn oldest_rust() -> Result<()> {
    oldest_check(root(), &target_dir())?.run()
}

/// Compares the API with each release's, and shows that the comparison sees each kind of break.
pub fn api() -> Result<()> {
    semver::check()?;
    cargo("test --quiet --package xtask --profile tool semver -- --ignored").run()
}
