//! Emulated time and the beam position. Time is only a number of nanoseconds. The CRT controller's
//! counters are computed from it on demand, so a long wait costs nothing.

use super::{raster::Raster, timing::Timing};
use crate::emu::state::CardState;

/// One second, in nanoseconds.
const SECOND: u64 = 1_000_000_000;

/// Where the beam is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Beam {
    /// How many frames, or fields with interlace, have ended.
    pub frame: u64,
    /// The line. The picture starts at 0.
    pub line: u16,
    /// The dot in that line. The picture starts at 0.
    pub dot: u16,
    /// Whether the beam is inside the picture.
    pub displaying: bool,
    /// Whether the horizontal sync pulse is on.
    pub horizontal_sync: bool,
    /// Whether the vertical sync pulse is on.
    pub vertical_sync: bool,
}

/// The CRT controller's counters, and what they latch, at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counter {
    /// The time of these values, in nanoseconds since power-on.
    pub at: u64,
    pub frame: u64,
    pub line: u16,
    pub dot: u16,
    /// Billionths of a dot.
    pub fraction: u32,
    /// The start address that the last vertical sync latched.
    pub start: u32,
    /// Whether the vertical interrupt is pending.
    pub interrupt: bool,
    /// SR07 holds the character counter at 0.
    pub held: bool,
    /// CR3x has ended this frame's picture early.
    pub cut_short: bool,
}

impl Counter {
    pub fn beam(&self, timing: &Timing) -> Beam {
        let Timing { horizontal, vertical, .. } = timing;
        // In an odd field, vertical sync starts and ends in mid-line.
        let early = self.frame % 2 == 1 && self.dot < timing.half_line;
        let sync_line = if early { self.line.saturating_sub(1) } else { self.line };
        let inside = self.dot < horizontal.active && self.line < vertical.active;
        Beam {
            frame: self.frame,
            line: self.line,
            dot: self.dot,
            displaying: inside && !self.cut_short,
            horizontal_sync: horizontal.sync.contains(self.dot, horizontal.total),
            vertical_sync: vertical.sync.contains(sync_line, vertical.total),
        }
    }

    /// Nanoseconds until `lines` more lines have begun, or `None` if there is no dot clock.
    pub fn time_for_lines(&self, lines: u16, timing: &Timing) -> Option<u64> {
        let total = u64::from(timing.horizontal.total);
        let dots = (u64::from(lines) * total).saturating_sub(self.dot.into());
        let billionths = (dots * SECOND).saturating_sub(self.fraction.into());
        let clock = u64::from(timing.dot_clock.0);
        (billionths + clock.saturating_sub(1)).checked_div(clock)
    }
}

/// The card's time, and the counters that follow it.
#[derive(Clone, Copy, Default)]
pub struct Timebase {
    /// Nanoseconds since power-on.
    pub now: u64,
    /// The counters when they were last brought up to date.
    pub counter: Counter,
}

impl Timebase {
    /// Advances time, without updating the counters.
    #[inline]
    pub fn pass(&mut self, nanoseconds: u64) {
        self.now = self.now.wrapping_add(nanoseconds);
    }

    /// Computes the current counters. The timing must not have changed since
    /// [`catch_up`](Self::catch_up).
    pub fn counter_now(&self, state: &CardState, raster: &Raster) -> Counter {
        let (timing, crtc) = (&raster.timing, &state.regs.crtc);
        let mut counter = self.counter;
        if counter.held {
            return Counter { at: self.now, dot: 0, ..counter };
        }
        let elapsed = self.now.wrapping_sub(counter.at);
        let clock = u64::from(timing.dot_clock.0);
        let width = u64::from(timing.horizontal.total).max(1);
        let height = u64::from(timing.vertical.total).max(1);
        // A counter that is past a newly reduced total wraps at once.
        let odd = timing.interlaced && counter.frame % 2 == 1;
        let this_height = height + u64::from(odd);
        let line = u64::from(counter.line).min(this_height - 1);
        let dot = u64::from(counter.dot).min(width - 1);

        let billionths = elapsed % SECOND * clock + u64::from(counter.fraction);
        let dots = (elapsed / SECOND).wrapping_mul(clock).wrapping_add(billionths / SECOND + dot);
        let lines = (dots / width).saturating_add(line);
        // Whether the beam has entered line `target` since the last update.
        let reached = |target: u16| {
            let target = u64::from(target);
            target < height && lines >= if target > line { target } else { target + this_height }
        };
        if reached(timing.vertical.sync.start) {
            counter.start = raster.start;
        }
        // The vertical interrupt comes at the end of the picture. Datasheet: "Vertical Sync End
        // Register (CR11)".
        if reached(timing.vertical.active) && crtc.interrupt_armed() {
            counter.interrupt |= !crtc.interrupt_off();
        }
        let (frames, line) = if timing.interlaced {
            // An odd field has one line more.
            let pair = 2 * height + 1;
            let since_even = lines.saturating_add(if odd { height } else { 0 });
            let (pairs, line) = (since_even / pair, since_even % pair);
            let (fields, line) =
                if line < height { (2 * pairs, line) } else { (2 * pairs + 1, line - height) };
            (fields - u64::from(odd), line)
        } else {
            (lines / height, lines % height)
        };
        Counter {
            at: self.now,
            frame: counter.frame.wrapping_add(frames),
            cut_short: counter.cut_short && frames == 0,
            line: line as u16,
            dot: (dots % width) as u16,
            fraction: (billionths % SECOND) as u32,
            ..counter
        }
    }

    /// Brings the stored counters up to date. Call it before any change to the timing.
    pub fn catch_up(&mut self, state: &CardState) {
        self.counter = self.counter_now(state, &Raster::new(state));
    }

    /// Advances time to the start of the next frame.
    pub fn finish_frame(&mut self, state: &CardState) {
        self.catch_up(state);
        let timing = Raster::new(state).timing;
        // An interlaced frame is an even field followed by an odd field with one extra line.
        let total = match (timing.interlaced, self.counter.frame.is_multiple_of(2)) {
            (false, _) => timing.vertical.total,
            (true, true) => 2 * timing.vertical.total + 1,
            (true, false) => timing.vertical.total + 1,
        };
        let lines = total.saturating_sub(self.counter.line);
        self.pass(self.counter.time_for_lines(lines, &timing).unwrap_or(0));
        self.catch_up(state);
    }
}
