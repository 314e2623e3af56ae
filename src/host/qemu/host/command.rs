//! Parses the user's QEMU command line, and edits it so that the emulated card can be the display.

use super::{hmp::parse_hex, qtest::QTEST_OBJECT};
use crate::qemu::Error;
use std::{
    ffi::{OsStr, OsString},
    format,
    path::{Path, PathBuf},
    process::Command,
    string::{String, ToString},
    vec::Vec,
};

/// QEMU's options that take no value.
const FLAGS: &str = "S s alt-grab async-teardown ctrl-grab curses daemonize enable-fips enable-kvm \
    enable-sync-profile full-screen h help jitdump mem-prealloc no-acpi no-fd-bootchk no-hpet \
    no-quit no-reboot no-shutdown no-user-config nodefaults nographic old-param only-migratable \
    perfmap portrait preconfig sdl semihosting singlestep snapshot usb version win2k-hack \
    xen-attach xen-domid-restrict";

/// Devices that answer at the VGA's ports.
const VGA_DEVICES: &str = "VGA ati-vga cirrus-vga isa-cirrus-vga isa-vga qxl-vga vhost-user-vga \
    virtio-vga virtio-vga-gl vmware-svga";

/// Options that are incompatible with the card, each with the reason.
const REFUSED: [(&str, &str); 6] = [
    ("daemonize", "the card lives only as long as this program"),
    ("incoming", "the card cannot migrate"),
    ("loadvm", "QEMU's snapshots do not hold the card"),
    ("preconfig", "the machine must be complete at the start"),
    ("help", "it starts no machine"),
    ("version", "it starts no machine"),
];

/// An option and its value. A bare disk image has an empty name.
#[derive(Clone, Debug)]
struct Argument {
    name: String,
    value: Option<OsString>,
}

impl Argument {
    fn is(&self, name: &str) -> bool {
        self.name == name
    }

    /// The comma-separated parts of the value.
    fn parts(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.value.as_deref().and_then(OsStr::to_str).unwrap_or_default().split(',')
    }

    /// The value of `key=value`. If `implied` is set, the first part may omit `key=`.
    fn property(&self, key: &str, implied: bool) -> Option<&str> {
        let named = self.parts().rev().find_map(|part| part.strip_prefix(key)?.strip_prefix('='));
        let bare = |part: &&str| implied && !part.is_empty() && !part.contains('=');
        named.or(self.parts().next().filter(bare))
    }

    /// The VGA device that this option adds, if any.
    fn vga_device(&self) -> Option<&str> {
        let in_json = || {
            let text = self.value.as_deref()?.to_str().filter(|text| text.starts_with('{'))?;
            // Split at its quotes, `"driver":"VGA"` gives the key, a colon and the value.
            text.split('"').skip_while(|&word| word != "driver").nth(2)
        };
        let driver = in_json().or(self.property("driver", true))?;
        let is_vga = self.is("device") && VGA_DEVICES.split(' ').any(|name| name == driver);
        (is_vga || self.is("vga") && driver != "none").then_some(driver)
    }

    /// Maps each part of the value through `change`, and drops those that map to `None`.
    fn edit(&mut self, change: impl Fn(&str) -> Option<&str>) {
        if self.value.as_deref().is_some_and(|value| value.to_str().is_some()) {
            self.value = Some(self.parts().filter_map(change).collect::<Vec<_>>().join(",").into());
        }
    }
}

#[derive(Clone, Debug)]
pub struct UserCommand {
    /// The words before the options: any wrapper such as `nice`, and then the QEMU program.
    program: Vec<OsString>,
    arguments: Vec<Argument>,
    /// Messages that tell the user what was changed.
    pub notes: Vec<String>,
}

