//! Explains accesses by register and field, and the mode that results.
//!
//! Needs the feature `std`. In the manual: [Why the picture is wrong](crate::manual::diagnosis).
//!
//! ```
//! use chips_vga::{Chip, bus::{Bus, Port}, decode::Decoder, testing};
//!
//! let mut card = Decoder::new(testing::emulator(Chip::Vga));
//! card.out16(Port(0x3C4), 0x0F02);
//! assert_eq!(card.take_lines(), ["SR02 <- 0F  MapMask { planes: 15 }"]);
//! assert!(card.summary().to_string().contains("Why is the screen black?"));
//! ```

mod access;

use crate::{
    bus::{Address, Bus, Interrupts, Port},
    diagnosis::Diagnosis,
    emu::Emulator,
    strict::{Finding, Strict, Work, inspector::Inspector},
    units::Micros,
};
use core::fmt;
use std::{format, string::String, vec::Vec};

/// An emulated card that says what each access does.
///
/// [Strict mode](crate::strict) runs along, and what it finds is among the lines. So is the place
/// where QEMU's BIOS ends.
#[derive(Clone, Debug)]
pub struct Decoder<M = Vec<u8>> {
    card: Strict<M>,
    lines: Vec<String>,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Decoder<M> {
    /// Explains what is done to a card from its present state on.
    pub fn new(card: Emulator<M>) -> Self {
        Self { card: Strict::new(card).with_bios_apart(), lines: Vec::new() }
    }

    /// The card.
    pub fn emulator(&self) -> &Emulator<M> {
        self.card.emulator()
    }

    /// The card, to let time pass. Accesses that are made through this are not explained.
    pub fn emulator_mut(&mut self) -> &mut Emulator<M> {
        self.card.emulator_mut()
    }

    /// Names the line of a trace that the next accesses come from, for the summary.
    pub fn set_line(&mut self, line: u64) {
        self.card.set_line(line);
    }

    /// Stops explaining.
    pub fn release(self) -> Emulator<M> {
        self.card.release()
    }

    /// The explanations since the last call. They pile up until they are taken.
    pub fn take_lines(&mut self) -> Vec<String> {
        let findings = self.card.take_all_findings();
        self.lines.extend(findings.iter().map(warning));
        core::mem::take(&mut self.lines)
    }

    /// The card's present mode and timing, and why the picture is missing or may be wrong.
    pub fn summary(&self) -> impl fmt::Display + use<M> {
        self.diagnosis()
    }

    /// The summary, part by part.
    pub fn diagnosis(&self) -> Diagnosis {
        self.card.diagnosis()
    }

    fn say(&mut self, line: String) {
        let findings = self.card.take_all_findings();
        self.lines.push(line);
        self.lines.extend(findings.iter().map(warning));
        self.lines.extend(self.card.take_bios_work().map(|work| match work {
            Work::Boot(_) => "---- the BIOS ends here; the warnings above are its own ----".into(),
            Work::ModeSet { lead_in, .. } => format!(
                "---- the BIOS has set this mode; the warnings since access {lead_in} may be its own ----"
            ),
        }));
    }

    fn say_port(&mut self, value: u16) {
        let line = access::port(Inspector(self.card.emulator()), self.card.events(), value);
        self.say(line);
    }

    fn say_memory(&mut self, write: bool, at: Address, len: usize) {
        let line = access::memory(Inspector(self.card.emulator()), write, at, len);
        self.say(line);
    }
}

fn warning(finding: &Finding) -> String {
    format!("warning: {finding}")
}

macro_rules! accesses {
    (ports $($in:ident $out:ident $Value:ty;)+) => {$(
        fn $in(&mut self, port: Port) -> $Value {
            let value = self.card.$in(port);
            self.say_port(value.into());
            value
        }

        fn $out(&mut self, port: Port, value: $Value) {
            self.card.$out(port, value);
            self.say_port(value.into());
        }
    )+};
    (memory $($read:ident $write:ident $Value:ty;)+) => {$(
        fn $read(&mut self, at: Address) -> $Value {
            let value = self.card.$read(at);
            self.say_memory(false, at, size_of::<$Value>());
            value
        }

        fn $write(&mut self, at: Address, value: $Value) {
            self.card.$write(at, value);
            self.say_memory(true, at, size_of::<$Value>());
        }
    )+};
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Bus for Decoder<M> {
    accesses!(ports in8 out8 u8; in16 out16 u16;);
    accesses!(memory read8 write8 u8; read16 write16 u16; read32 write32 u32;);

    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        self.card.read_bytes(at, bytes);
        self.say_memory(false, at, bytes.len());
    }

    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        self.card.write_bytes(at, bytes);
        self.say_memory(true, at, bytes.len());
    }

    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.card.fill(at, len, value);
        self.say_memory(true, at, len as usize);
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        self.card.delay(time);
        self.say(format!("{} microseconds pass", time.0));
    }

    fn hold_interrupts(&mut self) -> Interrupts {
        self.card.hold_interrupts()
    }

    fn restore_interrupts(&mut self, before: Interrupts) {
        self.card.restore_interrupts(before);
    }
}
