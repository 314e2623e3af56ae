//! An emulated card: a [`Bus`](crate::bus::Bus) with a renderer behind it.
//!
//! It makes the picture from registers and memory as the CRT controller does, and knows nothing
//! of modes. It is written from the datasheets apart from the driver, so each checks the other.
//! Time is the card's own: half a microsecond for each bus cycle, plus delays and
//! [`advance`](Emulator::advance). The same accesses always give the same result.
//!
//! ```
//! use chips_vga::{Chip, bus::{Bus, Port}, emu::{Bank, Emulator, Register}};
//!
//! let mut card = Emulator::new(Chip::Vga, vec![0; 256 * 1024])?;
//! card.out16(Port(0x3C4), 0x0F02);
//! assert_eq!(card.peek(Register::Indexed(Bank::Sr, 2)), Some(0x0F));
//! # Ok::<(), chips_vga::emu::Error>(())
//! ```

mod banks;
mod beam;
mod bus;
mod changes;
mod clock;
mod crtc;
mod dac;
mod digest;
mod ega;
mod emulation;
mod extension;
mod fields;
#[cfg(feature = "std")]
mod film;
mod inspect;
mod memory;
mod panel;
mod pins;
mod ports;
mod registers;
mod render;
mod scanout;
mod snapshot;
mod state;
mod status;
mod timing;
mod watched;
mod window;

pub use beam::Beam;
pub use changes::Blinking;
pub use emulation::Emulation;
#[cfg(feature = "std")]
pub use film::Film;
pub use inspect::{Bank, Blank, Cell, DacState, FlipFlop, Mapping, Register};
pub use panel::{DataFormat, PanelOutput, Technology, View};
pub use pins::{Level, Pins};
pub use scanout::Scanout;
pub use snapshot::{Snapshot, SnapshotError};
pub use timing::{Axis, Interval, Timing};
pub use watched::Watched;

#[cfg(feature = "std")]
use crate::frame::Frame;
use crate::{Chip, board::Board, frame::Sink, units::Kib};
use core::{fmt, time::Duration};
use state::{State, Word};

/// Why a card could not be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The chip cannot be fitted with this much memory.
    #[error("the {chip} takes {} of video memory, not {bytes} bytes", Sizes(*chip))]
    #[non_exhaustive]
    MemorySize {
        /// The chip.
        chip: Chip,
        /// The length of the memory that was offered.
        bytes: usize,
    },
}

struct Sizes(Chip);

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, size) in self.0.memory_sizes().iter().enumerate() {
            write!(f, "{}{size}", if place == 0 { "" } else { " or " })?;
        }
        Ok(())
    }
}

/// An emulated card. `M` is its video memory: a `Vec`, an array or a borrowed slice.
#[derive(Clone)]
pub struct Emulator<M> {
    state: State,
    memory: M,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// A card on a [fully fitted](Board::fully_fitted) board. See [`with_board`](Self::with_board).
    pub fn new(chip: Chip, memory: M) -> Result<Self, Error> {
        Self::with_board(chip, Board::fully_fitted(chip), memory)
    }

    /// A card that is awake, with its registers at their reset values, its extension registers
    /// locked and its memory zeroed.
    ///
    /// # Errors
    /// The length of `memory` must be one of the chip's [sizes](Chip::memory_sizes).
    pub fn with_board(chip: Chip, board: Board, mut memory: M) -> Result<Self, Error> {
        let bytes = memory.as_ref().len();
        if !chip.memory_sizes().iter().any(|size| size.bytes() as usize == bytes) {
            return Err(Error::MemorySize { chip, bytes });
        }
        memory.as_mut().fill(0);
        Ok(Self::awake(chip, board, memory))
    }

    #[inline(always)]
    fn awake(chip: Chip, board: Board, memory: M) -> Self {
        let mut card = Self { state: State::new(chip, board), memory };
        card.state.power_on(card.memory_size());
        card.state.wake();
        card
    }

    /// Turns the power off and on. Memory is zeroed, and a chip that must be woken is asleep.
    pub fn power_on(&mut self) {
        self.state.power_on(self.memory_size());
        self.memory.as_mut().fill(0);
    }

    /// Which chip this is.
    pub fn chip(&self) -> Chip {
        self.state.chip
    }

    /// The board around the chip.
    pub fn board(&self) -> &Board {
        &self.state.board
    }

    /// How much video memory is fitted.
    pub fn memory_size(&self) -> Kib {
        Kib((self.memory.as_ref().len() / 1024) as u16)
    }

    /// Gives the video memory back.
    pub fn release(self) -> M {
        self.memory
    }

    /// The card's time since power-on.
    pub fn elapsed(&self) -> Duration {
        Duration::from_nanos(self.state.now)
    }

    /// Lets time pass. A long step costs no more than a short one.
    pub fn advance(&mut self, time: Duration) {
        self.state.catch_up();
        self.state.pass(time.as_nanos().try_into().unwrap_or(u64::MAX));
        self.state.catch_up();
    }

    /// Lets time pass until the next frame begins. With no clock, none passes.
    pub fn finish_frame(&mut self) {
        self.state.finish_frame();
    }

    /// The light pen of an EGA sees the beam pass. The VGA chips have none.
    pub fn strobe_light_pen(&mut self) {
        if self.state.chip.is_ega() {
            self.state.strobe_light_pen();
        }
    }

    /// Presses or releases the switch of an EGA's light pen.
    pub fn press_light_pen(&mut self, pressed: bool) {
        self.state.regs.set(fields::PEN_PRESSED, pressed.into());
    }

    /// Draws the picture that the registers and memory now describe, with whatever blinks in
    /// its visible phase. No time passes.
    pub fn render(&self, sink: &mut dyn Sink) {
        self.render_view(View::Frame, sink);
    }

    /// Lets time pass until the next frame begins, and draws that frame with whatever blinks in
    /// its true phase. To see changes in mid-frame, use [`Watched`].
    pub fn render_next(&mut self, sink: &mut dyn Sink) {
        self.state.finish_frame();
        self.state.render(View::Frame, Some(self.state.counter.frame), self.words(), sink);
    }

    /// Draws only the lines that may have changed since the last call, and all of them at the
    /// first. If none has, the sink is not called. No time passes.
    pub fn render_changes(&mut self, blinking: Blinking, sink: &mut dyn Sink) {
        self.state.render_changes(blinking, self.memory.as_ref().as_chunks().0, sink);
    }

    /// The picture that [`render`](Self::render) draws.
    #[cfg(feature = "std")]
    pub fn frame(&self) -> Frame {
        let mut frame = Frame::default();
        self.render(&mut frame);
        frame
    }

    /// The picture that [`render_next`](Self::render_next) draws.
    #[cfg(feature = "std")]
    pub fn next_frame(&mut self) -> Frame {
        let mut frame = Frame::default();
        self.render_next(&mut frame);
        frame
    }

    fn words(&self) -> &[Word] {
        self.memory.as_ref().as_chunks().0
    }
}

#[cfg(feature = "std")]
impl Emulator<std::vec::Vec<u8>> {
    pub(crate) fn fully_fitted(chip: Chip) -> Self {
        let memory = std::vec![0; chip.max_memory().bytes() as usize];
        Self::awake(chip, Board::fully_fitted(chip), memory)
    }
}

impl<M> fmt::Debug for Emulator<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Emulator")
            .field("chip", &self.state.chip)
            .field("timing", &self.state.raster().timing)
            .finish_non_exhaustive()
    }
}
