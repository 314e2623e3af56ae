//! An example, built for bare metal.

use crate::{
    cross::{self, Arch},
    shell::{self, Run, root},
};
use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSegment, ObjectSymbol};
use std::{env, fs, path::Path, process::Command, sync::Mutex};

/// A linked kernel.
#[derive(Clone)]
pub struct Kernel {
    pub name: String,
    pub arch: Arch,
    /// The Multiboot ELF file, with its symbols.
    pub elf: Vec<u8>,
}

/// What `examples/runtime/src/metal/settings.rs` reads.
#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    /// Nobody is at the keyboard, and we listen on COM3.
    pub unattended: bool,
    /// The chip of the software-rendered card.
    pub chip: Option<&'a str>,
    /// Its flat panel.
    pub panel: Option<&'a str>,
}

impl Settings<'_> {
    pub const UNATTENDED: Self = Self { unattended: true, chip: None, panel: None };

    fn bytes(self) -> Result<Vec<u8>> {
        let mut bytes = vec![u8::from(self.unattended)];
        for (name, room) in [(self.chip, 15), (self.panel, 48)] {
            let name = name.unwrap_or_default();
            ensure!(name.len() <= room, "no chip or panel is called '{name}'");
            bytes.extend(name.bytes().chain([0].into_iter().cycle()).take(room));
        }
        Ok(bytes)
    }
}

/// The names of the examples, as Cargo finds them.
fn examples() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root().join("examples"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|end| end == "rs") || path.join("main.rs").exists() {
            names.extend(path.file_stem().map(|name| name.to_string_lossy().into_owned()));
        }
    }
    names.sort();
    Ok(names)
}

/// The Cargo arguments that select every example.
pub const EVERY_EXAMPLE: &str = "--package chips-vga --examples";

impl Kernel {
    /// Builds one example, with these features of the runtime.
    pub fn build(name: &str, arch: Arch, features: &[&str]) -> Result<Self> {
        let known = examples()?;
        ensure!(
            known.contains(&name.into()),
            "no example '{name}': there are {}",
            known.join(", ")
        );
        let mut cargo = cross::cargo(&format!("build --package chips-vga --example {name}"), arch)?;
        cargo.args(features.iter().map(|feature| format!("--features=runtime/{feature}")));
        if features.contains(&"defmt") && env::var_os("DEFMT_LOG").is_none() {
            cargo.env("DEFMT_LOG", "debug");
        }
        Self::built_by(&mut cargo, name, arch)
    }

    /// The kernel of this name that a Cargo command builds.
    pub fn built_by(cargo: &mut Command, name: &str, arch: Arch) -> Result<Self> {
        let mut built = Self::all_built_by(cargo, arch)?.into_iter();
        built.find(|kernel| kernel.name == name).context("Cargo built no kernel")
    }

    fn all_built_by(cargo: &mut Command, arch: Arch) -> Result<Vec<Self>> {
        // A build with other features would put its kernel under the same name.
        static OUTPUT: Mutex<()> = Mutex::new(());
        let _until_they_are_read = OUTPUT.lock();
        cargo.executables()?.iter().map(|(name, path)| Self::load(name, arch, path)).collect()
    }

    /// Builds one of the programs in `xtask/probes`.
    pub fn probe(name: &str, arch: Arch) -> Result<Self> {
        Ok(Self::build_all(&format!("--package probes --features bare --bin {name}"), arch)?
            .remove(0))
    }

    /// Builds the kernels that these Cargo arguments select.
    pub fn build_all(selection: &str, arch: Arch) -> Result<Vec<Self>> {
        let built = Self::all_built_by(
            &mut cross::cargo(&format!("build --quiet {selection}"), arch)?,
            arch,
        )?;
        ensure!(!built.is_empty(), "Cargo built no kernel for `{selection}`");
        Ok(built)
    }

    pub fn load(name: &str, arch: Arch, path: &Path) -> Result<Self> {
        Ok(Self { name: name.into(), arch, elf: shell::read(path)? })
    }

    pub fn parse(&self) -> Result<object::File<'_>> {
        object::File::parse(&*self.elf).with_context(|| format!("{} is no ELF file", self.name))
    }

    /// A copy that starts with these settings.
    pub fn with(&self, settings: Settings<'_>) -> Result<Self> {
        let file = self.parse()?;
        let symbol = file.symbol_by_name("SETTINGS").context("the kernel has no settings")?;
        let section = file.section_by_index(symbol.section_index().context("no settings")?)?;
        let (start, _) = section.file_range().context("the settings are not in the file")?;
        let start = usize::try_from(start + symbol.address() - section.address())?;
        let bytes = settings.bytes()?;
        ensure!(symbol.size() == bytes.len() as u64, "the runtime's settings have another layout");
        let mut copy = self.clone();
        copy.elf[start..][..bytes.len()].copy_from_slice(&bytes);
        Ok(copy)
    }

    /// The memory that its code and data take, zeroed data included.
    pub fn size(&self) -> Result<u64> {
        let file = self.parse()?;
        let is_padding = |name: &str| name.ends_with("_padding");
        let loaded = file.sections().filter(|part| part.address() != 0);
        Ok(loaded.filter(|part| !part.name().is_ok_and(is_padding)).map(|part| part.size()).sum())
    }

    /// The bytes that are loaded, starting with the boot sector.
    pub fn sectors(&self) -> Result<Vec<u8>> {
        let file = self.parse()?;
        Ok(file.segments().next().context("the kernel has no segment")?.data()?.to_vec())
    }
}
