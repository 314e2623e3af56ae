//! [`Strict`] as a bus: each access is looked at, then passed on whole.

use super::{Strict, inspector::Inspector};
use crate::{
    bus::{Address, Bus, Interrupts, Port},
    units::Micros,
};
use core::panic::Location;

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    #[track_caller]
    fn watch_port(&mut self, verb: &'static str, port: Port, word: bool, value: Option<u16>) {
        let card = Inspector(&self.card);
        self.watch.log.called_from(Location::caller());
        self.watch.log.begin(verb, port.0.into(), value.map(u32::from));
        let low = card.route(port, value.map(|value| value as u8), None);
        let high = value.map(|value| (value >> 8) as u8);
        let high = word.then(|| card.route(port.next(), high, Some(&low)));
        self.watch.events = [Some(low), high];
        for event in [Some(low), high].iter().flatten() {
            self.watch.port(card, event);
        }
        self.watch.log.end();
    }

    /// `written` gives each byte of a write by its place in the run.
    #[track_caller]
    fn watch_memory(
        &mut self,
        verb: &'static str,
        (at, len): (Address, u32),
        operand: Option<u32>,
        written: Option<&dyn Fn(usize) -> u8>,
    ) {
        let (card, watch) = (Inspector(&self.card), &mut self.watch);
        watch.judge_if_changed(card);
        watch.log.called_from(Location::caller());
        watch.log.begin(verb, at.0, operand);
        watch.follow_bios(at, len, written.map(|byte| byte(0)));
        watch.history.aimed_at_text |= written.is_some() && at >= Address::COLOR;
        watch.events = [None; 2];
        watch.attribute.interrupt();
        let log = &mut watch.log;
        watch.ports.interrupt(log);
        match (watch.window.check(card, at, len, written.is_some(), log), written) {
            (Some(run), Some(byte)) => {
                let byte = |to: Address| byte((to.0 - at.0) as usize);
                watch.history.memory(card, &run, byte, log);
                watch.latches.write(card, run, byte, log)
            }
            (Some(run), None) => {
                watch.display.self_test.note_memory_read(card, len);
                watch.history.read_back.read(card, &run);
                watch.latches.read(card, run, log);
            }
            (None, _) => {}
        }
        log.end();
    }

    #[track_caller]
    fn watch_write(&mut self, verb: &'static str, at: Address, bytes: &[u8], operand: u32) {
        let byte = |place: usize| bytes.get(place).copied().unwrap_or(0);
        self.watch_memory(verb, (at, length(bytes)), Some(operand), Some(&byte));
    }
}

fn length(bytes: &[u8]) -> u32 {
    bytes.len().try_into().unwrap_or(u32::MAX)
}

macro_rules! memory_accesses {
    ($($read:ident $write:ident $Value:ty, $suffix:literal;)+) => {$(
        #[track_caller]
        fn $read(&mut self, at: Address) -> $Value {
            self.watch_memory(concat!("read", $suffix), (at, <$Value>::BITS / 8), None, None);
            self.card.$read(at)
        }

        #[track_caller]
        fn $write(&mut self, at: Address, value: $Value) {
            self.watch_write(concat!("write", $suffix), at, &value.to_le_bytes(), value.into());
            self.card.$write(at, value);
        }
    )+};
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Bus for Strict<M> {
    #[track_caller]
    fn in8(&mut self, port: Port) -> u8 {
        self.watch_port("inb", port, false, None);
        self.card.in8(port)
    }

    #[track_caller]
    fn in16(&mut self, port: Port) -> u16 {
        self.watch_port("inw", port, true, None);
        self.card.in16(port)
    }

    #[track_caller]
    fn out8(&mut self, port: Port, value: u8) {
        self.watch_port("outb", port, false, Some(value.into()));
        self.card.out8(port, value);
    }

    #[track_caller]
    fn out16(&mut self, port: Port, value: u16) {
        self.watch_port("outw", port, true, Some(value));
        self.card.out16(port, value);
    }

    memory_accesses! {
        read8 write8 u8, "b";
        read16 write16 u16, "w";
        read32 write32 u32, "l";
    }

    #[track_caller]
    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        self.watch_memory("read", (at, length(bytes)), Some(length(bytes)), None);
        self.card.read_bytes(at, bytes);
    }

    #[track_caller]
    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        self.watch_write("write", at, bytes, length(bytes));
        self.card.write_bytes(at, bytes);
    }

    #[track_caller]
    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.watch_memory("memset", (at, len), Some(len), Some(&|_| value));
        self.card.fill(at, len, value);
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        // A wait of less than a few scan lines is the pause that slow chips need between ports.
        if time > Micros(100) {
            self.watch.judge_if_changed(Inspector(&self.card));
        }
        self.card.delay(time);
    }

    fn hold_interrupts(&mut self) -> Interrupts {
        self.card.hold_interrupts()
    }

    fn restore_interrupts(&mut self, before: Interrupts) {
        self.card.restore_interrupts(before);
    }
}
