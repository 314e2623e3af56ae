//! Keeps the card's time in step with the guest's, which is the host's.
//!
//! An access through QEMU takes many times as long as one on a real bus. A card that simply
//! followed the wall clock would show a mode set as a long fault, and a loop that polls for the
//! retrace would miss it. So the card falls behind while it is written to, and makes up the time
//! when the guest waits for the beam, without passing an edge of the retrace unseen.

use super::{Adapter, GuestAccess, Target};
use crate::{bus::Port, emu::Timing, units::Micros};
use core::time::Duration;
use std::time::Instant;

/// What the beam follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clock {
    /// The guest's clock, so that it can time frames by its own timer. A loop that polls the status
    /// sees every vertical retrace, but not every line. The video BIOS gets [`Bus`](Self::Bus), and
    /// so do the first 4 ms of picture after a change of timing, in which a driver measures a clock.
    #[default]
    Guest,
    /// The accesses, at half a microsecond each, and the pauses between them. A loop that polls the
    /// status sees every line, but a frame takes it far longer than it should.
    Bus,
}

/// Input Status 0 when read, and Miscellaneous Output, which selects the clock, when written.
const STATUS_0: Port = Port(0x3C2);
const STATUS_1: [Port; 2] = [Port(0x3BA), Port(0x3DA)];
/// So many reads of a status register in a row are a wait. Fewer only reset the flip-flop.
const WAITING: u32 = 3;
/// So many are more than a wait for the end of a line.
const WAITING_FOR_FRAME: u32 = 64;
/// Until then a read takes this much longer, as on a slow PC.
const SHORT_POLL: Micros = Micros(1);
/// From then on, on a busy host, it takes up to this long. The thread sleeps meanwhile, since the
/// system runs a thread that mostly sleeps on time.
const LONG_POLL: Duration = Duration::from_millis(2);
/// A poll that comes so long after the last has been held up,
const HELD_UP: Duration = Duration::from_millis(1);
/// and the host then counts as busy for this long.
const BUSY_TIME: Duration = Duration::from_secs(1);
/// A wait that has slept so often may be a count of reads, or for a retrace that never comes.
const MOST_SLEEPS: u32 = 256;
/// Enough to count the reads in 64 lines of any mode's picture.
const MEASURING_POLLS: u32 = 8192;
/// Enough for the picture to come, even if the vertical counter must wrap first.
const APPROACHING_POLLS: u32 = 1 << 17;
/// After so many polls it is asked again whose they are, since the last answer may have caught the
/// guest in one of the BIOS's interrupt handlers.
const POLLS_BETWEEN_SAMPLES: u32 = 256;
/// Far shorter than a vertical sync pulse.
const SEARCH_STEP: Micros = Micros(8);
/// The longest step that strict mode does not take for a wait of the program's.
const QUIET_STEP: Micros = Micros(100);
/// A pause that the guest may have timed.
const PAUSE: Duration = Duration::from_millis(2);
/// A pause that is the guest's, and not just a busy host's.
const LONG_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_FRAME: Duration = Duration::from_millis(50);

/// A run of reads of one status register.
#[derive(Default)]
struct Wait {
    port: Option<Port>,
    polls: u32,
    /// Whether it is known not to be the video BIOS's, whose self-test may count lines.
    is_guests: bool,
    /// Whether the time before it has been made up.
    caught_up: bool,
    sleeps: u32,
}

pub struct Timekeeper {
    clock: Clock,
    /// The moment that the card's time stands for, and that time.
    reached: Instant,
    elapsed: Duration,
    last_access: Instant,
    busy_until: Instant,
    wait: Wait,
    /// Whether the last access wrote to a port.
    wrote_port: bool,
    /// The timing during the last wait, unless the clock has been selected since.
    timing: Option<Timing>,
    /// How many more polls keep the bus's pace: in the picture's lines, and outside them.
    measuring: [u32; 2],
}

impl Timekeeper {
    pub fn new(clock: Clock, elapsed: Duration, now: Instant) -> Self {
        let (reached, last_access, busy_until, wait) = (now, now, now, Wait::default());
        Self {
            clock,
            reached,
            elapsed,
            last_access,
            busy_until,
            wait,
            wrote_port: false,
            timing: None,
            measuring: [0; 2],
        }
    }

    /// Whether there is a wait, and it matters whose it is.
    pub fn is_unsure(&self) -> bool {
        let Wait { port, polls, is_guests, .. } = self.wait;
        self.clock == Clock::Guest && polls >= WAITING && !is_guests && port != Some(STATUS_0)
    }

