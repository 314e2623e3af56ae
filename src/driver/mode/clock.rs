//! Finds the register settings that select a given dot clock on a board, and checks clocks against
//! the limits of the chip and the DAC.

use super::Error;
use crate::{
    Chip,
    board::{Board, Clocks, Slot},
    units::Hertz,
};

/// The register settings that produce one dot clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    /// The clock select field of Miscellaneous Output.
    pub select: u8,
    /// The outputs of Feature Control.
    pub feature: u8,
    /// What the chip divides the clock by: 1, 2 or 3.
    pub divisor: u8,
    /// The frequency that results.
    pub clock: Hertz,
}

/// Whether two clocks agree within 0.5%. Modelines round their clocks, and monitors tolerate that.
pub(crate) const fn is_close(a: Hertz, b: Hertz) -> bool {
    a.0.abs_diff(b.0) <= b.0 / 200
}

/// Whether Feature Control drives a third select line of the clock multiplexer. On a Micro Channel
/// board that pin is a bus signal instead.
pub(crate) const fn has_third_select(chip: Chip, board: &Board) -> bool {
    chip.has_third_clock_select() && matches!(board.slot, Slot::Isa)
}

/// The board's clock at `position`, which holds the clock select in bits 1 and 0 and the Feature
/// Control outputs in bits 3 and 2.
pub(crate) const fn installed(chip: Chip, board: &Board, position: u8) -> Option<Hertz> {
    const VGA: &[Option<Hertz>] = &[Some(Clocks::VGA_25_MHZ), Some(Clocks::VGA_28_MHZ)];
    const EGA: &[Option<Hertz>] = &[Some(Clocks::EGA_14_MHZ), Some(Clocks::EGA_16_MHZ)];
    let (select, feature) = (position as usize % 4, position as usize / 4);
    let (table, index): (&[Option<Hertz>], _) = match (&board.clocks, feature) {
        _ if feature as u8 & !chip.feature_outputs() != 0 => return None,
        (Clocks::Crystals(table), 0) => (table, select),
        (Clocks::ByFeatureControl(table) | Clocks::Ttl(table), _) if select == 2 => {
            (table, feature)
        }
        (Clocks::ByFeatureControl(_), 0) if !chip.is_ega() => (VGA, select),
        (Clocks::ByFeatureControl(_) | Clocks::Ttl(_), 0) => (EGA, select),
        (Clocks::Multiplexer(table), _) => match (has_third_select(chip, board), feature) {
            // The third select line is the inverse of Feature Control bit 0.
            (true, 0) => (table, select + 4),
            (true, 1) | (_, 0) => (table, select),
            _ => return None,
        },
        _ => return None,
    };
    // `table.get(index)`, which is not available in a `const fn`.
    match table.split_at_checked(index) {
        Some((_, [clock, ..])) => *clock,
        _ => None,
    }
}

/// Finds a way to produce `wanted`, preferring the smallest divisor.
pub(crate) const fn choose(chip: Chip, board: &Board, wanted: Hertz) -> Option<Choice> {
    const POSITIONS: u8 = 16;
    let mut attempt = 0;
    while attempt < POSITIONS * chip.max_clock_divisor() {
        let (divisor, position) = (attempt / POSITIONS + 1, attempt % POSITIONS);
        let (select, feature) = (position % 4, position / 4);
        // Only the pins CLK0 and CLK1 have dividers. A multiplexer feeds every clock to CLK0.
        let reachable =
            divisor == 1 || select < 2 || matches!(board.clocks, Clocks::Multiplexer(_));
        if reachable && let Some(Hertz(source)) = installed(chip, board, position) {
            let clock = Hertz(source / divisor as u32);
            if is_close(clock, wanted) {
                return Some(Choice { select, feature, divisor, clock });
            }
        }
        attempt += 1;
    }
    None
}

/// If the board has a flat panel, checks that the panel's clock exists and is not too fast.
pub(crate) const fn check_panel(chip: Chip, board: &Board) -> Result<(), Error> {
    let (Some(panel), true) = (&board.panel, chip.drives_panel()) else { return Ok(()) };
    let (select, limit) = (panel.clock_select(), chip.panel_clock_limit());
    // "Clock Inputs": the chip has three clock pins, so a fourth clock needs a multiplexer.
    let reachable = select < 3 || matches!(board.clocks, Clocks::Multiplexer(_));
    match installed(chip, board, select) {
        Some(found) if reachable && found.0 > limit.0 => {
            Err(Error::PanelClockTooFast { found, limit })
        }
        Some(found) if reachable => check_dac(board, found),
        _ => Err(Error::NoPanelClock(select)),
    }
}

/// Checks that the chip, its memory and the DAC can take this dot clock on a CRT.
pub(crate) const fn check_limits(chip: Chip, board: &Board, needed: Hertz) -> Result<(), Error> {
    let limit = chip.clock_limit(board);
    if needed.0 > limit.0 {
        return Err(Error::ClockTooFast { needed, limit });
    }
    check_dac(board, needed)
}

const fn check_dac(board: &Board, needed: Hertz) -> Result<(), Error> {
    match board.dac_limit {
        Some(limit) if needed.0 > limit.0 && !board.is_ttl() => {
            Err(Error::DacTooSlow { needed, limit })
        }
        _ => Ok(()),
    }
}
