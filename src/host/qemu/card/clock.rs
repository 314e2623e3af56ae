//! Synchronises the emulated card's time with the guest's clock, which is the host's wall clock.
//!
//! An access through QEMU is many times slower than one on a real bus. If the card simply followed
//! the wall clock, a mode set would look like a long period of bad timing, and a loop that polls
//! for the retrace would miss it. So the card's time lags while the guest writes to it, and catches
//! up while the guest polls the status register. Catching up never skips an edge of the vertical
//! retrace. While the vertical interrupt is armed, the card also catches up each time it is due.

use super::{Adapter, GuestAccess, Target, link::STATUS_PORTS};
use crate::{
    bus::Port,
    driver::ports::{MISC_OUTPUT, STATUS_0},
    emu::Timing,
    units::Micros,
};
use core::time::Duration;
use std::time::Instant;

/// The time source that moves the emulated beam.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clock {
    /// The guest's clock, so that the guest can time frames with its own timer. A loop that polls
    /// the status register sees every vertical retrace, but not every scan line. The video BIOS
    /// still runs on [`Bus`](Self::Bus) time. So do the first 4 ms of picture after a timing
    /// change, during which drivers measure the dot clock.
    #[default]
    Guest,
    /// Half a microsecond for each access, plus the pauses between accesses. A loop that polls the
    /// status register sees every scan line, but frames take far longer than they should. Every
    /// access is trapped, so that it can be counted.
    Bus,
}

/// This many status reads in a row are a polling loop. Fewer only reset the attribute flip-flop.
const MIN_LOOP_POLLS: u32 = 3;
/// A loop with this many reads is waiting for a frame, not just for the end of a line.
const MIN_FRAME_POLLS: u32 = 64;
/// Card time added to each read of a shorter loop, as on a slow PC.
const SHORT_POLL: Micros = Micros(1);
/// The most card time added to each read of a longer loop on a busy host. The server thread sleeps
/// for that time, because the scheduler is quick to wake a thread that mostly sleeps.
const LONG_POLL: Duration = Duration::from_millis(2);
/// A gap this long between two polls means that the host is busy.
const BUSY_GAP: Duration = Duration::from_millis(1);
/// How long the host counts as busy after such a gap.
const BUSY_TIME: Duration = Duration::from_secs(1);
/// The most sleeps in one polling loop. Without a limit, a loop that counts its reads, or awaits a
/// retrace that never comes, would take far too long.
const MAX_SLEEPS: u32 = 256;
/// Enough polls for a driver to measure 64 visible lines of any mode.
const MEASURING_POLLS: u32 = 8192;
/// Enough polls to reach the visible lines, even if the vertical counter must wrap first.
const BLANKING_POLLS: u32 = 1 << 17;
/// How often to sample which code is polling. One sample is not enough, because it can catch the
/// guest inside a BIOS interrupt handler.
const POLLS_BETWEEN_SAMPLES: u32 = 256;
/// The step in which to look for a retrace edge. It is far shorter than a vertical sync pulse.
const SEARCH_STEP: Micros = Micros(8);
/// The longest step that strict mode does not count as a deliberate wait.
const QUIET_STEP: Micros = Micros(100);
/// A gap this long between accesses may be a deliberate delay.
const PAUSE: Duration = Duration::from_millis(2);
/// A gap this long comes from the guest, not just from a busy host.
const LONG_PAUSE: Duration = Duration::from_millis(500);
/// No real mode has a longer frame.
const MAX_FRAME_TIME: Duration = Duration::from_millis(50);
/// This many accesses after a vertical interrupt are taken to come from its handler. A long gap before
/// one of them is not counted as a delay by the guest.
const HANDLER_ACCESSES: u32 = 16;

/// Consecutive reads of one status register.
#[derive(Default)]
struct PollLoop {
    port: Option<Port>,
    polls: u32,
    /// Whether the guest is known to be polling, and not the video BIOS, whose self-test may count
    /// lines.
    is_by_guest: bool,
    /// Whether the card has made up the lag from before this loop.
    caught_up: bool,
    sleeps: u32,
}

/// Decides how much card time passes before each access.
pub struct Timekeeper {
    clock: Clock,
    /// The wall-clock time that the card has reached.
    reached: Instant,
    /// The card's own time at `reached`.
    elapsed: Duration,
    last_access: Instant,
    busy_until: Instant,
    poll_loop: PollLoop,
    /// Whether the last access wrote to a port.
    wrote_port: bool,
    /// The video timing at the last poll. Selecting a dot clock clears it.
    timing: Option<Timing>,
    /// After a timing change the card runs as on [`Clock::Bus`], so that a driver can measure the dot
    /// clock. That ends when one of these counts of polls, in visible lines and in blanking, reaches 0.
    measuring_polls: u32,
    blanking_polls: u32,
    /// How many of the [`HANDLER_ACCESSES`] are left.
    handler_accesses: u32,
}

