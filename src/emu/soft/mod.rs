//! The software-rendered card: the emulator inside a kernel, shown on a linear framebuffer.
//!
//! Needs the feature `emu`. In the manual: [In a kernel](crate::manual::kernel).
//!
//! It serves a machine that has no VGA, or not the chip that you want, and it needs no heap.
//! The picture is scaled by the largest whole number that fits, and centred on black.
//!
//! ```
//! use chips_vga::soft::{Framebuffer, Memory, PixelFormat, Software};
//! use chips_vga::{Chip, card::Card, mode, units::Size};
//!
//! // A kernel has the pixels from its boot loader, and keeps the memory in a static.
//! let mut pixels = vec![0; 1024 * 768 * 4];
//! let mut memory = Box::new(Memory::<256>::new());
//!
//! let screen = Framebuffer::new(&mut pixels, Size::new(1024, 768), 4096, PixelFormat::BGR32)?;
//! let mut card = Card::new(Software::new(Chip::Vga, &mut memory, screen)?, Chip::Vga)?;
//! card.set_mode(&mode::G640X480X16)?;
//! assert_eq!(card.bus_mut().redraw()?, 480);
//! assert_eq!(card.bus_mut().redraw()?, 0); // no line has changed
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod stretch;
mod view;

pub use crate::framebuffer::{Error, Framebuffer, PixelFormat};

use crate::{
    Chip,
    board::Board,
    bus::{Bus, forward_bus},
    emu::{Blinking, Emulator},
    frame::Pixel,
};
use core::{fmt, time::Duration};
use view::Scaler;

/// The widest frame that can be shown whole.
const WIDEST: u16 = 2048;
/// The room for a row of the framebuffer. A longer one is made in parts.
const ROW_BYTES: usize = 8192;

/// The memory of a software-rendered card: `KIB` KiB of video memory, and 16 KiB for a scan line.
///
/// It is too large for a kernel's stack. It starts as zeros, so as a static it adds nothing to
/// the image.
pub struct Memory<const KIB: usize> {
    video: [[u8; 1024]; KIB],
    line: [Pixel; WIDEST as usize],
    row: [u8; ROW_BYTES],
}

impl<const KIB: usize> Memory<KIB> {
    /// Memory that is not yet in use.
    pub const fn new() -> Self {
        Self { video: [[0; 1024]; KIB], line: [Pixel(0); WIDEST as usize], row: [0; ROW_BYTES] }
    }
}

impl<const KIB: usize> Default for Memory<KIB> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const KIB: usize> fmt::Debug for Memory<KIB> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Memory({KIB} KiB)")
    }
}

/// A [`Bus`] with an emulated card on it, whose picture goes to a [`Framebuffer`].
///
/// The framebuffer changes only in [`redraw`](Self::redraw) and [`flush`](Bus::flush), and is
/// never read.
pub struct Software<'a> {
    card: Emulator<&'a mut [u8]>,
    view: Scaler<'a>,
    blinking: Blinking,
}

impl<'a> Software<'a> {
    /// A card on a [fully fitted](Board::fully_fitted) board. See [`with_board`](Self::with_board).
    pub fn new<const KIB: usize>(
        chip: Chip,
        memory: &'a mut Memory<KIB>,
        framebuffer: Framebuffer<'a>,
    ) -> Result<Self, Error> {
        Self::with_board(chip, Board::fully_fitted(chip), memory, framebuffer)
    }

    /// A card with as much of `memory` as the chip can take.
    ///
    /// # Errors
    /// If that amount is not one of the chip's [sizes](Chip::memory_sizes).
    pub fn with_board<const KIB: usize>(
        chip: Chip,
        board: Board,
        memory: &'a mut Memory<KIB>,
        framebuffer: Framebuffer<'a>,
    ) -> Result<Self, Error> {
        let kib = KIB.min(chip.max_memory().0.into());
        let video = memory.video.get_mut(..kib).unwrap_or_default().as_flattened_mut();
        Ok(Self {
            card: Emulator::with_board(chip, board, video)?,
            view: Scaler::new(framebuffer, &mut memory.line, &mut memory.row),
            blinking: Blinking::Visible,
        })
    }

    /// Draws what has changed since the last call, and tells on how many scan lines that was.
    ///
    /// # Errors
    /// [`Error::Cropped`], for as long as the picture does not fit. Its top left part is still
    /// drawn, so that a panic message can be read.
    pub fn redraw(&mut self) -> Result<u16, Error> {
        self.card.patch_changes(self.blinking, &mut self.view);
        self.view.finish()
    }

    /// Lets the card's time pass. Call it from a timer, and the cursor and blinking text blink.
    /// Until the first call they stay visible.
    pub fn advance(&mut self, time: Duration) {
        self.blinking = Blinking::Timed;
        self.card.advance(time);
    }

    /// The emulated card.
    pub fn emulator(&self) -> &Emulator<&'a mut [u8]> {
        &self.card
    }

    /// The emulated card, to be changed. Its `render_changes` would hide lines from `redraw`.
    pub fn emulator_mut(&mut self) -> &mut Emulator<&'a mut [u8]> {
        &mut self.card
    }

    /// The framebuffer.
    pub fn framebuffer(&self) -> &Framebuffer<'a> {
        &self.view.framebuffer
    }

    /// Gives the framebuffer back, with the last picture still in it.
    pub fn release(self) -> Framebuffer<'a> {
        self.view.framebuffer
    }
}

impl fmt::Debug for Software<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Software").field(&self.card).field(self.framebuffer()).finish()
    }
}

impl Bus for Software<'_> {
    forward_bus!(except flush; |this| &mut this.card);

    /// As [`redraw`](Self::redraw), but a picture that does not fit is cropped in silence.
    fn flush(&mut self) {
        let _ = self.redraw();
    }
}
