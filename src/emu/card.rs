//! [`Emulator`] itself: creating a card, advancing its time and getting its picture. Its bus
//! accesses are in `bus.rs`, and its read-only queries in `inspect.rs`.

use super::{
    blocks::graphics::Word,
    catalog::{self, Error},
    memory::path::MemoryPath,
    power_on::power_on,
    scan::{
        beam::Timebase,
        changes::{Blinking, LastDrawn},
        panel::View,
        raster::Raster,
        screen::Screen,
        status,
    },
    state::CardState,
    variant::choices::Variant,
};
#[cfg(feature = "std")]
use crate::frame::Frame;
use crate::{
    Chip,
    board::Board,
    frame::{Patches, Sink},
    units::Kib,
};
use core::{fmt, time::Duration};

/// An emulated card. `M` is its video memory: a `Vec`, an array or a borrowed slice.
#[derive(Clone)]
pub struct Emulator<M> {
    pub(super) state: CardState,
    pub(super) path: MemoryPath,
    pub(super) timebase: Timebase,
    last_drawn: LastDrawn,
    pub(super) memory: M,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// Creates a card on a [fully fitted](Board::fully_fitted) board. See
    /// [`with_board`](Self::with_board).
    pub fn new(chip: Chip, memory: M) -> Result<Self, Error> {
        Self::with_board(chip, Board::fully_fitted(chip), memory)
    }

    /// Creates a card that is already enabled, with its registers at their reset values, its
    /// extension registers locked and its memory zeroed.
    ///
    /// # Errors
    /// The length of `memory` must be one of the chip's [sizes](Chip::memory_sizes).
    pub fn with_board(chip: Chip, board: Board, memory: M) -> Result<Self, Error> {
        Self::with_variant(chip, board, Variant::default(), memory)
    }

    /// Like [`with_board`](Self::with_board), for a chip that differs from the default one. If the
    /// variant has a seed, memory and every register without a reset value start out random.
    ///
    /// # Errors
    /// The chip must support this memory size and this variant.
    pub fn with_variant(
        chip: Chip,
        board: Board,
        variant: Variant,
        memory: M,
    ) -> Result<Self, Error> {
        catalog::check(chip, &variant, memory.as_ref().len())?;
        Ok(Self::build(chip, board, variant, memory))
    }

    /// Always inlined so that the card is built in place: a second copy would overflow a kernel's
    /// stack.
    #[inline(always)]
    fn build(chip: Chip, board: Board, variant: Variant, memory: M) -> Self {
        let mut card = Self {
            state: CardState::new(chip, board, variant),
            path: MemoryPath::default(),
            timebase: Timebase::default(),
            last_drawn: LastDrawn::default(),
            memory,
        };
        power_on(&mut card.state, card.memory.as_mut());
        card.state.wake();
        card
    }

    /// Power-cycles the card. A chip with a setup mode is then disabled until software wakes it.
    /// Memory is zeroed, or refilled from the [seed](Variant::seed).
    pub fn power_on(&mut self) {
        power_on(&mut self.state, self.memory.as_mut());
        self.timebase = Timebase::default();
        self.clear_caches();
    }

    /// Which chip this is.
    pub fn chip(&self) -> Chip {
        self.state.model.chip
    }

    /// The board around the chip.
    pub fn board(&self) -> &Board {
        &self.state.board
    }

    /// How the chip differs from the default one.
    pub fn variant(&self) -> Variant {
        self.state.variant
    }

    /// How much video memory is installed.
    pub fn memory_size(&self) -> Kib {
        Kib((self.memory.as_ref().len() / 1024) as u16)
    }

    /// Gives the video memory back.
    pub fn release(self) -> M {
        self.memory
    }

    /// The card's time since power-on.
    pub fn elapsed(&self) -> Duration {
        Duration::from_nanos(self.timebase.now)
    }

    /// Advances emulated time. A long step costs no more than a short one.
    pub fn advance(&mut self, time: Duration) {
        self.timebase.catch_up(&self.state);
        self.timebase.pass(time.as_nanos().try_into().unwrap_or(u64::MAX));
        self.timebase.catch_up(&self.state);
    }

