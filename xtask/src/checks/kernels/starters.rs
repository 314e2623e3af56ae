//! The kernels that have tests. The picture that those hold on to must be what QEMU shows.

use super::{Package, boots_by_grub, eventually, shows, shows_rows};
use crate::{machine::Qemu, new::Sample, tools::QEMU_64};
use anyhow::{Result, ensure};

pub fn starter() -> Result<()> {
    let package = Package::of(Sample::Starter)?;
    let frame = package.test()?;
    package.run(&[], |qemu| shows(qemu, &frame, "starter"))?;
    boots_by_grub(QEMU_64, &package.build()?, "", &frame, "starter by GRUB")
}

pub fn uefi() -> Result<()> {
    let package = Package::of(Sample::Uefi)?;
    let frame = package.test()?;
    // With this card, the firmware starts in the size that the kernel's test draws.
    package.run(&["-vga", "none", "-device", "ramfb"], |qemu| shows(qemu, &frame, "uefi"))
}

pub fn shell() -> Result<()> {
    /// The status line shows the time.
    const ABOVE_STATUS_LINE: usize = 24 * 16;
    let package = Package::of(Sample::Shell)?;
    let frame = package.test()?;
    package.run(&[], |qemu| {
        says(qemu, "Try help.")?;
        // QEMU's keyboard holds only 16 bytes, so each few keys wait for their answer.
        for (keys, answer) in [
            ("e c h o spc", "> echo"),
            ("shift+h l o", "> echo Hlo"),
            ("left left e l", "> echo Hello"),
            ("end shift+1 ret", "> echo Hello!"),
        ] {
            qemu.type_keys(keys)?;
            says(qemu, answer)?;
        }
        shows_rows(qemu, &frame, 0..ABOVE_STATUS_LINE, "shell")?;

        qemu.move_mouse(-80, 64)?;
        says(qemu, "Mouse at 30,16")?;
        eventually(|| {
            let text = qemu.text()?;
            ensure!(text.contains("Up 0:") && !text.contains("Up 0:00:00"), "the clock stands");
            Ok(())
        })?;
        qemu.type_keys("c r a s h ret")?;
        says(qemu, "stack overflow")
    })
}

pub fn game() -> Result<()> {
    /// In the picture, whose rows are doubled. The bar's second row shows the frame rate.
    const STATUS_BAR: usize = 2 * 216;
    const SECOND_ROW: usize = STATUS_BAR + 2 * 14;
    let package = Package::of(Sample::Game)?;
    let frame = package.test()?;
    package.run(&[], |qemu| {
        shows_rows(qemu, &frame, STATUS_BAR..SECOND_ROW, "game, started")?;
        // The player runs from the middle to the edge, where nothing in view moves.
        qemu.hold("left")?;
        shows_rows(qemu, &frame, 0..SECOND_ROW, "game")
    })
}

/// Waits until the text screen has these words.
fn says(qemu: &mut Qemu, words: &str) -> Result<()> {
    eventually(|| {
        let text = qemu.text()?;
        ensure!(text.contains(words), "the screen lacks '{words}': {}", text.trim_end());
        Ok(())
    })
}
