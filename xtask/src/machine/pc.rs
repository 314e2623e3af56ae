//! A PC in QEMU that boots one of our kernels.

use super::{
    Machine, Qemu, Screen,
    link::{Link, Socket},
    qemu::connect_to,
};
use crate::{
    cross::Arch,
    image::Format,
    kernel::Kernel,
    picture::{Picture, Precision},
    shell::Run,
    tools,
};
use anyhow::{Result, ensure};
use std::{env, fs, path::Path, process::Command};
use tempfile::TempDir;

/// A PC that has not been switched on.
#[derive(Clone, Copy)]
pub struct Pc<'a> {
    kernel: &'a Kernel,
    format: Format,
    /// The card, as QEMU's `-vga` names it.
    pub vga: &'a str,
    /// A further card, as QEMU's `-device` names it.
    pub device: Option<&'a str>,
    /// Whether it is a 486 with only ISA slots.
    pub isa: bool,
    /// Its memory, in MiB.
    pub memory: u32,
    /// The file that gets what is sent over COM2.
    pub com2: Option<&'a Path>,
    /// A fault of its hard disk.
    pub bad_sector: Option<BadSector>,
    /// Whether its time-stamp counter counts instructions. A 486 has no such counter.
    pub counts_instructions: bool,
    /// `chips-vga qemu` and its options, if the card is to be our emulated one.
    pub wrapper: Option<&'a Command>,
}

/// How often a sector in the middle of the kernel cannot be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BadSector {
    Once,
    Always,
}

impl<'a> Pc<'a> {
    /// The oldest PC that runs `kernel`, with memory to spare.
    pub fn new(kernel: &'a Kernel, format: Format) -> Self {
        let isa = kernel.arch == Arch::I386 && format != Format::Iso;
        Self {
            kernel,
            format,
            vga: "std",
            device: None,
            isa,
            memory: 32,
            com2: None,
            bad_sector: None,
            counts_instructions: false,
            wrapper: None,
        }
    }

    /// QEMU, run inside `directory` so that no path needs quoting.
    fn command(self, directory: &Path, com1: &str) -> Result<Command> {
        fs::write(directory.join("image"), self.format.image(self.kernel)?)?;
        let faults = self.bad_sector.map(|fault| {
            let once = if fault == BadSector::Once { "on" } else { "off" };
            format!("[inject-error]\nevent = \"read_aio\"\nsector = \"40\"\nonce = \"{once}\"\n")
        });
        fs::write(directory.join("faults"), faults.unwrap_or_default())?;
        let mut qemu = match self.kernel.arch {
            Arch::X86_64 => tools::QEMU_64.command()?,
            Arch::I386 => tools::QEMU_32.command()?,
        };
        if let Some(wrapper) = self.wrapper {
            let program = qemu.get_program().to_owned();
            qemu = Command::new(wrapper.get_program());
            qemu.args(wrapper.get_args()).arg("--").arg(program);
        }
        qemu.current_dir(directory).args(["-nodefaults", "-nic", "none", "-no-reboot"]);
        qemu.args(["-accel", "tcg", "-vga", self.vga, "-m", &self.memory.to_string()]);
        qemu.args(self.device.into_iter().flat_map(|device| ["-device", device]));
        qemu.args(if self.isa { &["-M", "isapc", "-cpu", "486"][..] } else { &["-M", "pc"] });
        if self.counts_instructions {
            qemu.args(["-icount", "shift=0,sleep=off"]);
        }
        qemu.args::<&[_], _>(match self.format {
            Format::Floppy => &["-drive", "file=image,format=raw,if=floppy", "-boot", "a"],
            Format::Disk => &["-drive", "file=blkdebug:faults:image,format=raw,if=ide"],
            Format::Iso => &["-cdrom", "image", "-boot", "d"],
            Format::Elf => &["-kernel", "image"],
        });
        let com2 = self.com2.map_or("null".into(), |path| format!("file:{}", path.display()));
        qemu.args(["-serial", com1, "-serial", &com2]);
        Ok(qemu)
    }

    /// Runs it in a window until that is closed, with COM1 on our standard output.
    pub fn show(self) -> Result<()> {
        let directory = tempfile::tempdir()?;
        self.command(directory.path(), "stdio")?.args(["-name", &self.kernel.name]).run()
    }

    /// Starts it without a window. The kernel must be set to run unattended.
    pub fn start(self) -> Result<RunningPc> {
        let (directory, socket) = (tempfile::tempdir()?, Socket::new()?);
        let mut command = self.command(directory.path(), "file:com1")?;
        let mut qemu = Qemu::start(command.arg("-serial").arg(connect_to(&socket)?))?;
        let control = socket.accept(&mut qemu.process)?;
        Ok(RunningPc { qemu, control, directory })
    }
}

/// Makes sure that QEMU can open a window.
pub fn need_window() -> Result<()> {
    ensure!(has_display(), "there is no display for QEMU's window: add --screenshot FILE.png");
    let displays = tools::QEMU_64.command()?.args(["-display", "help"]).read()?;
    if displays.lines().any(|name| ["gtk", "sdl", "cocoa"].contains(&name)) {
        return Ok(());
    }
    tools::install_packages("qemu-system-gui")
}

pub fn has_display() -> bool {
    let is_named = ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| env::var_os(name).is_some());
    is_named || !cfg!(target_os = "linux")
}

/// A PC that runs until this is dropped.
pub struct RunningPc {
    pub qemu: Qemu,
    control: Link,
    directory: TempDir,
}

impl Screen for RunningPc {
    fn screenshot(&mut self) -> Result<Picture> {
        self.qemu.screenshot()
    }

    fn precision(&self) -> Precision {
        self.qemu.precision()
    }
}

impl Machine for RunningPc {
    fn control(&mut self) -> &mut Link {
        &mut self.control
    }

    fn serial(&mut self) -> String {
        let bytes = fs::read(self.directory.path().join("com1")).unwrap_or_default();
        String::from_utf8_lossy(&bytes).replace('\r', "")
    }
}
