//! The emulated card inside QEMU.

mod guests;
mod window;

pub use guests::{TOOLS as GUEST_TOOLS, check as guests};
pub use window::TOOLS as WINDOW_TOOLS;

use super::{
    Cases,
    frames::{Frames, judge},
    host_program,
};
use crate::{
    cross::Arch,
    image::Format,
    kernel::Kernel,
    machine::{LAST_SCREEN, PATIENCE},
    picture::{Picture, Precision},
    run::{self, CHIPS, Variant},
    shell::{self, Run},
    tools,
};
use anyhow::{Result, ensure};
use std::{fs, path::Path, process::Command};

/// `chips-vga qemu` with these options, around a QEMU with no KVM and these space-separated arguments.
fn card_in_qemu(options: &[&str], arguments: &str, directory: &Path) -> Result<Command> {
    let mut command = host_program("chips-vga")?;
    command.args(["qemu", "--seconds", &(5 * PATIENCE.as_secs()).to_string()]).args(options);
    command.arg("--").arg(tools::QEMU_32.path()?).args(["-accel", "tcg", "-nic", "none"]);
    command.args(arguments.split(' ')).current_dir(directory);
    Ok(command)
}

pub fn check() -> Result<()> {
    tools::need(WINDOW_TOOLS)?;
    let mut cases = Cases::default();
    cases.check("run --hardware", hardware_build);
    cases.check("the window of a guest", window::guest);
    cases.check("the mouse in that window", window::mouse);
    cases.check("the window of an example", window::example);
    cases.finish()
}

/// An example's build for a real card draws what the example draws on the host.
fn hardware_build() -> Result<()> {
    let (directory, frames) = (tempfile::tempdir()?, Frames::of("hello", "--chip 82c435")?);
    let (path, frame) = (directory.path().join("frame.png"), frames.get(LAST_SCREEN)?);
    let variant = Variant { chip: Some("82c435".into()), ..Variant::default() };
    run::on_emulated_card("hello", Arch::I386, &variant, Some(&path))?;
    let shot = Picture::load(&path)?;
    judge(shot.shows(frame, Precision::DAC), &shot, frame, "hardware hello")
}

/// The floppy that an owner would flash names each chip. On an EGA and on a C&T VGA it also runs
/// all its tests, and finds no fault: each byte of memory takes it 80 microseconds here, and
/// `tests/driver/test_disk` runs it whole on every chip.
pub fn test_disk() -> Result<()> {
    let (kernel, directory) = (Kernel::build("test-disk", Arch::I386, &[])?, tempfile::tempdir()?);
    shell::write(&directory.path().join("floppy"), &Format::Floppy.image(&kernel)?)?;
    let boot = |options: &[&str]| {
        let pc =
            "-cpu 486 -m 2 -boot a -drive file=floppy,format=raw,if=floppy -serial file:report";
        card_in_qemu(&[options, &["--no-window"]].concat(), pc, directory.path())?.read()
    };
    let mut cases = Cases::default();
    for chip in CHIPS {
        cases.check(&format!("it names the {chip}"), || {
            let screen = boot(&["--chip", chip, "--until", "Any key"])?;
            let named = screen.contains(&format!("Found: {},", chip.to_uppercase()));
            ensure!(named, "the screen shows:\n{screen}");
            Ok(())
        });
    }
    for (chip, memory) in [("ega", "64"), ("82c453", "256")] {
        cases.check(&format!("it tests the {chip}"), || {
            let card = ["--chip", chip, "--vram", memory];
            boot(&[&card[..], &["--on", "Any key", " ", "--until", "Result:"]].concat())?;
            let report = fs::read_to_string(directory.path().join("report"))?;
            ensure!(report.contains("# Result: "), "the report is cut short");
            let faults = report.lines().filter_map(|line| line.strip_prefix("# FAULT: "));
            let faults: Vec<_> = faults.filter(|fault| !depends_on_the_host(fault)).collect();
            ensure!(faults.is_empty(), "the disk finds {faults:?}");
            Ok(())
        });
    }
    cases.finish()
}

/// The guest's timer follows the wall clock, so a busy host spoils the rate that the disk measures.
/// `tests/driver/test_disk` checks that rate against an emulated timer. A retrace must come all the same.
fn depends_on_the_host(fault: &str) -> bool {
    fault.starts_with("refresh of") && !fault.contains("no retrace")
}