impl Timekeeper {
    pub fn new(clock: Clock, elapsed: Duration, now: Instant) -> Self {
        Self {
            clock,
            reached: now,
            elapsed,
            last_access: now,
            busy_until: now,
            poll_loop: PollLoop::default(),
            wrote_port: false,
            timing: None,
            measuring_polls: 0,
            blanking_polls: 0,
            handler_accesses: 0,
        }
    }

    /// Whether a polling loop is running that may still be either the BIOS's or the guest's.
    pub fn is_poller_unknown(&self) -> bool {
        let PollLoop { port, polls, is_by_guest, .. } = self.poll_loop;
        self.clock == Clock::Guest
            && polls >= MIN_LOOP_POLLS
            && !is_by_guest
            && port != Some(STATUS_0)
    }

    /// Whether it is time to ask QEMU which code is polling.
    pub fn wants_sample(&self) -> bool {
        self.is_poller_unknown() && self.poll_loop.polls % POLLS_BETWEEN_SAMPLES == MIN_LOOP_POLLS
    }

    pub fn mark_poller_as_guest(&mut self) {
        self.poll_loop.is_by_guest = true;
    }

    /// Advances the card's time before an access. Returns when the access should be answered.
    pub fn advance(&mut self, card: &mut Adapter, access: GuestAccess, now: Instant) -> Instant {
        let port = STATUS_PORTS.into_iter().find(|&port| access.reads(port));
        if port != self.poll_loop.port {
            self.poll_loop = PollLoop { port, ..PollLoop::default() };
        }
        if port.is_some() {
            self.poll_loop.polls = self.poll_loop.polls.saturating_add(1);
        }
        if access.writes_port() && access.target == Target::Port(MISC_OUTPUT) {
            self.timing = None;
        }

        self.read_card_time(card);
        let pause = now.saturating_duration_since(self.last_access);
        // Right after a port write, Input Status 1 is read only to reset the flip-flop. A gap
        // before that read comes from a busy host, and must not lengthen the mode set.
        let in_mode_set = self.wrote_port && port != Some(STATUS_0);
        self.wrote_port = access.writes_port();
        let after_pause =
            (1..MIN_LOOP_POLLS).contains(&self.poll_loop.polls) && pause >= PAUSE && !in_mode_set;
        let polls_status_0 = port == Some(STATUS_0) && self.poll_loop.polls >= MIN_LOOP_POLLS;
        let in_handler = self.handler_accesses > 0;
        self.handler_accesses = self.handler_accesses.saturating_sub(1);
        match self.clock {
            _ if pause >= LONG_PAUSE && !in_handler => card.wait(micros(pause)),
            // A guest that changes the picture line by line does not pause: a short gap is the host's.
            Clock::Bus if card.film.is_recording() => {}
            _ if after_pause => {
                card.advance_until(micros(pause.min(MAX_FRAME_TIME)), QUIET_STEP, |_| false)
            }
            Clock::Guest if polls_status_0 => self.catch_up(card, now),
            Clock::Guest if self.poll_loop.is_by_guest => self.poll(card, pause, now),
            _ => {}
        }
        self.read_card_time(card);
        self.last_access = now.max(self.reached);
        self.last_access
    }

    /// When to raise the next vertical interrupt, unless the guest's accesses advance the card's time
    /// that far first.
    pub fn interrupt_due(&mut self, card: &Adapter) -> Option<Instant> {
        let left = card.emulator().time_to_interrupt()?;
        self.read_card_time(card);
        Some(match self.clock {
            // A polling loop moves the beam itself, and must not miss an edge of the retrace.
            Clock::Guest if self.poll_loop.port.is_some() => {
                (self.reached + left).max(self.last_access + PAUSE)
            }
            Clock::Guest => self.reached + left,
            Clock::Bus => self.last_access + left,
        })
    }

    /// Advances the card's time to its next vertical interrupt.
    pub fn advance_to_interrupt(&mut self, card: &mut Adapter, now: Instant) {
        let Some(left) = card.emulator().time_to_interrupt() else { return };
        self.drop_frames(card, now);
        // Rounded up, since `micros` rounds down.
        card.advance_until(micros(left + Duration::from_micros(1)), QUIET_STEP, |_| false);
        self.read_card_time(card);
        (self.last_access, self.handler_accesses) = (now, HANDLER_ACCESSES);
    }

