//! `cargo xtask run desktop --uefi`: the same scene on the firmware's framebuffer.

use crate::{
    checks::{UEFI_DESKTOP, host_program},
    machine::{PATIENCE, Qemu, Screen},
    picture::{Picture, Precision},
    shell::{self, Run, cargo, work_dir},
    targets::Target,
    tools::{self, OVMF, QEMU_64},
};
use anyhow::{Context, Result, ensure};
use std::{fs, path::Path, thread, time::Duration, time::Instant};

const EXAMPLE: &str = "desktop";

pub fn run(example: &str, screenshot: Option<&Path>) -> Result<()> {
    ensure!(example == EXAMPLE, "only the example '{EXAMPLE}' runs on UEFI");
    tools::need(&[QEMU_64, OVMF])?;
    let mut build = cargo(&format!("build --release {UEFI_DESKTOP} --target {}", Target::Uefi));
    build.envs(Target::Uefi.environment()?).arg("--target-dir").arg(work_dir("uefi")?);
    let program = shell::read(build.executables()?.get(EXAMPLE).context("nothing was built")?)?;

    let directory = tempfile::tempdir()?;
    fs::create_dir_all(directory.path().join("disk/efi/boot"))?;
    fs::write(directory.path().join("disk/efi/boot/bootx64.efi"), program)?;
    let mut qemu = QEMU_64.command()?;
    qemu.current_dir(&directory).arg("-bios").arg(OVMF.path()?);
    qemu.args("-nodefaults -vga std -nic none -accel tcg -no-reboot".split(' '));
    qemu.args(["-drive", "file=fat:disk,format=raw,if=virtio,readonly=on"]);
    let Some(path) = screenshot else { return qemu.run() };

    // The program has no way to say that it is done, so wait for the picture that the host draws.
    host_program(EXAMPLE)?.arg("-o").arg(directory.path()).read()?;
    let expected = Picture::load(&directory.path().join(format!("{EXAMPLE}.png")))?;
    let (mut qemu, start) = (Qemu::start(&mut qemu)?, Instant::now());
    loop {
        thread::sleep(Duration::from_secs(1));
        let shot = qemu.screenshot()?;
        let outcome = shot.shows(&expected, Precision::EXACT);
        if outcome.is_ok() || start.elapsed() > PATIENCE {
            shot.save(path)?;
            return outcome.context("the screen never showed what the host draws");
        }
    }
}
