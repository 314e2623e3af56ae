//! `cargo xtask test`.

mod boot;
mod builds;
mod frames;
mod i386;
mod kernels;
mod modes;
mod no_panic;
mod packages;
mod test_disk;
mod variants;

use crate::tools::{self, DOSBOX, QEMU_32, QEMU_64, Tool, XVFB};
use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};
use std::{
    io::{self, IsTerminal},
    thread,
    time::Instant,
};

#[derive(clap::Args)]
pub struct Options {
    /// The steps to run [default: all]
    #[arg(value_name = "STEP", value_parser = step_names())]
    steps: Vec<String>,
}

struct Step {
    name: &'static str,
    about: &'static str,
    /// The system packages that it needs, so that one question covers all steps.
    tools: &'static [Tool],
    run: fn() -> Result<()>,
}

const fn step(
    name: &'static str,
    about: &'static str,
    tools: &'static [Tool],
    run: fn() -> Result<()>,
) -> Step {
    Step { name, about, tools, run }
}

const QEMU: &[Tool] = &[QEMU_32, QEMU_64];

const STEPS: &[Step] = &[
    step("fmt", "rustfmt", &[], builds::format),
    step("clippy", "Clippy, with warnings denied", &[], builds::clippy),
    step("host", "Tests and doctests", &[], builds::host_tests),
    step("doc", "rustdoc, with warnings denied", &[], builds::rustdoc),
    step("features", "Each feature alone, for the host, x86_64 and i386", &[], builds::features),
    step("msrv", "The oldest Rust that is promised", &[], builds::oldest_rust),
    step("no-panic", "The whole driver links without a panic", &[], no_panic::check),
    step("i386", "No image holds an instruction that a 386 lacks", &[], i386::check),
    step("modes", "Each VGA mode's trace draws our frame on QEMU", QEMU, modes::check),
    step("examples", "Each example boots in QEMU and draws our frames", QEMU, boot::examples),
    step("images", "The floppy, the disk and the ISO boot", &tools::ISO, boot::images),
    step("cards", "Cirrus, no card, and a card left in Bochs VBE", QEMU, boot::cards),
    step("dosbox", "A 386 with 1 MiB, with a VGA and an EGA", &[DOSBOX, XVFB], boot::dosbox),
    step("soft", "The software-rendered card on QEMU's framebuffer", QEMU, variants::soft),
    step("defmt", "The log of accesses arrives and is decoded", QEMU, variants::defmt),
    step(
        "test-disk",
        "The test disk, on the cards of QEMU and DOSBox",
        &[QEMU_32, DOSBOX, XVFB],
        test_disk::check,
    ),
    step(
        "kernels",
        "Kernels for GRUB, the bootloader crate and UEFI",
        kernels::TOOLS,
        kernels::check,
    ),
    step("packages", "The packages build, install and draw", &[], packages::check),
];

fn step_names() -> PossibleValuesParser {
    STEPS.iter().map(|step| PossibleValue::new(step.name).help(step.about)).into()
}

/// Runs the chosen steps. One that fails does not stop the others.
pub fn run(Options { steps }: &Options) -> Result<()> {
    let is_chosen = |step: &&Step| steps.is_empty() || steps.contains(&step.name.into());
    let chosen: Vec<_> = STEPS.iter().filter(is_chosen).collect();
    let needed: Vec<_> = chosen.iter().flat_map(|step| step.tools).copied().collect();
    if io::stdin().is_terminal() {
        tools::need(&needed)?;
    }
    let results: Vec<_> = thread::scope(|scope| {
        // The first steps need no package. If this fails, so does each step that needs one.
        scope.spawn(|| tools::need(&needed));
        chosen.iter().map(|step| (step.name, run_step(step))).collect()
    });
    println!();
    for (name, (passed, seconds)) in &results {
        println!("{name:<10} {:<6} {seconds:>4} s", if *passed { "ok" } else { "FAILED" });
    }
    let failed: Vec<_> = results.iter().filter(|(_, (ok, _))| !ok).map(|(name, _)| *name).collect();
    ensure!(failed.is_empty(), "repeat what failed with `cargo xtask test {}`", failed.join(" "));
    Ok(())
}

/// Whether the step passed, and how many seconds it took.
fn run_step(step: &Step) -> (bool, u64) {
    println!("== {}: {}", step.name, step.about);
    let start = Instant::now();
    let passed = (step.run)().inspect_err(|error| eprintln!("error: {error:#}")).is_ok();
    (passed, start.elapsed().as_secs())
}

/// The cases of a step. Each is run and reported, whatever became of the others.
#[derive(Default)]
pub struct Cases {
    passed: usize,
    failed: usize,
}

impl Cases {
    pub fn check(&mut self, name: &str, case: impl FnOnce() -> Result<()>) {
        match case() {
            Ok(()) => {
                println!("ok     {name}");
                self.passed += 1;
            }
            Err(error) => {
                println!("FAILED {name}: {error:#}");
                self.failed += 1;
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        ensure!(self.failed == 0, "{} of {} cases failed", self.failed, self.passed + self.failed);
        ensure!(self.passed > 0, "there was nothing to check");
        Ok(())
    }
}

/// Fails unless `outcome` is an error that holds `cause`.
pub fn expect_error<T>(outcome: Result<T>, cause: &str) -> Result<()> {
    let message = outcome.err().map(|error| format!("{error:#}"));
    let message = message.unwrap_or_else(|| "no error".into());
    ensure!(message.contains(cause), "expected an error with '{cause}', but got: {message}");
    Ok(())
}
