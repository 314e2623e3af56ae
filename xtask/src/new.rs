//! `cargo xtask new`: a package made from `kernels/`, which depends on this checkout.

use crate::{
    dist,
    files::{Files, free_place},
    machine,
    shell::{self, root},
    targets::Target,
    tools::{self, OVMF, QEMU_32, QEMU_64},
};
use anyhow::{Context, Result};
use clap::ValueEnum;
use serde_json::json;
use std::{
    fmt,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask new ../myos
  cargo xtask new ../myos --from shell
  cargo xtask new ../myos --from c
  cargo xtask new ../myos --uefi
  cargo xtask new ../myos --from limine")]
pub struct Options {
    /// A new or empty directory. The package takes its name
    #[arg(value_name = "DIR")]
    directory: PathBuf,
    /// Makes a kernel for UEFI, which prints on the firmware's framebuffer
    #[arg(long, conflicts_with = "from")]
    uefi: bool,
    /// The kernel to copy
    #[arg(long, value_enum, value_name = "KERNEL", default_value_t = Sample::Starter)]
    from: Sample,
}

/// A directory of `kernels/`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Sample {
    /// 64 bits, for QEMU or GRUB, with a text console and a test
    Starter,
    /// The starter with interrupts, a timer, a keyboard, a mouse and a line editor
    Shell,
    /// The starter as a game in Mode X, with sprites and a keyboard
    Game,
    /// 64 bits, for UEFI firmware, with a test
    Uefi,
    /// 64 bits, for Limine
    Limine,
    /// 64 bits, for the bootloader crate, whose own build needs a nightly Rust
    HigherHalf,
    /// 32 bits, for a 386. It needs a nightly Rust
    Multiboot,
    /// In C or C++, 32 or 64 bits, with a test. It needs no Rust afterwards
    C,
}

/// The files of `kernels/starter` that build, boot and launch the shell and the game too.
const BOOT_FILES: [&str; 6] =
    [".cargo/config.toml", "build.rs", "link.ld", "src/boot.s", "src/launch.rs", "src/main.rs"];

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

pub fn run(options: &Options) -> Result<()> {
    let sample = if options.uefi { Sample::Uefi } else { options.from };
    sample.copy_to(&options.directory)?;
    for error in sample.install_tools() {
        eprintln!("warning: {error:#}");
    }
    println!("Made a kernel in {}. There:", options.directory.display());
    println!(
        "{}",
        match sample {
            Sample::Starter | Sample::Shell | Sample::Game | Sample::Uefi => {
                "  cargo run    boots it in QEMU\n  cargo test   checks its screen on this machine"
            }
            Sample::Limine | Sample::HigherHalf => {
                "  cargo build    builds it. docs/kernel.md says how to add the loader"
            }
            Sample::C =>
                "  make run     boots it in QEMU\n  make test    checks its screen on this machine",
            Sample::Multiboot =>
                "  cargo +nightly run    boots it in QEMU, once rust-src is installed",
        }
    );
    Ok(())
}

impl Sample {
    /// The Rust target that it needs. Rust ships none for a 386.
    pub fn target(self) -> Option<Target> {
        match self {
            Self::Starter | Self::Shell | Self::Game | Self::Limine | Self::HigherHalf => {
                Some(Target::BareMetal)
            }
            Self::Uefi => Some(Target::Uefi),
            Self::Multiboot | Self::C => None,
        }
    }

    /// Makes the whole directory, or nothing.
    pub fn copy_to(self, directory: &Path) -> Result<()> {
        let place = free_place(directory)?;
        let name = place.file_name();
        let name = name.with_context(|| format!("{} names no directory", directory.display()))?;
        let files = if self == Self::C {
            dist::new_kernel()
        } else {
            self.package(&name.to_string_lossy())
        };
        files?.write_directory(directory)
    }

