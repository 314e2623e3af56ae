//! Steps through the modes by keyboard, and asks whether each looks right.

use super::{
    pc::{self, Pc},
    refresh,
    rig::{DISPLAY_ON, Rig},
    screens::{self, MENU_ROWS},
    self_test::Results,
};
use chips_vga::{
    Chip,
    board::{Board, Monitor},
    card::Error,
    mode::{self, Mode},
    regs::{ar, gr},
    test_card,
    units::{Hertz, Micros},
};
use core::fmt;
use runtime::Key;

/// How long a mode shows if nobody answers.
pub const TRIAL: Micros = Micros(10_000_000);
/// As many as the menu has room for.
const MAX_MODES: usize = 4 * MENU_ROWS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Untried,
    Right,
    Wrong,
    Unconfirmed,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub mode: &'static Mode,
    /// With AR10 and GR05 as in mode 13h, which is the other way to read the 82C453's datasheet.
    pub as_mode_13h: bool,
    /// It may leave the plainest monitor's range, so the owner is asked first.
    pub risky: bool,
    pub verdict: Verdict,
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.mode, if self.as_mode_13h { "/41h" } else { "" })
    }
}

/// The board as it was found, with the best monitor and parts that it might have. The wiring of a
/// VGA's clocks stays, since a wrong guess at that drives pins against oscillators.
fn at_its_best(chip: Chip, found: Board) -> Board {
    if found.panel.is_some() {
        return found;
    }
    let (mut board, best) = (found, Board::fully_fitted(chip));
    (board.memory_speed, board.grade) = (best.memory_speed, best.grade);
    board.monitor =
        if found.monitor.is_analog() { Monitor::MULTISYNC } else { Monitor::MULTISYNC_TTL };
    if chip.is_ega() {
        board.clocks = best.clocks;
    }
    board
}

pub fn run(rig: &mut Rig<'_>, pc: &mut dyn Pc, results: &mut Results) -> Result<(), Error> {
    let (chip, plain) = (rig.chip(), *rig.card.board());
    let generous = at_its_best(chip, plain);

    let entry = |mode| Entry { mode, as_mode_13h: false, risky: true, verdict: Verdict::Untried };
    let mut entries = [entry(rig.card.text_mode()); MAX_MODES];
    rig.card.set_board(generous);
    let offered = rig.card.modes().flat_map(|mode| {
        let other = (*mode == mode::extended::G640X400X256)
            .then(|| Entry { as_mode_13h: true, ..entry(mode) });
        [Some(entry(mode)), other].into_iter().flatten()
    });
    let count = entries.iter_mut().zip(offered).map(|(place, entry)| *place = entry).count().max(1);
    let entries = &mut entries[..count];
    rig.card.set_board(plain);
    for Entry { mode, risky, .. } in &mut *entries {
        // Only the two standard crystals are certain. Another may give any rate at all.
        *risky = rig.card.check_mode(mode).is_err() || mode.special_clock != Hertz(0);
    }

    let mut chosen = 0;
    loop {
        let Some(key) = screens::menu(&mut rig.card, pc, results, entries, &mut chosen)? else {
            return Ok(());
        };
        let entry = &mut entries[chosen];
        if key == Key::Char('e') {
            results.answers.by_eye(rig, pc)?;
            continue;
        } else if key != Key::Enter {
            return Ok(());
        }
        if entry.risky {
            screens::warning(&mut rig.card, entry.mode)?;
            // Not Enter or Y, which may still be held down from before or after.
            if pc.wait_for_ever() != Some(Key::Char('t')) {
                continue;
            }
            rig.card.set_board(generous);
        }
        let verdict = show(rig, pc, *entry);
        // Back to text before the slow serial line has its turn.
        rig.card.set_board(plain);
        rig.set_mode(rig.card.text_mode())?;
        let (verdict, refresh) = verdict?;
        let (wanted, words) = (entry.mode.vsync(), verdict.words());
        rig.report().comment(format_args!("Mode {entry}: {refresh}, {wanted} expected; {words}"));
        entry.verdict = verdict;
        chosen = (chosen + 1) % count;
    }
}

fn show(
    rig: &mut Rig<'_>,
    pc: &mut dyn Pc,
    Entry { mode, as_mode_13h, .. }: Entry,
) -> Result<(Verdict, refresh::Refresh), Error> {
    test_card::draw(&mut rig.card, mode)?;
    rig.assume(mode);
    if as_mode_13h {
        rig.write_register(gr::GraphicsMode::default().with_shift_256(true));
        rig.write_register(
            ar::ModeControl::default().with_graphics(true).with_eight_bit_pixels(true),
        );
        rig.select_attribute(DISPLAY_ON);
    }
    let refresh = refresh::measure(rig, pc);
    let is_answer = |key: &Key| matches!(key, Key::Char('y' | 'n') | Key::Escape);
    let verdict = match pc::wait_for_key(pc, TRIAL, is_answer) {
        Some(Key::Char('y')) => Verdict::Right,
        Some(Key::Char('n')) => Verdict::Wrong,
        _ => Verdict::Unconfirmed,
    };
    Ok((verdict, refresh))
}

impl Verdict {
    fn words(self) -> &'static str {
        match self {
            Self::Untried => "not tried",
            Self::Right => "looked right",
            Self::Wrong => "looked wrong",
            Self::Unconfirmed => "not confirmed",
        }
    }
}