    /// Advances time to the start of the next frame. Does nothing if there is no dot clock.
    pub fn finish_frame(&mut self) {
        self.timebase.finish_frame(&self.state);
    }

    /// Triggers an EGA's light pen at the current beam position. The VGA chips have no pen.
    pub fn strobe_light_pen(&mut self) {
        if self.state.is_ega() {
            status::strobe_light_pen(&mut self.state, &self.timebase);
        }
    }

    /// Presses or releases the switch of an EGA's light pen.
    pub fn press_light_pen(&mut self, pressed: bool) {
        self.state.regs.light_pen.pressed = pressed;
    }

    /// Sets the 82C457's PWRDN pin, which the machine's power logic drives. Other chips have none.
    ///
    /// While the pin is high, the chip is in what its datasheet calls retire mode: it ignores every
    /// access, even to port 46E8h, the beam stops and the screen is dark. Registers are kept.
    /// Memory is kept too, unless XR5F is 0: that stops DRAM refresh, and memory is cleared.
    pub fn set_power_down(&mut self, high: bool) {
        if !self.state.model.power_down_pin {
            return;
        }
        self.timebase.catch_up(&self.state);
        self.state.regs.setup.powered_down = high;
        self.path.invalidate();
        if high && !self.state.logic().refreshes_powered_down(&self.state.regs) {
            self.memory.as_mut().fill(0);
            self.clear_caches();
        }
    }

    /// Draws a still picture of the current registers and memory into `sink`, without a heap.
    /// The cursor and blinking text are visible. No time passes.
    pub fn render(&self, view: View, sink: &mut dyn Sink) {
        self.screen().render(view, None, sink);
    }

    /// Returns the still picture that [`render`](Self::render) draws. Needs the feature `std`.
    #[cfg(feature = "std")]
    pub fn view(&self, view: View) -> Frame {
        let mut frame = Frame::default();
        self.render(view, &mut frame);
        frame
    }

    /// Returns what the screen shows: short for `view(View::Frame)`. Needs the feature `std`.
    #[cfg(feature = "std")]
    pub fn frame(&self) -> Frame {
        self.view(View::Frame)
    }

    /// Advances time to the start of the next frame and returns that frame, in its true blink
    /// phase. To see changes in mid-frame, use [`Watched`](super::Watched). Needs the feature
    /// `std`.
    #[cfg(feature = "std")]
    pub fn next_frame(&mut self) -> Frame {
        self.finish_frame();
        let mut frame = Frame::default();
        self.screen().render(View::Frame, Some(self.timebase.counter.frame), &mut frame);
        frame
    }

    /// Draws only what may have changed since the previous call. The first call draws everything.
    pub(crate) fn render_changes(&mut self, blinking: Blinking, output: &mut dyn Patches) {
        let screen = Screen { state: &self.state, memory: self.memory.as_ref().as_chunks().0 };
        self.last_drawn.render_changes(
            screen,
            &self.timebase,
            &self.path.written,
            blinking,
            output,
        );
        self.path.written = Default::default();
    }

    /// Video memory, as the four planes' bytes at each offset.
    pub(super) fn words(&self) -> &[Word] {
        self.memory.as_ref().as_chunks().0
    }

    pub(super) fn screen(&self) -> Screen<'_> {
        Screen { state: &self.state, memory: self.words() }
    }

    /// Discards cached state, after the registers and memory have been replaced.
    pub(super) fn clear_caches(&mut self) {
        self.path = MemoryPath::default();
        self.last_drawn = LastDrawn::default();
    }
}

#[cfg(feature = "std")]
impl Emulator<std::vec::Vec<u8>> {
    pub(crate) fn fully_fitted(chip: Chip) -> Self {
        let memory = std::vec![0; chip.max_memory().bytes() as usize];
        Self::build(chip, Board::fully_fitted(chip), Variant::default(), memory)
    }
}

impl<M> fmt::Debug for Emulator<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Emulator")
            .field("chip", &self.state.model.chip)
            .field("timing", &Raster::new(&self.state).timing)
            .finish_non_exhaustive()
    }
}
