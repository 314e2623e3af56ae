//! The steps that need only the compiler.

use super::{Cases, concurrency::MODEL};
use crate::{
    cross::{self, Arch},
    kernel,
    shell::{self, Run, cargo, command, root, target_dir},
    targets::Target,
    tools::{self, RustPart},
};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::{env, path::PathBuf, process::Command};

pub const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];
/// The packages that the tests build.
pub const PRODUCT: &str = "--workspace --exclude xtask --exclude defmt-log";
const FUZZ: &str = "--manifest-path fuzz/Cargo.toml";
const FLANTERM: &str = "--manifest-path benches/flanterm/Cargo.toml";
const HEADER: &str = "--manifest-path capi/header/Cargo.toml";
pub const UEFI_DESKTOP: &str = "--manifest-path examples/desktop/uefi/Cargo.toml";

/// What Cargo knows about a package of the workspace.
pub fn metadata(package: &str) -> Result<Value> {
    let all: Value = serde_json::from_str(&cargo("metadata --no-deps --format-version 1").read()?)?;
    let mut packages = all["packages"].as_array().into_iter().flatten();
    packages.find(|found| found["name"] == package).cloned().context("no such package")
}

pub fn format() -> Result<()> {
    tools::component("rustfmt", "fmt")?;
    cargo("fmt --all --check").run()?;
    for manifest in [FUZZ, FLANTERM, HEADER, MODEL, UEFI_DESKTOP] {
        cargo(&format!("fmt --check {manifest}")).run()?;
    }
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
            let mut clippy = cargo(&format!("clippy --quiet {manifest} --target-dir"));
            // Clippy links nothing, so libFuzzer's C++ need not be compiled.
            clippy.env("CUSTOM_LIBFUZZER_PATH", target_dir().join("libunused.a"));
            // With the workspace's settings it finds most dependencies built.
            clippy.arg(target_dir()).env("CARGO_PROFILE_DEV_DEBUG", "false");
            without_warnings(clippy.args(DENY_WARNINGS))
        });
    }
    cases.check("the desktop for UEFI", || {
        let mut clippy = cargo(&format!("clippy --quiet {UEFI_DESKTOP} --target {}", Target::Uefi));
        clippy.envs(Target::Uefi.environment()?).env("CARGO_PROFILE_DEV_DEBUG", "false");
        clippy.arg("--target-dir").arg(target_dir()).args(DENY_WARNINGS).run()
    });
    // The first two have the library with every feature that a kernel can have. Some of those need
    // a heap, which the C library lacks.
    for selection in [
        &format!("{} --features bios,defmt", kernel::EVERY_EXAMPLE),
        "-p probes -p runtime -p bios --all-features --features chips-vga/bios",
        "-p capi",
    ] {
        cases.check(&format!("bare metal, {selection}"), || {
            cross::cargo(&format!("clippy --quiet {selection}"), Arch::I386)?
                .args(DENY_WARNINGS)
                .run()
        });
    }
    cases.finish()
}

/// As docs.rs builds it, with each item marked by the feature that it needs.
pub fn rustdoc() -> Result<()> {
    let mut doc = cargo("doc --quiet --no-deps --all-features --package chips-vga");
    doc.env("RUSTDOCFLAGS", "-D warnings --cfg docsrs");
    doc.env("RUSTDOC", env::current_exe()?).env(AS_RUSTDOC, "").run()?;
    let page = shell::read(&target_dir().join("doc/chips_vga/text/struct.RatatuiBackend.html"))?;
    let mark = "crate feature <code>ratatui</code>";
    ensure!(String::from_utf8_lossy(&page).contains(mark), "no item is marked with its feature");
    Ok(())
}

/// Set when Cargo runs this program in place of rustdoc.
const AS_RUSTDOC: &str = "XTASK_AS_RUSTDOC";

/// If Cargo wants rustdoc, runs that with its unstable features. Cargo itself must not see the
/// variable that allows them: build scripts watch it, so most dependencies would be built again.
pub fn stand_in_for_rustdoc() -> Option<Result<()>> {
    env::var_os(AS_RUSTDOC)?;
    Some(command("rustdoc").args(env::args_os().skip(1)).env("RUSTC_BOOTSTRAP", "1").run())
}

/// The workspace compiles for the other systems too. What is not for Linux in the tests is the same
/// on both, so they are checked on one.
pub fn other_systems() -> Result<()> {
    let mut cases = Cases::default();
    for (target, parts) in [(Target::Windows, "--all-targets"), (Target::MacOnArm, "")] {
        cases.check(&target.to_string(), || {
            let mut check = cargo(&format!("check --quiet --workspace {parts} --target"));
            check.arg(target.to_string()).envs(target.environment()?);
            // The window's crate has a part in Objective-C, which only a Mac can compile.
            check.envs([("TARGET_CC", "true"), ("TARGET_AR", "true"), ("SDKROOT", "/")]);
            without_warnings(&mut check)
        });
    }
    cases.finish()
}

/// Gives a build Clippy for its compiler, so that its code need not be checked a second time.
pub fn linted(build: &mut Command) -> &mut Command {
    build.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver")
}

/// Runs a quiet build, which prints only warnings.
pub fn without_warnings(build: &mut Command) -> Result<()> {
    output_without_warnings(build).map(drop)
}

/// The same for a build that runs a program, whose output is returned.
pub fn output_without_warnings(build: &mut Command) -> Result<String> {
    let output = build.output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success() && !errors.contains("warning"), "`{}`\n{errors}", build.line());
    Ok(String::from_utf8(output.stdout)?)
}

/// Each target with no feature and with all that it can have, and each feature alone on the
/// smallest target that has it. [`clippy`] checks four of these sets, so they are not repeated: on
/// the host none, `std` and all, and on i386 all.
pub fn features() -> Result<()> {
    let library = metadata("chips-vga")?;
    let features = library["features"].as_object().context("the library has no features")?;
    let (hosted, bare): (Vec<_>, Vec<_>) = (features.keys().map(String::as_str))
        .filter(|it| *it != "std")
        .partition(|it| ["qemu", "window"].contains(it));
    let all_bare = bare.join(",");
    let mut cases = Cases::default();
    for (arch, sets) in [
        (None, hosted),
        (Some(Arch::X86_64), vec!["", &all_bare]),
        (Some(Arch::I386), [&[""][..], &bare].concat()),
    ] {
        for set in sets {
            let check = format!("check --quiet --package chips-vga --features={set}");
            let place = arch.map_or("the host".into(), |arch| arch.to_string());
            cases.check(&format!("[{set}] on {place}"), || match arch {
                Some(arch) => without_warnings(&mut cross::cargo(&check, arch)?),
                None => without_warnings(&mut cargo(&check)),
            });
        }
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

fn oldest_cargo() -> Result<PathBuf> {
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

/// Checks both published packages with the oldest Rust.
pub fn oldest_rust() -> Result<()> {
    let old_cargo = oldest_cargo()?;
    let mut check = Command::new(&old_cargo);
    check.args("check --quiet --all-features -p chips-vga -p chips-vga-cli".split(' '));
    check.env("RUSTC", old_cargo.with_file_name("rustc")).current_dir(root());
    // conda-forge's compiler looks for a linker of its own.
    check.env("RUSTFLAGS", "-Clinker=cc").arg("--target-dir").arg(target_dir().join("msrv"));
    check.run()
}
