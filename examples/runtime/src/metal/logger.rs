//! Sends defmt messages over COM2, which carries nothing else.

use super::serial::Uart;

#[defmt::global_logger]
struct Logger;

/// True while no message is being written.
static mut IDLE: bool = true;
static mut ENCODER: defmt::Encoder = defmt::Encoder::new();

/// # Safety
///
/// The caller must be writing the one message that is under way.
unsafe fn encoder() -> &'static mut defmt::Encoder {
    let encoder = &raw mut ENCODER;
    // SAFETY: there is one message at a time, and its steps do not overlap.
    unsafe { &mut *encoder }
}

fn send(bytes: &[u8]) {
    Uart::LOG.send(bytes);
}

// SAFETY: one processor runs with interrupts off, and `acquire` refuses a second message.
unsafe impl defmt::Logger for Logger {
    fn acquire() {
        // SAFETY: nothing runs between these two accesses.
        let idle = unsafe { (&raw mut IDLE).replace(false) };
        assert!(idle, "a defmt message began inside another");
        // SAFETY: this message is now the one under way.
        unsafe { encoder() }.start_frame(send);
    }

    unsafe fn write(bytes: &[u8]) {
        // SAFETY: defmt has called `acquire`.
        unsafe { encoder() }.write(bytes, send);
    }

    unsafe fn release() {
        // SAFETY: defmt has called `acquire`, and this ends that message.
        unsafe {
            encoder().end_frame(send);
            IDLE = true;
        }
    }

    unsafe fn flush() {}
}

defmt::timestamp!("");
