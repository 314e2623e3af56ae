//! The C interface, used as a C programmer would: from a release's archive, and from the starter.

use super::{
    Cases,
    builds::{PRODUCT, linted, output_without_warnings, without_warnings},
    expect_error,
    frames::{host_program, judge},
    i386,
};
use crate::{
    bench::c_size::{self, GCC, kernel_gcc},
    code,
    cross::Arch,
    dist::{self, libraries},
    files::Files,
    kernel::Kernel,
    machine::{PATIENCE, Qemu, Screen},
    picture::{Picture, Precision},
    run::CHIPS,
    shell::{self, Run, cargo, command, root},
    tools::{self, QEMU_32, QEMU_64, Tool},
};
use anyhow::{Context, Result, ensure};
use iced_x86::{Instruction, Mnemonic, Register};
use std::{
    collections::BTreeSet,
    fs::{self, File},
    path::Path,
    process::Command,
    thread,
    time::{Duration, Instant},
};

pub const TOOLS: &[Tool] = &[
    QEMU_32,
    QEMU_64,
    GCC,
    libraries::BINUTILS,
    Tool { package: "g++", names: &["g++"] },
    Tool { package: "make", names: &["make"] },
    Tool { package: "pkg-config", names: &["pkg-config"] },
];
const WARNINGS: &str = "-Wall -Wextra -pedantic -Werror";

pub fn check() -> Result<()> {
    tools::need(TOOLS)?;
    let mut cases = Cases::default();
    cases.check("the header is what cbindgen makes", || {
        let header = output_without_warnings(linted(&mut dist::cbindgen()))?;
        let is_fresh = header.into_bytes() == shell::read(&root().join(dist::HEADER))?;
        ensure!(is_fresh, "run `cargo xtask header`");
        Ok(())
    });
    cases.check("the emulator compiles for WebAssembly", || {
        without_warnings(&mut libraries::cargo_for_wasm("clippy --quiet")?)
    });

    // Unlike a release, this has the tests' build for the host, and an empty WebAssembly module.
    let build = format!("build --quiet {PRODUCT} --lib --bins --examples");
    let toolkit = dist::toolkit(libraries::for_host(&mut cargo(&build))?)?;
    let directory = tempfile::tempdir()?;
    let archive = directory.path().join("release.tar.gz");
    dist::release(toolkit.clone(), Vec::new())?.write_archive(&archive, dist::NAME)?;
    command("tar -xf release.tar.gz").current_dir(&directory).run()?;
    let release = &directory.path().join(dist::NAME);

    cases.check("the header as C99, C11 and C++11", || header(release));
    cases.check("the libraries export only their own names", || exports(release));
    cases.check("the ROMs", || roms(release));
    for arch in Arch::ALL {
        cases.check(&format!("all of the library in a kernel, {arch}"), || links(release, arch));
        cases.check(&format!("a kernel's size, {arch}"), || {
            let library = release.join(format!("lib/{arch}/libchips_vga.a"));
            let size = c_size::measure(arch, |gcc| gcc.arg(library))?;
            ensure!(size <= c_size::BUDGET, "{size} bytes are over {}", c_size::BUDGET);
            Ok(())
        });
    }
    cases.check("the tests in C, under AddressSanitizer", || api(release));
    cases.check("the embedding example draws what replay does", || embedding(release));
    cases.check("the manual's code", || manual(release));
    let files = dist::starter(toolkit)?;
    cases.check("the starter", || starter(&files));
    cases.check("each call runs in a kernel, within its stack", || stack(&files));
    cases.check("the starter inside a release", || make(&release.join("starter"), "").map(drop));
    cases.finish()
}

fn header(release: &Path) -> Result<()> {
    ["gcc -xc -std=c99", "gcc -xc -std=c11", "g++ -xc++ -std=c++11"].iter().try_for_each(|it| {
        let line = format!("{it} {WARNINGS} -fsyntax-only include/chips_vga.h");
        command(&line).current_dir(release).run()
    })
}

/// The global symbols that a library defines.
fn symbols(library: &Path) -> Result<BTreeSet<String>> {
    let lines = command("nm --extern-only --defined-only").arg(library).read()?;
    Ok(lines.lines().filter_map(|line| line.split(' ').nth(2)).map(String::from).collect())
}

fn exports(release: &Path) -> Result<()> {
    let declared = |others: &[&str]| -> Result<BTreeSet<_>> {
        let is_here = |name: &String| !others.iter().any(|start| name.starts_with(start));
        Ok(libraries::functions()?.into_iter().filter(is_here).collect())
    };
    let for_host = declared(&["cvga_alloc", "cvga_free"])?;
    let mut for_kernels = declared(&["cvga_alloc", "cvga_free", "cvga_emulator_", "cvga_test_"])?;
    for_kernels.extend(libraries::MEMORY_FUNCTIONS.map(String::from));
    for (directory, wanted) in [(".", &for_host), ("i386", &for_kernels), ("x86_64", &for_kernels)]
    {
        let found = symbols(&release.join(format!("lib/{directory}/libchips_vga.a")))?;
        let differences = Vec::from_iter(found.symmetric_difference(wanted));
        ensure!(differences.is_empty(), "lib/{directory} has or lacks {differences:?}");
    }
    Ok(())
}

