//! Times frames for QEMU's own display cards, which have no beam.
//!
//! By default their status register flips between retrace and picture on each read. With
//! `retrace=precise` it follows the clock, but a guest misses the pulse whenever the host runs
//! something else. Neither has any bearing on when QEMU shows a frame, so a timer serves better.

use crate::bus::{Bus, Pacing, Port};
use crate::units::Micros;

/// The DMA address register of QEMU's firmware configuration device, which reads as "QEMU CFG".
const QEMU_SIGNATURE: Port = Port(0x514);

/// Bochs VBE, which all of QEMU's VGAs but the Cirrus have. Its register 0 reads B0Cxh.
const VBE_INDEX: Port = Port(0x1CE);
const VBE_DATA: Port = Port(0x1CF);
const VBE_ID_INDEX: u16 = 0;
const VBE_ID: u16 = 0xB0C0;

/// Input Status 1's bit for vertical retrace.
const RETRACE: u8 = 0x08;
/// No beam goes in and out of retrace on so many reads in a row.
const FLIPS: u8 = 16;

/// Channel 1 of the 8254 refreshes memory in an early PC, so kernels leave it alone. In QEMU it
/// drives nothing.
const TIMER_COUNT: Port = Port(0x41);
const TIMER_COMMAND: Port = Port(0x43);
/// Channel 1 counts down by ones and starts again, and is read and loaded low byte first.
const TIMER_RATE_GENERATOR: u8 = 0x74;
const TIMER_LATCH: u8 = 0x40;
/// The timer's 1.193182 MHz, as ticks in 4,096 microseconds.
const TICKS_IN_4096_MICROS: u32 = 4887;
/// A tick is 838 ns, and a reading of the timer is three accesses. So this many alike mean that
/// there is no timer, as with `-machine pit=off`.
const MAX_EQUAL_COUNTS: u16 = 10_000;

/// The most time that is made up for, in ticks: 0.1 s. A longer delay slows the program down.
const MAX_BACKLOG: u32 = 119_318;
/// Longer frames come only from registers that describe no picture.
const MAX_PERIOD: Micros = Micros(100_000);

#[derive(Clone, Copy, Debug)]
pub(super) enum Pacer {
    /// No frame has been waited for yet.
    Unknown,
    /// The card has a beam, or there is no timer.
    Off,
    On {
        /// The timer's last reading.
        count: u16,
        /// The ticks from when the last frame was due to that reading.
        elapsed: u32,
    },
}

impl Pacer {
    /// On one of QEMU's cards, waits until `period` after the last frame was due.
    ///
    /// The timer wraps after 55 ms. A longer absence seems shorter, and is not all made up for.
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

    /// Outside QEMU this only reads, and as a rule only once. Inside, the card may still have a
    /// beam: a real one that is passed through, or this library's emulated one.
    fn start(bus: &mut impl Bus, status: Port) -> Self {
        if !(is_qemu(bus) && (has_bochs_vbe(bus) || flips_on_each_read(bus, status))) {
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

fn has_bochs_vbe(bus: &mut impl Bus) -> bool {
    let index = bus.in16(VBE_INDEX);
    bus.out16(VBE_INDEX, VBE_ID_INDEX);
    let id = bus.in16(VBE_DATA);
    bus.out16(VBE_INDEX, index);
    id & !0xF == VBE_ID
}

fn flips_on_each_read(bus: &mut impl Bus, status: Port) -> bool {
    let mut last = bus.in8(status);
    (0..FLIPS).all(|_| {
        let now = bus.in8(status);
        (core::mem::replace(&mut last, now) ^ now) & RETRACE != 0
    })
}

fn read_timer(bus: &mut impl Bus) -> u16 {
    bus.out8(TIMER_COMMAND, TIMER_LATCH);
    u16::from_le_bytes([bus.in8(TIMER_COUNT), bus.in8(TIMER_COUNT)])
}

#[cfg(test)]
mod tests;
