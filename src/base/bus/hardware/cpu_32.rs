//! Port and interrupt instructions for 32-bit x86, which the `x86_64` crate does not support. To
//! call any of them, the processor must have I/O privilege.

use crate::bus::{Interrupts, Port};
use core::arch::asm;

/// The interrupt flag in EFLAGS.
const INTERRUPT_FLAG: u32 = 1 << 9;

pub(super) unsafe fn in8(port: Port) -> u8 {
    let value;
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe {
        asm!("in al, dx", out("al") value, in("dx") port.0, options(nostack, preserves_flags))
    };
    value
}

pub(super) unsafe fn out8(port: Port, value: u8) {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe {
        asm!("out dx, al", in("dx") port.0, in("al") value, options(nostack, preserves_flags))
    };
}

pub(super) unsafe fn in16(port: Port) -> u16 {
    let value;
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe {
        asm!("in ax, dx", out("ax") value, in("dx") port.0, options(nostack, preserves_flags))
    };
    value
}

pub(super) unsafe fn out16(port: Port, value: u16) {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe {
        asm!("out dx, ax", in("dx") port.0, in("ax") value, options(nostack, preserves_flags))
    };
}

pub(super) unsafe fn in32(port: Port) -> u32 {
    let value;
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe {
        asm!("in eax, dx", out("eax") value, in("dx") port.0, options(nostack, preserves_flags))
    };
    value
}

pub(super) unsafe fn out32(port: Port, value: u32) {
    // SAFETY: the caller has I/O privilege and is responsible for the port.
    unsafe {
        asm!("out dx, eax", in("dx") port.0, in("eax") value, options(nostack, preserves_flags))
    };
}

pub(super) unsafe fn hold_interrupts() -> Interrupts {
    let flags: u32;
    // SAFETY: the caller has I/O privilege, and the stack is left as it was found.
    unsafe { asm!("pushfd", "pop {}", "cli", out(reg) flags) };
    if flags & INTERRUPT_FLAG == 0 { Interrupts::Disabled } else { Interrupts::Enabled }
}

pub(super) unsafe fn enable_interrupts() {
    // SAFETY: the caller has I/O privilege, and interrupts were enabled before it disabled them.
    unsafe { asm!("sti", options(nostack)) };
}