fn roms(release: &Path) -> Result<()> {
    for chip in CHIPS {
        let rom = shell::read(&release.join(format!("roms/{chip}.bin")))?;
        let sum = rom.iter().fold(0_u8, |sum, byte| sum.wrapping_add(*byte));
        ensure!(rom.starts_with(&[0x55, 0xAA]) && sum == 0, "a PC would not run the {chip}'s");
    }
    Ok(())
}

/// The flags that pkg-config gives for a package of the release.
fn flags(release: &Path, package: &str) -> Result<Vec<String>> {
    let mut pkg_config = command(&format!("pkg-config --cflags --libs {package}"));
    pkg_config.env("PKG_CONFIG_PATH", "lib/pkgconfig").current_dir(release);
    Ok(pkg_config.read()?.split_whitespace().map(String::from).collect())
}

/// Links every function into each kind of kernel, and looks at the instructions.
fn links(release: &Path, arch: Arch) -> Result<()> {
    const LOW: &str = "-static -fno-pie -Wl,-Ttext-segment=0x100000";
    const OWN_MEMCPY: &str = "-static -fno-pie -DOWN_MEMCPY";
    const HIGH: &str = "-static -fno-pie -mcmodel=kernel -Wl,-Ttext-segment=0xffffffff80000000";
    const PIE: &str = "-static-pie -fpie -Wl,-z,text";
    let names = symbols(&release.join(format!("lib/{arch}/libchips_vga.a")))?;
    let names = names.iter().filter(|name| name.starts_with("cvga_"));
    let keep = Vec::from_iter(names.map(|name| format!("-Wl,--require-defined={name}")));
    let kinds =
        if arch == Arch::I386 { &[OWN_MEMCPY, LOW][..] } else { &[OWN_MEMCPY, HIGH, PIE, LOW] };
    for kind in kinds {
        let mut gcc = kernel_gcc(arch);
        gcc.args(kind.split(' ')).args(&keep).arg(root().join("capi/tests/link.c"));
        gcc.args(flags(release, &format!("chips-vga-{arch}"))?).args(["-o", "linked"]);
        without_warnings(gcc.current_dir(release))?;
    }
    let kernel = Kernel::load("the library", arch, &release.join("linked"))?;
    if arch == Arch::I386 {
        return i386::has_only_386_code(&kernel);
    }
    let instructions = code::instructions(&kernel)?;
    let unfit = instructions.iter().find(|it| uses_sse_or_red_zone(it));
    ensure!(unfit.is_none(), "a kernel cannot have {:?}", unfit.map(Instruction::code));
    Ok(())
}

fn uses_sse_or_red_zone(instruction: &Instruction) -> bool {
    let mut registers = (0..instruction.op_count()).map(|place| instruction.op_register(place));
    let is_below_stack = instruction.memory_base() == Register::RSP
        && instruction.memory_index() == Register::None
        && instruction.memory_displacement64().cast_signed() < 0;
    registers.any(|it| it.is_vector_register() || it.is_mm() || it.is_st())
        || is_below_stack && instruction.mnemonic() != Mnemonic::Lea
}

/// Builds a program for the host under AddressSanitizer, and returns the command that runs it.
fn sanitized(release: &Path, sources: &[impl AsRef<Path>]) -> Result<impl Fn() -> Command> {
    let mut gcc = command(&format!("gcc -std=c11 -g {WARNINGS} -fsanitize=address -o program"));
    // Some compilers' sanitizers fail at random in a program that can be loaded anywhere.
    gcc.arg("-no-pie").args(sources.iter().map(AsRef::as_ref)).args(flags(release, "chips-vga")?);
    gcc.current_dir(release).read()?;
    Ok(move || Command::new(release.join("program")))
}

fn api(release: &Path) -> Result<()> {
    let mut demo = host_program("chips-vga")?;
    demo.args(["demo", "--mode", "13h", "--trace", "13h.trace"]).current_dir(release).read()?;
    let mut replay = host_program("chips-vga")?;
    replay
        .args(["replay", "13h.trace", "--snapshot", "13h.snapshot"])
        .current_dir(release)
        .read()?;
    let sources = ["main", "driver", "terminal", "emulator", "bad_arguments"]
        .map(|name| root().join(format!("capi/tests/{name}.c")));
    sanitized(release, &sources)?().arg(release.join("13h.snapshot")).read().map(drop)
}

