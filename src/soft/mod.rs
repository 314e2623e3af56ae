//! The software-rendered card: the emulator inside a kernel, shown on a linear framebuffer.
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

mod format;
mod framebuffer;
mod view;

pub use format::PixelFormat;
pub use framebuffer::Framebuffer;

use crate::{
    Chip,
    board::Board,
    bus::{Address, Bus, Port},
    emu::{self, Blinking, Emulator},
    frame::Pixel,
    units::{Micros, Size},
};
use core::{fmt, time::Duration};
use view::View;

/// The widest frame that can be shown whole.
const WIDEST: u16 = 2048;

/// Why the card cannot be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// Pixels of this many bits cannot be drawn.
    #[error("the framebuffer has {0} bits a pixel, but 15, 16, 24 or 32 are needed")]
    Depth(u8),
    /// The masks do not describe three channels.
    #[error("the framebuffer's red, green and blue are not three separate runs of a pixel's bits")]
    Channels,
    /// The framebuffer's address is null, or its end is beyond the last address.
    #[error("the framebuffer has no usable address")]
    Address,
    /// The width or the height is zero.
    #[error("the framebuffer is {0}, which has no pixels")]
    Empty(Size),
    /// The rows would overlap.
    #[error("the framebuffer's stride is {stride} bytes, but a row of its pixels takes {row}")]
    Stride {
        /// The bytes from the start of one row to that of the next.
        stride: usize,
        /// The bytes that a row's pixels take.
        row: usize,
    },
    /// The last row would end beyond the memory.
    #[error("the framebuffer is {len} bytes long, but its size and stride need {needed}")]
    Length {
        /// The bytes that were given.
        len: usize,
        /// The bytes up to the last pixel.
        needed: usize,
    },
    /// The picture is larger than the framebuffer, or than 2048 pixels across.
    #[error("the picture is {frame}, but there is room for only {room}")]
    Cropped {
        /// The size of the card's picture.
        frame: Size,
        /// The largest picture that can be shown.
        room: Size,
    },
    /// The card could not be made.
    #[error(transparent)]
    Card(#[from] emu::Error),
}

/// The memory of a software-rendered card: `KIB` KiB of video memory, and 8 KiB for a scan line.
///
/// It is too large for a kernel's stack. It starts as zeros, so as a static it adds nothing to
/// the image.
pub struct Memory<const KIB: usize> {
    video: [[u8; 1024]; KIB],
    line: [Pixel; WIDEST as usize],
}

impl<const KIB: usize> Memory<KIB> {
    /// Memory that is not yet in use.
    pub const fn new() -> Self {
        Self { video: [[0; 1024]; KIB], line: [Pixel(0); WIDEST as usize] }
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
    view: View<'a>,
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

    /// A card that is fitted with as much of `memory` as the chip can take.
    ///
    /// # Errors
    /// If that amount is not one of the chip's [sizes](Chip::memory_sizes).
    pub fn with_board<const KIB: usize>(
        chip: Chip,
        board: Board,
        memory: &'a mut Memory<KIB>,
        framebuffer: Framebuffer<'a>,
    ) -> Result<Self, Error> {
        let fitted = KIB.min(chip.max_memory().0.into());
        let video = memory.video.get_mut(..fitted).unwrap_or_default().as_flattened_mut();
        Ok(Self {
            card: Emulator::with_board(chip, board, video)?,
            view: View::new(framebuffer, &mut memory.line),
            blinking: Blinking::Visible,
        })
    }

    /// Draws the scan lines that have changed since the last call, and tells how many they were.
    ///
    /// # Errors
    /// [`Error::Cropped`], for as long as the picture does not fit. Its top left part is still
    /// drawn, so that a panic message can be read.
    pub fn redraw(&mut self) -> Result<u16, Error> {
        self.card.render_changes(self.blinking, &mut self.view);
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

macro_rules! forward {
    ($($name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        fn $name(&mut self, $($arg: $type),*) $(-> $result)? {
            self.card.$name($($arg),*)
        }
    )*};
}

impl Bus for Software<'_> {
    forward! {
        in8(port: Port) -> u8;
        out8(port: Port, value: u8);
        in16(port: Port) -> u16;
        out16(port: Port, value: u16);
        read8(at: Address) -> u8;
        write8(at: Address, value: u8);
        read16(at: Address) -> u16;
        write16(at: Address, value: u16);
        read32(at: Address) -> u32;
        write32(at: Address, value: u32);
        read_bytes(at: Address, bytes: &mut [u8]);
        write_bytes(at: Address, bytes: &[u8]);
        fill(at: Address, len: u32, value: u8);
        delay(time: Micros);
    }

    /// As [`redraw`](Self::redraw), but a picture that does not fit is cropped in silence.
    fn flush(&mut self) {
        let _ = self.redraw();
    }
}
