//! Queries on the cached registers: what the card is displaying, and how memory maps to the screen.
//! A surface (a canvas or a text screen) compares two [`DisplayState`]s to notice that other code
//! has changed the mode.

use super::{CardState, driver::CacheStatus};
use crate::mode::{self, Mode};
use crate::regs::{ar, cr, gr, sr};

/// The settings that a surface relies on. The palette, the write mode and blanking are left out,
/// because users change those while they draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DisplayState {
    pub mode: ModeState,
    /// The display addresses from one row to the next.
    pub pitch: u16,
    pub start: u16,
    pub is_split: bool,
    pub cursor: u16,
}

/// The settings that only a mode set changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ModeState {
    is_emulating: bool,
    characters: u16,
    dots: u16,
    lines: u16,
    row_lines: u16,
    is_mono: bool,
    shift_256: bool,
    /// GR06, SR04 and CR17, which control how addresses map to memory.
    addressing: [u8; 3],
}

impl CardState {
    pub(crate) fn display_state(&self) -> DisplayState {
        let raster = self.raster();
        let mode = ModeState {
            is_emulating: self.is_emulating(),
            characters: raster.characters,
            dots: raster.dots,
            lines: raster.lines,
            row_lines: self.row_lines(),
            is_mono: self.cached::<ar::ModeControl>().mono(),
            shift_256: self.cached::<gr::GraphicsMode>().shift_256(),
            addressing: [
                self.cached::<gr::Miscellaneous>().bits(),
                self.cached::<sr::MemoryMode>().bits(),
                self.cached::<cr::ModeControl>().bits(),
            ],
        };
        DisplayState {
            mode,
            pitch: self.registers().row_addresses(),
            start: self.start_address(),
            is_split: self.split_line().is_some(),
            cursor: self.cursor_address(),
        }
    }

    pub(crate) fn is_emulating(&self) -> bool {
        self.cache == CacheStatus::Emulating
    }

    /// The display address of the top left corner.
    pub(crate) fn start_address(&self) -> u16 {
        u16::from_le_bytes([
            self.cached::<cr::StartAddressLow>().bits(),
            self.cached::<cr::StartAddressHigh>().bits(),
        ])
    }

    pub(crate) fn cursor_address(&self) -> u16 {
        u16::from_le_bytes([
            self.cached::<cr::CursorLocationLow>().bits(),
            self.cached::<cr::CursorLocationHigh>().bits(),
        ])
    }

    /// The first scan line below the split, or `None` if the screen is not split.
    pub(crate) fn split_line(&self) -> Option<u16> {
        let compare = mode::registers::ten_bits(
            self.cached::<cr::LineCompare>().bits(),
            self.cached::<cr::Overflow>().line_compare_bit8(),
            self.cached::<cr::MaximumScanLine>().line_compare_bit9() && !self.chip().is_ega(),
        );
        let line = (compare + 1 + self.split_early_lines())
            << u8::from(self.cached::<cr::ModeControl>().double_vertical());
        (line < self.raster().lines).then_some(line)
    }

    /// The built-in modes of this card, whether or not its monitor can show them.
    pub(crate) fn built_in_modes(&self) -> impl Iterator<Item = &'static Mode> + use<> {
        mode::for_card(self.chip, self.memory, &self.board)
    }

    /// The number of scan lines in one row of cells or of pixels.
    pub(crate) fn row_lines(&self) -> u16 {
        let lines = self.registers.row_height().get();
        if self.doubles_rows() { lines * 2 } else { lines }
    }

    /// Whether pairs of planes are chained, so that a display address holds two bytes of pixels.
    pub(super) fn chains_planes(&self) -> bool {
        self.chip.chains_planes() && self.cached::<cr::ModeControl>().count_by_two()
    }

    pub(super) fn is_text(&self) -> bool {
        !self.cached::<ar::ModeControl>().graphics()
    }

    pub(super) fn has_256_colors(&self) -> bool {
        self.cached::<ar::ModeControl>().eight_bit_pixels() && !self.chip.is_ega()
            || self.uses_eight_bit_path()
    }

    /// The right shift from a scan line to the vertical counter. CR17 bit 2 and interlace each
    /// halve the count.
    pub(super) fn line_shift(&self) -> u8 {
        let shift = u8::from(self.cached::<cr::ModeControl>().double_vertical());
        if self.counts_fields() { shift + 1 } else { shift }
    }

    /// Whether a split can start at exactly this scan line.
    pub(crate) fn can_split_at(&self, line: u16) -> bool {
        (1..self.raster().lines).contains(&line)
            && line.trailing_zeros() >= self.line_shift().into()
    }

    /// How many lines early a split must start. IBM's EGA scans the first line below a split twice
    /// (Abrash's Black Book, chapter 30), which would push the whole lower part down.
    pub(super) fn split_early_lines(&self) -> u16 {
        if self.chip.repeats_split_line() && self.line_shift() == 0 { 1 } else { 0 }
    }
}
