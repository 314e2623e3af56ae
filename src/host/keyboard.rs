//! Keys and mouse buttons, as the host window reports them and as they are sent to a QEMU guest.
//!
//! Needs the feature `qemu` or `window`.

/// A key, identified by its position on a US keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(u8);

/// The rows of character keys: the first key's scan code, then the row's characters without and
/// with Shift.
const ROWS: [(u8, &str, &str); 5] = [
    (0x02, "1234567890-=", "!@#$%^&*()_+"),
    (0x10, "qwertyuiop[]", "QWERTYUIOP{}"),
    (0x1E, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
    (0x2B, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
    (0x39, " ", ""),
];

macro_rules! named_keys {
    ($($KEY:ident $code:literal $name:literal,)+) => {
        impl Key {
            $(
                #[doc = concat!("The key named `", $name, "`.")]
                pub const $KEY: Self = Self($code);
            )+
        }

        const NAMES: &[(&str, Key)] = &[$(($name, Key::$KEY)),+];
    };
}

named_keys! {
    ESCAPE 0x01 "esc", BACKSPACE 0x0E "backspace", TAB 0x0F "tab", ENTER 0x1C "enter",
    SPACE 0x39 "space", CTRL 0x1D "ctrl", SHIFT 0x2A "shift", ALT 0x38 "alt",
    RIGHT_CTRL 0x9D "rightctrl", RIGHT_SHIFT 0x36 "rightshift", RIGHT_ALT 0xB8 "rightalt",
    CAPS_LOCK 0x3A "capslock", NUM_LOCK 0x45 "numlock", SCROLL_LOCK 0x46 "scrolllock",
    F1 0x3B "f1", F2 0x3C "f2", F3 0x3D "f3", F4 0x3E "f4", F5 0x3F "f5", F6 0x40 "f6",
    F7 0x41 "f7", F8 0x42 "f8", F9 0x43 "f9", F10 0x44 "f10", F11 0x57 "f11", F12 0x58 "f12",
    UP 0xC8 "up", DOWN 0xD0 "down", LEFT 0xCB "left", RIGHT 0xCD "right",
    HOME 0xC7 "home", END 0xCF "end", PAGE_UP 0xC9 "pageup", PAGE_DOWN 0xD1 "pagedown",
    INSERT 0xD2 "insert", DELETE 0xD3 "delete",
}

impl Key {
    /// The key with this code in scan code set 1. Bit 7 stands for the E0h prefix.
    pub const fn from_scan_code(code: u8) -> Self {
        Self(code)
    }

    /// The key's code in scan code set 1. Bit 7 stands for the E0h prefix.
    pub const fn scan_code(self) -> u8 {
        self.0
    }

    /// The key with this name in any letter case, such as `enter` or `F1`, or the key that types
    /// this single character.
    pub fn named(name: &str) -> Option<Self> {
        let mut characters = name.chars();
        if let (Some(character), None) = (characters.next(), characters.next()) {
            return Self::for_char(character).map(|(key, _)| key);
        }
        NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, key)| key)
    }

    /// The key that types `character`, and whether Shift is needed. A line feed is Enter.
    pub fn for_char(character: char) -> Option<(Self, bool)> {
        match character {
            '\n' => Some((Self::ENTER, false)),
            '\t' => Some((Self::TAB, false)),
            _ => ROWS.iter().find_map(|&(first, plain, shifted)| {
                let column = plain.find(character).or(shifted.find(character))?;
                Some((Self(first + column as u8), !plain.contains(character)))
            }),
        }
    }

    /// The character that the key types without Shift, if any.
    pub fn to_char(self) -> Option<char> {
        let in_row = |&(first, plain, _): &(u8, &str, &str)| {
            plain.chars().nth(self.0.checked_sub(first)?.into())
        };
        ROWS.iter().find_map(in_row)
    }
}

/// A button of the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Button {
    /// The left button.
    Left,
    /// The middle button.
    Middle,
    /// The right button.
    Right,
}

impl Button {
    /// All three, from left to right.
    pub const ALL: [Self; 3] = [Self::Left, Self::Middle, Self::Right];

    /// `left`, `middle` or `right`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Middle => "middle",
            Self::Right => "right",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_printable_character_has_a_key() {
        for character in ' '..='~' {
            let (key, shifted) = Key::for_char(character).unwrap();
            assert_eq!(key.to_char() == Some(character), !shifted, "{character}");
        }
        assert_eq!(Key::for_char('?'), Some((Key(0x35), true)));
        assert_eq!(Key::for_char('é'), None);
        assert_eq!([Key::named("F1"), Key::named("c")], [Some(Key(0x3B)), Some(Key(0x2E))]);
    }
}
