//! The keyboard and the mouse, polled.

use super::{
    hardware,
    ps2::{self, Device},
};
use crate::{Key, Motion, keyboard::Keyboard, mouse::Mouse};

/// The scan code of Num Lock.
const NUM_LOCK: u8 = 0x45;

/// Each is made when it is first used.
struct Decoders {
    keyboard: Option<Keyboard>,
    mouse: Option<Mouse>,
}

fn with_decoders<T>(work: impl FnOnce(&mut Decoders) -> T) -> T {
    static mut DECODERS: Decoders = Decoders { keyboard: None, mouse: None };
    let decoders = &raw mut DECODERS;
    // SAFETY: one processor runs, with interrupts off, and neither caller's `work` calls this.
    work(unsafe { &mut *decoders })
}

/// The next key that was pressed, if there is one. It does not wait.
pub fn key() -> Option<Key> {
    with_decoders(|Decoders { keyboard, mouse }| match ps2::sender(&mut hardware())? {
        Device::Keyboard => {
            keyboard.get_or_insert_with(without_num_lock).decode(ps2::read(&mut hardware()))
        }
        Device::Mouse if mouse.is_some() => None,
        // An AT has no mouse port, and sets that bit only for a fault. A missing controller reads
        // FFh.
        Device::Mouse => {
            ps2::read(&mut hardware());
            None
        }
    })
}

/// An AT's keyboard has its arrows only on the number pad.
fn without_num_lock() -> Keyboard {
    let mut keyboard = Keyboard::new();
    keyboard.decode(NUM_LOCK);
    keyboard
}

/// What the mouse has done since the last call, if anything. The first call turns it on.
pub fn mouse() -> Option<Motion> {
    with_decoders(|Decoders { mouse, .. }| {
        let mouse = mouse.get_or_insert_with(|| {
            ps2::enable_mouse(&mut hardware());
            Mouse::new()
        });
        ps2::sender(&mut hardware()).filter(|&device| device == Device::Mouse)?;
        mouse.decode(ps2::read(&mut hardware()))
    })
}