    /// Advances the card's time for one read in the guest's polling loop.
    fn poll(&mut self, card: &mut Adapter, pause: Duration, now: Instant) {
        let timing = card.emulator().timing();
        if self.timing.replace(timing) != Some(timing) {
            self.measuring_polls = MEASURING_POLLS;
            self.blanking_polls = BLANKING_POLLS;
        }
        if pause >= BUSY_GAP {
            self.busy_until = now + BUSY_TIME;
        }
        let caught_up = core::mem::replace(&mut self.poll_loop.caught_up, true);
        if self.measuring_polls > 0 && self.blanking_polls > 0 {
            if card.emulator().beam().line < timing.vertical.active {
                self.measuring_polls -= 1;
            } else {
                self.blanking_polls -= 1;
            }
            self.reached = now;
        } else if !caught_up {
            self.catch_up(card, now);
        } else if self.poll_loop.polls < MIN_FRAME_POLLS {
            card.advance_until(SHORT_POLL, QUIET_STEP, |_| false);
        } else {
            self.drop_frames(card, now);
            let mut until = now;
            if now < self.busy_until && self.poll_loop.sleeps < MAX_SLEEPS {
                self.poll_loop.sleeps += 1;
                until += LONG_POLL;
            }
            let limit = micros(until.saturating_duration_since(self.reached));
            let in_retrace = card.emulator().beam().vertical_sync;
            card.advance_until(limit, SEARCH_STEP, |card| card.beam().vertical_sync != in_retrace);
        }
    }

    fn catch_up(&mut self, card: &mut Adapter, now: Instant) {
        self.drop_frames(card, now);
        card.advance_until(micros(now.saturating_duration_since(self.reached)), QUIET_STEP, |_| {
            false
        });
    }

    /// Moves `reached` on by the time that has passed on the card.
    fn read_card_time(&mut self, card: &Adapter) {
        let elapsed = card.emulator().elapsed();
        self.reached += elapsed.saturating_sub(self.elapsed);
        self.elapsed = elapsed;
    }

    /// Reduces the card's lag by whole frames, to less than two, without moving the beam.
    fn drop_frames(&mut self, card: &Adapter, now: Instant) {
        let lag = now.saturating_duration_since(self.reached);
        let millihertz = card.emulator().timing().vsync().0;
        let frame = Duration::from_secs(1000).checked_div(millihertz).unwrap_or(MAX_FRAME_TIME);
        let frame = frame.clamp(Duration::from_micros(1), MAX_FRAME_TIME);
        let whole = u32::try_from(lag.as_nanos() / frame.as_nanos()).unwrap_or(u32::MAX);
        self.reached += frame * whole.saturating_sub(1);
    }
}

fn micros(time: Duration) -> Micros {
    Micros(time.as_micros().try_into().unwrap_or(u32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Chip, card::Card, mode, testing};
    use std::vec::Vec;

    /// The moments at which a guest sees 60 retraces start, if its nth access takes `cost(n)` µs.
    fn retraces(cost: impl Fn(u64) -> u64) -> Vec<Instant> {
        let mut card = Card::detect(testing::emulator(Chip::Vga)).unwrap();
        card.set_mode(&mode::TEXT_80X25).unwrap();
        let (mut card, mut now) = (Adapter::new(card.release()), Instant::now());
        let mut time = Timekeeper::new(Clock::Guest, card.emulator().elapsed(), now);
        let access = GuestAccess { target: Target::Port(Port(0x3DA)), len: 1, written: None };
        let (mut seen, mut before) = (Vec::new(), true);
        for number in 0..1_000_000 {
            if time.is_poller_unknown() {
                time.mark_poller_as_guest();
            }
            now = time.advance(&mut card, access, now + Duration::from_micros(cost(number)));
            let in_retrace = card.with_bus(|bus| access.play(bus)) & 8 != 0;
            seen.extend((in_retrace && !before).then_some(now));
            before = in_retrace;
            if seen.len() == 62 {
                return seen.split_off(2);
            }
        }
        panic!("the retrace stopped");
    }

    #[test]
    fn a_busy_host_does_not_stretch_a_mode_set() {
        let (mut card, mut now) = (Adapter::new(testing::after_bios(Chip::Vga)), Instant::now());
        let start = card.emulator().elapsed();
        let mut time = Timekeeper::new(Clock::Guest, start, now);
        for (port, written) in [(0x3C0, Some(0)), (0x3DA, None)].repeat(20) {
            let access = GuestAccess { target: Target::Port(Port(port)), len: 1, written };
            now = time.advance(&mut card, access, now + Duration::from_millis(30));
            card.with_bus(|bus| access.play(bus));
        }
        assert_eq!(card.emulator().elapsed() - start, Duration::from_micros(20));
    }

    /// Mode 3 has 900 dots of 28.322 MHz in each of 449 lines: 14,268 µs.
    #[test]
    fn a_slow_poll_misses_no_retrace() {
        let uneven = |number| if number % 40 == 0 { 3000 } else { 26 };
        for (seen, slack) in
            [(retraces(|_| 26), 60), (retraces(|_| 300), 400), (retraces(uneven), 3100)]
        {
            for (start, frames) in seen.iter().zip(0..) {
                let time = start.duration_since(seen[0]).as_micros();
                assert!(time.abs_diff(14_268 * frames) < slack, "frame {frames} at {time}");
            }
        }
    }
}
