//! [`Card`], the driver for one display card: detection, register access, mode set, palette, fonts,
//! save and restore. The text and graphics surfaces draw through it.
//!
//! [The manual](crate::manual::kernel#controlling-the-card) has an example of the main calls.

mod chips;
mod detect;
mod display;
mod display_state;
mod driver;
mod emulation;
mod error;
mod fonts;
mod found_timing;
mod memory;
mod mode_set;
mod palette;
mod pins;
mod power;
mod protocol;
#[cfg(feature = "bios")]
mod recording;
mod registers;
mod save;
mod setup;
mod signal;

pub(crate) use chips::WriteAssist;
pub(crate) use display_state::DisplayState;
pub(crate) use driver::{CardState, Driver};
pub use emulation::Emulation;
pub use error::Error;
pub use fonts::FontSlot;
pub use pins::{Output, OutputPin};
pub use power::{MonitorPower, PowerStep, Retired};
#[cfg(feature = "bios")]
pub(crate) use recording::{Programmed, monitor_for_switches};
pub use registers::Regs;
pub use save::{Contents, SavedStateError};

use crate::{Chip, board::Board, bus::Bus, panel::Panel, regs::Bits, units::Kib};

/// A display card on a bus.
///
/// A constructor that fails drops its bus. Pass `&mut bus` to keep the bus in that case.
///
/// `Card` keeps a cached copy of the registers. The cache saves bus cycles, and stands in for the
/// registers that an EGA cannot read back. If other code changes the registers, call
/// [`reload`](Card::reload) or set a mode.
#[derive(Debug)]
pub struct Card<B> {
    bus: B,
    state: CardState,
}

impl<B: Bus> Card<B> {
    /// Attaches to a card that is known to have `chip`, and probes the board's monitor and clocks.
    ///
    /// A TTL monitor is recognised from the timing that the BIOS left, or from the board's
    /// switches. On an 82C451, 82C453 or 82C457 with an analogue monitor, the driver measures the
    /// dot clocks, which stops the picture and sync for about 15 ms. A flat panel or a TTL monitor
    /// keeps running. Whatever cannot be probed is assumed to match the [typical](Board::typical)
    /// board.
    ///
    /// Unlike [`detect`](Card::detect), this leaves the other chips' code out of a kernel, and does
    /// not probe a plain VGA's setup ports. The picture is preserved, except on IBM's EGA, which
    /// cannot be read back and so is given the timing of 80x25 text.
    ///
    /// # Errors
    /// If no such card answers.
    #[inline(always)] // Keeps `chip` constant: see `CardState::new`.
    pub fn new(bus: B, chip: Chip) -> Result<Self, Error> {
        let mut card = Self { bus, state: CardState::new(chip) };
        card.driver().attach_and_probe()?;
        Ok(card)
    }

    /// Like [`new`](Card::new), but uses your description of the board instead of probing. The
    /// driver trusts the description, so a wrong one can damage the monitor or the board.
    ///
    /// # Errors
    /// If no such card answers.
    #[inline(always)] // Keeps `chip` constant: see `CardState::new`.
    pub fn with_board(bus: B, chip: Chip, board: Board) -> Result<Self, Error> {
        let mut card = Self { bus, state: CardState::new(chip) };
        card.set_board(board);
        card.state.monitor_is_specified = true;
        card.driver().attach()?;
        Ok(card)
    }

    /// The card's chip.
    pub fn chip(&self) -> Chip {
        self.state.chip
    }

    /// The revision of an 82C451, 82C453 or 82C457. The other chips do not report a revision.
    pub fn revision(&self) -> Option<Bits<4>> {
        self.state.revision
    }

    /// The installed video memory. A plain VGA always counts as 256 KiB, even if it has more.
    pub fn memory_size(&self) -> Kib {
        self.state.memory
    }

    /// The driver's description of the board and its display.
    pub fn board(&self) -> &Board {
        &self.state.board
    }

    /// Replaces the description of the board, for example to name a better monitor after detection.
    /// Takes effect at the next mode set. If `board` has no panel, the current panel is kept.
    pub fn set_board(&mut self, board: Board) {
        let panel = board.panel.or(self.state.board.panel);
        let panel = if self.chip().drives_panel() { panel } else { None };
        self.state.monitor_is_specified |= board.monitor != self.state.board.monitor;
        self.state.board = Board { panel, ..board };
    }

    /// Selects the 82C457's flat panel, or its CRT with `None`. Takes effect at the next mode set.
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

    /// Reads the registers into the cache again. Call it after other code has changed them. In a
    /// machine with [several cards](Board::several_cards), it also selects this card.
    ///
    /// # Errors
    /// If the card no longer responds. IBM's EGA cannot be read, so it needs a mode set afterwards.
    pub fn reload(&mut self) -> Result<(), Error> {
        self.driver().keeping_cached_sync(Driver::attach)?;
        self.state.note_foreign_signal();
        Ok(())
    }

    /// The underlying bus, such as an emulated card.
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

    /// The cached registers and the other facts that can be queried without a bus access.
    pub(crate) fn state(&self) -> &CardState {
        &self.state
    }

    /// Erases the bus's type, so that the driver's code is compiled once for all buses.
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

/// A [`Card`] or a mutable reference to one. Lets a surface either own or borrow its card.
pub trait AsCard: sealed::Sealed {
    /// The card's bus.
    type Bus: Bus;

    /// The card.
    fn as_card(&self) -> &Card<Self::Bus>;

    /// The card, mutably.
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
