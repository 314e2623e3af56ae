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
//! assert!(card.diagnosis().to_string().contains("Why is the screen black?"));
//! ```

mod access;

use crate::{
    bus::{Address, Bus, Interrupts, Port},
    diagnosis::Diagnosis,
    emu::Emulator,
    strict::{BiosActivity, Inspector, Strict},
    units::Micros,
};
use std::{format, string::String, vec::Vec};

/// An emulated card that describes each access in a line of text.
///
/// It is built on [strict mode](crate::strict), whose findings appear among the lines as warnings.
/// A line also marks where QEMU's BIOS ends.
#[derive(Clone, Debug)]
pub struct Decoder<M = Vec<u8>> {
    card: Strict<M>,
    lines: Vec<String>,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Decoder<M> {
    /// Starts describing the accesses to a card, in whatever state it is in.
    pub fn new(card: Emulator<M>) -> Self {
        Self { card: Strict::new(card).with_bios_detection(), lines: Vec::new() }
    }

    /// The card.
    pub fn emulator(&self) -> &Emulator<M> {
        self.card.emulator()
    }

    /// Sets the line of the trace that the following accesses come from, for the diagnosis.
    pub fn set_line(&mut self, line: u64) {
        self.card.set_line(line);
    }

    /// Gives the card back.
    pub fn release(self) -> Emulator<M> {
        self.card.release()
    }

    /// The lines since the last call. They accumulate until they are taken.
    pub fn take_lines(&mut self) -> Vec<String> {
        self.add_warnings();
        core::mem::take(&mut self.lines)
    }

    /// What the card shows now, and what is wrong or suspect about it.
    pub fn diagnosis(&self) -> Diagnosis {
        self.card.diagnosis()
    }

    fn add_warnings(&mut self) {
        let findings = self.card.take_all_findings();
        self.lines.extend(findings.iter().map(|finding| format!("warning: {finding}")));
    }

    /// Adds the line for an access, then its warnings, then a marker if the BIOS's work ends there.
    fn add_line(&mut self, line: String) {
        self.lines.push(line);
        self.add_warnings();
        self.lines.extend(self.card.take_bios_activity().map(|activity| match activity {
            BiosActivity::Boot(_) => "---- the BIOS ends here; the warnings above are its own ----".into(),
            BiosActivity::ModeSet { earliest, .. } => format!(
                "---- the BIOS has set this mode; the warnings since access {earliest} may be its own ----"
            ),
        }));
    }

    fn describe_port(&mut self, value: u16) {
        let line = access::port(Inspector(self.card.emulator()), self.card.events(), value);
        self.add_line(line);
    }

    fn describe_memory(&mut self, write: bool, at: Address, len: usize) {
        let line = access::memory(Inspector(self.card.emulator()), write, at, len);
        self.add_line(line);
    }
}

macro_rules! accesses {
    (ports $($in:ident $out:ident $Value:ty;)+) => {$(
        fn $in(&mut self, port: Port) -> $Value {
            let value = self.card.$in(port);
            self.describe_port(value.into());
            value
        }

        fn $out(&mut self, port: Port, value: $Value) {
            self.card.$out(port, value);
            self.describe_port(value.into());
        }
    )+};
    (memory $($read:ident $write:ident $Value:ty;)+) => {$(
        fn $read(&mut self, at: Address) -> $Value {
            let value = self.card.$read(at);
            self.describe_memory(false, at, size_of::<$Value>());
            value
        }

        fn $write(&mut self, at: Address, value: $Value) {
            self.card.$write(at, value);
            self.describe_memory(true, at, size_of::<$Value>());
        }
    )+};
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Bus for Decoder<M> {
    accesses!(ports in8 out8 u8; in16 out16 u16;);
    accesses!(memory read8 write8 u8; read16 write16 u16; read32 write32 u32;);

    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        self.card.read_bytes(at, bytes);
        self.describe_memory(false, at, bytes.len());
    }

    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        self.card.write_bytes(at, bytes);
        self.describe_memory(true, at, bytes.len());
    }

    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.card.fill(at, len, value);
        self.describe_memory(true, at, len as usize);
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        self.card.delay(time);
        self.add_line(format!("{} microseconds pass", time.0));
    }

    fn hold_interrupts(&mut self) -> Interrupts {
        self.card.hold_interrupts()
    }

    fn restore_interrupts(&mut self, before: Interrupts) {
        self.card.restore_interrupts(before);
    }
}
