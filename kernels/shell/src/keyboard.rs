//! Turns a keyboard's scan codes into keys.

// There are other layouts, such as `De105Key` and `Azerty`.
use pc_keyboard::layouts::Us104Key as Layout;
use pc_keyboard::{DecodedKey, HandleControl, KeyCode, PS2Keyboard, ScancodeSet1};

/// A key that was pressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "most are named as on the keyboard")]
pub enum Key {
    /// A letter, a digit, a space or a sign, after Shift and Caps Lock.
    Char(char),
    Enter,
    Escape,
    Tab,
    Backspace,
    Delete,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    PageUp,
    PageDown,
    /// Alt and one of F1 to F12, by its number.
    AltFunction(u8),
}

/// Knows the state of Shift and the like, and of a key whose code has several bytes.
pub struct Keyboard(PS2Keyboard<Layout, ScancodeSet1>);

impl Keyboard {
    /// Starts with Num Lock on.
    pub const fn new() -> Self {
        Self(PS2Keyboard::new(ScancodeSet1::new(), Layout, HandleControl::MapLettersToUnicode))
    }

    /// Takes the keyboard's next byte, and gives the key that it has pressed, if any.
    pub fn decode(&mut self, byte: u8) -> Option<Key> {
        let event = self.0.add_byte(byte).ok()??;
        Some(match self.0.process_keyevent(event)? {
            DecodedKey::Unicode('\n') => Key::Enter,
            DecodedKey::Unicode('\x1b') => Key::Escape,
            DecodedKey::Unicode('\t') => Key::Tab,
            DecodedKey::Unicode('\x08') => Key::Backspace,
            DecodedKey::Unicode('\x7f') => Key::Delete,
            // Ctrl+A to Ctrl+Z are the control characters 1 to 26.
            DecodedKey::Unicode(character) if character.is_control() => return None,
            DecodedKey::Unicode(character) => Key::Char(character),
            DecodedKey::RawKey(KeyCode::ArrowUp) => Key::Up,
            DecodedKey::RawKey(KeyCode::ArrowDown) => Key::Down,
            DecodedKey::RawKey(KeyCode::ArrowLeft) => Key::Left,
            DecodedKey::RawKey(KeyCode::ArrowRight) => Key::Right,
            DecodedKey::RawKey(KeyCode::Home) => Key::Home,
            DecodedKey::RawKey(KeyCode::End) => Key::End,
            DecodedKey::RawKey(KeyCode::PageUp) => Key::PageUp,
            DecodedKey::RawKey(KeyCode::PageDown) => Key::PageDown,
            DecodedKey::RawKey(code)
                if (KeyCode::F1..=KeyCode::F12).contains(&code)
                    && self.0.get_modifiers().is_alt() =>
            {
                Key::AltFunction(code as u8 - KeyCode::F1 as u8 + 1)
            }
            DecodedKey::RawKey(_) => return None,
        })
    }
}

impl Default for Keyboard {
    fn default() -> Self {
        Self::new()
    }
}
