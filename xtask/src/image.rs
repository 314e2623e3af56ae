//! `cargo xtask image`.

use crate::{
    cross::Arch,
    kernel::Kernel,
    run::Variant,
    shell::{self, Run},
    tools,
};
use anyhow::{Result, ensure};
use std::{fs, path::PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  cargo xtask image test-card --format floppy -o test-card.img")]
pub struct Options {
    /// A file in examples/, without its ending
    example: String,
    /// The processor. An i386 image boots on 64-bit PCs too
    #[arg(long, value_enum, default_value_t = Arch::I386)]
    arch: Arch,
    /// The kind of image
    #[arg(long, value_enum)]
    format: Format,
    /// The file to write. Devices are refused
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    variant: Variant,
}

/// What a kernel boots from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A 1.44 MB floppy
    Floppy,
    /// A hard disk, CF card or USB stick
    Disk,
    /// A CD with GRUB
    Iso,
    /// An ELF file for a Multiboot loader
    Elf,
}

const SECTOR: usize = 512;
const FLOPPY_SECTORS: usize = 2880;
/// The geometry that a BIOS assumes for a small disk.
const HEADS: u8 = 16;
const TRACK_SECTORS: u8 = 63;
/// More than the 640 KiB that a kernel can fill.
const CYLINDERS: u8 = 4;

pub fn run(options: &Options) -> Result<()> {
    shell::check_output(&options.output)?;
    let kernel = options.variant.build(&options.example, options.arch, false)?;
    let image = options.format.image(&kernel)?;
    shell::write(&options.output, &image)?;
    eprintln!("Wrote {} ({} bytes, {}).", options.output.display(), image.len(), options.arch);
    Ok(())
}

impl Format {
    /// The image of this kind that boots `kernel`.
    pub fn image(self, kernel: &Kernel) -> Result<Vec<u8>> {
        match self {
            Self::Floppy => padded(kernel, FLOPPY_SECTORS),
            Self::Disk => disk(kernel),
            Self::Iso => grub_iso(&kernel.elf, "multiboot /boot/kernel.elf"),
            Self::Elf => Ok(kernel.elf.clone()),
        }
    }
}

fn padded(kernel: &Kernel, sectors: usize) -> Result<Vec<u8>> {
    let mut image = kernel.sectors()?;
    ensure!(image.len() <= sectors * SECTOR, "{} does not fit on the disk", kernel.name);
    image.resize(sectors * SECTOR, 0);
    Ok(image)
}

/// Many BIOSes boot a disk only if it has an active partition, so one covers the kernel.
fn disk(kernel: &Kernel) -> Result<Vec<u8>> {
    const PARTITION_TABLE: usize = 0x1BE;
    const ACTIVE: u8 = 0x80;
    const NOT_A_FILE_SYSTEM: u8 = 0xDA;

    let sectors = u32::from(CYLINDERS) * u32::from(HEADS) * u32::from(TRACK_SECTORS);
    let entry = [
        [ACTIVE, 0, 2, 0], // from head 0, sector 2, cylinder 0
        [NOT_A_FILE_SYSTEM, HEADS - 1, TRACK_SECTORS, CYLINDERS - 1],
        1_u32.to_le_bytes(),
        (sectors - 1).to_le_bytes(),
    ];
    let mut image = padded(kernel, sectors as usize)?;
    image[PARTITION_TABLE..][..size_of_val(&entry)].copy_from_slice(entry.as_flattened());
    Ok(image)
}

/// A CD on which GRUB runs `commands` and boots. The kernel is `/boot/kernel.elf`.
pub fn grub_iso(elf: &[u8], commands: &str) -> Result<Vec<u8>> {
    tools::need(&tools::ISO)?;
    let directory = tempfile::tempdir()?;
    let (files, iso) = (directory.path().join("files"), directory.path().join("kernel.iso"));
    fs::create_dir_all(files.join("boot/grub"))?;
    fs::write(files.join("boot/kernel.elf"), elf)?;
    fs::write(files.join("boot/grub/grub.cfg"), format!("{commands}\nboot\n"))?;
    let mut grub = tools::GRUB.command()?;
    grub.args(["--fonts=", "--locales=", "--themes=", "--output"]).arg(&iso).arg(files).read()?;
    shell::read(&iso)
}
