//! Steps through the modes by keyboard, and asks whether each looks right.

use super::{
    pc::{self, Pc},
    refresh,
    rig::Rig,
    screens::{self, MENU_ROWS},
    self_test::Results,
};
use chips_vga::{
    board::Board,
    card::Error,
    mode::{self, Mode},
    test_card,
    units::{Hertz, Micros},
};
use runtime::Key;

/// How long a mode shows if nobody answers.
pub const TRIAL: Micros = Micros(10_000_000);
/// As many as the menu has room for.
const MOST_MODES: usize = 4 * MENU_ROWS;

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
    /// It may leave the plainest monitor's range, so the owner is asked first.
    pub risky: bool,
    pub verdict: Verdict,
}

pub fn run(rig: &mut Rig<'_>, pc: &mut dyn Pc, results: &Results) -> Result<(), Error> {
    let (chip, plain) = (rig.chip(), *rig.card.board());
    let mut generous = Board::fully_fitted(chip);
    generous.panel = plain.panel;

    let entry = |mode: &'static Mode| {
        // Only the two standard crystals are certain. Another may give any rate at all.
        let risky = rig.card.check_mode(mode).is_err() || mode.special_clock != Hertz(0);
        Entry { mode, risky, verdict: Verdict::Untried }
    };
    let mut entries = [entry(rig.card.text_mode()); MOST_MODES];
    let offered = mode::all(chip).filter(|mode| match plain.panel {
        Some(_) => rig.card.check_mode(mode).is_ok(),
        None => mode.check(chip, rig.card.memory_size(), &generous).is_ok(),
    });
    let count = entries.iter_mut().zip(offered).map(|(place, mode)| *place = entry(mode)).count();
    let entries = &mut entries[..count];

    let mut chosen = 0;
    loop {
        let Some(key) = screens::menu(&mut rig.card, pc, results, entries, &mut chosen)? else {
            return Ok(());
        };
        let entry = &mut entries[chosen];
        if key != Key::Enter {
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
        let verdict = show(rig, pc, entry.mode);
        // Back to text before the slow serial line has its turn.
        rig.card.set_board(plain);
        rig.set_mode(rig.card.text_mode())?;
        let (verdict, refresh) = verdict?;
        let (mode, wanted, words) = (entry.mode, entry.mode.vsync(), verdict.words());
        rig.report().comment(format_args!("Mode {mode}: {refresh}, {wanted} expected; {words}"));
        entry.verdict = verdict;
        chosen = (chosen + 1) % count;
    }
}

fn show(
    rig: &mut Rig<'_>,
    pc: &mut dyn Pc,
    mode: &Mode,
) -> Result<(Verdict, refresh::Refresh), Error> {
    test_card::draw(&mut rig.card, mode)?;
    rig.assume(mode);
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
