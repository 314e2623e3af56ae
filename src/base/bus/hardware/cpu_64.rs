//! Port and interrupt instructions for 64-bit x86. To call any of them, the processor must have I/O
//! privilege.

use crate::bus::{Interrupts, Port};
use x86_64::instructions::{
    interrupts,
    port::{PortRead, PortWrite},
};

pub(super) unsafe fn in8(port: Port) -> u8 {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe { u8::read_from_port(port.0) }
}

pub(super) unsafe fn out8(port: Port, value: u8) {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe { u8::write_to_port(port.0, value) }
}

pub(super) unsafe fn in16(port: Port) -> u16 {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe { u16::read_from_port(port.0) }
}

pub(super) unsafe fn out16(port: Port, value: u16) {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe { u16::write_to_port(port.0, value) }
}

pub(super) unsafe fn in32(port: Port) -> u32 {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe { u32::read_from_port(port.0) }
}

pub(super) unsafe fn out32(port: Port, value: u32) {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe { u32::write_to_port(port.0, value) }
}

pub(super) unsafe fn hold_interrupts() -> Interrupts {
    let enabled = interrupts::are_enabled();
    interrupts::disable();
    if enabled { Interrupts::Enabled } else { Interrupts::Disabled }
}

pub(super) unsafe fn enable_interrupts() {
    interrupts::enable();
}
