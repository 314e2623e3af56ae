//! The [`Bus`] implementation of [`Strict`]: runs the checks on each access, then passes it to the
//! card unchanged.

use super::{Inspector, Strict};
use crate::{
    bus::{Address, Bus, Interrupts, Port},
    units::Micros,
};

/// Slow chips need a pause between port accesses. A longer delay, of a few scan lines, is a sleep.
const MAX_PORT_PAUSE: Micros = Micros(100);

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    /// Checks a port access of one byte, or of two if `word`. `value` is `None` for a read.
    #[track_caller]
    fn check_port(&mut self, command: &'static str, port: Port, word: bool, value: Option<u16>) {
        let card = Inspector(&self.card);
        self.checker.log.begin_access(command, port.0.into(), value.map(u32::from));
        let bytes = value.map(u16::to_le_bytes);
        let low = card.route(port, bytes.map(|[low, _]| low), None);
        let high = word.then(|| card.route(port.next(), bytes.map(|[_, high]| high), Some(&low)));
        self.checker.events = [Some(low), high];
        for event in [Some(low), high].iter().flatten() {
            self.checker.check_port(card, event);
        }
        self.checker.log.end_access();
    }

    /// Checks an access to `len` bytes of video memory. `written` returns the byte at each position of a
    /// write, and is `None` for a read.
    #[track_caller]
    fn check_memory(
        &mut self,
        command: &'static str,
        (at, len): (Address, u32),
        operand: Option<u32>,
        written: Option<&dyn Fn(usize) -> u8>,
    ) {
        let (card, checker) = (Inspector(&self.card), &mut self.checker);
        checker.check_settled(card);
        checker.log.begin_access(command, at.0, operand);
        let character = written.filter(|_| len <= 2).map(|byte| byte(0));
        checker.detect_bios(|bios, now| bios.note_memory(at, character, now));
        if written.is_some() && at >= Address::COLOR {
            checker.history.wrote_color_text = true;
        }
        checker.events = [None; 2];
        checker.flip_flop.note_memory_access();
        let log = &mut checker.log;
        checker.ports.report_pending(log);
        match (checker.window.check(card, at, len, written.is_some(), log), written) {
            (Some(range), Some(byte)) => {
                let byte = |to: Address| byte((to.0 - at.0) as usize);
                checker.history.note_memory_write(card, &range, byte, log);
                checker.latches.check_write(card, range, byte, log)
            }
            (Some(range), None) => {
                checker.harm.self_test.note_memory_read(card, len);
                checker.history.read_back.note_read(card, &range);
                checker.latches.check_read(card, range, log);
            }
            (None, _) => {}
        }
        log.end_access();
    }

    #[track_caller]
    fn check_write(&mut self, command: &'static str, at: Address, bytes: &[u8], operand: u32) {
        let byte = |position: usize| bytes.get(position).copied().unwrap_or(0);
        self.check_memory(command, (at, length(bytes)), Some(operand), Some(&byte));
    }
}

fn length(bytes: &[u8]) -> u32 {
    bytes.len().try_into().unwrap_or(u32::MAX)
}

macro_rules! memory_accesses {
    ($($read:ident $write:ident $Value:ty, $suffix:literal;)+) => {$(
        #[track_caller]
        fn $read(&mut self, at: Address) -> $Value {
            self.check_memory(concat!("read", $suffix), (at, <$Value>::BITS / 8), None, None);
            self.card.$read(at)
        }

        #[track_caller]
        fn $write(&mut self, at: Address, value: $Value) {
            self.check_write(concat!("write", $suffix), at, &value.to_le_bytes(), value.into());
            self.card.$write(at, value);
        }
    )+};
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Bus for Strict<M> {
    #[track_caller]
    fn in8(&mut self, port: Port) -> u8 {
        self.check_port("inb", port, false, None);
        self.card.in8(port)
    }

    #[track_caller]
    fn in16(&mut self, port: Port) -> u16 {
        self.check_port("inw", port, true, None);
        self.card.in16(port)
    }

    #[track_caller]
    fn out8(&mut self, port: Port, value: u8) {
        self.check_port("outb", port, false, Some(value.into()));
        self.card.out8(port, value);
    }

    #[track_caller]
    fn out16(&mut self, port: Port, value: u16) {
        self.check_port("outw", port, true, Some(value));
        self.card.out16(port, value);
    }

    memory_accesses! {
        read8 write8 u8, "b";
        read16 write16 u16, "w";
        read32 write32 u32, "l";
    }

    #[track_caller]
    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        self.check_memory("read", (at, length(bytes)), Some(length(bytes)), None);
        self.card.read_bytes(at, bytes);
    }

    #[track_caller]
    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        self.check_write("write", at, bytes, length(bytes));
        self.card.write_bytes(at, bytes);
    }

    #[track_caller]
    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.check_memory("memset", (at, len), Some(len), Some(&|_| value));
        self.card.fill(at, len, value);
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        if time > MAX_PORT_PAUSE {
            self.checker.check_settled(Inspector(&self.card));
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
