//! Starts the user's QEMU briefly without a machine, to learn its version, whether it has KVM, and
//! whether it supports the card.

use super::{
    command::UserCommand,
    json::{Json, Lookup},
    process::{EXIT_TIMEOUT, Process, SHORT_EXIT_TIMEOUT},
    qmp::Qmp,
    qtest::QTEST_OBJECT,
};
use crate::qemu::{Error, direct::RAM_DEVICE};
use std::{format, process::Stdio};

/// QEMU's PCI device that forwards its accesses to another process.
pub const PROXY_DEVICE: &str = "x-pci-proxy-dev";

pub struct Capabilities {
    /// Major, minor and micro.
    pub version: [u64; 3],
    /// Whether the user's command runs under KVM.
    pub kvm: bool,
    pub has_qtest: bool,
    pub has_ram_device: bool,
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
        let timeout = if qmp.is_closed() { EXIT_TIMEOUT } else { SHORT_EXIT_TIMEOUT };
        let ended = if answers.is_err() { process.wait(timeout) } else { None };
        let [version, kvm, machines, device, ram_device, qtest] =
            answers.map_err(|error| match ended {
                Some(status) if !status.success() => process.exit_error(status),
                _ => Error::Unsuitable(format!("{name} does not answer as a QEMU does ({error})")),
            })?;

        let lists = |answer: &Json, name: &str| {
            answer.list("return").iter().any(|entry| entry.text("name").starts_with(name))
        };
        let version =
            ["major", "minor", "micro"].map(|part| version.at("return/qemu").number(part));
        if !lists(&device, "fd") {
            return Err(Error::Unsuitable(format!(
                "{name} {}.{} has no {PROXY_DEVICE}, which carries the card: it takes QEMU 6.0 or \
                 later, built with --enable-multiprocess as Debian's is",
                version[0], version[1]
            )));
        }
        if !lists(&machines, "pc") {
            let cause =
                format!("{name} emulates no PC: use qemu-system-i386 or qemu-system-x86_64");
            return Err(Error::Unsuitable(cause));
        }
        Ok(Self {
            version,
            kvm: kvm.is_true("return/enabled"),
            has_qtest: lists(&qtest, "chardev"),
            has_ram_device: lists(&ram_device, "memdev"),
        })
    }
}

fn ask(qmp: &mut Qmp) -> Result<[Json; 6], Error> {
    qmp.execute("qmp_capabilities", "")?;
    Ok([
        qmp.execute("query-version", "")?,
        qmp.execute("query-kvm", "")?,
        qmp.execute("query-machines", "")?,
        properties(qmp, "device-list-properties", PROXY_DEVICE),
        properties(qmp, "device-list-properties", RAM_DEVICE),
        properties(qmp, "qom-list-properties", QTEST_OBJECT),
    ])
}

/// The properties of a type, if QEMU has it. Listing all types would load all of QEMU's modules.
fn properties(qmp: &mut Qmp, command: &str, name: &str) -> Json {
    qmp.execute(command, &format!(r#""typename": "{name}""#)).unwrap_or(Json::Null)
}
