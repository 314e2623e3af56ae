//! What a surface looks at to notice that other code has changed the card's mode.

use super::{Card, Driver, Error, State};
use crate::bus::{Address, Bus, Port};
use crate::mode::{self, Mode};
use crate::regs::{ar, cr, gr, sr};
use crate::units::Micros;

/// The registers that a surface relies on. The palette, the data path and blanking are not among
/// them, since users change those while they draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DisplayState {
    pub mode: ModeState,
    /// The display addresses from one row to the next.
    pub pitch: u16,
    pub start: u16,
    pub is_split: bool,
    pub cursor: u16,
}

/// What only a change of mode changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ModeState {
    is_emulating: bool,
    characters: u16,
    dots: u16,
    lines: u16,
    row_lines: u16,
    is_mono: bool,
    shift_256: bool,
    /// GR06, SR04 and CR17, which say how addresses reach memory.
    addressing: [u8; 3],
}

impl Driver<'_> {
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
        matches!(self.require_known(), Err(Error::Emulating))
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

    /// The scan line from which the start of memory shows, if that is on the screen.
    pub(crate) fn split_line(&self) -> Option<u16> {
        let compare = mode::registers::ten_bits(
            self.cached::<cr::LineCompare>().bits(),
            self.cached::<cr::Overflow>().line_compare_bit8(),
            self.cached::<cr::MaximumScanLine>().line_compare_bit9() && !self.chip().is_ega(),
        );
        let line = (compare + 1 + self.split_lead())
            << u8::from(self.cached::<cr::ModeControl>().double_vertical());
        (line < self.raster().lines).then_some(line)
    }

    /// The built-in modes of this card, whether or not its monitor can show them.
    pub(crate) fn built_in_modes(&self) -> impl Iterator<Item = &'static Mode> + use<> {
        mode::for_card(self.chip(), self.state.memory, &self.state.board)
    }
}

impl<B> Card<B> {
    /// Lets `look` ask a driver about the copy of the registers, though the card is only shared.
    pub(crate) fn inspect<T>(&self, look: impl FnOnce(&Driver<'_>) -> T) -> T {
        look(&Driver { bus: &mut NoBus, state: &mut State { ..self.state } })
    }
}

/// Fills the place of the bus in a driver that is only shared, and so cannot use it.
struct NoBus;

impl Bus for NoBus {
    fn in8(&mut self, _: Port) -> u8 {
        0xFF
    }

    fn out8(&mut self, _: Port, _: u8) {}

    fn read8(&mut self, _: Address) -> u8 {
        0xFF
    }

    fn write8(&mut self, _: Address, _: u8) {}

    fn delay(&mut self, _: Micros) {}

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }
}
