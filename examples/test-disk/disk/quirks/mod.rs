//! Finds out which way the card goes where the datasheets allow two. Each question has the name of
//! the emulator's quirk that stands for "yes". No answer is a fault.

mod beam;
mod colors;
mod memory;
mod picture;
mod ports;
mod probe;

use super::{
    pc::{self, Pc},
    rig::Rig,
};
use chips_vga::{
    Chip::{self, C435, C451, C453, C457, Ega, Vga},
    card::Error,
    mode::Mode,
};
use core::fmt;
use probe::{Probe, Sensor};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    No,
    Yes,
    /// The card does some third thing, and this is what the test saw.
    Neither(u32),
}

impl Answer {
    fn of(seen: impl Into<u32>, no: u32, yes: u32) -> Self {
        match seen.into() {
            seen if seen == no => Self::No,
            seen if seen == yes => Self::Yes,
            seen => Self::Neither(seen),
        }
    }

    fn yes_if(condition: bool) -> Self {
        if condition { Self::Yes } else { Self::No }
    }
}

/// Why a question stays open on this card.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Untested(&'static str);

impl Untested {
    const NEEDS_EYE: Self = Self("it needs the eye: press E in the menu");
    const NO_MODE: Self = Self("the display takes no mode that shows it");
    const NO_TIMER: Self = Self("the PC's timer does not run");
    const NO_CONTROL: Self = Self("the control case failed");
}

type Outcome = Result<Answer, Untested>;

struct Question {
    name: &'static str,
    chips: &'static [Chip],
    ask: fn(&mut Probe<'_, '_>) -> Outcome,
}

const fn question(
    name: &'static str,
    chips: &'static [Chip],
    ask: fn(&mut Probe<'_, '_>) -> Outcome,
) -> Question {
    Question { name, chips, ask }
}

const EXTENDED: &[Chip] = &[C451, C453, C457];

const QUESTIONS: [Question; 31] = [
    question("setup-on-high", &[C451, C453], ports::setup_on_high),
    question("setup-needs-enable", &[C453, C457], ports::setup_needs_enable),
    question("traps-on-writes-only", &[C453, C457], ports::traps_on_writes_only),
    question("tags-reversed", &[C435], ports::tags_reversed),
    question("protect-bit-writable", &[C451, C453], ports::protect_bit_writable),
    question("no-monitor-switches", EXTENDED, ports::no_monitor_switches),
    question("no-latch-read-back", &[Vga], memory::no_latch_read_back),
    question("chain-4-rotated", &[Vga], memory::chain4_rotated),
    question("expansion-low-bit-first", &[C453], memory::expansion_low_bit_first),
    question("expansion-low-nibble-first", &[C453], memory::expansion_low_nibble_first),
    question("expansion-by-offset", &[C453], memory::expansion_by_offset),
    question("write-mask-protects", &[C453], memory::write_mask_protects),
    question("read-modify-write-bytes-only", &[C453], memory::read_modify_write_bytes_only),
    question("high-map-from-base", &[C453], memory::high_map_from_base),
    question("display-enable-high", EXTENDED, beam::display_enable_high),
    question("vsync-status-on-zero", EXTENDED, beam::vsync_status_on_zero),
    question("selects-float-high", &[C453, C457], beam::selects_float_high),
    question("clock-table-by-feature-control", &[C453], beam::clock_table_by_feature_control),
    question("interlace-counts-frames", &[C453], beam::interlace_counts_frames),
    question("vertical-total-plus-one", &[Ega, C435], beam::vertical_total_plus_one),
    question("cursor-ends-later", EXTENDED, picture::cursor_ends_later),
    question("half-step-not-in-byte-mode", EXTENDED, picture::half_step_not_in_byte_mode),
    question("quad-mode-wraps", &[C451, C457], picture::quad_mode_wraps),
    question("eight-bit-path-halved", &[C453], picture::eight_bit_path_halved),
    question("split-starts-at-once", &[Ega, C435], picture::split_starts_at_once),
    question("blink-inverts", &[Ega, Vga, C451, C453, C457], colors::blink_inverts),
    question("text-keeps-16-colors", &[Vga], colors::text_keeps_16_colors),
    question("nibbles-stay-apart", &[Vga], colors::nibbles_stay_apart),
    question("blank-pin-swapped", &[C457], picture::blank_pin_swapped),
    question("blank-lines-as-written", &[C457], picture::blank_lines_as_written),
    question("period-plus-one", &[C457], picture::period_plus_one),
];

/// What has come of each question.
#[derive(Clone, Copy)]
pub struct Answers {
    outcomes: [Option<Outcome>; QUESTIONS.len()],
    planar: &'static Mode,
}

impl Answers {
    /// Asks all that software can decide. The card needs a mode set afterwards.
    pub fn by_software(
        rig: &mut Rig<'_>,
        pc: &mut dyn Pc,
        planar: &'static Mode,
    ) -> Result<Self, Error> {
        let mut answers = Self { outcomes: [None; QUESTIONS.len()], planar };
        answers.ask(rig, pc, false, |outcome| outcome.is_none()).map(|()| answers)
    }

    /// Asks the owner about the pictures that software could not see.
    pub fn by_eye(&mut self, rig: &mut Rig<'_>, pc: &mut dyn Pc) -> Result<(), Error> {
        self.ask(rig, pc, true, |outcome| outcome == Some(Err(Untested::NEEDS_EYE)))
    }

    pub fn needs_eye(&self) -> bool {
        self.outcomes.contains(&Some(Err(Untested::NEEDS_EYE)))
    }

    fn ask(
        &mut self,
        rig: &mut Rig<'_>,
        pc: &mut dyn Pc,
        by_eye: bool,
        is_open: fn(Option<Outcome>) -> bool,
    ) -> Result<(), Error> {
        let (chip, timer_runs) = (rig.chip(), pc::timer_runs(pc));
        let mut probe = Probe::new(rig, pc, self.planar, by_eye.then_some(Sensor::Eye));
        for (question, outcome) in QUESTIONS.iter().zip(&mut self.outcomes) {
            if question.chips.contains(&chip) && is_open(*outcome) {
                probe.start_afresh()?;
                let found =
                    if timer_runs { (question.ask)(&mut probe) } else { Err(Untested::NO_TIMER) };
                // The serial line is slow, so it waits until the signal is a mode's again.
                probe.start_afresh()?;
                probe.rig.report().comment(format_args!(
                    "Quirk {}: {}",
                    question.name,
                    Words(found)
                ));
                *outcome = Some(found);
            }
        }
        Ok(())
    }
}

struct Words(Outcome);

impl fmt::Display for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Ok(Answer::No) => f.write_str("no"),
            Ok(Answer::Yes) => f.write_str("yes"),
            Ok(Answer::Neither(seen)) => write!(f, "neither (the test saw {seen:X}h)"),
            Err(Untested(why)) => write!(f, "not tested ({why})"),
        }
    }
}
