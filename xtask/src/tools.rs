//! Finds the programs that a task needs, and installs those that are missing.

use crate::shell::{Run, cargo, command, work_dir};
use anyhow::{Context, Result, ensure};
use std::{
    env,
    io::{self, IsTerminal},
    path::{Path, PathBuf},
    process::Command,
    sync::Mutex,
};

/// Something that a system package brings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tool {
    /// Its package in Debian and Ubuntu.
    pub package: &'static str,
    /// Programs on the `PATH` or absolute paths, any one of which will do.
    pub names: &'static [&'static str],
}

pub const QEMU_32: Tool = Tool { package: "qemu-system-x86", names: &["qemu-system-i386"] };
pub const QEMU_64: Tool = Tool { package: "qemu-system-x86", names: &["qemu-system-x86_64"] };
pub const DOSBOX: Tool = Tool { package: "dosbox", names: &["dosbox"] };
pub const XVFB: Tool = Tool { package: "xvfb", names: &["Xvfb"] };
pub const OVMF: Tool = Tool { package: "ovmf", names: &["/usr/share/ovmf/OVMF.fd"] };
pub const GRUB: Tool = Tool { package: "grub-common", names: &["grub-mkrescue", "grub2-mkrescue"] };
/// Everything that it takes to make a GRUB ISO.
pub const ISO: [Tool; 4] = [
    GRUB,
    Tool { package: "grub-pc-bin", names: &["/usr/lib/grub/i386-pc", "/usr/share/grub2/i386-pc"] },
    Tool { package: "xorriso", names: &["xorriso"] },
    Tool { package: "mtools", names: &["mformat"] },
];

impl Tool {
    fn find(self) -> Option<PathBuf> {
        let path = env::var_os("PATH").unwrap_or_default();
        let places = |name| env::split_paths(&path).map(move |directory| directory.join(name));
        let is_program = |place: &Path| cfg!(windows) && place.with_extension("exe").exists();
        self.names.iter().flat_map(places).find(|place| place.exists() || is_program(place))
    }

    /// Where it is, once it is installed.
    pub fn path(self) -> Result<PathBuf> {
        need(&[self])?;
        self.find().with_context(|| format!("{} holds no {}", self.package, self.names[0]))
    }

    /// A command that runs it, once it is installed.
    pub fn command(self) -> Result<Command> {
        self.path().map(Command::new)
    }
}

/// Installs those of the tools that are missing, all at once.
pub fn need(tools: &[Tool]) -> Result<()> {
    // Even a program that can be found may be half installed.
    static APT: Mutex<()> = Mutex::new(());
    let _one_at_a_time = APT.lock();
    let missing = tools.iter().filter(|tool| tool.find().is_none());
    let mut packages: Vec<_> = missing.map(|tool| tool.package).collect();
    packages.sort_unstable();
    packages.dedup();
    if packages.is_empty() { Ok(()) } else { install_packages(&packages.join(" ")) }
}

/// Installs system packages, given with spaces between them.
pub fn install_packages(packages: &str) -> Result<()> {
    ensure!(
        command("apt-get --version").succeeds(),
        "install what Debian calls {packages}, and try again"
    );
    consent(&format!("{packages} with apt-get"))?;
    let sudo = if command("id -u").read()?.trim() == "0" { "" } else { "sudo" };
    let apt = format!("{sudo} env DEBIAN_FRONTEND=noninteractive apt-get -o Acquire::Retries=3");
    // One dead source fails the update, though the others may have all that is needed.
    if let Err(error) = command(&format!("{apt} update")).read() {
        eprintln!("warning: {error:#}");
    }
    let mut install = command(&format!("{apt} install --no-install-recommends {packages}"));
    // On a terminal apt-get shows its plan and asks, since that may remove other packages.
    if io::stdin().is_terminal() { install.run() } else { install.arg("--yes").read().map(drop) }
}

/// Asks before something is installed. Without a terminal there is nobody to ask.
pub fn consent(what: &str) -> Result<()> {
    if !io::stdin().is_terminal() {
        eprintln!("Installing {what}.");
        return Ok(());
    }
    eprint!("Install {what}? [y/N] ");
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    ensure!(matches!(answer.trim(), "y" | "Y" | "yes"), "cannot go on without {what}");
    Ok(())
}

static RUSTUP: Mutex<()> = Mutex::new(());

/// Makes sure of the Cargo subcommand that a rustup component brings.
pub fn component(name: &str, subcommand: &str) -> Result<()> {
    let is_there = || Ok(cargo(subcommand).arg("--version").succeeds());
    rustup(is_there, &format!("component add {name}"), name)
}

/// Runs rustup with these arguments, unless what they would add is there.
pub fn rustup(is_there: impl Fn() -> Result<bool>, arguments: &str, name: &str) -> Result<()> {
    let _one_at_a_time = RUSTUP.lock();
    if is_there()? {
        return Ok(());
    }
    consent(&format!("{name} with rustup"))?;
    // Where there is no network, rustup's retries only lose time.
    command(&format!("rustup {arguments}")).env("RUSTUP_MAX_RETRIES", "0").read().map(drop)
}

/// A part of Rust that rustup installs or, where rustup cannot, conda-forge has.
pub struct RustPart<'a> {
    /// What to call it in a question.
    pub name: &'a str,
    /// Finds the file or directory that is wanted, where rustup puts it.
    pub find: &'a dyn Fn() -> Option<PathBuf>,
    /// The rustup command that installs it.
    pub rustup: &'a str,
    /// The conda-forge package, with its version.
    pub conda: &'a str,
    /// The wanted file or directory inside that package.
    pub inside: &'a str,
}

impl RustPart<'_> {
    /// Where it is, once it is installed.
    pub fn path(&self) -> Result<PathBuf> {
        let _one_at_a_time = RUSTUP.lock();
        let prefix = work_dir("tools")?.join(self.conda.replace('=', "-"));
        let from_conda = || Some(prefix.join(self.inside)).filter(|path| path.exists());
        if let Some(path) = (self.find)().or_else(from_conda) {
            return Ok(path);
        }
        consent(self.name)?;
        // Where there is no network, rustup's retries only lose time.
        if let Err(rustup) = command(self.rustup).env("RUSTUP_MAX_RETRIES", "0").read() {
            conda(self.conda, &prefix).with_context(|| format!("{rustup:#}\nand then"))?;
        }
        (self.find)().or_else(from_conda).with_context(|| format!("cannot find {}", self.name))
    }
}

fn conda(package: &str, prefix: &Path) -> Result<()> {
    let mut create = command("micromamba create --yes --quiet --channel conda-forge --prefix");
    create.arg(prefix).arg(package).read().map(drop)
}
