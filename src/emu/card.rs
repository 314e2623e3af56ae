//! The whole card: its units together, its time, and its picture.

use super::{
    blocks::graphics::Word,
    catalog::{self, Error},
    circuit::Circuit,
    memory::path::MemoryPath,
    power_on::power_on,
    scan::{
        beam::Sweep,
        changes::{Blinking, LastDrawn, Output},
        panel::view::View,
        raster::Raster,
        screen::Screen,
        status,
    },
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
    pub(super) circuit: Circuit,
    pub(super) path: MemoryPath,
    pub(super) sweep: Sweep,
    last_drawn: LastDrawn,
    pub(super) memory: M,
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
    pub fn with_board(chip: Chip, board: Board, memory: M) -> Result<Self, Error> {
        Self::with_variant(chip, board, Variant::default(), memory)
    }

    /// As [`with_board`](Self::with_board), for a chip that differs from the usual one. With a
    /// seed, memory and all that has no reset value start at random.
    ///
    /// # Errors
    /// The chip must come with that much memory, and in that variant.
    pub fn with_variant(
        chip: Chip,
        board: Board,
        variant: Variant,
        memory: M,
    ) -> Result<Self, Error> {
        catalog::check(chip, &variant, memory.as_ref().len())?;
        Ok(Self::awake(chip, board, variant, memory))
    }

    #[inline(always)]
    fn awake(chip: Chip, board: Board, variant: Variant, memory: M) -> Self {
        let mut card = Self {
            circuit: Circuit::new(chip, board, variant),
            path: MemoryPath::default(),
            sweep: Sweep::default(),
            last_drawn: LastDrawn::default(),
            memory,
        };
        power_on(&mut card.circuit, card.memory.as_mut());
        card.circuit.wake();
        card
    }

    /// Turns the power off and on. A chip that must be woken is asleep. Memory is zeroed or, with
    /// a [seed](Variant::seed), holds what it did at first.
    pub fn power_on(&mut self) {
        power_on(&mut self.circuit, self.memory.as_mut());
        self.sweep = Sweep::default();
        self.forget_history();
    }

    /// Which chip this is.
    pub fn chip(&self) -> Chip {
        self.circuit.model.chip
    }

    /// The board around the chip.
    pub fn board(&self) -> &Board {
        &self.circuit.board
    }

    /// How the chip differs from the usual one.
    pub fn variant(&self) -> Variant {
        self.circuit.variant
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
        Duration::from_nanos(self.sweep.now)
    }

    /// Lets time pass. A long step costs no more than a short one.
    pub fn advance(&mut self, time: Duration) {
        self.sweep.catch_up(&self.circuit);
        self.sweep.pass(time.as_nanos().try_into().unwrap_or(u64::MAX));
        self.sweep.catch_up(&self.circuit);
    }

    /// Lets time pass until the next frame begins. With no clock, none passes.
    pub fn finish_frame(&mut self) {
        self.sweep.finish_frame(&self.circuit);
    }

    /// The light pen of an EGA sees the beam pass. The VGA chips have none.
    pub fn strobe_light_pen(&mut self) {
        if self.circuit.is_ega() {
            status::strobe_light_pen(&mut self.circuit, &self.sweep);
        }
    }

    /// Presses or releases the switch of an EGA's light pen.
    pub fn press_light_pen(&mut self, pressed: bool) {
        self.circuit.regs.light_pen.pressed = pressed;
    }

    /// Sets the 82C457's PWRDN pin, which the machine's power logic drives. Other chips have none.
    ///
    /// While it is high the chip is in retire mode: it answers nothing, not even at 46E8h, its
    /// beam stands still and its screen is dark. The registers are kept. So is the memory,
    /// unless XR5F is 0: that stops its refresh, and it is cleared.
    pub fn set_power_down(&mut self, high: bool) {
        if !self.circuit.model.power_down_pin {
            return;
        }
        self.sweep.catch_up(&self.circuit);
        self.circuit.regs.setup.powered_down = high;
        self.path.reroute();
        if high && !self.circuit.logic().refreshes_powered_down(&self.circuit.regs) {
            self.memory.as_mut().fill(0);
            self.forget_history();
        }
    }

    /// Draws the picture that the registers and memory now describe, with whatever blinks in
    /// its visible phase. No time passes.
    pub fn render(&self, sink: &mut dyn Sink) {
        self.render_view(View::Frame, sink);
    }

    /// Draws one view of the picture, as [`render`](Self::render) does for [`View::Frame`].
    pub fn render_view(&self, view: View, sink: &mut dyn Sink) {
        self.screen().render(view, None, sink);
    }

    /// Lets time pass until the next frame begins, and draws that frame with whatever blinks in
    /// its true phase. To see changes in mid-frame, use [`Watched`](super::Watched).
    pub fn render_next(&mut self, sink: &mut dyn Sink) {
        self.sweep.finish_frame(&self.circuit);
        self.screen().render(View::Frame, Some(self.sweep.counter.frame), sink);
    }

    /// Draws only the lines that may have changed since the last call, and all of them at the
    /// first. If none has, the sink is not called. No time passes.
    pub fn render_changes(&mut self, blinking: Blinking, sink: &mut dyn Sink) {
        self.draw_changes(blinking, Output::Lines(sink));
    }

    /// As [`Self::render_changes`], in patches where the picture allows.
    pub(crate) fn patch_changes(&mut self, blinking: Blinking, patches: &mut dyn Patches) {
        self.draw_changes(blinking, Output::Patches(patches));
    }

    fn draw_changes(&mut self, blinking: Blinking, output: Output<'_>) {
        let screen = Screen { circuit: &self.circuit, memory: self.memory.as_ref().as_chunks().0 };
        self.last_drawn.render_changes(screen, &self.sweep, &self.path.written, blinking, output);
        self.path.written = Default::default();
    }

    /// The picture that [`render`](Self::render) draws. Needs the feature `std`.
    #[cfg(feature = "std")]
    pub fn frame(&self) -> Frame {
        let mut frame = Frame::default();
        self.render(&mut frame);
        frame
    }

    /// The picture that [`render_next`](Self::render_next) draws. Needs the feature `std`.
    #[cfg(feature = "std")]
    pub fn next_frame(&mut self) -> Frame {
        let mut frame = Frame::default();
        self.render_next(&mut frame);
        frame
    }

    /// The picture that [`render_view`](Self::render_view) draws. Needs the feature `std`.
    #[cfg(feature = "std")]
    pub fn view(&self, view: View) -> Frame {
        let mut frame = Frame::default();
        self.render_view(view, &mut frame);
        frame
    }

    pub(super) fn words(&self) -> &[Word] {
        self.memory.as_ref().as_chunks().0
    }

    pub(super) fn screen(&self) -> Screen<'_> {
        Screen { circuit: &self.circuit, memory: self.words() }
    }

    /// Drops what was worked out from earlier registers and memory, after both were replaced.
    pub(super) fn forget_history(&mut self) {
        (self.path, self.last_drawn) = Default::default();
    }
}

#[cfg(feature = "std")]
impl Emulator<std::vec::Vec<u8>> {
    pub(crate) fn fully_fitted(chip: Chip) -> Self {
        let memory = std::vec![0; chip.max_memory().bytes() as usize];
        Self::awake(chip, Board::fully_fitted(chip), Variant::default(), memory)
    }
}

impl<M> fmt::Debug for Emulator<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Emulator")
            .field("chip", &self.circuit.model.chip)
            .field("timing", &Raster::new(&self.circuit).timing)
            .finish_non_exhaustive()
    }
}
