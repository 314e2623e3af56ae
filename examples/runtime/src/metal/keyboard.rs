//! The 8042 keyboard controller, polled.

use super::{hardware, mouse};
use crate::Key;
use chips_vga::bus::{Bus, Port};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(super) const DATA: Port = Port(0x60);
pub(super) const STATUS: Port = Port(0x64);
pub(super) const OUTPUT_FULL: u8 = 0x01;
pub(super) const INPUT_FULL: u8 = 0x02;
pub(super) const FROM_MOUSE: u8 = 0x20;

/// The characters of scan code set 1, with a zero where a key has none.
const CHARACTERS: &[u8] = b"\0\x001234567890-=\0\0qwertyuiop[]\0\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
const SHIFTED: &[u8] = b"\0\0!@#$%^&*()_+\0\0QWERTYUIOP{}\0\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";

/// Comes before the code of a key that the first PCs lacked.
const EXTENDED: u8 = 0xE0;
const RELEASED: u8 = 0x80;
const LEFT_SHIFT: u8 = 0x2A;
const RIGHT_SHIFT: u8 = 0x36;
const ALT: u8 = 0x38;
const F1: u8 = 0x3B;
const F10: u8 = 0x44;

static AFTER_EXTENDED: AtomicBool = AtomicBool::new(false);
static SHIFT_IS_DOWN: AtomicBool = AtomicBool::new(false);
static ALT_IS_DOWN: AtomicBool = AtomicBool::new(false);

/// The next key that was pressed, if there is one. It does not wait.
pub fn key() -> Option<Key> {
    let mut bus = hardware();
    let status = bus.in8(STATUS);
    if status & OUTPUT_FULL == 0 || status & FROM_MOUSE != 0 && mouse::is_on() {
        return None;
    }
    let code = bus.in8(DATA);
    // An AT has no mouse port, and sets this bit only for a fault. A missing controller reads FFh.
    if status & FROM_MOUSE != 0 {
        return None;
    }
    let is_extended = AFTER_EXTENDED.swap(code == EXTENDED, Relaxed);
    match code & !RELEASED {
        // The grey keys wrap themselves in an extended Shift that nobody pressed.
        LEFT_SHIFT | RIGHT_SHIFT if !is_extended => SHIFT_IS_DOWN.store(code < RELEASED, Relaxed),
        ALT => ALT_IS_DOWN.store(code < RELEASED, Relaxed),
        _ => {}
    }
    let characters = if SHIFT_IS_DOWN.load(Relaxed) { SHIFTED } else { CHARACTERS };
    // Releases and the prefix have bit 7 set, and so match nothing.
    Some(match code {
        0x01 => Key::Escape,
        0x0E => Key::Backspace,
        0x0F => Key::Tab,
        0x1C => Key::Enter,
        F1..=F10 if ALT_IS_DOWN.load(Relaxed) => Key::AltFunction(code - F1 + 1),
        0x47 => Key::Home,
        0x48 => Key::Up,
        0x49 => Key::PageUp,
        0x4B => Key::Left,
        0x4D => Key::Right,
        0x4F => Key::End,
        0x50 => Key::Down,
        0x51 => Key::PageDown,
        0x53 => Key::Delete,
        _ => Key::Char(char::from(*characters.get(usize::from(code)).filter(|&&c| c != 0)?)),
    })
}