fn embedding(release: &Path) -> Result<()> {
    let embed = sanitized(release, &["examples/embed.c"])?;
    let cards = [("vga", "256", "80x25"), ("82c453", "1024", "640x480x256"), ("ega", "256", "10h")];
    for (chip, kib, mode) in cards {
        let run = |line: &str| {
            let mut program = host_program("chips-vga")?;
            program.args(line.split(' ')).args(["--chip", chip]).current_dir(release).read()
        };
        run(&format!("demo --mode {mode} --trace {chip}.trace"))?;
        run(&format!("replay {chip}.trace -o {chip}.png"))?;
        let (trace, ppm) = (release.join(format!("{chip}.trace")), release.join("frame.ppm"));
        embed().args([chip, kib]).stdin(File::open(trace)?).stdout(File::create(&ppm)?).run()?;
        let shot = Picture::from_ppm(&shell::read(&ppm)?)?;
        let frame = Picture::load(&release.join(format!("{chip}.png")))?;
        ensure!((shot.width, shot.height) == (frame.width, frame.height), "the sizes differ");
        judge(shot.shows(&frame, Precision::of_bits([8; 3])), &shot, &frame, "embed")?;
    }
    Ok(())
}

/// Each block of C on the two pages is a whole file. One with a `main` is run too.
fn manual(release: &Path) -> Result<()> {
    for page in ["c.md", "embedding.md"] {
        let text = fs::read_to_string(release.join("docs").join(page))?;
        let blocks = text.split("```c\n").skip(1).filter_map(|rest| rest.split("```").next());
        let blocks = Vec::from_iter(blocks);
        ensure!(!blocks.is_empty(), "{page} has no code");
        for block in blocks {
            fs::write(release.join("block.c"), block)?;
            if block.contains("int main(") {
                sanitized(release, &["block.c"])?().current_dir(release).read()?;
            } else {
                let gcc = format!("gcc -std=c99 {WARNINGS} -Iinclude -fsyntax-only block.c");
                command(&gcc).current_dir(release).read()?;
            }
        }
    }
    Ok(())
}

/// What `make` printed. It is an error if there was a warning.
fn make(directory: &Path, arguments: &str) -> Result<String> {
    let output = command(&format!("make {arguments}")).current_dir(directory).output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success() && errors.is_empty(), "make {arguments}\n{errors}");
    Ok(String::from_utf8(output.stdout)?)
}

fn starter(files: &Files) -> Result<()> {
    let parent = tempfile::tempdir()?;
    let (made, moved) = (parent.path().join("made"), &parent.path().join("my os"));
    files.write_directory(&made)?;
    fs::rename(made, moved)?;
    for (settings, qemu) in [("", QEMU_32), ("ARCH=x86_64", QEMU_64), ("CC=g++", QEMU_32)] {
        ensure!(make(moved, settings)?.contains("kernel.c"), "`make {settings}` built nothing");
        greets(qemu.command()?.args(["-kernel", "kernel.elf"]).current_dir(moved))
            .with_context(|| format!("after `make {settings}`"))?;
    }
    make(moved, "CC=g++ test")?;
    ensure!(make(moved, "test")?.contains("ok on the 82c435"), "`make test` tested nothing");

    // A level of 255 is too much for the DAC, which QEMU would forgive.
    let test = fs::read_to_string(moved.join("test.c"))?;
    let fault = "(kernel_main(), cvga_emulator_out(&emulator, 0x3C8, 2, 0xFF01))";
    fs::write(moved.join("test.c"), test.replace("kernel_main()", fault))?;
    expect_error(make(moved, "test"), "outw 0x3c8 0xff01")
}

fn stack(starter: &Files) -> Result<()> {
    let parent = tempfile::tempdir()?;
    let directory = &parent.path().join("kernel");
    starter.write_directory(directory)?;
    fs::copy(root().join("capi/tests/stack.c"), directory.join("kernel.c"))?;
    for (arch, qemu) in [(Arch::I386, QEMU_32), (Arch::X86_64, QEMU_64)] {
        make(directory, &format!("ARCH={arch}"))?;
        greets(qemu.command()?.args(["-kernel", "kernel.elf"]).current_dir(directory))
            .context(arch)?;
    }
    Ok(())
}

/// Boots the starter, and waits for its greeting, in yellow.
fn greets(qemu: &mut Command) -> Result<()> {
    let mut qemu = Qemu::start(qemu.args("-nic none -accel tcg -no-reboot".split(' ')))?;
    let start = Instant::now();
    while qemu.text()?.trim_end() != "Hello from C" || !has_yellow(&qemu.screenshot()?) {
        ensure!(start.elapsed() < PATIENCE, "the screen shows: {}", qemu.text()?.trim_end());
        thread::sleep(Duration::from_millis(100));
    }
    qemu.quit()
}

fn has_yellow(picture: &Picture) -> bool {
    let is_yellow = |[red, green, blue]: [u8; 3]| red > 0xF0 && green > 0xF0 && blue < 0x60;
    (0..picture.width).any(|x| is_yellow(picture.pixel(x, 8)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sse_and_the_red_zone_are_found() {
        let is_found = |bytes| uses_sse_or_red_zone(&code::decode(bytes, 64, 0)[0]);
        assert!(is_found(b"\x0F\x28\xC1"), "movaps xmm0, xmm1");
        assert!(is_found(b"\x89\x44\x24\xF8"), "mov [rsp - 8], eax");
        assert!(!is_found(b"\x89\x44\x24\x08"), "mov [rsp + 8], eax");
    }
}
