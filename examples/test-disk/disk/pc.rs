//! What the tests need from the PC around the card.

use chips_vga::units::Micros;
use runtime::Key;

/// A timer and a keyboard.
pub trait Pc {
    /// Starts the timer from zero.
    fn restart_timer(&mut self);

    /// The time since then. It must be read at least every 50 ms.
    fn elapsed(&mut self) -> Micros;

    /// Whether anybody is at the keyboard.
    fn attended(&self) -> bool;

    /// The next key that was pressed, if there is one.
    fn key(&mut self) -> Option<Key>;

    /// Waits for a key, on a screen that is safe to leave showing. `None` ends the program.
    fn wait_for_ever(&mut self) -> Option<Key> {
        loop {
            if let Some(key) = self.key() {
                return Some(key);
            }
        }
    }
}

/// A timer that reads the same this many times has stopped.
const MAX_EQUAL_READINGS: u32 = 1_000_000;

pub fn timer_runs(pc: &mut dyn Pc) -> bool {
    pc.restart_timer();
    (0..MAX_EQUAL_READINGS).any(|_| pc.elapsed() != Micros(0))
}

/// Calls `poll` until it gives something, or `time` has passed, or the timer proves dead.
pub fn within<T>(
    pc: &mut dyn Pc,
    time: Micros,
    mut poll: impl FnMut(&mut dyn Pc) -> Option<T>,
) -> Option<T> {
    pc.restart_timer();
    let (mut last, mut equal) = (Micros(0), 0);
    while last < time && equal < MAX_EQUAL_READINGS {
        if let Some(found) = poll(pc) {
            return Some(found);
        }
        let now = pc.elapsed();
        (last, equal) = (now, if now == last { equal + 1 } else { 0 });
    }
    None
}

/// Waits at most `time` for one of the `wanted` keys.
pub fn wait_for_key(pc: &mut dyn Pc, time: Micros, wanted: fn(&Key) -> bool) -> Option<Key> {
    within(pc, time, |pc| pc.key().filter(wanted))
}