    /// The files of a Rust package, for a directory of this name.
    fn package(self, directory_name: &str) -> Result<Files> {
        let (mut files, own) = (Files::default(), format!("kernels/{self}"));
        if matches!(self, Self::Shell | Self::Game) {
            files.copy_all("kernels/common")?;
            BOOT_FILES.iter().try_for_each(|it| files.copy(it, format!("kernels/starter/{it}")))?;
        }
        files.copy_all(&own)?;
        let manifest = String::from_utf8(shell::read(&root().join(own).join("Cargo.toml"))?)?;
        files.add("Cargo.toml", self.manifest(&manifest, directory_name)?);
        files.add(".gitignore", "/target\n/tests/*.new.png\n/tests/*.diff.png\n");
        files.copy("rustfmt.toml", "rustfmt.toml")?;
        Ok(files)
    }

    fn manifest(self, text: &str, directory_name: &str) -> Result<String> {
        let library = root().to_str().context("Cargo needs a checkout whose path is Unicode")?;
        // A string of JSON is one of TOML.
        let named = json!(package_name(directory_name)).to_string();
        let text = text.replace(&format!("\"{self}-kernel\""), &named);
        Ok(text.replace("\"../..\"", &json!(library).to_string()))
    }

    /// The kernel is of use without these, so a failure is only reported.
    fn install_tools(self) -> Vec<anyhow::Error> {
        let packages: &[_] = match self {
            Self::Starter | Self::Shell | Self::Game => &[QEMU_64],
            Self::Uefi | Self::Limine | Self::HigherHalf => &[QEMU_64, OVMF],
            Self::Multiboot | Self::C => &[QEMU_32],
        };
        // Elsewhere, QEMU brings its firmware along.
        let packages = if cfg!(target_os = "linux") { packages } else { &packages[..1] };
        let qemu = tools::need(packages).and_then(|()| match machine::has_display() {
            true => machine::need_window(),
            false => Ok(()),
        });
        [self.target().map_or(Ok(()), Target::install), qemu]
            .into_iter()
            .filter_map(Result::err)
            .collect()
    }
}

/// The nearest name that Cargo takes, and that no dependency of the kernels has.
fn package_name(directory: &str) -> String {
    let name = directory.replace(|it: char| !it.is_ascii_alphanumeric() && it != '_', "-");
    let taken = [
        "chips-vga",
        "uefi",
        "limine",
        "x86_64",
        "pic8259",
        "pc-keyboard",
        "arrayvec",
        "static_cell",
    ];
    let is_taken = taken.contains(&name.as_str());
    if is_taken || !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        format!("kernel-{name}")
    } else {
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn any_directory_gives_a_name_that_cargo_takes() {
        let names = ["my_os", "my os.2", "64bit", "uefi", "ядро"].map(package_name);
        assert_eq!(names, ["my_os", "my-os-2", "kernel-64bit", "kernel-uefi", "kernel-----"]);
    }

    #[test]
    fn a_directory_that_holds_anything_is_left_alone() {
        let directory = tempfile::tempdir().unwrap();
        let file = directory.path().join("Cargo.toml");
        fs::write(&file, "mine").unwrap();
        for taken in [directory.path(), &file] {
            let error = Sample::Starter.copy_to(taken).unwrap_err().to_string();
            assert!(error.ends_with("exists, and is not an empty directory"), "{error}");
        }
        assert!(Sample::Starter.copy_to(&file.join("below")).is_err());
        assert_eq!(fs::read_to_string(file).unwrap(), "mine");
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    }

    #[test]
    fn no_copy_refers_to_the_place_that_it_came_from() {
        for sample in Sample::value_variants().iter().filter(|it| **it != Sample::C) {
            let parent = tempfile::tempdir().unwrap();
            let directory = parent.path().join("new/myos");
            sample.copy_to(&directory).unwrap();
            let manifest = fs::read_to_string(directory.join("Cargo.toml")).unwrap();
            assert!(
                manifest.contains("name = \"myos\"") && !manifest.contains("../"),
                "{manifest}"
            );
        }
    }
}
