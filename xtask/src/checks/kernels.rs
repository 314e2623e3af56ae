//! Copies each kernel in `kernels/` out of the checkout, as `cargo xtask new` does. There it is built
//! with its own settings, and booted by its own loader.

mod package;
mod starters;

use super::{
    Cases,
    frames::{Frames, judge},
    not_run,
};
use crate::{
    image,
    machine::{Qemu, Screen},
    new::Sample,
    picture::Picture,
    shell::{self, Run, cargo, root, work_dir},
    targets::Target,
    tools::{self, OVMF, QEMU_32, QEMU_64, Tool},
};
use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSegment};
use package::Package;
use std::{
    fs,
    ops::Range,
    path::Path,
    process::Command,
    thread,
    time::{Duration, Instant},
};

pub const TOOLS: &[Tool] =
    &[QEMU_32, QEMU_64, OVMF, tools::ISO[0], tools::ISO[1], tools::ISO[2], tools::ISO[3]];

/// The `bootloader` crate's UEFI stage. It implements an unstable trait of `core`, so each version
/// suits only some compilers. `kernels/higher-half` and the manual name the same version.
const LOADER: &str = "bootloader-x86_64-uefi@0.11.15";
const BOOT_TIME: Duration = Duration::from_secs(90);

pub fn check() -> Result<()> {
    tools::need(TOOLS)?;
    let mut cases = Cases::default();
    cases.check("new: cargo test and cargo run", starters::starter);
    cases.check("new --from shell: it answers keys, the mouse and the timer", starters::shell);
    cases.check("new --from game: it answers a key", starters::game);
    cases.check("new --uefi: cargo test and cargo run", starters::uefi);
    cases.check("Limine's kernel is laid out as its protocol asks", limine);
    not_run("needs Limine, which no system packages: a boot of kernels/limine".into());

    let frames = Frames::of("kernel-screens", "")?;
    cases.check("the bootloader crate, in the higher half", || {
        let kernel = Package::of(Sample::HigherHalf)?.build()?;
        let files = [("disk/efi/boot/bootx64.efi", loader()?), ("disk/kernel-x86_64", kernel)];
        let mut qemu = QEMU_64.command()?;
        qemu.arg("-bios").arg(OVMF.path()?);
        qemu.args(["-drive", "file=fat:disk,format=raw,if=virtio,readonly=on"]);
        boots(qemu, &files, frames.get("higher-half")?, "higher-half")
    });
    // Last, since its unstable Cargo outdates the macros that the others have built.
    cases.check("GRUB on a 32-bit PC, and a panic", || {
        let target = |folder| shell::read(&root().join(folder).join("i386-unknown-none.json"));
        ensure!(target("kernels/multiboot")? == target("linker")?, "the two target files differ");
        let kernel = Package::of(Sample::Multiboot)?.build()?;
        for (screen, command_line) in [("multiboot", ""), ("panic", "panic")] {
            boots_by_grub(QEMU_32, &kernel, command_line, frames.get(screen)?, screen)?;
        }
        Ok(())
    });
    cases.finish()
}

/// The values are those of Limine's PROTOCOL.md.
fn limine() -> Result<()> {
    const BASE_REVISION_2: [u64; 3] = [0xF956_2B2D_5C95_A6C8, 0x6A7B_3849_4453_6BDC, 2];
    const FRAMEBUFFER_REQUEST: [u64; 2] = [0x9D58_27DC_D881_DD75, 0xA314_8604_F6FA_B11B];
    const DELIMITERS: [u64; 2] = [0xF6B8_F4B3_9DE7_D1AE, 0x9572_709F_3176_4C62];
    const TOP_2_GIB: u64 = 0xFFFF_FFFF_8000_0000;

    let kernel = Package::of(Sample::Limine)?.build()?;
    let file = object::File::parse(&*kernel)?;
    ensure!(file.kind() == object::ObjectKind::Executable, "it would need relocating");
    let is_placed = |start: u64| start >= TOP_2_GIB && start.is_multiple_of(4096);
    ensure!(file.segments().all(|it| is_placed(it.address())), "a segment is out of place");
    let requests = file.section_by_name(".requests").context("it has no requests")?.data()?;
    let words = Vec::from_iter(requests.as_chunks().0.iter().copied().map(u64::from_le_bytes));
    ensure!([words.first(), words.last()] == DELIMITERS.each_ref().map(Some), "no delimiters");
    for wanted in [&BASE_REVISION_2[..], &FRAMEBUFFER_REQUEST] {
        ensure!(words.windows(wanted.len()).any(|run| run == wanted), "it lacks {wanted:X?}");
    }
    Ok(())
}

/// The loader does not run unoptimised.
fn loader() -> Result<Vec<u8>> {
    let root = work_dir("bootloader")?;
    let mut install = cargo(&format!("install --locked {LOADER} --target {}", Target::Uefi));
    install.env("RUSTC_BOOTSTRAP", "1").envs(Target::Uefi.environment()?);
    install.arg("--root").arg(&root).read()?;
    shell::read(&root.join("bin/bootloader-x86_64-uefi.efi"))
}

fn boots_by_grub(
    qemu: Tool,
    kernel: &[u8],
    words: &str,
    frame: &Picture,
    case: &str,
) -> Result<()> {
    let iso = image::grub_iso(kernel, &format!("multiboot /boot/kernel.elf {words}"))?;
    let mut qemu = qemu.command()?;
    qemu.args(["-cdrom", "kernel.iso"]);
    boots(qemu, &[("kernel.iso", iso)], frame, case)
}

/// Starts `qemu` among these files, and waits for it to show `frame`.
fn boots(mut qemu: Command, files: &[(&str, Vec<u8>)], frame: &Picture, case: &str) -> Result<()> {
    let directory = tempfile::tempdir()?;
    for (name, bytes) in files {
        let path = directory.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))?;
        fs::write(path, bytes)?;
    }
    qemu.current_dir(&directory).args("-nodefaults -vga std -nic none -accel tcg".split(' '));
    shows(&mut Qemu::start(qemu.arg("-no-reboot"))?, frame, case)
}

fn shows(qemu: &mut Qemu, frame: &Picture, case: &str) -> Result<()> {
    shows_rows(qemu, frame, 0..frame.height, case)
}

/// Waits until the screen shows these rows of `frame`.
fn shows_rows(qemu: &mut Qemu, frame: &Picture, rows: Range<usize>, case: &str) -> Result<()> {
    let cut = |picture: &Picture| {
        let [top, bottom] = [rows.start, rows.end].map(|row| row * picture.height / frame.height);
        Picture::from_fn(picture.width, bottom - top, |x, y| picture.pixel(x, top + y))
    };
    let (wanted, mut shot) = (cut(frame), cut(&qemu.screenshot()?));
    let outcome = eventually(|| {
        shot = cut(&qemu.screenshot()?);
        shot.shows(&wanted, qemu.precision())
    });
    judge(outcome, &shot, &wanted, case)
}

/// Waits until a running PC meets `condition`. Only one that has hung reaches the limit.
fn eventually(mut condition: impl FnMut() -> Result<()>) -> Result<()> {
    let start = Instant::now();
    loop {
        thread::sleep(Duration::from_millis(330));
        let outcome = condition();
        if outcome.is_ok() || start.elapsed() > BOOT_TIME {
            return outcome;
        }
    }
}
