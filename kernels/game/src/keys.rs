//! Which keys are down, from the keyboard's scan codes.

use pc_keyboard::{KeyCode, KeyEvent, KeyState, ScancodeSet, ScancodeSet1};

/// A flag for each [`KeyCode`].
type Flags = [bool; 256];

pub struct Keys {
    decoder: ScancodeSet1,
    held: Flags,
    /// Those that went down since the last frame, so that a very short tap counts too.
    tapped: Flags,
}

impl Default for Keys {
    fn default() -> Self {
        Self { decoder: ScancodeSet1::new(), held: [false; 256], tapped: [false; 256] }
    }
}

impl Keys {
    /// Takes the keyboard's next byte.
    pub fn decode(&mut self, byte: u8) {
        if let Ok(Some(KeyEvent { code, state })) = self.decoder.advance_state(byte) {
            self.set(code, state == KeyState::Down);
        }
    }

    /// Presses or releases a key.
    pub fn set(&mut self, key: KeyCode, is_down: bool) {
        self.held[key as usize] = is_down;
        self.tapped[key as usize] |= is_down;
    }

    pub fn is_down(&self, key: KeyCode) -> bool {
        self.held[key as usize] || self.tapped[key as usize]
    }

    /// Forgets the taps, once a frame has seen them.
    pub fn end_frame(&mut self) {
        self.tapped.fill(false);
    }
}
