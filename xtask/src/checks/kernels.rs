//! Boots the kernels in `kernels/`, each by its own loader.

use super::{
    Cases,
    builds::DENY_WARNINGS,
    frames::{Frames, judge},
};
use crate::{
    cross::{self, Arch},
    image,
    machine::{Qemu, Screen},
    picture::Picture,
    shell::{self, Run, work_dir},
    tools::{self, QEMU_32, QEMU_64, Tool},
};
use anyhow::{Context, Result};
use std::{
    fs,
    path::Path,
    process::Command,
    thread,
    time::{Duration, Instant},
};

const OVMF: Tool = Tool { package: "ovmf", names: &["/usr/share/ovmf/OVMF.fd"] };
pub const TOOLS: &[Tool] =
    &[QEMU_32, QEMU_64, OVMF, tools::ISO[0], tools::ISO[1], tools::ISO[2], tools::ISO[3]];

/// The `bootloader` crate's UEFI stage. It implements an unstable trait of `core`, so each version
/// suits only some compilers. `kernels/higher-half` names the same version.
const LOADER: &str = "bootloader-x86_64-uefi@0.11.15";
const KERNELS: &str = "--manifest-path kernels/Cargo.toml";
const BOOT_TIME: Duration = Duration::from_secs(90);

pub fn check() -> Result<()> {
    let (mut cases, frames) = (Cases::default(), Frames::of("kernel-screens", "")?);
    cases.check("rustfmt", || shell::cargo(&format!("fmt --all --check {KERNELS}")).run());
    for (screen, command_line) in [("multiboot", ""), ("panic", "panic")] {
        cases.check(&format!("GRUB, {screen}"), || {
            let kernel = built("multiboot", |build| cross::cargo(build, Arch::I386))?;
            let iso =
                image::grub_iso(&kernel, &format!("multiboot /boot/kernel.elf {command_line}"))?;
            let mut qemu = QEMU_32.command()?;
            qemu.args(["-vga", "std", "-cdrom", "kernel.iso"]);
            boots(qemu, &[("kernel.iso", iso)], frames.get(screen)?, screen)
        });
    }
    cases.check("UEFI, with a framebuffer only", || {
        let files = [("disk/efi/boot/bootx64.efi", built("uefi", cargo_for_uefi)?)];
        // Its firmware starts in 800x600.
        let qemu = uefi_pc(&["-vga", "none", "-device", "ramfb"])?;
        boots(qemu, &files, &frames.get("uefi")?.in_corner(800, 600), "uefi")
    });
    cases.check("the bootloader crate, in the higher half", || {
        let kernel = built("higher-half", |build| cross::cargo(build, Arch::X86_64))?;
        let files = [("disk/efi/boot/bootx64.efi", loader()?), ("disk/kernel-x86_64", kernel)];
        boots(uefi_pc(&["-vga", "std"])?, &files, frames.get("higher-half")?, "higher-half")
    });
    cases.finish()
}

/// The loader and the kernel share one build of `core`. The loader does not run unoptimised.
fn cargo_for_uefi(arguments: &str) -> Result<Command> {
    let mut cargo = cross::cargo_for(arguments, "x86_64-unknown-uefi".into())?;
    cargo.args(["--profile", "release", "--target-dir"]).arg(work_dir("uefi")?);
    Ok(cargo)
}

/// Each kernel has its own target, so Clippy looks at it here.
fn built(name: &str, cargo: fn(&str) -> Result<Command>) -> Result<Vec<u8>> {
    let kernel = format!("--quiet {KERNELS} --package {name}-kernel");
    cargo(&format!("clippy {kernel}"))?.args(DENY_WARNINGS).run()?;
    let built = cargo(&format!("build {kernel}"))?.executables()?;
    shell::read(built.values().next().context("Cargo built no kernel")?)
}

fn loader() -> Result<Vec<u8>> {
    let root = work_dir("bootloader")?;
    cargo_for_uefi(&format!("install --locked {LOADER}"))?.arg("--root").arg(&root).read()?;
    shell::read(&root.join("bin/bootloader-x86_64-uefi.efi"))
}

/// A PC that boots from the directory `disk`.
fn uefi_pc(display: &[&str]) -> Result<Command> {
    let mut qemu = QEMU_64.command()?;
    qemu.arg("-bios").arg(OVMF.path()?).args(display);
    qemu.args(["-drive", "file=fat:disk,format=raw,if=virtio,readonly=on"]);
    Ok(qemu)
}

/// Starts `qemu` among these files, and waits for it to show `frame`.
fn boots(mut qemu: Command, files: &[(&str, Vec<u8>)], frame: &Picture, case: &str) -> Result<()> {
    let directory = tempfile::tempdir()?;
    for (name, bytes) in files {
        let path = directory.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))?;
        fs::write(path, bytes)?;
    }
    qemu.current_dir(&directory).args(["-nodefaults", "-nic", "none", "-accel", "tcg"]);
    let (mut qemu, start) = (Qemu::start(qemu.arg("-no-reboot"))?, Instant::now());
    loop {
        thread::sleep(Duration::from_millis(330));
        let shot = qemu.screenshot()?;
        let outcome = shot.shows(frame, qemu.precision());
        if outcome.is_ok() || start.elapsed() > BOOT_TIME {
            return judge(outcome, &shot, frame, case);
        }
    }
}