impl UserCommand {
    pub fn parse(words: &[OsString]) -> Result<Self, Error> {
        if words.is_empty() {
            return Err(Error::Unsuitable("the QEMU command is empty".into()));
        }
        let name = |word| Path::new(word).file_name().unwrap_or_default().to_string_lossy();
        let is_qemu = |word| name(word).starts_with("qemu-system") || name(word) == "qemu-kvm";
        let (program, rest) = words.split_at(words.iter().position(is_qemu).unwrap_or(0) + 1);
        let (mut rest, mut arguments) = (rest.iter().cloned(), Vec::new());
        while let Some(word) = rest.next() {
            let Some(name) = word.to_str().and_then(|word| word.strip_prefix('-')) else {
                arguments.push(Argument { name: String::new(), value: Some(word) });
                continue;
            };
            let name = name.strip_prefix('-').unwrap_or(name);
            if let Some((_, why)) = REFUSED.iter().find(|(refused, _)| *refused == name) {
                return Err(Error::Unsuitable(format!("leave out QEMU's -{name}: {why}")));
            }
            let missing = || Error::Unsuitable(format!("QEMU's -{name} needs a value"));
            let is_flag = FLAGS.split(' ').any(|flag| flag == name);
            let value = if is_flag { None } else { Some(rest.next().ok_or_else(missing)?) };
            arguments
                .push(Argument { name: if name == "M" { "machine" } else { name }.into(), value });
        }
        Ok(Self { program: program.into(), arguments, notes: Vec::new() })
    }

    pub fn has(&self, name: &str) -> bool {
        self.all(name).next().is_some()
    }

    fn all(&self, name: &str) -> impl DoubleEndedIterator<Item = &Argument> {
        self.arguments.iter().filter(move |argument| argument.is(name))
    }

    fn property(&self, name: &str, key: &str, implied: bool) -> Option<&str> {
        self.all(name).rev().find_map(|argument| argument.property(key, implied))
    }

    fn add(&mut self, name: &str, value: &str) {
        self.arguments.push(Argument { name: name.into(), value: Some(value.into()) });
    }

    fn edit(&mut self, name: &str, change: impl Fn(&str) -> Option<&str>) {
        let named = self.arguments.iter_mut().filter(|argument| argument.is(name));
        named.for_each(|argument| argument.edit(&change));
        // An option that has lost all its parts is dropped.
        self.arguments.retain(|argument| !argument.is(name) || argument.parts().ne([""]));
    }

    pub fn kernel(&self) -> Option<PathBuf> {
        self.all("kernel").next_back()?.value.clone().map(PathBuf::from)
    }

    pub fn machine(&self) -> &str {
        self.property("machine", "type", true).unwrap_or("pc")
    }

    pub fn has_several_processors(&self) -> bool {
        let several = |part: &str| part.rsplit('=').next() != Some("1");
        self.all("smp").flat_map(Argument::parts).any(several)
    }

    /// Whether a device is given this PCI slot by its `addr`.
    pub fn names_slot(&self, slot: u8) -> bool {
        let slot_of = |part: &str| {
            // Both `addr=0x19.0` and JSON's `"addr": "19.0"`.
            let value = part.split_once("addr")?.1.trim_start_matches(['=', '"', ':', ' ']);
            parse_hex(value.split(['.', '"']).next()?)
        };
        self.arguments.iter().flat_map(Argument::parts).any(|it| slot_of(it) == Some(slot.into()))
    }

    /// Whether QEMU is told to translate one instruction at a time.
    pub fn single_steps(&self) -> bool {
        self.has("singlestep") || self.property("accel", "one-insn-per-tb", false) == Some("on")
    }

    /// Whether the command has a qtest server, of which QEMU allows only one.
    pub fn has_qtest(&self) -> bool {
        let is_qtest = |object: &Argument| object.property("qom-type", true) == Some(QTEST_OBJECT);
        self.has("qtest") || self.all("object").any(is_qtest)
    }

    /// Whether QEMU shuts the guest down instead of resetting it.
    pub fn ends_at_reset(&self) -> bool {
        self.has("no-reboot") || self.property("action", "reboot", false) == Some("shutdown")
    }

    /// Whether QEMU keeps running after the guest has shut down.
    pub fn stays_after_end(&self) -> bool {
        self.has("no-shutdown") || self.property("action", "shutdown", false) == Some("pause")
    }

