//! The serial ports, at 115200 baud, 8 data bits, no parity and 1 stop bit.

use super::{hardware, unattended};
use chips_vga::bus::{Bus, Port};
use core::fmt;

/// Text on the first serial port.
#[derive(Clone, Copy, Debug)]
pub struct Serial;

impl fmt::Write for Serial {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            if byte == b'\n' {
                Uart::TEXT.send(b"\r");
            }
            Uart::TEXT.send(&[byte]);
        }
        Ok(())
    }
}

pub(super) fn init() {
    Uart::TEXT.init();
    if cfg!(feature = "defmt") {
        Uart::LOG.init();
    }
    if unattended() {
        Uart::CONTROL.init();
    }
}

/// An 8250 or any of its successors, by its first port.
#[derive(Clone, Copy)]
pub(super) struct Uart(u16);

impl Uart {
    /// COM1.
    const TEXT: Self = Self(0x3F8);
    /// COM2, for defmt.
    pub const LOG: Self = Self(0x2F8);
    /// COM3, over which an unattended kernel talks to `cargo xtask`.
    pub const CONTROL: Self = Self(0x3E8);

    const DATA: u16 = 0;
    const INTERRUPT_ENABLE: u16 = 1;
    const DIVISOR_LOW: u16 = 0;
    const DIVISOR_HIGH: u16 = 1;
    const LINE_CONTROL: u16 = 3;
    const MODEM_CONTROL: u16 = 4;
    const LINE_STATUS: u16 = 5;

    const RECEIVED: u8 = 0x01;
    const READY_TO_SEND: u8 = 0x20;

    /// Seconds on an ISA bus. A port that is not ready by then is broken, and loses the byte.
    const PATIENCE: u32 = 4_000_000;

    pub fn init(self) {
        for (register, value) in [
            (Self::LINE_CONTROL, 0x80), // shows the divisor
            (Self::DIVISOR_LOW, 1),
            (Self::DIVISOR_HIGH, 0),
            (Self::LINE_CONTROL, 0x03), // 8N1
            (Self::INTERRUPT_ENABLE, 0),
            (Self::MODEM_CONTROL, 0x03), // DTR and RTS
        ] {
            hardware().out8(self.port(register), value);
        }
    }

    pub fn send(self, bytes: &[u8]) {
        for &byte in bytes {
            if (0..Self::PATIENCE).any(|_| self.status() & Self::READY_TO_SEND != 0) {
                hardware().out8(self.port(Self::DATA), byte);
            }
        }
    }

    pub fn receive(self) -> Option<u8> {
        (self.status() & Self::RECEIVED != 0).then(|| hardware().in8(self.port(Self::DATA)))
    }

    fn status(self) -> u8 {
        hardware().in8(self.port(Self::LINE_STATUS))
    }

    fn port(self, register: u16) -> Port {
        Port(self.0 + register)
    }
}
