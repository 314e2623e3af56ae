//! The driver on every card that the datasheets allow: each chip, wiring, display and quirk, with
//! random values in all that is undefined.
//!
//! A case is one step in the life of one card. It must give the right picture, or a refusal by name
//! where `owed` allows one, and must not harm the display. `CHIPS_VGA_SEED` chooses other random values.

mod bios;
mod life;
mod owed;
mod picture;
mod sync_probe;

use chips_vga::{Chip, testing};
use life::{Life, Start, Tally};
use std::{env, io::Write};

/// Set to take every card through every step from every start, which takes some minutes.
const IN_FULL: &str = "CHIPS_VGA_FULL_SWEEP";

/// Where a life starts, and whether the driver is told the board.
const LIVES: [(Start, bool); 4] =
    [(Start::PowerOn, false), (Start::Bios, false), (Start::PowerOn, true), (Start::Bios, true)];

/// The cards take turns: each lives one life, and takes one step in so many `turns`. Each wiring,
/// display and quirk is on enough cards to meet every start, and most steps. Since the driver
/// has most to find out there, every card is also detected from power-on and shows its text mode.
fn sweep(chip: Chip, turns: usize) {
    let seed = env::var(testing::SEED).map_or(0, |seed| seed.parse().expect("a whole number"));
    let in_full = env::var_os(IN_FULL).is_some();
    let (cards, mut tally) = (testing::cards(chip, seed), Tally::default());
    let mut rng = fastrand::Rng::with_seed(seed);
    for (number, card) in cards.iter().enumerate() {
        let (own, turn) = (number + seed as usize % LIVES.len(), rng.usize(..turns));
        for (life, (start, is_described)) in LIVES.into_iter().enumerate() {
            let is_own = life == own % LIVES.len();
            if in_full || is_own || (start, is_described) == (Start::PowerOn, false) {
                let takes_turn = |step| in_full || is_own && (step + turn) % turns == 0;
                Life::live(card, start, is_described, takes_turn, &mut rng, &mut tally);
            }
        }
    }
    let Tally { shown, refused, excused, failures } = tally;
    let cases = shown + refused + excused + failures.len();
    // Past the test harness, which would keep it back.
    let _ = writeln!(
        std::io::stderr(),
        "sweep of the {chip}: {cases} cases on {} cards: {shown} right, {refused} refused by name, \
         {excused} harmless but misdrawn under a quirk, {} failed",
        cards.len(),
        failures.len(),
    );
    assert!(failures.is_empty(), "{}", failures[..failures.len().min(100)].join("\n"));
}

#[test]
fn vga() {
    sweep(Chip::Vga, 1);
}

#[test]
fn ega() {
    sweep(Chip::Ega, 1);
}

#[test]
fn c435() {
    sweep(Chip::C435, 1);
}

#[test]
fn c451() {
    sweep(Chip::C451, 4);
}

#[test]
fn c453() {
    sweep(Chip::C453, 8);
}

#[test]
fn c457() {
    sweep(Chip::C457, 8);
}
