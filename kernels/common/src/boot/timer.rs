//! Channel 0 of the 8254 interval timer, which interrupts 100 times a second.

use super::pc;
use chips_vga::bus::{Bus, Port};
use core::{
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::Duration,
};

const TICKS_PER_SECOND: u64 = 100;
const CLOCK_HZ: u64 = 1_193_182;

const COUNTER: Port = Port(0x40);
const COMMAND: Port = Port(0x43);
/// Channel 0 counts down and starts again, and is loaded low byte first.
const RATE_GENERATOR: u8 = 0x34;

static TICKS: AtomicU64 = AtomicU64::new(0);

pub fn start() {
    let divisor = CLOCK_HZ.div_ceil(TICKS_PER_SECOND) as u16;
    pc::bus().out8(COMMAND, RATE_GENERATOR);
    for byte in divisor.to_le_bytes() {
        pc::bus().out8(COUNTER, byte);
    }
}

pub fn on_interrupt() {
    TICKS.fetch_add(1, Relaxed);
}

/// The time since the kernel started.
pub fn uptime() -> Duration {
    Duration::from_millis(TICKS.load(Relaxed) * 1000 / TICKS_PER_SECOND)
}
