//! What a C programmer gets: `cargo xtask dist`, the kernel of `new --from c`, and the header.

pub mod libraries;

use crate::{
    checks::host_program,
    cross::Arch,
    files::{Files, free_place},
    run::CHIPS,
    shell::{self, Run, cargo, root, target_dir},
};
use anyhow::{Result, ensure};
use std::{path::PathBuf, process::Command};

pub const HEADER: &str = "capi/include/chips_vga.h";
/// The directory inside the archive.
pub const NAME: &str = concat!("chips-vga-c-", env!("CARGO_PKG_VERSION"));
const STARTER: &str = "kernels/c";

#[derive(clap::Args)]
pub struct Options {
    /// A name that ends in .tar.gz, or a new or empty directory [default: an archive in target/]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let default = target_dir().join(format!("{NAME}.tar.gz"));
    let output = options.output.as_ref().unwrap_or(&default);
    let is_archive = output.as_os_str().as_encoded_bytes().ends_with(b".tar.gz");
    // Before minutes are spent on building.
    if is_archive { shell::check_output(output) } else { free_place(output).map(drop) }?;
    let files = release(toolkit(optimised_for_host()?)?, libraries::for_wasm()?)?;
    if is_archive { files.write_archive(output, NAME) } else { files.write_directory(output) }?;
    println!("Wrote {}", output.display());
    Ok(())
}

/// The files of `cargo xtask new DIR --from c`.
pub fn new_kernel() -> Result<Files> {
    starter(toolkit(optimised_for_host()?)?)
}

fn optimised_for_host() -> Result<Vec<u8>> {
    ensure!(
        cfg!(all(target_os = "linux", target_arch = "x86_64")),
        "the C libraries are built on x86_64 Linux. Elsewhere, take them from a release"
    );
    libraries::for_host(&mut cargo("build --release --package capi"))
}

/// The command that prints the header as cbindgen makes it now.
pub fn cbindgen() -> Command {
    let mut run = cargo("run --quiet --locked --manifest-path header/Cargo.toml --target-dir");
    run.arg(target_dir()).current_dir(root().join("capi"));
    run
}

/// `cargo xtask header`.
pub fn renew_header() -> Result<()> {
    shell::write(&root().join(HEADER), cbindgen().read()?.as_bytes())
}

/// The header, the static libraries, their pkg-config files and the licences.
pub fn toolkit(host_library: Vec<u8>) -> Result<Files> {
    let mut files = Files::default();
    files.copy("include/chips_vga.h", HEADER)?;
    files.add("lib/libchips_vga.a", host_library);
    let host = pkg_config("chips-vga", "lib", "-Wl,--gc-sections -lpthread -ldl -lm");
    files.add("lib/pkgconfig/chips-vga.pc", host);
    for arch in Arch::ALL {
        files.add(format!("lib/{arch}/libchips_vga.a"), libraries::for_kernel(arch)?);
        let name = format!("chips-vga-{arch}");
        let text = pkg_config(&name, &format!("lib/{arch}"), "-Wl,--gc-sections");
        files.add(format!("lib/pkgconfig/{name}.pc"), text);
    }
    files.copy("licenses/LICENSE-MIT", "LICENSE-MIT")?;
    files.copy("licenses/LICENSE-APACHE", "LICENSE-APACHE")?;
    files.copy("licenses/LICENSE-SPLEEN", "src/driver/font/data/LICENSE-SPLEEN")?;
    files.add("licenses/NOTICE", notice()?);
    Ok(files)
}

/// The starter, with the toolkit inside it.
pub fn starter(toolkit: Files) -> Result<Files> {
    let mut files = toolkit.below("chips-vga");
    files.copy_all(STARTER)?;
    Ok(files)
}

/// The toolkit, and all else that a release has.
pub fn release(toolkit: Files, wasm: Vec<u8>) -> Result<Files> {
    let [mut starter, mut docs] = <[Files; 2]>::default();
    starter.copy_all(STARTER)?;
    docs.copy_all("docs")?;
    let mut files = starter.below("starter").and(docs.below("docs")).and(toolkit);
    files.add("lib/chips_vga.wasm", wasm);
    files.copy("examples/embed.c", "capi/examples/embed.c")?;
    let trace = host_program("chips-vga")?.args("demo --mode 80x25 --trace -".split(' ')).read()?;
    files.add("examples/demo.trace", trace);
    files.copy("README.md", "capi/archive-readme.md")?;
    let directory = tempfile::tempdir()?;
    for chip in CHIPS {
        // With no other option, a ROM assumes the safest board.
        let rom = directory.path().join(chip);
        host_program("chips-vga")?.args(["rom", "--chip", chip, "-o"]).arg(&rom).read()?;
        files.add(format!("roms/{chip}.bin"), shell::read(&rom)?);
    }
    Ok(files)
}

/// It finds its directories from its own place, so they can be moved together.
fn pkg_config(name: &str, directory: &str, flags: &str) -> String {
    format!(
        "prefix=${{pcfiledir}}/../..\n\n\
        Name: {name}\n\
        Description: A driver, a terminal and an emulated card for VGA and EGA\n\
        Version: {}\n\
        Cflags: -I${{prefix}}/include\n\
        Libs: -L${{prefix}}/{directory} -lchips_vga {flags}\n",
        env!("CARGO_PKG_VERSION")
    )
}

fn notice() -> Result<String> {
    let mut tree = cargo("tree --package capi --edges normal,no-proc-macro --prefix none");
    let tree = tree.args(["--format", "{p}: {l}"]).read()?;
    let is_foreign = |line: &&str| !line.starts_with("capi ") && !line.starts_with("chips-vga ");
    let crates = tree.lines().filter(is_foreign).map(|line| line.trim_end_matches(" (*)"));
    Ok(format!(
        "chips-vga is under LICENSE-MIT or LICENSE-APACHE, at your choice. Its 8x14 and 8x16 fonts\n\
        derive from Spleen, so LICENSE-SPLEEN goes with any program or ROM that holds them.\n\n\
        The libraries may hold parts of Rust's standard library (MIT OR Apache-2.0), and of these:\n\n\
        {}\n",
        Vec::from_iter(std::collections::BTreeSet::from_iter(crates)).join("\n")
    ))
}