    /// Removes QEMU's own VGA and window, and ensures that the machine has a PCI bus.
    pub fn prepare_for_card(&mut self) -> Result<(), Error> {
        let is_vga = |argument: &Argument| argument.vga_device().is_some();
        for argument in &self.arguments {
            let note = |device| format!("the card takes the place of -{} {device}", argument.name);
            self.notes.extend(argument.vga_device().map(note));
        }
        let unwanted = ["vga", "display", "sdl", "curses", "full-screen"];
        self.arguments.retain(|argument| !is_vga(argument) && !unwanted.contains(&&*argument.name));
        // Adding our own monitors makes QEMU drop the default monitor of `-nographic`, and Ctrl-A X
        // with it. So ask for that one explicitly.
        let consoles = ["serial", "monitor", "mon", "qmp", "chardev", "nodefaults"];
        if self.has("nographic") && !consoles.iter().any(|name| self.has(name)) {
            self.add("serial", "mon:stdio");
        }
        self.add("vga", "none");
        self.add("display", "none");
        match self.machine() {
            "isapc" => {
                self.add("machine", "pc");
                if !self.has("cpu") {
                    self.add("cpu", "486");
                }
                self.notes.push("the card needs a PCI bus, so the machine is pc, not isapc".into());
                Ok(())
            }
            // Ubuntu's builds of QEMU have a PC machine of that name.
            name if name.starts_with("pc") || name.contains("q35") || name == "ubuntu" => Ok(()),
            name => Err(Error::Unsuitable(format!(
                "the card needs a PC with a PCI bus, which the machine {name} is not: use -M pc"
            ))),
        }
    }

    /// Replaces the chosen accelerator with single-threaded TCG emulation.
    pub fn emulate_in_one_thread(&mut self) {
        let chosen = self.all("accel").find(|accel| accel.property("accel", true) == Some("tcg"));
        let kept = chosen.into_iter().flat_map(Argument::parts);
        let kept = kept.filter(|part| !part.ends_with("tcg") && !part.starts_with("thread="));
        let accel = ["tcg", "thread=single"].into_iter().chain(kept).collect::<Vec<_>>().join(",");
        self.arguments.retain(|argument| !argument.is("accel") && !argument.is("enable-kvm"));
        self.edit("machine", |part| (!part.starts_with("accel=")).then_some(part));
        self.edit("cpu", |part| Some(if part == "host" { "max" } else { part }));
        self.add("accel", &accel);
    }

    pub fn program_name(&self) -> String {
        self.program.last().map(|name| name.display().to_string()).unwrap_or_default()
    }

    /// A command for querying QEMU: no machine, but the user's accelerator and firmware directories.
    pub fn without_machine(&self) -> Command {
        let mut bare = self.clone();
        bare.arguments.retain(|argument| ["accel", "enable-kvm", "L"].contains(&&*argument.name));
        let accel = self.property("machine", "accel", false).map(|names| format!(",accel={names}"));
        bare.add("machine", &format!("none{}", accel.unwrap_or_default()));
        bare.add("display", "none");
        bare.build()
    }

    pub fn build(&self) -> Command {
        let mut words = self.program.iter();
        let mut command = Command::new(words.next().cloned().unwrap_or_default());
        command.args(words);
        for Argument { name, value } in &self.arguments {
            if !name.is_empty() {
                command.arg(format!("-{name}"));
            }
            command.args(value);
        }
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<UserCommand, Error> {
        UserCommand::parse(&line.split(' ').map(OsString::from).collect::<Vec<_>>())
    }

    fn words(command: &Command) -> String {
        command.get_args().map(|word| word.to_str().unwrap()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn only_the_display_is_taken_out() {
        let line = "nice -n 5 qemu-system-i386 a.img -append -vga -S --vga std -device VGA,id=x \
                    -device {\"driver\":\"isa-vga\"} -device e1000 -display gtk -m 1G";
        let mut command = parse(line).unwrap();
        command.prepare_for_card().unwrap();
        assert_eq!(
            words(&command.build()),
            "-n 5 qemu-system-i386 a.img -append -vga -S -device e1000 -m 1G -vga none -display none"
        );
        assert_eq!(command.notes.len(), 3);
    }

    #[test]
    fn every_spelling_of_kvm_gives_way() {
        let mut command =
            parse("q -enable-kvm -M accel=kvm -M q35,accel=kvm:tcg -cpu host,+x").unwrap();
        assert!(words(&command.without_machine()).contains("-machine none,accel=kvm:tcg"));
        command.emulate_in_one_thread();
        assert_eq!(words(&command.build()), "-machine q35 -cpu max,+x -accel tcg,thread=single");
    }

    #[test]
    fn processors_are_counted() {
        for (smp, several) in
            [("1", false), ("cpus=1,cores=1", false), ("2", true), ("cores=4", true)]
        {
            assert_eq!(parse(&format!("q -smp {smp}")).unwrap().has_several_processors(), several);
        }
    }
}
