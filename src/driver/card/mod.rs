//! The driver: detection, register protocols, mode set, palette, fonts, save and restore.
//!
//! In the manual: [In a kernel](crate::manual::kernel).
//!
//! ```
//! use chips_vga::{Chip, card::Card, color::{Color, Rgb8}, mode, regs::sr, testing};
//!
//! let mut card = Card::detect(testing::emulator(Chip::C453))?;
//! assert_eq!(card.chip(), Chip::C453);
//! card.set_mode(&mode::G640X480X16)?;
//! card.set_color(Color::BLACK, Rgb8::new(0, 0, 64))?;
//! card.modify(|r: sr::ClockingMode| r.with_screen_off(true))?;
//! # Ok::<(), chips_vga::card::Error>(())
//! ```

mod chips;
mod detect;
mod display;
mod display_state;
mod driver;
mod emulation;
mod error;
mod fonts;
mod found_timing;
mod indexes;
mod memory;
mod mode_set;
mod palette;
mod pins;
mod power;
mod protocol;
mod registers;
mod save;
mod setup;
mod signal;

pub(crate) use chips::WriteAssist;
pub(crate) use display_state::DisplayState;
pub(crate) use driver::Driver;
pub use emulation::Emulation;
pub use error::Error;
pub use fonts::FontSlot;
pub use pins::{Output, OutputPin};
pub use power::{MonitorPower, PowerStep, Retired};
pub use registers::Regs;
pub use save::{Contents, SavedStateError};

use crate::{Chip, board::Board, bus::Bus, panel::Panel, regs::Bits, units::Kib};
use driver::State;

/// A display card on a bus.
///
/// To keep the bus whatever a constructor answers, pass it `&mut bus`.
///
/// The card keeps a copy of the registers, which saves bus cycles and makes up for those that an
/// EGA cannot read back. If anything else changes them, call [`reload`](Card::reload) or set a mode.
#[derive(Debug)]
pub struct Card<B> {
    bus: B,
    state: State,
}

impl<B: Bus> Card<B> {
    /// Takes a card that is known to have this chip, and finds out what it can of the board.
    ///
    /// A TTL monitor is known by the timing that the BIOS left, or by the board's switches. An 82C451,
    /// 82C453 or 82C457 keeps a flat panel or a TTL monitor running. With an analogue monitor it has
    /// its clocks timed, which stops the picture and its sync for some 15 ms. The rest is taken to be
    /// as on the [typical](Board::typical) board.
    ///
    /// Naming the chip leaves the code for all others out of a kernel, and spares a plain VGA the
    /// probe that [`detect`](Card::detect) makes. The picture stays as it is.
    ///
    /// # Errors
    /// If no such card answers.
    #[inline(always)]
    pub fn new(bus: B, chip: Chip) -> Result<Self, Error> {
        let mut card = Self { bus, state: State::new(chip) };
        card.driver().attach_and_find_out()?;
        Ok(card)
    }

    /// As [`new`](Card::new), on the board that you describe. The driver obeys that: a wrong
    /// description can harm the monitor or the board.
    ///
    /// # Errors
    /// If no such card answers.
    #[inline(always)]
    pub fn with_board(bus: B, chip: Chip, board: Board) -> Result<Self, Error> {
        let mut card = Self { bus, state: State::new(chip) };
        card.set_board(board);
        card.state.monitor_is_named = true;
        card.driver().attach_first()?;
        Ok(card)
    }

    /// The chip.
    pub fn chip(&self) -> Chip {
        self.state.chip
    }

    /// The revision of an 82C451, 82C453 or 82C457. Other chips do not tell theirs.
    pub fn revision(&self) -> Option<Bits<4>> {
        self.state.revision
    }

    /// The video memory that is installed. A plain VGA counts as 256 KiB, whatever else it has.
    pub fn memory_size(&self) -> Kib {
        self.state.memory
    }

    /// What the driver believes about the board and the display.
    pub fn board(&self) -> &Board {
        &self.state.board
    }

    /// Corrects the description of the board, such as its monitor after a detection. It applies
    /// from the next mode set. If it names no panel, a panel that is in use is kept.
    pub fn set_board(&mut self, board: Board) {
        let panel = board.panel.or(self.state.board.panel).filter(|_| self.chip().drives_panel());
        self.state.monitor_is_named |= board.monitor != self.state.board.monitor;
        self.state.board = Board { panel, ..board };
    }

    /// Chooses the 82C457's flat panel, or with `None` its CRT. It applies from the next mode set.
    ///
    /// # Errors
    /// On any other chip.
    pub fn set_panel(&mut self, panel: Option<Panel>) -> Result<(), Error> {
        if !self.chip().drives_panel() {
            return Err(Error::WrongChip(Chip::FOR_PANELS));
        }
        self.state.board.panel = panel;
        Ok(())
    }

    /// Addresses this card again, in a machine with [several](Board::several_cards), and reads its
    /// registers anew. Call it also after anything but this `Card` has changed them.
    ///
    /// # Errors
    /// If the card no longer answers. IBM's EGA cannot be read, so it then needs a mode set.
    pub fn reload(&mut self) -> Result<(), Error> {
        self.driver().with_sync(Driver::attach)?;
        self.state.note_foreign_signal();
        Ok(())
    }

    /// The bus, such as the emulated card behind this driver.
    pub fn bus(&self) -> &B {
        &self.bus
    }

    /// The bus. After changing registers through it, call [`reload`](Card::reload).
    pub fn bus_mut(&mut self) -> &mut B {
        &mut self.bus
    }

    /// Gives the bus back, and leaves the card as it is.
    pub fn release(self) -> B {
        self.bus
    }

    /// The card without its bus's type, so that the code behind it is compiled once.
    #[inline]
    pub(crate) fn driver(&mut self) -> Driver<'_> {
        Driver { bus: &mut self.bus, state: &mut self.state }
    }
}

#[allow(unnameable_types)]
mod sealed {
    pub trait Sealed {}
    impl<B> Sealed for super::Card<B> {}
    impl<C: Sealed> Sealed for &mut C {}
}

/// A [`Card`] or a mutable reference to one: what a surface draws through.
pub trait AsCard: sealed::Sealed {
    /// The card's bus.
    type Bus: Bus;

    /// The card.
    fn as_card(&self) -> &Card<Self::Bus>;

    /// The card, to change.
    fn as_card_mut(&mut self) -> &mut Card<Self::Bus>;
}

impl<B: Bus> AsCard for Card<B> {
    type Bus = B;

    fn as_card(&self) -> &Self {
        self
    }

    fn as_card_mut(&mut self) -> &mut Self {
        self
    }
}

impl<C: AsCard> AsCard for &mut C {
    type Bus = C::Bus;

    fn as_card(&self) -> &Card<C::Bus> {
        (**self).as_card()
    }

    fn as_card_mut(&mut self) -> &mut Card<C::Bus> {
        (**self).as_card_mut()
    }
}
