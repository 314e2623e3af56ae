//! `cargo xtask run`.

use crate::{
    cross::Arch,
    image::Format,
    kernel::{Kernel, Settings},
    machine::{self, Machine, Pc, Screen},
    shell,
};
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask run
  cargo xtask run hello --arch i386 --screenshot hello.png
  cargo xtask run test-card --chip 82c453")]
pub struct Options {
    /// A file in examples/, without its ending
    #[arg(default_value = "test-card")]
    example: String,
    /// The processor
    #[arg(long, value_enum, default_value_t = Arch::X86_64)]
    arch: Arch,
    /// Needs no display: runs the example to its end, and saves its last screen
    #[arg(long, value_name = "FILE.png")]
    screenshot: Option<PathBuf>,
    #[command(flatten)]
    variant: Variant,
}

/// What an example can be built with.
#[derive(clap::Args, Default)]
pub struct Variant {}

impl Variant {
    pub fn build(&self, example: &str, arch: Arch, unattended: bool) -> Result<Kernel> {
        Kernel::build(example, arch, &[])?.with(Settings { unattended, ..Settings::default() })
    }
}

pub fn run(options: &Options) -> Result<()> {
    let screenshot = options.screenshot.as_deref();
    screenshot.map_or_else(machine::need_window, shell::check_output)?;
    let kernel = options.variant.build(&options.example, options.arch, screenshot.is_some())?;
    let pc = Pc::new(&kernel, Format::Elf);
    let Some(path) = screenshot else { return pc.show() };
    let mut qemu = pc.start()?;
    let outcome = qemu.attend(&mut |_, _| Ok(()));
    print!("{}", qemu.serial());
    outcome?;
    qemu.screenshot()?.save(path)
}
