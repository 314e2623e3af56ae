//! Copies each kernel in `kernels/` out of the checkout, as `cargo xtask new` does. There it is built
//! with its own settings, and booted by its own loader.

use super::{
    Cases,
    builds::without_warnings,
    frames::{Frames, judge},
    not_run,
};
use crate::{
    cross, image,
    machine::{Qemu, Screen},
    new::Sample,
    picture::Picture,
    shell::{self, Run, cargo, root, work_dir},
    targets::Target,
    tools::{self, OVMF, QEMU_32, QEMU_64, Tool},
};
use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSegment};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    thread,
    time::{Duration, Instant},
};
use tempfile::TempDir;

pub const TOOLS: &[Tool] =
    &[QEMU_32, QEMU_64, OVMF, tools::ISO[0], tools::ISO[1], tools::ISO[2], tools::ISO[3]];

/// The `bootloader` crate's UEFI stage. It implements an unstable trait of `core`, so each version
/// suits only some compilers. `kernels/higher-half` and the manual name the same version.
const LOADER: &str = "bootloader-x86_64-uefi@0.11.15";
const BOOT_TIME: Duration = Duration::from_secs(90);

pub fn check() -> Result<()> {
    tools::need(TOOLS)?;
    let mut cases = Cases::default();
    cases.check("new: cargo test and cargo run", || starter(Sample::Starter, &[]));
    // With this card, the firmware starts in the size that the kernel's test draws.
    let no_vga = ["-vga", "none", "-device", "ramfb"];
    cases.check("new --uefi: cargo test and cargo run", || starter(Sample::Uefi, &no_vga));
    cases.check("Limine's kernel is laid out as its protocol asks", limine);
    not_run("needs Limine, which no system packages: a boot of kernels/limine".into());

    let frames = Frames::of("kernel-screens", "")?;
    cases.check("GRUB on a 32-bit PC, and a panic", || {
        let target = |folder| shell::read(&root().join(folder).join("i386-unknown-none.json"));
        ensure!(target("kernels/multiboot")? == target("linker")?, "the two target files differ");
        let kernel = Copy::of(Sample::Multiboot)?.build()?;
        for (screen, command_line) in [("multiboot", ""), ("panic", "panic")] {
            boots_by_grub(QEMU_32, &kernel, command_line, frames.get(screen)?, screen)?;
        }
        Ok(())
    });
    cases.check("the bootloader crate, in the higher half", || {
        let kernel = Copy::of(Sample::HigherHalf)?.build()?;
        let files = [("disk/efi/boot/bootx64.efi", loader()?), ("disk/kernel-x86_64", kernel)];
        let mut qemu = QEMU_64.command()?;
        qemu.arg("-bios").arg(OVMF.path()?);
        qemu.args(["-drive", "file=fat:disk,format=raw,if=virtio,readonly=on"]);
        boots(qemu, &files, frames.get("higher-half")?, "higher-half")
    });
    cases.finish()
}

/// A kernel's package, outside the checkout.
struct Copy {
    sample: Sample,
    parent: TempDir,
    environment: Vec<(String, String)>,
}

impl Copy {
    fn of(sample: Sample) -> Result<Self> {
        let environment = sample.target().map(Target::environment).transpose()?.unwrap_or_default();
        let copy = Self { sample, parent: tempfile::tempdir()?, environment };
        sample.copy_to(&copy.directory())?;
        copy.cargo("fmt --check")?.run()?;
        Ok(copy)
    }

    fn directory(&self) -> PathBuf {
        self.parent.path().join(format!("my {}", self.sample))
    }

    /// Cargo in the package, with Clippy for its compiler. The copies share their dependencies.
    fn cargo(&self, arguments: &str) -> Result<Command> {
        let is_stable = self.sample.target().is_some();
        let mut cargo = if is_stable { cargo(arguments) } else { cross::unstable(arguments)? };
        cargo.current_dir(self.directory()).envs(self.environment.clone());
        cargo.env("CARGO_TARGET_DIR", work_dir("kernels")?).env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver").env_remove("CHIPS_VGA_ACCEPT");
        Ok(cargo)
    }

    fn build(&self) -> Result<Vec<u8>> {
        let target = self.sample.target().map(|it| format!("--target {it}")).unwrap_or_default();
        let build = format!("build --quiet {target}");
        without_warnings(&mut self.cargo(&build)?)?;
        shell::read(
            self.cargo(&build)?.executables()?.get("kernel").context("no kernel was built")?,
        )
    }
}

/// The picture that the kernel's own test holds on to must be what QEMU shows.
fn starter(sample: Sample, qemu_arguments: &[&str]) -> Result<()> {
    let copy = Copy::of(sample)?;
    without_warnings(&mut copy.cargo("test --quiet --no-run")?)?;
    let results = copy.cargo("test")?.read()?;
    ensure!(results.contains("test the_kernel_greets ... ok"), "{results}");

    let (kernel, name) = (copy.build()?, sample.to_string());
    let frame = Picture::load(&copy.directory().join("tests/screen.png"))?;
    without_warnings(&mut copy.cargo("build --quiet")?)?;
    let mut qemu = Qemu::start(copy.cargo("run --quiet --")?.args(qemu_arguments))?;
    let outcome = shows(&mut qemu, &frame, &name);
    qemu.quit().and(outcome)?;
    if sample == Sample::Starter {
        boots_by_grub(QEMU_64, &kernel, "", &frame, "starter by GRUB")?;
    }
    Ok(())
}

/// The values are those of Limine's PROTOCOL.md.
fn limine() -> Result<()> {
    const BASE_REVISION_2: [u64; 3] = [0xF956_2B2D_5C95_A6C8, 0x6A7B_3849_4453_6BDC, 2];
    const FRAMEBUFFER_REQUEST: [u64; 2] = [0x9D58_27DC_D881_DD75, 0xA314_8604_F6FA_B11B];
    const DELIMITERS: [u64; 2] = [0xF6B8_F4B3_9DE7_D1AE, 0x9572_709F_3176_4C62];
    const TOP_2_GIB: u64 = 0xFFFF_FFFF_8000_0000;

    let kernel = Copy::of(Sample::Limine)?.build()?;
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
    let start = Instant::now();
    loop {
        thread::sleep(Duration::from_millis(330));
        let shot = qemu.screenshot()?;
        let outcome = shot.shows(frame, qemu.precision());
        if outcome.is_ok() || start.elapsed() > BOOT_TIME {
            return judge(outcome, &shot, frame, case);
        }
    }
}
