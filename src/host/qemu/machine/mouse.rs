//! Moves the guest's PS/2 mouse and presses its buttons, through QMP.

use super::{Machine, keys::KEY_TIME};
use crate::{keyboard::Button, qemu::Error};
use std::{format, thread};

/// The longest move that QEMU puts into one PS/2 packet. Its queue has room for only a few packets, so
/// a longer move is sent in steps, with pauses.
const MAX_STEP: i16 = 127;

impl Machine {
    /// Moves the mouse by this many counts, to the right and down. How far the pointer moves is up
    /// to the guest's driver.
    ///
    /// # Errors
    /// If QEMU has exited or the guest is paused. The same applies to `set_button` and `click`.
    pub fn move_mouse(&self, mut right: i16, mut down: i16) -> Result<(), Error> {
        let event =
            |axis, by| format!(r#"{{"type": "rel", "data": {{"axis": "{axis}", "value": {by}}}}}"#);
        loop {
            let [x, y] = [right, down].map(|left| left.clamp(-MAX_STEP, MAX_STEP));
            self.send_input(&format!("{}, {}", event('x', x), event('y', y)))?;
            (right, down) = (right - x, down - y);
            if (right, down) == (0, 0) {
                return Ok(());
            }
            thread::sleep(KEY_TIME);
        }
    }

    /// Presses or releases a button of the mouse.
    pub fn set_button(&self, button: Button, pressed: bool) -> Result<(), Error> {
        let name = button.name();
        self.send_input(&format!(
            r#"{{"type": "btn", "data": {{"down": {pressed}, "button": "{name}"}}}}"#
        ))
    }

    /// Presses a button of the mouse, and releases it.
    pub fn click(&self, button: Button) -> Result<(), Error> {
        self.press_and_release(&[button], Self::set_button)
    }
}
