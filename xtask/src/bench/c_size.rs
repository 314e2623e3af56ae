//! The size of a C kernel that prints through the terminal, beside the same with flanterm.

use crate::{
    cross::Arch,
    dist::libraries,
    shell::{self, Run, cargo, command, root},
    tools::{self, Tool},
};
use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, SectionKind};
use serde_json::Value;
use std::{path::Path, process::Command};

pub const GCC: Tool = Tool { package: "gcc", names: &["gcc"] };
/// In bytes of code, data and font.
pub const BUDGET: u64 = 41 * super::KIB;

/// gcc for a kernel that is only linked: no libc, no libgcc and no start-up code.
pub fn kernel_gcc(arch: Arch) -> Command {
    let mut gcc = command("gcc -Os -ffreestanding -nostdlib -mgeneral-regs-only");
    gcc.args(["-fno-stack-protector", "-fcf-protection=none", "-fno-asynchronous-unwind-tables"]);
    gcc.args(["-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections,--build-id=none"]);
    gcc.args(if arch == Arch::I386 { ["-m32", "-march=i386"] } else { ["-m64", "-mno-red-zone"] });
    gcc.arg("-I").arg(root().join("capi/include"));
    gcc
}

/// The bytes of code, data and font in `capi/tests/size.c`, with what `finish` adds to the command.
pub fn measure(arch: Arch, finish: impl FnOnce(&mut Command) -> &mut Command) -> Result<u64> {
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("kernel");
    let mut gcc = kernel_gcc(arch);
    gcc.args(["-static", "-fno-pie", "-o"]).arg(&path).arg(root().join("capi/tests/size.c"));
    finish(&mut gcc).read()?;
    let elf = shell::read(&path)?;
    let file = object::File::parse(&*elf)?;
    let loaded = file.sections().filter(|it| it.address() != 0);
    Ok(loaded.filter(|it| it.kind() != SectionKind::UninitializedData).map(|it| it.size()).sum())
}

pub fn run() -> Result<()> {
    tools::need(&[GCC])?;
    let mut metadata =
        cargo("metadata --format-version 1 --manifest-path benches/flanterm/Cargo.toml");
    let metadata: Value = serde_json::from_str(&metadata.read()?)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let manifest = packages.find(|it| it["name"] == "flanterm").map(|it| &it["manifest_path"]);
    let manifest = manifest.and_then(Value::as_str).context("Cargo knows no flanterm")?;
    let source = Path::new(manifest).with_file_name("flanterm");

    let directory = tempfile::tempdir()?;
    let library = directory.path().join("libchips_vga.a");
    let mut rows = Vec::new();
    for arch in Arch::ALL {
        shell::write(&library, &libraries::for_kernel(arch)?)?;
        let ours = measure(arch, |gcc| gcc.arg(&library))?;
        // It takes only memcpy and memset from our library.
        let theirs = measure(arch, |gcc| {
            gcc.args(["-DFLANTERM", "-I"]).arg(&source);
            gcc.args(["flanterm.c", "backends/fb.c"].map(|file| source.join(file))).arg(&library)
        })?;
        rows.push((arch, ours, theirs));
    }
    println!("{:<46} {:>7} {:>8} {:>7}", "A C kernel's size (bytes)", "ours", "flanterm", "budget");
    for (arch, ours, theirs) in &rows {
        let name = format!("a terminal on a framebuffer, {arch}");
        println!("{name:<46} {ours:>7} {theirs:>8} {BUDGET:>7}");
    }
    ensure!(rows.iter().all(|(_, ours, _)| *ours <= BUDGET), "the budget was missed");
    Ok(())
}
