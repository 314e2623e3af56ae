//! With `--window`: the example runs in real time on a thread of its own, and has a keyboard.

use super::video::{presented, with_card};
use crate::{Key, keyboard::Keyboard};
use chips_vga::{keyboard, window::Window};
use std::{
    collections::VecDeque,
    sync::{Mutex, MutexGuard, OnceLock},
    thread,
    time::{Duration, Instant},
};

const TICK: Duration = Duration::from_millis(15);
/// How far the card's time may stray from the wall clock's.
const SLACK: Duration = Duration::from_millis(4);
/// How long a look at an idle keyboard takes, so that a wait for a key leaves the host idle.
const KEY_POLL: Duration = Duration::from_millis(1);

struct Live {
    keys: VecDeque<Key>,
    /// The moment at which the card's time was 0.
    epoch: Instant,
}

static LIVE: OnceLock<Mutex<Live>> = OnceLock::new();

fn live() -> Option<MutexGuard<'static, Live>> {
    LIVE.get().map(|live| live.lock().expect("no holder panics"))
}

pub fn is_on() -> bool {
    LIVE.get().is_some()
}

/// Shows the example until it fails or the window is closed.
pub fn attend(mut window: Window, run: fn() -> crate::Result) -> crate::Result {
    LIVE.get_or_init(|| Mutex::new(Live { keys: VecDeque::new(), epoch: Instant::now() }));
    let mut example = Some(thread::spawn(move || {
        run()?;
        // The last screen stays, and its cursor blinks.
        loop {
            key();
        }
    }));
    let mut keyboard = Keyboard::new();
    while window.is_open() {
        if let Some(failed) = example.take_if(|example| example.is_finished()) {
            return failed.join().unwrap_or_else(|_| Err("the example panicked".into()));
        }
        window.show(&presented().unwrap_or_else(|| with_card(|card| card.clone()).next_frame()))?;
        let bytes = window.take_keys().into_iter().flat_map(|it| scan_codes(it.key, it.pressed));
        live().expect("it is set").keys.extend(bytes.filter_map(|byte| keyboard.decode(byte)));
        thread::sleep(TICK);
    }
    Ok(())
}

/// Holds the example back while the card's time is ahead of the wall clock's.
pub fn keep_pace(elapsed: Duration) {
    let Some(mut live) = live() else { return };
    let real = live.epoch.elapsed();
    // Time that a slow host has lost is not made up.
    live.epoch += real.saturating_sub(elapsed + 10 * SLACK);
    drop(live);
    if elapsed > real + SLACK {
        thread::sleep(elapsed - real);
    }
}

pub fn key() -> Option<Key> {
    let key = live()?.keys.pop_front();
    if key.is_none() {
        with_card(|card| card.advance(KEY_POLL));
    }
    key
}

/// The bytes that a PC's keyboard sends for this key.
fn scan_codes(key: keyboard::Key, is_pressed: bool) -> impl Iterator<Item = u8> {
    const EXTENDED: u8 = 0xE0;
    // It stands for the prefix in `scan_code`, and for a release in what is sent.
    const HIGH_BIT: u8 = 0x80;
    let code = key.scan_code();
    let last = if is_pressed { code & !HIGH_BIT } else { code | HIGH_BIT };
    (code & HIGH_BIT != 0).then_some(EXTENDED).into_iter().chain([last])
}
