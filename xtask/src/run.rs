//! `cargo xtask run`.

mod uefi;

use crate::{
    checks::host_program,
    cross::Arch,
    defmt::Log,
    image::Format,
    kernel::{Kernel, Settings},
    machine::{self, Machine, Pc, RunningPc, Screen},
    shell,
};
use anyhow::Result;
use std::{
    io::{self, Write},
    path::{self, Path, PathBuf},
    process::Stdio,
};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  cargo xtask run
  cargo xtask run hello --arch i386 --screenshot hello.png
  cargo xtask run test-card --chip 82c453
  cargo xtask run test-disk --chip 82c453 --hardware
  cargo xtask run desktop --uefi
  cargo xtask run hello --defmt")]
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
    /// Runs the build for a real card, with the emulated --chip in place of QEMU's. Linux only
    #[arg(long, requires = "chip")]
    hardware: bool,
    /// Runs the example `desktop` on the framebuffer of UEFI firmware
    #[arg(long, conflicts_with_all = ["arch", "chip", "defmt"])]
    uefi: bool,
    #[command(flatten)]
    variant: Variant,
}

/// What an example can be built with.
#[derive(clap::Args, Default)]
pub struct Variant {
    /// Runs it on this emulated chip, shown on the framebuffer of QEMU, Bochs or VirtualBox
    #[arg(long, ignore_case = true, value_parser = CHIPS)]
    pub chip: Option<String>,
    /// Gives the emulated 82c457 this built-in flat panel
    #[arg(long, value_name = "NAME", requires = "chip")]
    pub panel: Option<String>,
    /// Logs each register access by name, with defmt over COM2. DEFMT_LOG=trace adds video memory
    #[arg(long)]
    pub defmt: bool,
}

pub const CHIPS: [&str; 6] = ["vga", "ega", "82c451", "82c453", "82c457", "82c435"];

impl Variant {
    pub fn build(&self, example: &str, arch: Arch, unattended: bool) -> Result<Kernel> {
        let features = [self.chip.as_ref().map(|_| "soft"), self.defmt.then_some("defmt")];
        let features: Vec<_> = features.into_iter().flatten().collect();
        let (chip, panel) = (self.chip.as_deref(), self.panel.as_deref());
        Kernel::build(example, arch, &features)?.with(Settings { unattended, chip, panel })
    }

    /// A PC for a kernel of this variant.
    pub fn pc<'a>(&self, kernel: &'a Kernel, log: Option<&'a Log>) -> Pc<'a> {
        let mut pc = Pc::new(kernel, Format::Elf);
        // The framebuffer is on PCI.
        pc.isa &= self.chip.is_none();
        pc.com2 = log.map(Log::path);
        pc
    }
}

pub fn run(options: &Options) -> Result<()> {
    let (variant, screenshot) = (&options.variant, options.screenshot.as_deref());
    if options.hardware {
        return on_emulated_card(&options.example, options.arch, variant, screenshot);
    }
    screenshot.map_or_else(machine::need_window, shell::check_output)?;
    if options.uefi {
        return uefi::run(&options.example, screenshot);
    }
    let kernel = variant.build(&options.example, options.arch, screenshot.is_some())?;
    let log = variant.defmt.then(|| Log::start(&kernel, Stdio::inherit())).transpose()?;
    let pc = variant.pc(&kernel, log.as_ref());
    let outcome = screenshot.map_or_else(|| pc.show(), |path| photograph(pc, path));
    log.map(Log::finish).transpose()?;
    outcome
}

/// `chips-vga qemu` has the window, and saves the frame when QEMU ends.
pub fn on_emulated_card(
    example: &str,
    arch: Arch,
    variant: &Variant,
    screenshot: Option<&Path>,
) -> Result<()> {
    let Variant { chip, panel, defmt } = variant;
    let screenshot = screenshot.map(path::absolute).transpose()?;
    screenshot.as_deref().map(shell::check_output).transpose()?;
    let plain = Variant { defmt: *defmt, ..Variant::default() };
    let kernel = plain.build(example, arch, screenshot.is_some())?;
    let log = defmt.then(|| Log::start(&kernel, Stdio::inherit())).transpose()?;

    let mut wrapper = host_program("chips-vga")?;
    wrapper.arg("qemu").args(chip.iter().flat_map(|chip| ["--chip", chip]));
    wrapper.args(panel.iter().flat_map(|panel| ["--panel", panel]));
    wrapper.args(screenshot.iter().flat_map(|path| ["-o".as_ref(), path.as_os_str()]));
    let mut pc = plain.pc(&kernel, log.as_ref());
    (pc.isa, pc.vga, pc.wrapper) = (false, "none", Some(&wrapper));
    let outcome = if screenshot.is_some() {
        run_to_end(pc).and_then(|mut pc| pc.qemu.quit())
    } else {
        pc.show()
    };
    log.map(Log::finish).transpose()?;
    outcome
}

fn photograph(pc: Pc<'_>, path: &Path) -> Result<()> {
    run_to_end(pc)?.screenshot()?.save(path)
}

fn run_to_end(pc: Pc<'_>) -> Result<RunningPc> {
    let mut pc = pc.start()?;
    let outcome = pc.attend(&mut |_, _| Ok(()));
    // It is no error if nobody reads this.
    let _ = io::stdout().write_all(pc.serial().as_bytes());
    outcome.map(|()| pc)
}
