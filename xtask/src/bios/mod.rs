//! Builds the video BIOS's cores from `bios/`: its machine code for each family of chips. They are
//! committed, so that users need no unstable feature of the compiler.

mod shorten;

use crate::{
    cross,
    shell::{self, Run, command, root, target_dir},
};
use anyhow::{Context, Result};
use object::{Object, ObjectSection, ObjectSymbol};
use std::{ffi::OsStr, path::PathBuf};
use walkdir::WalkDir;

pub const CORES: [&str; 4] = ["vga", "c453", "ega", "c435"];
/// Where a core's code starts: `directory::END` in the ROM's layout.
pub const CODE_START: usize = 0x60;

/// The files and directories whose contents decide a core's bytes.
const SOURCES: [&str; 3] = ["bios", "src/host/bios/layout.rs", "xtask/src/bios"];

/// Jump tables would be data, which a core cannot have. The others turn off passes that trade size
/// for speed.
const FLAGS: [&str; 2] = [
    "-Cjump-tables=n",
    "-Cllvm-args=-fixup-byte-word-insts=0 -disable-machine-licm -disable-machine-cse",
];

pub fn path(name: &str) -> PathBuf {
    root().join("src/host/bios/cores").join(name)
}

/// The file that records what the cores were made from: the [`checksum`], and the compiler's
/// version, since another version gives other bytes.
pub fn stamp_path() -> PathBuf {
    path("stamp.txt")
}

/// A checksum of the cores and of all that they are made from.
pub fn checksum() -> Result<String> {
    let mut files: Vec<_> = CORES.iter().map(|name| path(&format!("{name}.bin"))).collect();
    for source in SOURCES {
        for entry in WalkDir::new(root().join(source)).sort_by_file_name() {
            let file = entry?.into_path();
            files.extend(file.extension().is_some_and(is_source).then_some(file));
        }
    }
    let mut sum = crc32fast::Hasher::new();
    files.iter().try_for_each(|file| shell::read(file).map(|bytes| sum.update(&bytes)))?;
    Ok(format!("{:08x}", sum.finalize()))
}

/// An editor's backups, and the like, do not count.
fn is_source(extension: &OsStr) -> bool {
    ["json", "ld", "rs", "s", "toml"].iter().any(|it| extension == *it)
}

/// The bytes of each of the [`CORES`].
fn build() -> Result<Vec<Vec<u8>>> {
    let directory = target_dir().join("bios");
    let target = root().join("bios/i386-real-mode.json");
    let mut cargo = cross::cargo_for("build --quiet --package bios --profile bios", target.into())?;
    cargo
        .env("CARGO_ENCODED_RUSTFLAGS", FLAGS.join("\x1F"))
        .arg("--target-dir")
        .arg(&directory)
        .run()?;
    let core = |name| {
        let elf = shell::read(&directory.join(format!("i386-real-mode/bios/{name}-core")))?;
        let file = object::File::parse(&*elf)?;
        let code = file.section_by_name(".text").context("it has no code")?.data()?;
        let entries_end =
            file.symbol_by_name("entries_end").context("it has no entries")?.address();
        shorten::shorten(code, entries_end as usize).with_context(|| format!("the {name} core"))
    };
    CORES.into_iter().map(core).collect()
}

/// `cargo xtask bios`.
pub fn renew() -> Result<()> {
    for (name, bytes) in CORES.into_iter().zip(build()?) {
        shell::write(&path(&format!("{name}.bin")), &bytes)?;
        println!("{name}.bin: {} bytes", bytes.len());
    }
    let compiler = command("rustc --version").current_dir(root()).read()?;
    shell::write(&stamp_path(), format!("{} {compiler}", checksum()?).as_bytes())
}
