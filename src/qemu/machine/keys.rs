//! The guest's keyboard.

use super::{Machine, TICK};
use crate::{
    keyboard::Key,
    qemu::{Error, lock},
};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{format, thread, vec::Vec};

/// How long a key is down, and then up. The keyboard holds only 16 bytes for a guest that is slow.
const KEY_TIME: Duration = Duration::from_millis(15);

impl Machine {
    /// Presses or releases a key.
    ///
    /// # Errors
    /// If QEMU has ended or the guest is stopped. That holds for each way to send keys.
    pub fn set_key(&self, key: Key, pressed: bool) -> Result<(), Error> {
        if !self.shared.started.load(SeqCst) {
            return Err(Error::Protocol("it has not started the guest yet".into()));
        }
        let key = format!(r#"{{"type": "number", "data": {}}}"#, key.scan_code());
        let events = format!(
            r#""events": [{{"type": "key", "data": {{"down": {pressed}, "key": {key}}}}}]"#
        );
        let sent = lock(&self.shared.qmp).execute("input-send-event", &events);
        let process = &self.shared.process;
        sent.map(drop)
            .map_err(|error| process.wait(5 * TICK).map_or(error, |status| process.ended(status)))
    }

    /// Presses keys together, such as Ctrl and C, and releases them.
    pub fn press(&self, keys: &[Key]) -> Result<(), Error> {
        keys.iter().try_for_each(|&key| self.set_key(key, true))?;
        thread::sleep(KEY_TIME);
        let released = keys.iter().rev().try_for_each(|&key| self.set_key(key, false));
        thread::sleep(KEY_TIME);
        // The key may be what ended the guest.
        released
            .or_else(|error| if matches!(error, Error::Ended { .. }) { Ok(()) } else { Err(error) })
    }

    /// Types on a US keyboard. A line feed is Enter. If a character has no key, none is typed.
    pub fn type_text(&self, text: &str) -> Result<(), Error> {
        let key = |character| Key::for_char(character).ok_or(Error::NoKey(character));
        text.chars().map(key).collect::<Result<Vec<_>, _>>()?.into_iter().try_for_each(
            |(key, shifted)| {
                if shifted { self.press(&[Key::SHIFT, key]) } else { self.press(&[key]) }
            },
        )
    }
}
