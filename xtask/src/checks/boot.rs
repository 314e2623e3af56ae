//! Boots the examples, and holds each screen against the emulated card's frame for the same code.

mod bochs;

use super::{Cases, expect_error, frames::Frames};
use crate::{
    cross::Arch,
    image::Format,
    kernel::{self, Kernel, Settings},
    machine::{Adapter, BadSector, Dosbox, Machine, PATIENCE, Pc},
    picture::Precision,
};
use anyhow::{Context, Result, ensure};
use std::{
    thread,
    time::{Duration, Instant},
};

const TEST_CARD: &str = "test-card";
/// It needs Bochs VBE, and has true colour.
const DESKTOP: &str = "desktop";

/// Every example, set to run unattended.
fn kernels(arch: Arch) -> Result<Vec<Kernel>> {
    let built = Kernel::build_all(kernel::EVERY_EXAMPLE, arch)?;
    built.iter().map(|kernel| kernel.with(Settings::UNATTENDED)).collect()
}

/// Those that draw the same on every card. The test disk, which does not, has a step of its own.
fn repeatable(arch: Arch) -> Result<impl Iterator<Item = Kernel>> {
    Ok(kernels(arch)?.into_iter().filter(|kernel| kernel.name != "test-disk"))
}

fn example(name: &str, arch: Arch) -> Result<Kernel> {
    kernels(arch)?.into_iter().find(|kernel| kernel.name == name).context("no such example")
}

fn test_card(arch: Arch) -> Result<Kernel> {
    example(TEST_CARD, arch)
}

/// The test card on a VGA, which must include text, planar and 256-colour modes.
fn vga_frames() -> Result<Frames> {
    Frames::of(TEST_CARD, "")?.including(&["80x25", "640x480x16", "320x200x256", "320x240x256"])
}

pub fn examples() -> Result<()> {
    let mut cases = Cases::default();
    for arch in Arch::ALL {
        for kernel in repeatable(arch)? {
            let case = format!("{}, {arch}", kernel.name);
            cases.check(&case, || {
                let frames = Frames::of(&kernel.name, "")?;
                let mut pc = Pc::new(&kernel, Format::Elf).start()?;
                if kernel.name == DESKTOP {
                    pc.qemu.precision = Precision::EXACT;
                }
                frames.shown_by(&mut pc, &case)
            });
        }
    }
    cases.finish()
}

pub fn images() -> Result<()> {
    let (mut cases, frames) = (Cases::default(), vga_frames()?);
    for arch in Arch::ALL {
        let kernel = test_card(arch)?;
        for format in [Format::Floppy, Format::Disk, Format::Iso] {
            let mut pc = Pc::new(&kernel, format);
            if pc.isa {
                pc.memory = 1;
            }
            let case = format!("{format:?}, {arch}");
            cases.check(&case, || frames.shown_by(&mut pc.start()?, &case));
        }
    }
    let kernel = test_card(Arch::I386)?;
    let with_bad_sector = |fault| {
        let mut pc = Pc::new(&kernel, Format::Disk);
        pc.bad_sector = Some(fault);
        pc.start()
    };
    let case = "a failed read is repeated";
    cases.check(case, || frames.shown_by(&mut with_bad_sector(BadSector::Once)?, case));
    cases.check("the boot sector says when it gives up", || {
        let (mut pc, start) = (with_bad_sector(BadSector::Always)?, Instant::now());
        while !pc.qemu.text()?.contains("Cannot read the disk") {
            ensure!(start.elapsed() < PATIENCE, "the screen says: {}", pc.qemu.text()?.trim_end());
            thread::sleep(Duration::from_millis(100));
        }
        Ok(())
    });
    cases.finish()
}

pub fn cards() -> Result<()> {
    let (mut cases, frames) = (Cases::default(), vga_frames()?);
    for arch in Arch::ALL {
        let kernel = test_card(arch)?;
        let with_card = |vga| {
            let mut pc = Pc::new(&kernel, Format::Elf);
            pc.vga = vga;
            pc.start()
        };
        let case = format!("Cirrus is a plain VGA, {arch}");
        cases.check(&case, || {
            let mut pc = with_card("cirrus")?;
            frames.shown_by(&mut pc, &case)?;
            detected(&mut pc, "VGA")
        });
        cases.check(&format!("no card is an error, {arch}"), || {
            expect_error(with_card("none")?.attend(&mut |_, _| Ok(())), "error: no ")
        });
    }
    cases.check("the desktop says so if there is no Bochs VBE", || {
        let kernel = example(DESKTOP, Arch::I386)?;
        let mut pc = Pc::new(&kernel, Format::Elf);
        pc.vga = "cirrus";
        let mut pc = pc.start()?;
        expect_error(pc.attend(&mut |_, _| Ok(())), "no Bochs VBE display")?;
        let text = pc.qemu.text()?;
        ensure!(text.contains("no Bochs VBE display"), "the screen says: {}", text.trim_end());
        Ok(())
    });
    bochs::check(&mut cases)?;
    cases.finish()
}

pub fn dosbox() -> Result<()> {
    let mut cases = Cases::default();
    // DOSBox has no Bochs VBE.
    for kernel in repeatable(Arch::I386)?.filter(|kernel| kernel.name != DESKTOP) {
        let case = format!("{}, VGA", kernel.name);
        cases.check(&case, || {
            let frames = Frames::of(&kernel.name, "")?;
            frames.shown_by(&mut Dosbox::start(&kernel, Adapter::Vga)?, &case)
        });
    }
    let case = "test-card, EGA";
    cases.check(case, || {
        let frames = Frames::of(TEST_CARD, "--chip ega")?;
        let frames = frames.including(&["80x25", "320x200x16", "640x200x16", "640x350x16"])?;
        let mut dosbox = Dosbox::start(&test_card(Arch::I386)?, Adapter::Ega)?;
        frames.shown_by(&mut dosbox, case)?;
        detected(&mut dosbox, "EGA")
    });
    cases.finish()
}

/// Fails unless the test card reported this chip.
fn detected(machine: &mut impl Machine, chip: &str) -> Result<()> {
    let report = machine.serial();
    ensure!(report.starts_with(&format!("Found: {chip},")), "no {chip} in the report: {report}");
    Ok(())
}