    pub fn wants_sample(&self) -> bool {
        self.is_unsure() && self.wait.polls % POLLS_BETWEEN_SAMPLES == WAITING
    }

    pub fn wait_is_guests(&mut self) {
        self.wait.is_guests = true;
    }

    /// Lets the time before an access pass, and gives the moment at which to answer it.
    pub fn pass(&mut self, card: &mut Adapter, access: GuestAccess, now: Instant) -> Instant {
        let port = STATUS_1.into_iter().chain([STATUS_0]).find(|&port| access.reads(port));
        if port != self.wait.port {
            self.wait = Wait { port, ..Wait::default() };
        }
        self.wait.polls = self.wait.polls.saturating_add(port.is_some().into());
        if access.writes_port() && access.target == Target::Port(STATUS_0) {
            self.timing = None;
        }

        self.follow(card);
        let pause = now.saturating_duration_since(self.last_access);
        // Right after a write to a port, Input Status 1 is read for the flip-flop. A busy host must
        // not stretch such a mode set.
        let in_mode_set = core::mem::replace(&mut self.wrote_port, access.writes_port())
            && port != Some(STATUS_0);
        let after_pause = (1..WAITING).contains(&self.wait.polls) && pause >= PAUSE && !in_mode_set;
        let senses = port == Some(STATUS_0) && self.wait.polls >= WAITING;
        match self.clock {
            _ if pause >= LONG_PAUSE => card.wait(micros(pause)),
            _ if after_pause => card.slip(micros(pause.min(LONGEST_FRAME)), QUIET_STEP, |_| false),
            Clock::Guest if senses => self.catch_up(card, now),
            Clock::Guest if self.wait.is_guests => self.poll(card, pause, now),
            _ => {}
        }
        self.follow(card);
        self.last_access = now.max(self.reached);
        self.last_access
    }

    /// The guest waits for the beam.
    fn poll(&mut self, card: &mut Adapter, pause: Duration, now: Instant) {
        let timing = card.emulator().timing();
        if self.timing.replace(timing) != Some(timing) {
            self.measuring = [MEASURING_POLLS, APPROACHING_POLLS];
        }
        if pause >= HELD_UP {
            self.busy_until = now + BUSY_TIME;
        }
        let caught_up = core::mem::replace(&mut self.wait.caught_up, true);
        if let [inside @ (1..), outside @ (1..)] = &mut self.measuring {
            let in_picture = card.emulator().beam().line < timing.vertical.active;
            *(if in_picture { inside } else { outside }) -= 1;
            self.reached = now;
        } else if !caught_up {
            self.catch_up(card, now);
        } else if self.wait.polls < WAITING_FOR_FRAME {
            card.slip(SHORT_POLL, QUIET_STEP, |_| false);
        } else {
            self.drop_frames(card, now);
            let sleeps = now < self.busy_until && self.wait.sleeps < MOST_SLEEPS;
            self.wait.sleeps += u32::from(sleeps);
            let until = if sleeps { now + LONG_POLL } else { now };
            let most = micros(until.saturating_duration_since(self.reached));
            let in_retrace = card.emulator().beam().vertical_sync;
            card.slip(most, SEARCH_STEP, |card| card.beam().vertical_sync != in_retrace);
        }
    }

    fn catch_up(&mut self, card: &mut Adapter, now: Instant) {
        self.drop_frames(card, now);
        card.slip(micros(now.saturating_duration_since(self.reached)), QUIET_STEP, |_| false);
    }

    /// Takes in the time that has passed on the card.
    fn follow(&mut self, card: &Adapter) {
        let elapsed = card.emulator().elapsed();
        self.reached += elapsed.saturating_sub(self.elapsed);
        self.elapsed = elapsed;
    }

    /// Forgets whole frames of the time that is owed, but for one. The beam keeps its phase.
    fn drop_frames(&mut self, card: &Adapter, now: Instant) {
        let owed = now.saturating_duration_since(self.reached);
        let rate = card.emulator().timing().vsync();
        let frame = Duration::from_secs(1000).checked_div(rate.0).unwrap_or(LONGEST_FRAME);
        let frame = frame.clamp(Duration::from_micros(1), LONGEST_FRAME);
        let whole = u32::try_from(owed.as_nanos() / frame.as_nanos()).unwrap_or(u32::MAX);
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
            if time.is_unsure() {
                time.wait_is_guests();
            }
            now = time.pass(&mut card, access, now + Duration::from_micros(cost(number)));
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
            now = time.pass(&mut card, access, now + Duration::from_millis(30));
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
