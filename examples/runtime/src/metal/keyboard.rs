//! The 8042 keyboard controller, polled.

use super::hardware;
use crate::Key;
use chips_vga::bus::{Bus, Port};

pub(super) const DATA: Port = Port(0x60);
pub(super) const STATUS: Port = Port(0x64);
const OUTPUT_FULL: u8 = 0x01;
const FROM_MOUSE: u8 = 0x20;

/// The characters of scan code set 1, with a zero where a key has none.
const CHARACTERS: &[u8] = b"\0\x001234567890-=\0\0qwertyuiop[]\0\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";

/// The next key that was pressed, if there is one. It does not wait.
pub fn key() -> Option<Key> {
    let mut bus = hardware();
    let status = bus.in8(STATUS);
    if status & OUTPUT_FULL == 0 {
        return None;
    }
    let code = bus.in8(DATA);
    // An AT has no mouse port, and sets this bit only for a fault. A missing controller reads FFh.
    if status & FROM_MOUSE != 0 {
        return None;
    }
    // Releases and the E0h prefix have bit 7 set, and so match nothing.
    Some(match code {
        0x01 => Key::Escape,
        0x0E => Key::Backspace,
        0x0F => Key::Tab,
        0x1C => Key::Enter,
        0x48 => Key::Up,
        0x4B => Key::Left,
        0x4D => Key::Right,
        0x50 => Key::Down,
        _ => Key::Char(char::from(*CHARACTERS.get(usize::from(code)).filter(|&&c| c != 0)?)),
    })
}
