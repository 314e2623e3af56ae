//! Channel 0 of the 8254 interval timer, polled.

use super::hardware;
use chips_vga::{
    bus::{Bus, Port},
    units::Micros,
};

const COUNTER: Port = Port(0x40);
const COMMAND: Port = Port(0x43);
/// Channel 0 counts down by ones and starts again, loaded low byte first.
const RATE_GENERATOR: u8 = 0x34;
const LATCH: u8 = 0x00;
const TICKS_PER_SECOND: u64 = 1_193_182;

/// Measures time by the PC's interval timer. Only one can run at a time.
#[derive(Debug)]
pub struct Stopwatch {
    last: u16,
    ticks: u64,
}

impl Stopwatch {
    /// Starts from zero.
    pub fn start() -> Self {
        let mut bus = hardware();
        bus.out8(COMMAND, RATE_GENERATOR);
        bus.out8(COUNTER, 0);
        bus.out8(COUNTER, 0);
        Self { last: count(), ticks: 0 }
    }

    /// The time since the start. The timer wraps, so call this at least every 50 ms.
    pub fn elapsed(&mut self) -> Micros {
        let now = count();
        self.ticks += u64::from(self.last.wrapping_sub(now));
        self.last = now;
        Micros((self.ticks * 1_000_000 / TICKS_PER_SECOND).try_into().unwrap_or(u32::MAX))
    }
}

fn count() -> u16 {
    let mut bus = hardware();
    bus.out8(COMMAND, LATCH);
    u16::from_le_bytes([bus.in8(COUNTER), bus.in8(COUNTER)])
}
