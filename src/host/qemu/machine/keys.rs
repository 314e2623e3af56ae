//! Sends key presses to the guest through QMP.

use super::{Machine, POLL_INTERVAL};
use crate::{
    keyboard::Key,
    qemu::{
        Error,
        host::{
            process::{EXIT_TIMEOUT, Process},
            qmp::Qmp,
        },
        lock,
    },
};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{format, string::String, thread, vec::Vec};

/// How long each key stays down, and then up. Faster typing could overflow the keyboard's 16-byte
/// buffer in a slow guest.
pub(super) const KEY_TIME: Duration = Duration::from_millis(15);

impl Machine {
    /// Presses or releases a key.
    ///
    /// # Errors
    /// If QEMU has exited or the guest is paused. The same applies to `press` and `type_text`. A
    /// key that makes the guest exit QEMU is not an error.
    pub fn set_key(&self, key: Key, pressed: bool) -> Result<(), Error> {
        self.send_input(&key_event(key, pressed))
    }

    /// Presses keys together, such as Ctrl and C, and releases them.
    pub fn press(&self, keys: &[Key]) -> Result<(), Error> {
        self.press_and_release(keys, Self::set_key)
    }

    /// Presses keys or buttons together through `set`, and releases them.
    pub(super) fn press_and_release<T: Copy>(
        &self,
        keys: &[T],
        set: fn(&Self, T, bool) -> Result<(), Error>,
    ) -> Result<(), Error> {
        keys.iter().try_for_each(|&key| set(self, key, true))?;
        thread::sleep(KEY_TIME);
        let released = keys.iter().rev().try_for_each(|&key| set(self, key, false));
        thread::sleep(KEY_TIME);
        // The key may be what ended the guest.
        match released {
            Err(Error::Ended { .. }) => Ok(()),
            other => other,
        }
    }

    /// Sends input events, which are JSON objects with commas between them.
    pub(super) fn send_input(&self, events: &str) -> Result<(), Error> {
        if !self.shared.started.load(SeqCst) {
            return Err(Error::Protocol("it has not started the guest yet".into()));
        }
        send_events(&self.shared.process, &mut lock(&self.shared.qmp), events)
    }

    /// Types `text` on a US keyboard, with Enter for a line feed. If any character has no key,
    /// nothing is typed.
    pub fn type_text(&self, text: &str) -> Result<(), Error> {
        let key = |character| Key::for_char(character).ok_or(Error::NoKey(character));
        for (key, shifted) in text.chars().map(key).collect::<Result<Vec<_>, _>>()? {
            if shifted { self.press(&[Key::SHIFT, key])? } else { self.press(&[key])? }
        }
        Ok(())
    }
}

fn key_event(key: Key, pressed: bool) -> String {
    let key = format!(r#"{{"type": "number", "data": {}}}"#, key.scan_code());
    format!(r#"{{"type": "key", "data": {{"down": {pressed}, "key": {key}}}}}"#)
}

fn send_events(process: &Process, qmp: &mut Qmp, events: &str) -> Result<(), Error> {
    let events = format!(r#""events": [{events}]"#);
    let had_ended = qmp.is_closed();
    let Err(error) = qmp.execute("input-send-event", &events) else { return Ok(()) };
    // A guest that has powered off refuses keys for a moment before QEMU ends.
    let is_closed = qmp.is_closed();
    match process.wait(if is_closed { EXIT_TIMEOUT } else { 5 * POLL_INTERVAL }) {
        // The guest can act on the key before QEMU has answered.
        Some(_) if is_closed && !had_ended => Ok(()),
        Some(status) => Err(process.exit_error(status)),
        None => Err(error),
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use std::process::Command;

    /// Stands in for a QEMU that takes one request, hangs up without an answer, and is slow to end.
    fn qemu_that_exits_on_a_key() -> Result<(Process, Qmp), Error> {
        let mut command = Command::new("bash");
        command.args(["-c", "fd=${1##*=}; read -u $fd; exec {fd}<&-; sleep 0.3; exit 55"]);
        let qmp = Qmp::attach(&mut command)?;
        Ok((Process::start(command, false)?, qmp))
    }

    #[test]
    fn the_key_that_ends_the_guest_is_no_error_but_the_next_one_is() {
        let (process, mut qmp) = qemu_that_exits_on_a_key().unwrap();
        send_events(&process, &mut qmp, &key_event(Key::ESCAPE, true)).unwrap();
        let next = send_events(&process, &mut qmp, &key_event(Key::ESCAPE, false));
        assert!(matches!(next, Err(Error::Ended { status, .. }) if status.code() == Some(55)));
    }
}
