//! `cargo xtask bench`.

mod frames;
mod instructions;

use crate::{
    cross::{self, Arch},
    image::Format,
    kernel::{Kernel, Settings},
    machine::{Machine, Pc},
    shell::{Run, cargo},
    tools,
};
use anyhow::{Context, Result, ensure};
use std::{cmp::Reverse, path::PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// The benchmarks to run [default: all]
    #[arg(value_enum, value_name = "BENCHMARK")]
    benchmarks: Vec<Benchmark>,
    /// Counts instructions for this processor alone
    #[arg(long, value_enum, conflicts_with = "traces")]
    arch: Option<Arch>,
    /// Writes one trace for each bus-cycle workload, and does no more
    #[arg(long, value_name = "DIR", conflicts_with = "benchmarks")]
    traces: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Benchmark {
    /// Bus cycles of drawing, beside their floors
    Cycles,
    /// The processor's instructions for the same work, and for a frame of the scroller
    Instructions,
    /// The size of a kernel that prints "hello"
    Size,
    /// The stack that the deepest calls use
    Stack,
    /// The speed of the software-rendered card
    Soft,
    /// The speed of the emulator and the command line
    Speed,
    /// The time of an access to the card in QEMU
    Qemu,
    /// The rate of page flips in QEMU, on a quiet and a busy host
    Frames,
    /// The terminal on a framebuffer, beside flanterm
    Flanterm,
}

const BUS_CYCLES: &str = "bench --quiet --profile dev --package chips-vga --bench bus-cycles --";
const KIB: u64 = 1024;

pub fn run(options: &Options) -> Result<()> {
    if let Some(directory) = &options.traces {
        return cargo(BUS_CYCLES).arg("--traces").arg(std::path::absolute(directory)?).run();
    }
    let all = <Benchmark as clap::ValueEnum>::value_variants();
    let mut failed = 0;
    for benchmark in if options.benchmarks.is_empty() { all } else { &options.benchmarks } {
        let outcome = match benchmark {
            Benchmark::Cycles => cargo(BUS_CYCLES).run(),
            Benchmark::Instructions => instructions::run(options.arch),
            Benchmark::Size => size(),
            Benchmark::Stack => stack(),
            Benchmark::Speed => speed("speed"),
            Benchmark::Qemu => speed("qemu"),
            Benchmark::Frames => frames::run(),
            Benchmark::Flanterm => flanterm(),
            Benchmark::Soft => cargo("run --quiet --release --package soft-speed").run(),
        };
        if let Err(error) = outcome {
            eprintln!("error: {error:#}");
            failed += 1;
        }
        println!();
    }
    ensure!(failed == 0, "{failed} of the benchmarks failed");
    Ok(())
}

/// Prints bytes for x86_64 and i386 beside their limits. It is an error if one is over.
fn table(title: &str, rows: &[(&str, [u64; 2], u64)]) -> Result<()> {
    let [first, second] = Arch::ALL;
    println!("{title:<46} {first:>7} {second:>7} {:>7}", "target");
    let mut missed = 0;
    for &(name, [first, second], limit) in rows {
        let over = first.max(second) > limit;
        missed += usize::from(over);
        println!(
            "{name:<46} {first:>7} {second:>7} {limit:>7}  {}",
            if over { "MISSED" } else { "ok" }
        );
    }
    ensure!(missed == 0, "{missed} of the targets were missed");
    Ok(())
}

/// A probe as a kernel author builds it who is short of room.
fn smallest(probe: &str, arch: Arch) -> Result<Kernel> {
    let mut cargo = cross::cargo("build --quiet --package probes --features bare", arch)?;
    cargo.args(["--bin", probe, "--config", "profile.kernel.opt-level='z'"]);
    Kernel::built_by(&mut cargo, probe, arch)
}

fn size() -> Result<()> {
    let sizes = |probe| -> Result<[u64; 2]> {
        let [first, second] = Arch::ALL.map(|arch| smallest(probe, arch)?.size());
        Ok([first?, second?])
    };
    table(
        "Kernel size (bytes of code, data and font)",
        &[
            ("hello, naming its chip", sizes("hello-named")?, 24 * KIB),
            ("hello, detecting among all six", sizes("hello-detected")?, 48 * KIB),
        ],
    )
}

fn stack() -> Result<()> {
    let [first, second] = Arch::ALL.map(|arch| -> Result<String> {
        let kernel = Kernel::probe("stack", arch)?.with(Settings::UNATTENDED)?;
        let mut pc = Pc::new(&kernel, Format::Elf).start()?;
        pc.attend(&mut |_, _| Ok(()))?;
        Ok(pc.serial())
    });
    let (first, second) = (first?, second?);
    let mut rows = Vec::new();
    for (first, second) in first.lines().zip(second.lines()) {
        let parse = |line| str::split_once(line, ' ').context("the probe's report is malformed");
        let ((first, name), (second, _)) = (parse(first)?, parse(second)?);
        rows.push((name, [first.parse()?, second.parse()?], 3 * KIB));
    }
    rows.sort_by_key(|&(_, [first, second], _)| Reverse(u64::max(first, second)));
    table("Stack (bytes, worst of all chips and layouts)", &rows)
}

fn flanterm() -> Result<()> {
    tools::need(&[tools::Tool { package: "gcc", names: &["cc"] }])?;
    let mut run = cargo("run --quiet --release --manifest-path benches/flanterm/Cargo.toml");
    run.arg("--target-dir").arg(crate::shell::work_dir("flanterm")?).run()
}

fn speed(name: &str) -> Result<()> {
    tools::need(&[tools::QEMU_32])?;
    cargo("bench --quiet --package chips-vga --bench").arg(name).run()
}
