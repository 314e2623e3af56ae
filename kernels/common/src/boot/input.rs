//! A queue of the bytes that the keyboard and the mouse have sent. The interrupt handler fills it,
//! and the main loop empties it, so nothing is lost while the kernel is busy.

use super::{
    pc,
    ps2::{self, Device},
};
use core::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::SeqCst};

/// Room for thousands of keys. Further bytes are dropped.
const CAPACITY: usize = 8192;

static BYTES: [AtomicU8; CAPACITY] = [const { AtomicU8::new(0) }; CAPACITY];
static IS_FROM_MOUSE: [AtomicBool; CAPACITY] = [const { AtomicBool::new(false) }; CAPACITY];
/// How many bytes have been put in. Only the handler changes it.
static WRITTEN: AtomicUsize = AtomicUsize::new(0);
/// How many bytes have been taken out. Only the main loop changes it.
static READ: AtomicUsize = AtomicUsize::new(0);

pub fn on_interrupt() {
    let Some(device) = ps2::sender(&mut pc::bus()) else { return };
    let (byte, written) = (ps2::read(&mut pc::bus()), WRITTEN.load(SeqCst));
    if written - READ.load(SeqCst) < CAPACITY {
        BYTES[written % CAPACITY].store(byte, SeqCst);
        IS_FROM_MOUSE[written % CAPACITY].store(device == Device::Mouse, SeqCst);
        WRITTEN.store(written + 1, SeqCst);
    }
}

pub fn is_empty() -> bool {
    READ.load(SeqCst) == WRITTEN.load(SeqCst)
}

/// Takes the oldest byte. It does not wait.
pub fn next() -> Option<(Device, u8)> {
    if is_empty() {
        return None;
    }
    let at = READ.load(SeqCst) % CAPACITY;
    let device = if IS_FROM_MOUSE[at].load(SeqCst) { Device::Mouse } else { Device::Keyboard };
    let byte = BYTES[at].load(SeqCst);
    READ.fetch_add(1, SeqCst);
    Some((device, byte))
}
