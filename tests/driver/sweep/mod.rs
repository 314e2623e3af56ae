//! The driver on every card that the datasheets allow: each chip, wiring, display and quirk, with
//! random values in all that is undefined.
//!
//! A case is one step, such as a mode set, on one card. It must give the right picture, or a
//! specific error where `required` allows one, and must not harm the display. `CHIPS_VGA_SEED`
//! selects other random values.

mod bios;
mod picture;
mod required;
mod scenario;
mod sync_probe;

use chips_vga::{Chip, testing};
use scenario::{Scenario, Start, Tally};
use std::{env, io::Write};

/// Set to take every card through every step from every start, which takes some minutes.
const IN_FULL: &str = "CHIPS_VGA_FULL_SWEEP";

/// The state that a scenario starts from, and whether the driver is given the board's description.
const STARTS: [(Start, bool); 4] =
    [(Start::PowerOn, false), (Start::Bios, false), (Start::PowerOn, true), (Start::Bios, true)];

/// Sweeps a sample: each card gets one of the [`STARTS`], and runs one step in every `stride`. Each
/// wiring, display and quirk is on enough cards to meet every start and most steps. Every card is
/// also detected from power-on and shows its text mode, because the driver has most to probe there.
fn sweep(chip: Chip, stride: usize) {
    let seed = env::var(testing::SEED).map_or(0, |seed| seed.parse().expect("a whole number"));
    let in_full = env::var_os(IN_FULL).is_some();
    let (cards, mut tally) = (testing::cards(chip, seed), Tally::default());
    let mut rng = fastrand::Rng::with_seed(seed);
    for (number, card) in cards.iter().enumerate() {
        let (own, phase) = (number + seed as usize % STARTS.len(), rng.usize(..stride));
        for (index, (start, is_described)) in STARTS.into_iter().enumerate() {
            let is_own = index == own % STARTS.len();
            if in_full || is_own || (start, is_described) == (Start::PowerOn, false) {
                let runs_step = |step| in_full || is_own && (step + phase) % stride == 0;
                Scenario::run(card, start, is_described, runs_step, &mut rng, &mut tally);
            }
        }
    }
    let Tally { shown, refused, excused, failures } = tally;
    let cases = shown + refused + excused + failures.len();
    // Write directly, because the test harness captures `eprintln!`.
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
