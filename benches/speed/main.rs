//! How fast the emulator renders and replays. Each figure is a ratio from one run.
//!
//! `cargo bench --bench speed [-- frames|replay|streaming]`

mod frames;
mod replay;
mod streaming;

use chips_vga::{Chip, bus::Recording, card::Card, mode::Mode, test_card, testing, trace::Writer};
use std::{
    env,
    error::Error,
    time::{Duration, Instant},
};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result {
    let names: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(_, fn() -> Result); 3] =
        [("frames", frames::run), ("replay", replay::run), ("streaming", streaming::run)];
    if let Some(name) = names.iter().find(|name| parts.iter().all(|(part, _)| part != name)) {
        return Err(format!("no benchmark '{name}': expected frames, replay or streaming").into());
    }
    let mut chosen =
        parts.iter().filter(|(part, _)| names.is_empty() || names.contains(&part.to_string()));
    chosen.try_for_each(|(_, run)| run())
}

fn time(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}

/// What the driver does to set a mode and draw the test card.
fn test_card_trace(chip: Chip, mode: &Mode) -> Result<Vec<u8>> {
    let emulator = testing::emulator(chip);
    let board = *emulator.board();
    let mut bus = Recording::new(emulator, Writer::new(Vec::new()));
    let mut card = Card::with_board(&mut bus, chip, board)?;
    test_card::draw(&mut card, mode)?;
    Ok(bus.release().1.finish()?)
}
