//! `cargo xtask test`.

mod bios;
mod boot;
mod builds;
mod c;
mod concurrency;
mod frames;
mod host_tests;
mod i386;
mod in_qemu;
mod kernels;
mod modes;
mod no_panic;
mod packages;
mod test_disk;
mod variants;

pub use builds::{UEFI_DESKTOP, stand_in_for_rustdoc};
pub use frames::host_program;

use crate::{
    bench,
    tools::{self, DOSBOX, QEMU_32, QEMU_64, Tool, XVFB},
};
use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};
use std::{
    cell::Cell,
    fmt::Display,
    io::{self, IsTerminal},
    iter,
    sync::{Mutex, PoisonError, mpsc},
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
const BOTH: &[Tool] = &[QEMU_32, DOSBOX, XVFB];

/// In the order in which they start. Neighbours build in different directories where they can,
/// since Cargo lets only one build into each. The system packages are needed late, and the shortest
/// steps come last, so that both cores are busy to the end.
const STEPS: &[Step] = &[
    step("host", "Tests and doctests", host_tests::TOOLS, host_tests::check),
    step("i386", "No image holds an instruction that a 386 lacks", &[], i386::check),
    step("fmt", "rustfmt", &[], builds::format),
    step("bios", "The video BIOS's cores are up to date, and suit a 386", &[], bios::check),
    step("msrv", "The oldest Rust that is promised", &[], builds::oldest_rust),
    step("no-panic", "The whole driver links without a panic", &[], no_panic::check),
    step("miri", "The global console and the framebuffer under Miri", &[], concurrency::miri),
    step("budgets", "A kernel's size and stack stay within their budgets", QEMU, bench::budgets),
    step("defmt", "The log of accesses arrives and is decoded", QEMU, variants::defmt),
    step("examples", "Each example boots in QEMU and draws our frames", QEMU, boot::examples),
    step("six-chips", "The test disk on each emulated chip in QEMU", QEMU, in_qemu::test_disk),
    step("packages", "The packages build, install and run", &[QEMU_32], packages::check),
    step("kernels", "The sample kernels, copied, built and booted", kernels::TOOLS, kernels::check),
    step("features", "Each feature alone, and none and all on each target", &[], builds::features),
    step("clippy", "Clippy, with warnings denied", &[], builds::clippy),
    step("c", "The C interface, its starter and its release", c::TOOLS, c::check),
    step("soft", "The software-rendered card on QEMU's framebuffer", QEMU, variants::soft),
    step(
        "systems",
        "All of it compiles for Windows and for macOS on Arm",
        &[],
        builds::other_systems,
    ),
    step("dosbox", "A 386 with 1 MiB, with a VGA and an EGA", BOTH, boot::dosbox),
    step("loom", "A model check of the global console", &[], concurrency::loom),
    step("test-disk", "The test disk, on the cards of QEMU and DOSBox", BOTH, test_disk::check),
    step("doc", "rustdoc, with warnings denied", &[], builds::rustdoc),
    step("in-qemu", "The card in QEMU, and its window", in_qemu::WINDOW_TOOLS, in_qemu::check),
    step("cards", "Cirrus, no card, and a card left in Bochs VBE", QEMU, boot::cards),
    step("images", "The floppy, the disk and the ISO boot", &tools::ISO, boot::images),
    step(
        "guests",
        "GRUB and memtest86+ on our card and QEMU's",
        in_qemu::GUEST_TOOLS,
        in_qemu::guests,
    ),
    step("modes", "Each VGA mode's trace draws our frame on QEMU", QEMU, modes::check),
];

/// Steps spend much of their time on one core, or waiting for an emulator.
const STEPS_AT_ONCE: usize = 3;

fn step_names() -> PossibleValuesParser {
    STEPS.iter().map(|step| PossibleValue::new(step.name).help(step.about)).into()
}

/// Runs the chosen steps. One that fails does not stop the others.
pub fn run(Options { steps }: &Options) -> Result<()> {
    let is_chosen = |step: &&Step| steps.is_empty() || steps.contains(&step.name.into());
    let chosen: Vec<_> = STEPS.iter().filter(is_chosen).collect();
    let needed: Vec<_> = chosen.iter().flat_map(|step| step.tools).copied().collect();
    if io::stdin().is_terminal() {
        // A question would be lost among the output of the steps.
        tools::need(&needed)?;
        if chosen.len() > 1 {
            builds::install_rust_parts(chosen.iter().any(|step| step.name == "msrv"))?;
            if chosen.iter().any(|step| step.name == "miri") {
                concurrency::install_miri()?;
            }
        }
    }
    let (start, waiting) = (Instant::now(), Mutex::new(chosen.into_iter()));
    let (report, results) = mpsc::channel();
    thread::scope(|scope| {
        // If this fails, so does each step that needs one of the packages.
        scope.spawn(|| tools::need(&needed));
        for _ in 0..STEPS_AT_ONCE {
            let next = || waiting.lock().ok()?.next();
            let report = &report;
            scope.spawn(move || iter::from_fn(next).try_for_each(|it| report.send(run_step(it))));
        }
    });
    println!();
    let mut failed = Vec::new();
    for (name, passed, seconds) in results.try_iter() {
        println!("{name:<10} {:<6} {seconds:>4} s", if passed { "ok" } else { "FAILED" });
        failed.extend((!passed).then_some(name));
    }
    println!("{:<17} {:>4} s", "in all", start.elapsed().as_secs());
    for line in NOT_RUN.lock().iter().flat_map(|lines| lines.iter()) {
        println!("Not run, since it {line}");
    }
    ensure!(failed.is_empty(), "repeat what failed with `cargo xtask test {}`", failed.join(" "));
    Ok(())
}

/// The step's name, whether it passed, and how many seconds it took.
fn run_step(step: &Step) -> (&'static str, bool, u64) {
    STEP.set(step.name);
    say(step.about);
    let start = Instant::now();
    let outcome = (step.run)().inspect_err(|error| say(format_args!("FAILED: {error:#}")));
    (step.name, outcome.is_ok(), start.elapsed().as_secs())
}

thread_local! {
    /// The name of the step that this thread runs.
    static STEP: Cell<&'static str> = const { Cell::new("") };
}

/// Prints a line under the name of the present step.
fn say(line: impl Display) {
    println!("{:<10} {line}", STEP.get());
}

/// For the summary: each a reason, and what was left out for it.
static NOT_RUN: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn not_run(line: String) {
    NOT_RUN.lock().unwrap_or_else(PoisonError::into_inner).push(line);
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
                say(format_args!("ok: {name}"));
                self.passed += 1;
            }
            Err(error) => {
                say(format_args!("FAILED: {name}: {error:#}"));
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
