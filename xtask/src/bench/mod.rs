//! `cargo xtask bench`.

pub mod c_size;
mod frames;
mod game;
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
    /// The size of a C kernel that prints through the terminal, beside flanterm
    CSize,
    /// The stack that the deepest calls use
    Stack,
    /// The speed of drawing on a framebuffer, and of the software-rendered card
    Soft,
    /// The speed of the emulator and the command line
    Speed,
    /// The time of an access to the card in QEMU
    Qemu,
    /// The rate of page flips in QEMU, on a quiet and a busy host
    Frames,
    /// The frame rate of the starter `game` in QEMU
    Game,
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
            Benchmark::Size => size(&Arch::ALL),
            Benchmark::CSize => c_size::run(),
            Benchmark::Stack => stack(&Arch::ALL),
            Benchmark::Speed => speed("speed"),
            Benchmark::Qemu => speed("qemu"),
            Benchmark::Frames => frames::run(),
            Benchmark::Game => game::run(),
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

/// Checks size and stack against their budgets. Both are larger on x86_64 than on i386.
pub fn budgets() -> Result<()> {
    size(&[Arch::X86_64]).and(stack(&[Arch::X86_64]))
}

/// A measurement in bytes.
struct Row {
    name: String,
    /// One figure for each architecture.
    bytes: Vec<u64>,
    budget: u64,
}

/// Prints each row beside its budget. It is an error if one is over.
fn table(title: &str, arches: &[Arch], rows: &[Row]) -> Result<()> {
    let headings: String = arches.iter().map(|arch| format!(" {arch:>7}")).collect();
    println!("{title:<46}{headings} {:>7}", "budget");
    let mut missed = 0;
    for Row { name, bytes, budget } in rows {
        let over = bytes.iter().any(|bytes| bytes > budget);
        missed += usize::from(over);
        let figures: String = bytes.iter().map(|bytes| format!(" {bytes:>7}")).collect();
        println!("{name:<46}{figures} {budget:>7}  {}", if over { "MISSED" } else { "ok" });
    }
    ensure!(!rows.is_empty(), "nothing was measured");
    ensure!(missed == 0, "{missed} of the budgets were missed");
    Ok(())
}

/// A probe as a kernel author builds it who is short of room.
fn smallest(probe: &str, arch: Arch) -> Result<Kernel> {
    let build = "build --quiet --package probes --no-default-features --features bare";
    Kernel::built_by(cross::smallest(build, arch)?.args(["--bin", probe]), probe, arch)
}

fn size(arches: &[Arch]) -> Result<()> {
    let mut rows = Vec::new();
    for (name, probe, budget) in [
        ("hello, naming its chip", "hello-named", 24 * KIB),
        ("hello, detecting among all six", "hello-detected", 48 * KIB),
    ] {
        let bytes = arches.iter().map(|arch| smallest(probe, *arch)?.size());
        rows.push(Row { name: name.into(), bytes: bytes.collect::<Result<_>>()?, budget });
    }
    table("Kernel size (bytes of code, data and font)", arches, &rows)
}

fn stack(arches: &[Arch]) -> Result<()> {
    let mut rows: Vec<Row> = Vec::new();
    for &arch in arches {
        let kernel = Kernel::probe("stack", arch)?.with(Settings::UNATTENDED)?;
        let mut pc = Pc::new(&kernel, Format::Elf).start()?;
        pc.attend(&mut |_, _| Ok(()))?;
        for line in pc.serial().lines() {
            let (bytes, name) = line.split_once(' ').context("the probe's report is malformed")?;
            let bytes = bytes.parse()?;
            match rows.iter_mut().find(|row| row.name == name) {
                Some(row) => row.bytes.push(bytes),
                None => rows.push(Row { name: name.into(), bytes: vec![bytes], budget: 3 * KIB }),
            }
        }
    }
    rows.sort_by_key(|row| Reverse(row.bytes.iter().copied().max()));
    table("Stack (bytes, worst of all chips and layouts)", arches, &rows)
}

fn flanterm() -> Result<()> {
    tools::need(&[c_size::GCC])?;
    let mut run = cargo("run --quiet --release --manifest-path benches/flanterm/Cargo.toml");
    run.arg("--target-dir").arg(crate::shell::work_dir("flanterm")?).run()
}

fn speed(name: &str) -> Result<()> {
    tools::need(&[tools::QEMU_32])?;
    cargo("bench --quiet --package chips-vga --bench").arg(name).run()
}
