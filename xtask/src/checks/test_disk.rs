//! Boots the test disk's floppy on other emulators' cards, and replays its reports on ours.
//!
//! `docs/real-cards.md` explains each fault and each difference that is allowed here.

use super::{Cases, frames::host_program};
use crate::{
    cross::Arch,
    image::Format,
    kernel::{Kernel, Settings},
    machine::{Adapter, Dosbox, Machine, Pc},
    shell::{self, work_dir},
};
use anyhow::{Context, Result, ensure};

/// All that may be wrong with a card.
struct Known {
    chip: &'static str,
    /// The start of each fault that the disk names.
    faults: &'static [&'static str],
    /// The comment above each read that a replay finds different.
    differences: &'static [&'static str],
    /// Those that only some versions of the card have.
    in_some_versions: &'static [&'static str],
}

const QEMU: Known = Known {
    chip: "vga",
    faults: &[
        "DACMASK PelMask: dead",
        "refresh of 640x480x16: erratic retrace",
        "refresh of 80x25: erratic retrace",
    ],
    differences: &[
        "DACMASK PelMask",
        "DAC width",
        "Palette write while the display has the palette",
    ],
    in_some_versions: &["Odd/even layout", "Chain-4 layout"],
};
const DOSBOX_VGA: Known = Known {
    chip: "vga",
    faults: &[],
    differences: &["Odd/even layout", "Chain-4 layout"],
    in_some_versions: &[],
};
const DOSBOX_EGA: Known =
    Known { chip: "ega", faults: &[], differences: &["Odd/even layout"], in_some_versions: &[] };

pub fn check() -> Result<()> {
    let kernel = Kernel::build("test-disk", Arch::I386, &[])?.with(Settings::UNATTENDED)?;
    let mut cases = Cases::default();
    for vga in ["std", "cirrus"] {
        cases.check(&format!("QEMU, {vga}"), || {
            let mut pc = Pc::new(&kernel, Format::Floppy);
            (pc.vga, pc.memory) = (vga, 1);
            reports(pc.start()?, &QEMU, vga)
        });
    }
    for (adapter, known) in [(Adapter::Vga, DOSBOX_VGA), (Adapter::Ega, DOSBOX_EGA)] {
        let name = known.chip;
        cases.check(&format!("DOSBox, {name}"), || {
            reports(Dosbox::start(&kernel, adapter)?, &known, name)
        });
    }
    cases.finish()
}

fn reports(mut machine: impl Machine, known: &Known, name: &str) -> Result<()> {
    machine.attend(&mut |_, _| Ok(()))?;
    let (report, path) = (machine.serial(), work_dir("test-disk")?.join(format!("{name}.trace")));
    shell::write(&path, report.as_bytes())?;
    let lines: Vec<_> = report.lines().collect();
    ensure!(lines.last() == Some(&"# End of the report"), "{} is cut short", path.display());

    let mut replay = host_program("chips-vga")?;
    let output = replay.arg("replay").arg(&path).args(["--chip", known.chip]).output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    let mut differences = Vec::new();
    ensure!(errors.contains("THIS CARD"), "replay printed no table of quirks:\n{errors}");
    for error in errors.lines().filter(|line| line.contains(": expected ")) {
        let line = error.split_once(".trace:").and_then(|(_, rest)| rest.split_once(':'));
        let line: usize = line.with_context(|| error.to_owned())?.0.parse()?;
        differences.extend(lines[..line].iter().rev().find_map(|line| line.strip_prefix("# ")));
    }
    differences.dedup();
    differences.retain(|test| !known.in_some_versions.contains(test));

    let faults: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("# FAULT: ")).collect();
    let as_known = faults.len() == known.faults.len()
        && faults.iter().zip(known.faults).all(|(fault, start)| fault.starts_with(start));
    ensure!(
        as_known && differences == known.differences,
        "{} names the faults {faults:?}, and its replay differs under {differences:?}",
        path.display()
    );
    Ok(())
}
