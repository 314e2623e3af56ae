//! Builds a custom [`Mode`] from a modeline: starts from a standard mode of the same depth,
//! replaces its timings, and checks the result against the hardware.

use super::{Error, Layout, Mode, Modeline, clock, ega, extended, sync, vga};
use crate::{
    Chip,
    board::Board,
    font::Font,
    regs::{Bits, ar, cr, sr},
    units::Hertz,
};

/// The kind of mode to build: text, or graphics with a number of colours.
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
    /// 256 colours: packed if the picture fits in 64 KB, and unchained otherwise. An 82C453 uses
    /// banked memory if the board lacks the doubled dot clock that those layouts need, or if the
    /// picture exceeds 256 KB.
    Colors256,
}

/// Turns a modeline and a depth into a [`Mode`], at compile time if you wish.
///
/// Wrong timings can ruin a fixed-frequency monitor, so the builder assumes a plain VGA and a plain
/// VGA monitor unless you name a [chip](Self::chip) and a [board](Self::board).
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
}

impl Builder {
    /// Starts a mode for a plain VGA.
    pub const fn new(line: Modeline, depth: Depth) -> Self {
        Self { line, depth, chip: Chip::Vga, board: None }
    }

    /// Builds for this chip, assuming its largest memory size.
    pub const fn chip(mut self, chip: Chip) -> Self {
        self.chip = chip;
        self
    }

    /// Builds for this board, not the chip's [typical](Board::typical) one.
    pub const fn board(mut self, board: Board) -> Self {
        self.board = Some(board);
        self
    }

    /// Builds the mode. For a fixed-frequency TTL monitor, the sync polarities that the monitor
    /// needs override those of the modeline.
    ///
    /// # Errors
    /// If the chip or the board cannot show the mode, or its rates are outside the monitor's range.
    pub const fn build(&self) -> Result<Mode, Error> {
        let board = match self.board {
            Some(board) => board,
            None => Board::typical(self.chip),
        };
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

    /// A standard mode of the requested depth, whose timings `build` then replaces.
    const fn template(&self, board: &Board) -> Mode {
        let Self { line, chip, .. } = *self;
        let has_clock = clock::choose(chip, board, line.clock).is_some();
        let double_clock = Hertz(line.clock.0.saturating_mul(2));
        let has_double_clock = clock::choose(chip, board, double_clock).is_some();
        let pixels = line.horizontal.active as u32 * line.vertical.active as u32;

        let mut mode = match (self.depth, chip.is_ega()) {
            (Depth::Text8(font) | Depth::Text9(font), false) => vga::TEXT_80X25.with_font(font),
            (Depth::Text8(font) | Depth::Text9(font), true) => ega::TEXT_80X25.with_font(font),
            (Depth::Colors2, false) => vga::G640X480X2,
            (Depth::Colors2, true) => ega::G640X350X2_COLOR,
            (Depth::Colors16, false) => vga::G640X480X16,
            (Depth::Colors16, true) => ega::G640X350X16,
            (Depth::Colors256, _)
                if chip.has_eight_bit_path() && (!has_double_clock || pixels > 256 * 1024) =>
            {
                return extended::BANKED;
            }
            (Depth::Colors256, _) => {
                let mut mode =
                    if pixels > 64 * 1024 { vga::G320X200X256_Y } else { vga::G320X200X256 };
                mode.registers.set_maximum_scan_line(cr::MaximumScanLine::from_bits(0));
                return mode;
            }
        };
        let nine_dots = matches!(self.depth, Depth::Text9(_));
        let clocking = sr::ClockingMode::from_bits(0).with_eight_dots(!nine_dots);
        let halve_clock = has_double_clock && !has_clock;
        mode.registers.set_clocking_mode(clocking.with_half_dot_clock(halve_clock));
        if let Layout::Text = mode.layout {
            let control = ar::ModeControl::from_bits(0).with_blink(true);
            let no_shift = Bits::low(if nine_dots { ar::NO_PANNING_9_DOTS } else { 0 });
            mode.registers.set_attribute_mode(control.with_line_graphics(nine_dots));
            mode.registers.set_pel_panning(ar::PelPanning::from_bits(0).with_dots(no_shift));
        }
        mode
    }
}
