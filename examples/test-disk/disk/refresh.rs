//! Measures the refresh rate against the PC's timer.

use super::{pc::Pc, rig::Rig};
use chips_vga::{
    bus::{Bus, Port},
    regs::general::InputStatus1,
    units::Millihertz,
};
use core::fmt;

const FRAMES: usize = 9;
/// A read takes half a microsecond or more, so this is many frames.
const MAX_READS: u32 = 500_000;
/// No display has a shorter frame, in microseconds.
const SHORTEST_FRAME: u32 = 5_000;
/// The rate may be off by one part in this many.
const TOLERANCE: u32 = 50;

#[derive(Clone, Copy)]
pub enum Refresh {
    Rate(Millihertz),
    NoRetrace,
    /// The retrace bit changes far too often, or the timer does not run.
    Erratic,
}

impl Refresh {
    pub fn is_near(self, wanted: Millihertz) -> bool {
        matches!(self, Self::Rate(rate) if rate.0.abs_diff(wanted.0) <= wanted.0 / TOLERANCE)
    }
}

pub fn measure(rig: &mut Rig<'_>, pc: &mut dyn Pc) -> Refresh {
    let status = rig.status_port();
    let bus = rig.bus().bus_mut();
    pc.restart_timer();
    // A retrace lasts 64 us, which a 386 would miss if it read the timer while it polled.
    let mut starts = [0; FRAMES + 1];
    for start in &mut starts {
        if !(reaches(bus, status, false) && reaches(bus, status, true)) {
            return Refresh::NoRetrace;
        }
        *start = pc.elapsed().0;
    }
    // The median, since a slow PC may still miss a retrace.
    let mut frames: [u32; FRAMES] = core::array::from_fn(|n| starts[n + 1] - starts[n]);
    frames.sort_unstable();
    match frames[FRAMES / 2] {
        ..SHORTEST_FRAME => Refresh::Erratic,
        micros => Refresh::Rate(Millihertz(1_000_000_000 / micros)),
    }
}

fn reaches(bus: &mut dyn Bus, status: Port, retrace: bool) -> bool {
    (0..MAX_READS).any(|_| InputStatus1::from_bits(bus.in8(status)).vertical_retrace() == retrace)
}

impl fmt::Display for Refresh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rate(rate) => rate.fmt(f),
            Self::NoRetrace => f.write_str("no retrace"),
            Self::Erratic => f.write_str("erratic retrace"),
        }
    }
}
