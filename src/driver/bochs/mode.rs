//! What a Bochs display can be set to, and why it may refuse.

use crate::framebuffer::{self, Framebuffer, PixelFormat};
use crate::{geometry::Page, units::Size};

/// The bits in a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Depth {
    /// [`PixelFormat::RGB555`].
    Bits15 = 15,
    /// [`PixelFormat::RGB565`].
    Bits16 = 16,
    /// [`PixelFormat::BGR24`].
    Bits24 = 24,
    /// [`PixelFormat::BGR32`], which is the fastest to draw in.
    Bits32 = 32,
}

impl Depth {
    pub(super) const fn format(self) -> PixelFormat {
        match self {
            Self::Bits15 => PixelFormat::RGB555,
            Self::Bits16 => PixelFormat::RGB565,
            Self::Bits24 => PixelFormat::BGR24,
            Self::Bits32 => PixelFormat::BGR32,
        }
    }
}

/// Why a call on a Bochs display failed. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// Nothing answers as Bochs VBE.
    #[error("no Bochs VBE display answers: QEMU's -vga std, Bochs and VirtualBox have one")]
    NotFound,
    /// The display has only this version of the interface.
    #[error("the display has version {0} of Bochs VBE, but 4 or later is needed")]
    Version(u8),
    /// The firmware has not mapped the display's memory.
    #[error("the firmware has given the display's memory no address")]
    NoAddress,
    /// The size is too small or too large, or its width is not a multiple of 8.
    #[error("the display cannot show {size}: it takes {min} to {max}, in widths that divide by 8")]
    #[non_exhaustive]
    Size {
        /// The size that was asked for.
        size: Size,
        /// The smallest size.
        min: Size,
        /// The largest size.
        max: Size,
    },
    /// The display lacks this depth. QEMU's `bochs-display` has only 16 and 32 bits.
    #[error("the display cannot show {} bits a pixel", *.0 as u8)]
    Depth(Depth),
    /// Video memory is too small for one page of the mode.
    #[error("the mode needs {needed} bytes of video memory, but the display has {available}")]
    #[non_exhaustive]
    Memory {
        /// The bytes in a page.
        needed: u32,
        /// The size of video memory.
        available: u32,
    },
    /// Video memory has no room for this page, or no mode is set.
    #[error("the display has no page {}", .0.0)]
    Page(Page),
    /// The address of video memory is unusable.
    #[error(transparent)]
    Framebuffer(#[from] framebuffer::Error),
}

/// A mode that has been set: its size and depth, and where its pages are in video memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Mode {
    pub(super) size: Size,
    pub(super) depth: Depth,
    pub(super) pages: u8,
}

impl Mode {
    /// The width and height in pixels.
    pub const fn size(&self) -> Size {
        self.size
    }

    /// How many pages there are: 2 if video memory has room for them, and otherwise 1.
    pub const fn pages(&self) -> u8 {
        self.pages
    }

    /// The bytes in a page. Page 1 follows page 0.
    pub const fn page_bytes(&self) -> usize {
        Framebuffer::back_buffer_bytes(self.size, self.depth.format())
    }

    /// One page, to draw on. `memory` is where your kernel has mapped the start of video memory.
    /// What the page holds at first is unspecified.
    ///
    /// # Errors
    /// If there is no such page, or `memory` is null.
    ///
    /// # Safety
    /// Video memory must be mapped there for reading and writing, up to the end of this page.
    /// During `'a` nothing else may use the page: no second framebuffer, mode set or VGA mode.
    pub unsafe fn framebuffer<'a>(
        &self,
        memory: *mut u8,
        page: Page,
    ) -> Result<Framebuffer<'a>, Error> {
        if page.0 >= self.pages {
            return Err(Error::Page(page));
        }
        if memory.is_null() {
            return Err(framebuffer::Error::Address.into());
        }
        let (start, format) =
            (memory.wrapping_add(usize::from(page.0) * self.page_bytes()), self.depth.format());
        let stride = usize::from(self.size.width) * format.bytes_per_pixel();
        // SAFETY: the caller lends this page, and a display's memory is always initialised.
        Ok(unsafe { Framebuffer::from_raw(start, self.size, stride, format) }?)
    }
}
