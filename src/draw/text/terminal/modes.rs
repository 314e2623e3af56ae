//! The terminal's modes, which programs set with `CSI h` and `CSI l`, and its tab stops.

use super::Encoding;

/// The keyboard and mouse modes that programs have set. Your input drivers should obey them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct InputModes {
    /// The arrow keys send `ESC O A` and so on, in place of `ESC [ A`.
    pub application_cursor_keys: bool,
    /// The keypad sends `ESC O` and a letter, in place of its digits.
    pub application_keypad: bool,
    /// Enter sends a line feed after its carriage return.
    pub new_line: bool,
    /// What the mouse sends.
    pub mouse: MouseReports,
}

/// Which mouse button events a program wants. Send each as `ESC [ M` and three bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum MouseReports {
    /// None.
    #[default]
    Off,
    /// Each press.
    Presses,
    /// Each press and release.
    PressesAndReleases,
}

pub(super) struct Modes {
    pub input: InputModes,
    pub utf8: bool,
    /// Bytes go through the active character set even in UTF-8, and most controls are glyphs.
    pub shows_controls: bool,
    /// Each byte is printed as if its top bit were set.
    pub upper_half: bool,
    pub insert: bool,
    pub wrap: bool,
    /// Rows count from the top of the scroll region, and the cursor stays in it.
    pub origin: bool,
    pub reverse_screen: bool,
    /// The cursor shows only if `CSI ? 25 h` has turned it on, and `CSI ? 1 c` has not set its size
    /// to none.
    pub cursor_on: bool,
    pub cursor_has_size: bool,
    pub bell: bool,
}

impl Modes {
    pub const fn of(encoding: Encoding) -> Self {
        Self {
            input: InputModes {
                application_cursor_keys: false,
                application_keypad: false,
                new_line: false,
                mouse: MouseReports::Off,
            },
            utf8: matches!(encoding, Encoding::Utf8),
            shows_controls: false,
            upper_half: false,
            insert: false,
            wrap: true,
            origin: false,
            reverse_screen: false,
            cursor_on: true,
            cursor_has_size: true,
            bell: true,
        }
    }
}

/// A bit for each of the first 1,024 columns.
pub(super) struct TabStops([u8; 128]);

impl TabStops {
    pub const EVERY_EIGHTH: Self = Self([1; 128]);
    pub const NONE: Self = Self([0; 128]);

    pub fn set(&mut self, column: u16) {
        if let Some(stops) = self.0.get_mut(usize::from(column / 8)) {
            *stops |= 1 << (column % 8);
        }
    }

    /// The first stop after `column`, or else `last`.
    pub fn next(&self, column: u16, last: u16) -> u16 {
        let is_set =
            |at: &u16| self.0.get(usize::from(at / 8)).is_some_and(|of| of >> (at % 8) & 1 != 0);
        (column + 1..last).find(is_set).unwrap_or(last)
    }
}
