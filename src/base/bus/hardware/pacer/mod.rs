//! Paces frames with the interval timer on QEMU's own display cards, where waiting for vertical
//! retrace does not work.
//!
//! By default their status register toggles the retrace bit on every read. With `retrace=precise`
//! the bit follows the clock, but the guest misses the pulse whenever the host runs something else.
//! In neither case is the bit related to when QEMU shows a frame.

use crate::bus::{Bus, Pacing, Port, vbe_ports};
use crate::units::Micros;

/// The DMA address register of QEMU's firmware configuration device, which reads as "QEMU CFG".
const QEMU_SIGNATURE: Port = Port(0x514);

/// Input Status 1's bit for vertical retrace.
const RETRACE: u8 = 0x08;
/// No real card enters or leaves retrace on this many reads in a row.
const TOGGLES_TO_DETECT: u8 = 16;

/// Channel 1 of the 8254 refreshes memory in an early PC, so kernels leave it alone. In QEMU it
/// drives nothing.
const TIMER_COUNT: Port = Port(0x41);
const TIMER_COMMAND: Port = Port(0x43);
/// Sets channel 1 to count down and restart (mode 2), with the low byte accessed first.
const TIMER_RATE_GENERATOR: u8 = 0x74;
const TIMER_LATCH: u8 = 0x40;
/// The timer's 1.193182 MHz, as ticks in 4,096 microseconds.
const TICKS_IN_4096_MICROS: u32 = 4887;
/// A tick lasts 838 ns and reading the timer takes three port accesses. So this many equal readings
/// mean that there is no timer, as with `-machine pit=off`.
const MAX_EQUAL_COUNTS: u16 = 10_000;

/// How far behind schedule frames may fall and still catch up, in ticks: 0.1 s.
const MAX_BACKLOG: u32 = 119_318;
/// A longer frame period can only come from registers that describe no valid picture.
const MAX_PERIOD: Micros = Micros(100_000);

#[derive(Clone, Copy, Debug)]
pub(super) enum Pacer {
    /// No frame has been waited for yet.
    Unknown,
    /// Pacing is not used: the card has a real retrace signal, or there is no timer.
    Off,
    On {
        /// The timer's last reading.
        count: u16,
        /// The ticks between the time when the last frame was due and that reading.
        elapsed: u32,
    },
}

impl Pacer {
    /// On one of QEMU's cards, waits until `period` after the last frame was due.
    ///
    /// The timer wraps after 55 ms, so a longer gap between calls is undercounted.
    pub fn pace(&mut self, bus: &mut impl Bus, status: Port, period: Micros) -> Pacing {
        if let Self::Unknown = self {
            *self = Self::start(bus, status);
        }
        let Self::On { count, elapsed } = self else { return Pacing::ByRetrace };
        let period = (period.0.min(MAX_PERIOD.0) * TICKS_IN_4096_MICROS + 2048) / 4096;
        loop {
            let mut readings = (0..MAX_EQUAL_COUNTS).map(|_| read_timer(bus));
            let Some(now) = readings.find(|now| now != count) else {
                *self = Self::Off;
                return Pacing::ByRetrace;
            };
            *elapsed += u32::from(count.wrapping_sub(now));
            *count = now;
            if let Some(late) = elapsed.checked_sub(period) {
                *elapsed = late.min(MAX_BACKLOG);
                return Pacing::ByTimer;
            }
        }
    }

    /// Decides whether to pace, and starts the timer if so. Outside QEMU this writes no port, and
    /// usually reads just one. Inside QEMU the card may still have a real retrace signal: it may be
    /// passed through from the host, or be this library's emulated card.
    fn start(bus: &mut impl Bus, status: Port) -> Self {
        if !(is_qemu(bus) && (has_bochs_vbe(bus) || retrace_toggles_on_each_read(bus, status))) {
            return Self::Off;
        }
        bus.out8(TIMER_COMMAND, TIMER_RATE_GENERATOR);
        bus.out8(TIMER_COUNT, 0);
        bus.out8(TIMER_COUNT, 0);
        Self::On { count: read_timer(bus), elapsed: 0 }
    }
}

fn is_qemu(bus: &mut impl Bus) -> bool {
    (QEMU_SIGNATURE.0..).zip(b"QEMU").all(|(port, &letter)| bus.in8(Port(port)) == letter)
}

/// Every QEMU VGA except the Cirrus has Bochs VBE. The index is restored, in case a driver is using
/// it.
fn has_bochs_vbe(bus: &mut impl Bus) -> bool {
    let index = bus.in16(vbe_ports::INDEX);
    let found = vbe_ports::is_present(bus);
    bus.out16(vbe_ports::INDEX, index);
    found
}

fn retrace_toggles_on_each_read(bus: &mut impl Bus, status: Port) -> bool {
    let mut last = bus.in8(status) & RETRACE;
    (0..TOGGLES_TO_DETECT).all(|_| {
        let previous = last;
        last = bus.in8(status) & RETRACE;
        last != previous
    })
}

fn read_timer(bus: &mut impl Bus) -> u16 {
    bus.out8(TIMER_COMMAND, TIMER_LATCH);
    u16::from_le_bytes([bus.in8(TIMER_COUNT), bus.in8(TIMER_COUNT)])
}

#[cfg(test)]
mod tests;
