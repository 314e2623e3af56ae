//! A kernel's package, outside the checkout.

use crate::{
    checks::builds::{linted, without_warnings},
    cross,
    machine::Qemu,
    new::Sample,
    picture::Picture,
    shell::{self, Run, cargo, work_dir},
    targets::Target,
};
use anyhow::{Context, Result, ensure};
use std::{fs, path::PathBuf, process::Command};
use tempfile::TempDir;

/// Building the library is most of the cost, so all packages share one build for each target. For
/// that, the game's dependencies must be as unoptimised as the others'.
const CARGO_CONFIG: &str = "
[profile.dev]
debug = false
package.'*'.opt-level = 0
";
/// With the features that the tests have, the launcher needs no build of the library of its own.
const AS_FOR_TESTS: &str = "--features chips-vga/std";

pub struct Package {
    sample: Sample,
    parent: TempDir,
    environment: Vec<(String, String)>,
}

impl Package {
    /// Makes it as `cargo xtask new` does. It must be formatted.
    pub fn of(sample: Sample) -> Result<Self> {
        let environment = sample.target().map(Target::environment).transpose()?.unwrap_or_default();
        let package = Self { sample, parent: tempfile::tempdir()?, environment };
        let settings = package.parent.path().join(".cargo");
        fs::create_dir(&settings)?;
        fs::write(settings.join("config.toml"), CARGO_CONFIG)?;
        sample.copy_to(&package.directory())?;
        package.cargo("fmt --check")?.run()?;
        Ok(package)
    }

    fn directory(&self) -> PathBuf {
        self.parent.path().join(format!("my {}", self.sample))
    }

    /// Cargo in the package, with Clippy for its compiler.
    fn cargo(&self, arguments: &str) -> Result<Command> {
        let is_stable = self.sample.target().is_some();
        let mut cargo = if is_stable { cargo(arguments) } else { cross::unstable(arguments)? };
        cargo.current_dir(self.directory()).envs(self.environment.clone());
        cargo.env("CARGO_TARGET_DIR", work_dir("kernels")?);
        linted(&mut cargo).env_remove("CHIPS_VGA_ACCEPT");
        Ok(cargo)
    }

    /// The kernel's file.
    pub fn build(&self) -> Result<Vec<u8>> {
        let target = self.sample.target().map(|it| format!("--target {it}")).unwrap_or_default();
        let build = format!("build --quiet {target}");
        without_warnings(&mut self.cargo(&build)?)?;
        shell::read(
            self.cargo(&build)?.executables()?.get("kernel").context("no kernel was built")?,
        )
    }

    /// Runs `cargo test`, and gives the picture that the tests hold on to.
    pub fn test(&self) -> Result<Picture> {
        without_warnings(&mut self.cargo("test --quiet --no-run")?)?;
        let results = self.cargo("test")?.read()?;
        ensure!(results.contains(" ... ok"), "no test ran: {results}");
        Picture::load(&self.directory().join("tests/screen.png"))
    }

    /// Boots it with `cargo run` and these arguments for QEMU, for as long as `visit` takes.
    pub fn run(&self, qemu: &[&str], visit: impl FnOnce(&mut Qemu) -> Result<()>) -> Result<()> {
        self.build()?;
        without_warnings(&mut self.cargo(&format!("build --quiet {AS_FOR_TESTS}"))?)?;
        let mut run = self.cargo(&format!("run --quiet {AS_FOR_TESTS} --"))?;
        let mut qemu = Qemu::start(run.args(qemu))?;
        let outcome = visit(&mut qemu);
        outcome.and(qemu.quit())
    }
}
