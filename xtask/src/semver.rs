//! `cargo xtask semver`.

use crate::{
    shell::{Run, cargo, command, root},
    tools,
};
use anyhow::{Result, ensure};

#[derive(clap::Args)]
pub struct Options {
    /// A git revision, such as the tag of the last release
    #[arg(value_name = "REV")]
    revision: String,
}

pub fn run(Options { revision }: &Options) -> Result<()> {
    let mut git = command("git rev-parse --verify --end-of-options");
    git.arg(format!("{revision}^{{commit}}")).current_dir(root());
    ensure!(git.succeeds(), "git knows no revision '{revision}'");
    if !cargo("semver-checks --version").succeeds() {
        tools::consent("cargo-semver-checks with cargo install")?;
        cargo("install --locked cargo-semver-checks").run()?;
    }
    // No change of the version number excuses a break.
    let mut checks = cargo("semver-checks --package chips-vga --all-features --release-type minor");
    checks.arg("--baseline-rev").arg(revision).run()
}
