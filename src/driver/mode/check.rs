//! Checks whether a chip, a board and a monitor can show a mode. Every mode set runs these checks
//! before it touches the hardware.

use super::{
    Error, Family, Flaw, Layout, Mode,
    clock::{self, Choice},
    registers::Vertical,
    sync::SyncPulses,
};
use crate::{
    Chip,
    board::{Board, Clocks},
    chip::Paging,
    units::Kib,
};

impl Mode {
    /// Checks that the chip, with this much memory and on this board, can show the mode.
    ///
    /// # Errors
    /// Returns the first problem found. A flat panel has its own timings, so with a panel the
    /// panel's clock is checked instead of the monitor's ranges.
    pub const fn check(&self, chip: Chip, memory: Kib, board: &Board) -> Result<(), Error> {
        if let Err(error) = self.check_extensions(chip) {
            return Err(error);
        }
        match self.check_standard(chip, memory, board) {
            Ok(_) => clock::check_panel(chip, board),
            Err(error) => Err(error),
        }
    }

    /// Checks that the chip has the non-standard features that the mode needs.
    pub(crate) const fn check_extensions(&self, chip: Chip) -> Result<(), Error> {
        let feature = match self.layout {
            _ if self.interlaced && !chip.interlaces() => "interlace",
            _ if self.eight_bit_path && !chip.has_eight_bit_path() => "8-bit video path",
            Layout::Banked if !self.eight_bit_path && !matches!(chip.paging(), Paging::Quad) => {
                "quad mode"
            }
            Layout::Chained if !chip.chains_planes() => "layout for 64 KB",
            _ if self.registers.maximum_scan_line().double_scan() && !chip.has_double_scan() => {
                "double scan"
            }
            _ => return Ok(()),
        };
        Err(Error::Unsupported { chip, feature })
    }

    /// Checks the timings, memory, dot clock and sync rates. Returns how to select the dot clock.
    pub(crate) const fn check_standard(
        &self,
        chip: Chip,
        memory: Kib,
        board: &Board,
    ) -> Result<Choice, Error> {
        if matches!(self.family, Family::Ega) != chip.is_ega() {
            return Err(Error::Family(self.family));
        }
        if let Some(flaw) = self.flaw() {
            return Err(Error::Timing(flaw));
        }
        if self.is_text() && self.font.width() > 8 {
            return Err(Error::FontWidth(self.font.width()));
        }
        if self.memory_size().0 > memory.0 {
            return Err(Error::Memory { needed: self.memory_size(), fitted: memory });
        }
        let window = match self.layout {
            Layout::Text => 32 * 1024,
            // With bank switching, the window moves and so does not limit the picture.
            Layout::Banked => u32::MAX,
            Layout::Planar if matches!(chip.paging(), Paging::Sliding) => u32::MAX,
            _ => 64 * 1024,
        };
        if self.screen_bytes() > window {
            return Err(Error::Window);
        }

        let has_panel = chip.drives_panel() && board.panel.is_some();
        if board.monitor.hsync.is_empty() && !has_panel {
            return Err(Error::UnknownMonitor);
        }
        let needed = self.dot_clock();
        let Some(choice) = clock::choose(chip, board, needed) else {
            return Err(match board.clocks {
                Clocks::UNKNOWN => Error::UnknownClock,
                _ => Error::NoClock(needed),
            });
        };
        if has_panel {
            let limit = chip.clock_limit(board);
            if choice.clock.0 > limit.0 {
                return Err(Error::ClockTooFast { needed, limit });
            }
            return Ok(choice);
        }
        if let Err(error) = clock::check_limits(chip, board, choice.clock) {
            return Err(error);
        }
        if self.layout.colors() == 256 && (chip.is_ega() || board.is_ttl()) {
            return Err(Error::NoDac);
        }
        let pulses = SyncPulses::new(&self.registers, self.family, self.interlaced);
        match pulses.check(board, choice.clock) {
            Ok(()) => Ok(choice),
            Err(error) => Err(error),
        }
    }

    /// Finds a timing error that would leave the monitor without a picture or without sync.
    const fn flaw(&self) -> Option<Flaw> {
        let (raster, registers) = (self.raster(), &self.registers);
        let hsync = registers.horizontal_sync_start().character() as u16;
        let Vertical { sync_start: vsync, display_end, total } = registers.vertical(self.family);
        if hsync < raster.characters || hsync >= raster.total_characters {
            Some(Flaw::HorizontalOrder)
        } else if vsync < display_end || vsync > total + 1 {
            Some(Flaw::VerticalOrder)
        } else if self.size().height == 0 {
            Some(Flaw::NoRow)
        } else {
            None
        }
    }
}
