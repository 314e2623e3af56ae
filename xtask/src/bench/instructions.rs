//! The processor's share of each workload, as a kernel in QEMU counts it.

use crate::{
    cross::Arch,
    image::Format,
    kernel::{Kernel, Settings},
    machine::{Machine, Pc},
};
use anyhow::{Context, Result, ensure};

/// The most instructions outside bulk calls for each cycle of the floor, on x86_64.
const GOALS: &[(&str, f64)] = &[
    ("image-planar", 25.0),
    ("glyphs-planar", 25.0),
    ("print", 25.0),
    ("image-x", 10.0),
    ("line-planar", 25.0),
    ("rect-planar", 10.0),
    ("image-packed", 1.0),
];
/// A 386 has half the registers, and half as wide.
const I386_ALLOWANCE: f64 = 1.5;

/// The time of an ISA cycle, and roughly of an instruction on a 386 at 33 MHz.
const CYCLE_MS: f64 = 0.000_5;
const INSTRUCTION_MS: f64 = CYCLE_MS / 4.0;
/// Mode X has 525 lines of 800 dots at 25.175 MHz.
const REFRESH_MS: f64 = 525.0 * 800.0 / 25_175.0;

struct Row<'a> {
    name: &'a str,
    cycles: f64,
    instructions: f64,
    outside_bulk_calls: f64,
}

impl<'a> Row<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let mut words = line.splitn(4, ' ');
        let mut number = || words.next()?.parse().ok();
        let (cycles, instructions, outside_bulk_calls) = (number()?, number()?, number()?);
        Some(Self { name: words.next()?, cycles, instructions, outside_bulk_calls })
    }

    /// As if the processor and the bus never worked at once.
    fn milliseconds_on_a_386(&self) -> f64 {
        self.cycles * CYCLE_MS + self.instructions * INSTRUCTION_MS
    }
}

/// Prints a table for `arch`, or for each. It is an error if a goal is missed.
pub fn run(arch: Option<Arch>) -> Result<()> {
    let mut missed = Vec::new();
    for arch in Arch::ALL.into_iter().filter(|&each| arch.is_none_or(|arch| arch == each)) {
        let kernel = Kernel::probe("instructions", arch)?.with(Settings::UNATTENDED)?;
        let mut pc = Pc::new(&kernel, Format::Elf);
        (pc.isa, pc.counts_instructions) = (false, true);
        let mut pc = pc.start()?;
        pc.attend(&mut |_, _| Ok(()))?;
        let report = pc.serial();
        let rows: Option<Vec<_>> = report.lines().map(Row::parse).collect();
        missed.extend(table(arch, &rows.context("the probe's report is malformed")?)?);
    }
    ensure!(missed.is_empty(), "over the goal: {}", missed.join(", "));
    Ok(())
}

/// Prints the rows, and names those that miss their goals.
fn table(arch: Arch, rows: &[Row<'_>]) -> Result<Vec<String>> {
    let find = |name| rows.iter().find(|row| row.name == name).context("a workload is missing");
    GOALS.iter().try_for_each(|(name, _)| find(*name).map(drop))?;
    let mut missed = Vec::new();
    let mut verdict = |name: &str, met: bool| {
        missed.extend((!met).then(|| format!("{name} on {arch}")));
        if met { "met" } else { "MISSED" }
    };
    println!("Instructions on {arch}, and for each bus cycle of the floor");
    println!(
        "{:32}{:>9}{:>11}{:>9}{:>14}{:>7}",
        "workload", "floor", "in all", "each", "without bulk", "goal"
    );
    for row in rows {
        let Row { name, cycles, instructions, .. } = *row;
        let (each, own) = (instructions / cycles, row.outside_bulk_calls / cycles);
        print!("{name:32}{cycles:>9}{instructions:>11}{each:>9.1}{own:>14.1}");
        if let Some((_, goal)) = GOALS.iter().find(|(workload, _)| *workload == name) {
            let goal = goal * if arch == Arch::I386 { I386_ALLOWANCE } else { 1.0 };
            print!("{goal:>7.1}  {}", verdict(name, own <= goal));
        }
        println!();
    }
    if arch == Arch::I386 {
        let frame = find("scroller")?.milliseconds_on_a_386();
        println!(
            "The scroller's frame on a 386 at 33 MHz: {frame:.1} ms of {REFRESH_MS:.1}  {}",
            verdict("scroller", frame <= REFRESH_MS)
        );
    }
    println!();
    Ok(missed)
}
