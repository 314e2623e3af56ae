//! `cargo xtask test`.

use crate::{
    shell::{Run, cargo},
    tools,
};
use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};
use std::time::Instant;

#[derive(clap::Args)]
pub struct Options {
    /// The steps to run [default: all]
    #[arg(value_name = "STEP", value_parser = step_names())]
    steps: Vec<String>,
}

struct Step {
    name: &'static str,
    about: &'static str,
    run: fn() -> Result<()>,
}

const STEPS: &[Step] = &[
    Step { name: "fmt", about: "rustfmt", run: format },
    Step { name: "clippy", about: "Clippy, with warnings denied", run: clippy },
    Step { name: "host", about: "Tests and doctests", run: host_tests },
];

fn step_names() -> PossibleValuesParser {
    STEPS.iter().map(|step| PossibleValue::new(step.name).help(step.about)).into()
}

/// Runs the chosen steps. One that fails does not stop the others.
pub fn run(options: &Options) -> Result<()> {
    let chosen =
        |step: &&Step| options.steps.is_empty() || options.steps.contains(&step.name.into());
    let mut results = Vec::new();
    for step in STEPS.iter().filter(chosen) {
        println!("== {}: {}", step.name, step.about);
        let start = Instant::now();
        let passed = (step.run)().inspect_err(|error| eprintln!("error: {error:#}")).is_ok();
        results.push((step.name, passed, start.elapsed()));
    }
    println!();
    for (name, passed, time) in &results {
        println!("{name:<10} {:<6} {:>4} s", if *passed { "ok" } else { "FAILED" }, time.as_secs());
    }
    let failed: Vec<_> = results.iter().filter(|result| !result.1).map(|result| result.0).collect();
    ensure!(failed.is_empty(), "repeat what failed with `cargo xtask test {}`", failed.join(" "));
    Ok(())
}

fn format() -> Result<()> {
    tools::component("rustfmt", "fmt")?;
    cargo("fmt --all --check").run()
}

fn clippy() -> Result<()> {
    tools::component("clippy", "clippy")?;
    cargo("clippy --quiet --workspace --all-targets --all-features -- -D warnings").run()
}

fn host_tests() -> Result<()> {
    cargo("test --quiet --workspace --no-fail-fast").run()
}
