//! Starts the user's QEMU briefly without a machine, to learn its version, whether it has KVM, and
//! whether it supports the card.

use super::{
    command::UserCommand,
    json::{Json, Pick},
    process::{EXIT_TIMEOUT, Process},
    qmp::Qmp,
};
use crate::qemu::Error;
use core::time::Duration;
use std::{format, process::Stdio};

/// QEMU's PCI device that forwards its accesses to another process.
pub const PROXY_DEVICE: &str = "x-pci-proxy-dev";

pub struct Capabilities {
    /// Major and minor.
    pub version: (u64, u64),
    /// Whether the user's command runs under KVM.
    pub kvm: bool,
}

impl Capabilities {
    pub fn of(user: &UserCommand) -> Result<Self, Error> {
        let (mut command, name) = (user.without_machine(), user.program_name());
        command.arg("-nodefaults").stdin(Stdio::null()).stdout(Stdio::null());
        let mut qmp = Qmp::attach(&mut command)?;
        let process = Process::start(command, false)?;
        let answers = ask(&mut qmp);
        let _ = qmp.send("quit");
        // A program that has closed its monitor is about to exit, and its status explains more.
        let timeout = if qmp.is_closed() { EXIT_TIMEOUT } else { Duration::from_secs(2) };
        let ended = if answers.is_err() { process.wait(timeout) } else { None };
        let [version, kvm, machines, device] = answers.map_err(|error| match ended {
            Some(status) if !status.success() => process.exit_error(status),
            _ => Error::Unsuitable(format!("{name} does not answer as a QEMU does ({error})")),
        })?;

        let lists = |answer: &Json, name: &str| {
            answer.list("return").iter().any(|entry| entry.text("name").starts_with(name))
        };
        let version = (version.number("return/qemu/major"), version.number("return/qemu/minor"));
        if !lists(&device, "fd") {
            return Err(Error::Unsuitable(format!(
                "{name} {}.{} has no {PROXY_DEVICE}, which carries the card: it takes QEMU 6.0 or \
                 later, built with --enable-multiprocess as Debian's is",
                version.0, version.1
            )));
        }
        if !lists(&machines, "pc") {
            let cause =
                format!("{name} emulates no PC: use qemu-system-i386 or qemu-system-x86_64");
            return Err(Error::Unsuitable(cause));
        }
        Ok(Self { version, kvm: kvm.is_true("return/enabled") })
    }
}

fn ask(qmp: &mut Qmp) -> Result<[Json; 4], Error> {
    qmp.execute("qmp_capabilities", "")?;
    Ok([
        qmp.execute("query-version", "")?,
        qmp.execute("query-kvm", "")?,
        qmp.execute("query-machines", "")?,
        // Only success or failure matters. Listing all devices would load all of QEMU's modules.
        qmp.execute("device-list-properties", &format!(r#""typename": "{PROXY_DEVICE}""#))
            .unwrap_or(Json::Null),
    ])
}
