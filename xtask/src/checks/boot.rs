//! Boots the examples, and holds each screen against the emulated card's frame for the same code.

use super::{
    Cases, expect_error,
    frames::{Frames, compare},
};
use crate::{
    cross::Arch,
    image::Format,
    kernel::{self, Kernel, Settings},
    machine::{Adapter, BadSector, Dosbox, LAST_SCREEN, Machine, PATIENCE, Pc},
    picture::Precision,
};
use anyhow::{Context, Result, ensure};
use std::{
    thread,
    time::{Duration, Instant},
};

const TEST_CARD: &str = "test-card";

/// Every example, set to run unattended.
fn kernels(arch: Arch) -> Result<Vec<Kernel>> {
    let built = Kernel::build_all(kernel::EVERY_EXAMPLE, arch)?;
    built.iter().map(|kernel| kernel.with(Settings::UNATTENDED)).collect()
}

/// Those that draw the same on every card. The test disk, which does not, has a step of its own.
fn repeatable(arch: Arch) -> Result<impl Iterator<Item = Kernel>> {
    Ok(kernels(arch)?.into_iter().filter(|kernel| kernel.name != "test-disk"))
}

fn test_card(arch: Arch) -> Result<Kernel> {
    kernels(arch)?.into_iter().find(|kernel| kernel.name == TEST_CARD).context("no test card")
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
                frames.shown_by(&mut Pc::new(&kernel, Format::Elf).start()?, &case)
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
    cases.check("leaving Bochs VBE", leaving_bochs_vbe);
    cases.finish()
}

/// The probe draws one picture while VBE is on, and again after leaving it.
fn leaving_bochs_vbe() -> Result<()> {
    let frames = Frames::of("bochs-vbe", "")?.including(&["hidden"])?;
    let frame = frames.get(LAST_SCREEN)?;
    let kernel = Kernel::probe("bochs-vbe", Arch::X86_64)?.with(Settings::UNATTENDED)?;
    Pc::new(&kernel, Format::Elf).start()?.attend(&mut |name, screen| {
        if name == LAST_SCREEN {
            return compare(screen, frame, "Bochs VBE");
        }
        let shown = screen.screenshot()?.shows(frame, Precision::DAC).is_ok();
        ensure!(!shown, "the picture shows while VBE is on, so leaving it proves nothing");
        Ok(())
    })
}

pub fn dosbox() -> Result<()> {
    let mut cases = Cases::default();
    for kernel in repeatable(Arch::I386)? {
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
