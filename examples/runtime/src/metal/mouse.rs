//! A PS/2 mouse on the keyboard controller, polled.

use super::hardware;
use super::keyboard::{DATA, FROM_MOUSE, INPUT_FULL, OUTPUT_FULL, STATUS};
use crate::Motion;
use chips_vga::bus::{Bus, Port};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Commands of the controller, and then of the mouse.
const ENABLE_MOUSE_PORT: u8 = 0xA8;
const SEND_TO_MOUSE: u8 = 0xD4;
const START_REPORTING: u8 = 0xF4;

/// Bits in the first of a packet's three bytes.
const LEFT_BUTTON: u8 = 0x01;
const ALWAYS_SET: u8 = 0x08;
const X_NEGATIVE: u8 = 0x10;
const Y_NEGATIVE: u8 = 0x20;

/// About a tenth of a second on an ISA bus.
const MAX_POLLS: u32 = 100_000;

static IS_ON: AtomicBool = AtomicBool::new(false);

/// Whether the mouse's bytes are wanted, so that the keyboard must leave them alone.
pub(super) fn is_on() -> bool {
    IS_ON.load(Relaxed)
}

/// What the mouse has done since the last call, if anything. The first call turns it on.
pub fn mouse() -> Option<Motion> {
    if !IS_ON.swap(true, Relaxed) {
        send(STATUS, ENABLE_MOUSE_PORT);
        send(STATUS, SEND_TO_MOUSE);
        send(DATA, START_REPORTING);
        let _acknowledgement = receive(MAX_POLLS);
    }
    let flags = receive(1).filter(|flags| flags & ALWAYS_SET != 0)?;
    let distance = |low: u8, sign| i32::from(low) - if flags & sign != 0 { 256 } else { 0 };
    let right = distance(receive(MAX_POLLS)?, X_NEGATIVE);
    let up = distance(receive(MAX_POLLS)?, Y_NEGATIVE);
    Some(Motion { right, down: -up, is_pressed: flags & LEFT_BUTTON != 0 })
}

fn send(port: Port, value: u8) {
    if (0..MAX_POLLS).any(|_| hardware().in8(STATUS) & INPUT_FULL == 0) {
        hardware().out8(port, value);
    }
}

fn receive(polls: u32) -> Option<u8> {
    let is_ready =
        |_| hardware().in8(STATUS) & (OUTPUT_FULL | FROM_MOUSE) == OUTPUT_FULL | FROM_MOUSE;
    (0..polls).any(is_ready).then(|| hardware().in8(DATA))
}
