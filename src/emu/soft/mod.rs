//! The software-rendered card: the emulator inside a kernel, shown on a linear framebuffer.
//!
//! Needs the feature `emu`. In the manual: [A kernel in Rust](crate::manual::kernel).
//!
//! Use it on a machine that has no VGA, or not the chip that you want. It needs no heap. The
//! picture is scaled by the largest whole factor that fits, and centred on black.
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

mod scaler;
mod stretch;

pub use crate::framebuffer::{Framebuffer, PixelFormat};

use crate::{
    Chip,
    board::Board,
    bus::{Bus, forward_bus},
    emu::{self, Blinking, Emulator},
    frame::Pixel,
    units::Size,
};
use core::{fmt, time::Duration};
use scaler::Scaler;

/// The widest frame that can be shown whole.
const MAX_WIDTH: u16 = 2048;
/// The size of the buffer for one scaled row. A longer row is built in pieces.
const ROW_BYTES: usize = 8192;

/// Why a software-rendered card cannot be created, or cannot show its whole picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The picture is larger than the framebuffer, or wider than 2048 pixels.
    #[error("the picture is {frame}, but there is room for only {room}")]
    #[non_exhaustive]
    Cropped {
        /// The size of the card's picture.
        frame: Size,
        /// The largest picture that can be shown.
        room: Size,
    },
    /// The emulated card could not be created.
    #[error(transparent)]
    Card(#[from] emu::Error),
}

/// The memory of a software-rendered card: `KIB` KiB of video memory, and 16 KiB for a scan line.
///
/// Put it in a static, since it is too large for a kernel's stack. It starts as zeros, so it adds
/// nothing to the kernel image.
pub struct Memory<const KIB: usize> {
    video: [[u8; 1024]; KIB],
    line: [Pixel; MAX_WIDTH as usize],
    row: [u8; ROW_BYTES],
}

impl<const KIB: usize> Memory<KIB> {
    /// Creates zeroed memory.
    pub const fn new() -> Self {
        Self { video: [[0; 1024]; KIB], line: [Pixel(0); MAX_WIDTH as usize], row: [0; ROW_BYTES] }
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
    scaler: Scaler<'a>,
    blinking: Blinking,
}

impl<'a> Software<'a> {
    /// Creates a card on a [fully fitted](Board::fully_fitted) board. See
    /// [`with_board`](Self::with_board).
    pub fn new<const KIB: usize>(
        chip: Chip,
        memory: &'a mut Memory<KIB>,
        framebuffer: Framebuffer<'a>,
    ) -> Result<Self, Error> {
        Self::with_board(chip, Board::fully_fitted(chip), memory, framebuffer)
    }

    /// Creates a card that uses as much of `memory` as the chip supports.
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
            scaler: Scaler::new(framebuffer, &mut memory.line, &mut memory.row),
            blinking: Blinking::Visible,
        })
    }

    /// Draws what has changed since the previous call, and returns the number of scan lines drawn.
    ///
    /// # Errors
    /// [`Error::Cropped`], for as long as the picture does not fit. Its top left part is still
    /// drawn, so that a panic message can be read.
    pub fn redraw(&mut self) -> Result<u16, Error> {
        self.card.render_changes(self.blinking, &mut self.scaler);
        self.scaler.finish()
    }

    /// Advances the card's time. Call it from a timer to make the cursor and text blink. Until the
    /// first call they stay visible.
    pub fn advance(&mut self, time: Duration) {
        self.blinking = Blinking::Timed;
        self.card.advance(time);
    }

    /// The emulated card.
    pub fn emulator(&self) -> &Emulator<&'a mut [u8]> {
        &self.card
    }

    /// Mutable access to the emulated card.
    pub fn emulator_mut(&mut self) -> &mut Emulator<&'a mut [u8]> {
        &mut self.card
    }

    /// The framebuffer.
    pub fn framebuffer(&self) -> &Framebuffer<'a> {
        &self.scaler.framebuffer
    }

    /// Gives the framebuffer back, with the last picture still in it.
    pub fn release(self) -> Framebuffer<'a> {
        self.scaler.framebuffer
    }
}

impl fmt::Debug for Software<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Software").field(&self.card).field(self.framebuffer()).finish()
    }
}

impl Bus for Software<'_> {
    forward_bus!(except flush; |this| &mut this.card);

    /// Like [`redraw`](Self::redraw), but does not report a cropped picture.
    fn flush(&mut self) {
        let _ = self.redraw();
    }
}
