//! Modes from timings.

use super::{Error, Layout, Mode, Modeline, clock, ega, extended, sync, vga};
use crate::{
    Chip,
    board::{Board, Monitor},
    font::Font,
    regs::{Bits, ar, cr, sr},
    units::Hertz,
};

/// What a mode shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Depth {
    /// Colour text in this font, with cells 8 pixels wide.
    Text8(&'static Font<'static>),
    /// Colour text in this font, with cells 9 pixels wide.
    Text9(&'static Font<'static>),
    /// Black and white.
    Colors2,
    /// 16 colours in planes.
    Colors16,
    /// 256 colours: packed if the picture fits 64 KB, and unchained if not. An 82C453 uses
    /// banks where that would take too fast a clock, or more than 256 KB.
    Colors256,
}

/// Turns a modeline and a depth into a [`Mode`], at compile time if you wish.
///
/// Wrong timings can ruin a fixed-frequency monitor, so the builder assumes a plain VGA and a
/// plain VGA monitor until it is told of better.
///
/// ```
/// use chips_vga::{mode::{Builder, Depth, Mode, Modeline}, units::Hertz};
///
/// const TIMING: Modeline =
///     Modeline::new(Hertz(14_161_000), [360, 376, 424, 448], [240, 245, 246, 262])
///         .with_double_scan();
/// const WIDE: Mode = match Builder::new(TIMING, Depth::Colors256).build() {
///     Ok(mode) => mode,
///     Err(_) => panic!("a VGA cannot show this"),
/// };
/// assert_eq!(WIDE.to_string(), "360x240x256");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use = "call `build`"]
pub struct Builder {
    line: Modeline,
    depth: Depth,
    chip: Chip,
    board: Option<Board>,
    monitor: Option<Monitor>,
}

impl Builder {
    /// Starts a mode for a plain VGA.
    pub const fn new(line: Modeline, depth: Depth) -> Self {
        Self { line, depth, chip: Chip::Vga, board: None, monitor: None }
    }

    /// Builds for this chip, with all the memory that it can have.
    pub const fn chip(mut self, chip: Chip) -> Self {
        self.chip = chip;
        self
    }

    /// Builds for this board, not the chip's [typical](Board::typical) one.
    pub const fn board(mut self, board: Board) -> Self {
        self.board = Some(board);
        self
    }

    /// Builds for this monitor, not the board's.
    pub const fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = Some(monitor);
        self
    }

    /// The mode. For a fixed-frequency TTL monitor it has the levels of sync that the monitor needs,
    /// whatever the modeline says.
    ///
    /// # Errors
    /// Names what the chip or the board cannot do, or the rate that the monitor cannot take.
    pub const fn build(&self) -> Result<Mode, Error> {
        let mut board = match self.board {
            Some(board) => board,
            None => Board::typical(self.chip),
        };
        if let Some(monitor) = self.monitor {
            board.monitor = monitor;
        }
        if matches!(self.depth, Depth::Colors256) && self.chip.is_ega() {
            return Err(Error::NoDac);
        }
        let mut mode = match self.template(&board).with_timing(&self.line) {
            Ok(mode) => mode,
            Err(flaw) => return Err(Error::Timing(flaw)),
        };
        if let Some([hsync, vsync]) = sync::required_polarity(&board.monitor, mode.hsync()) {
            let misc = mode.registers.misc_output().with_hsync(hsync).with_vsync(vsync);
            mode.registers.set_misc_output(misc);
        }
        match mode.check(self.chip, self.chip.max_memory(), &board) {
            Ok(()) => Ok(mode),
            Err(error) => Err(error),
        }
    }

    /// A mode of the right kind, whose timings are yet to be replaced.
    const fn template(&self, board: &Board) -> Mode {
        let Self { line, chip, .. } = *self;
        let direct = clock::choose(chip, board, line.clock).is_some();
        let twice = Hertz(line.clock.0.saturating_mul(2));
        let doubled = clock::choose(chip, board, twice).is_some();
        let pixels = line.horizontal.active as u32 * line.vertical.active as u32;

        let mut mode = match (self.depth, chip.is_ega()) {
            (Depth::Text8(font) | Depth::Text9(font), false) => vga::TEXT_80X25.with_font(font),
            (Depth::Text8(font) | Depth::Text9(font), true) => ega::TEXT_80X25.with_font(font),
            (Depth::Colors2, false) => vga::G640X480X2,
            (Depth::Colors2, true) => ega::G640X350X2_COLOR,
            (Depth::Colors16, false) => vga::G640X480X16,
            (Depth::Colors16, true) => ega::G640X350X16,
            (Depth::Colors256, _)
                if chip.has_eight_bit_path() && (!doubled || pixels > 0x4_0000) =>
            {
                return extended::BANKED;
            }
            (Depth::Colors256, _) => {
                let mut mode =
                    if pixels > 0x1_0000 { vga::G320X200X256_Y } else { vga::G320X200X256 };
                mode.registers.set_maximum_scan_line(cr::MaximumScanLine::from_bits(0));
                return mode;
            }
        };
        let nine_dots = matches!(self.depth, Depth::Text9(_));
        let clocking = sr::ClockingMode::from_bits(0).with_eight_dots(!nine_dots);
        mode.registers.set_clocking_mode(clocking.with_half_dot_clock(doubled && !direct));
        if let Layout::Text = mode.layout {
            // Line graphics fill the ninth dot, and a panning of 8 means none with 9 dots.
            let control = ar::ModeControl::from_bits(0).with_blink(true);
            let none = Bits::low(if nine_dots { 8 } else { 0 });
            mode.registers.set_attribute_mode(control.with_line_graphics(nine_dots));
            mode.registers.set_pel_panning(ar::PelPanning::from_bits(0).with_dots(none));
        }
        mode
    }
}
