//! Drawing in graphics modes.
//!
//! In the manual: [Graphics](crate::manual::graphics).
//!
//! A [`Canvas`] works the same in every mode of every chip. It hides planes, interleaved rows and
//! banks, and picks the method that takes the fewest bus cycles.
//!
//! ```
//! use chips_vga::{Chip, card::Card, color::Color, font::CP437_8X16, mode, testing};
//! use chips_vga::graphics::{Canvas, Point, Rect};
//!
//! let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
//! let mut canvas = Canvas::new(card, &mode::G640X480X16)?;
//! canvas.fill(Rect::new(13, 7, 100, 100), Color::BLUE);
//! canvas.line(Point::new(-50, 0), Point::new(700, 479), Color::YELLOW);
//! canvas.text(Point::new(20, 20), &CP437_8X16, "Grüße", Color::WHITE, None);
//! assert_eq!(canvas.pixel(Point::new(112, 106)), Some(Color::BLUE));
//! # Ok::<(), chips_vga::card::Error>(())
//! ```
//!
//! Keep a picture that you draw often as a [`Sprite`]. [`Pointer`] is a mouse pointer. With the
//! feature `embedded-graphics`, a canvas is also a `DrawTarget`.

mod draw;
#[cfg(feature = "embedded-graphics")]
mod embedded;
mod follow;
mod glyph_run;
mod image;
mod layout;
mod line;
mod pages;
mod painter;
mod pointer;
mod rows;
mod sprite;
mod stream;
mod surface;

pub use crate::geometry::{Page, Point, Rect};
#[cfg(feature = "embedded-graphics")]
pub use embedded::RgbCanvas;
pub use image::Image;
pub use pointer::{Pointer, pointer_bytes};
pub use sprite::{Sprite, sprite_bytes};

use crate::{
    card::{AsCard, Card, CardState, Driver, Error},
    geometry::{self, Clip},
    mode::{Mode, Registers},
    regs::{gr, sr},
    units::Size,
};
use follow::Snapshot;
use pages::Pages;
use painter::Painter;
use surface::Surface;

/// How a drawn colour combines with the pixel under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Blend {
    /// The new colour replaces the old.
    #[default]
    Replace,
    /// The two palette indices are XORed, so drawing the same thing again undoes it.
    Xor,
}

/// The pixels of a card in a graphics mode.
///
/// Drawing cannot fail: it is clipped to the canvas for any coordinates. A colour is cut to the
/// mode's bits per pixel, so [`Color::WHITE`](crate::color::Color::WHITE) is the last colour in
/// modes of 2, 4 and 16 colours.
///
/// | Memory | Fills, lines and pixels | Opaque text | Copies |
/// | --- | --- | --- | --- |
/// | Planar or mono, VGA | Write mode 3; only a partly covered byte is read | Background kept in the latches | Latches, if the move is a multiple of 8 across |
/// | Planar or mono, EGA | Write mode 2 and the bit mask | Background in the latches, dots XORed in | The same |
/// | Planar, 82C453 | The write bit mask saves the read; read-modify-write for XOR | As on a VGA | The same |
/// | Mode X | Four planes at once | A fill, then the dots grouped by map mask | Latches, if the move is a multiple of 4 across |
/// | 256 colours, 82C453 | Fills write four planes at once, with chain-4 off | Colour expansion | As in Mode X |
/// | Mode 13h, quad mode, CGA, Hercules | Whole words | Whole words | Through a small buffer |
///
/// Other copies also go through the buffer. Banks are switched as needed.
///
/// Between calls, the write mode, masks and memory window stay as the last call left them. Call
/// [`release`](Self::release) before other code writes video memory without setting a mode.
#[derive(Debug)]
pub struct Canvas<C> {
    card: C,
    mode: Mode,
    /// The page that is drawn on.
    surface: Surface,
    pages: Pages,
    blend: Blend,
    clip: Clip,
    /// The part of the screen that a console prints on, if not all of it.
    text_area: Option<Clip>,
    /// Set by `card_mut`, and cleared once the card is found in a mode that can be drawn in.
    snapshot: Option<Snapshot>,
    /// The user has changed what the card shows, and no console has handled that yet.
    display_changed: bool,
}

impl<C: AsCard> Canvas<C> {
    /// Sets `mode`, which clears the screen. `card` is a [`Card`] or a mutable reference to one.
    ///
    /// # Errors
    /// If `mode` is a text mode, or the card or its monitor does not support it. To keep the card
    /// in that case, pass `&mut card`, or call [`Card::check_mode`] first.
    pub fn new(mut card: C, mode: &Mode) -> Result<Self, Error> {
        if mode.is_text() {
            return Err(NOT_GRAPHICS);
        }
        card.as_card_mut().set_mode(mode)?;
        Self::resume(card, mode)
    }

    /// Draws on a card that is in `mode` already, and keeps what is in its memory. Panning and a
    /// split are ended, so page 0 is both shown and drawn on. In a CGA or Hercules mode, the chip
    /// may also be emulating that card.
    ///
    /// If other code has set the mode since the card was made, call [`Card::reload`] first.
    ///
    /// # Errors
    /// If the card's memory is not laid out as in `mode`, or its registers are not known.
    pub fn resume(mut card: C, mode: &Mode) -> Result<Self, Error> {
        let mut driver = card.as_card_mut().driver();
        let (surface, pages) = locate_pixels(&driver, mode)?;
        driver.probe_drawing_aids(mode);
        if driver.require_valid_cache().is_ok() {
            driver.show_start_of_memory();
        }
        Ok(Self {
            card,
            mode: *mode,
            surface,
            pages,
            blend: Blend::Replace,
            clip: Clip::EVERYTHING,
            text_area: None,
            snapshot: None,
            display_changed: false,
        })
    }

    /// The current mode. Its size is the screen's.
    pub fn mode(&self) -> &Mode {
        self.location().mode.unwrap_or(&self.mode)
    }

    /// The size of the drawing area: the screen's, unless you [arrange](Self::arrange) another.
    pub fn size(&self) -> Size {
        self.location().surface.size
    }

    /// The whole drawing area, as a rectangle.
    pub fn bounds(&self) -> Rect {
        Rect::at(Point::ORIGIN, self.size())
    }

    /// How many colours there are: 2, 4, 16 or 256.
    pub fn colors(&self) -> u16 {
        u16::from(self.location().surface.color_mask) + 1
    }

    /// Sets how all drawing but [`clear`](Self::clear) and copies combines with the picture.
    pub fn set_blend(&mut self, blend: Blend) {
        self.blend = blend;
    }

    /// Limits all drawing to `rect`, or with `None` to the canvas. That includes
    /// [`clear`](Self::clear) and the destination of a copy. Reading, the mouse pointer and a
    /// console ignore it.
    pub fn set_clip(&mut self, rect: Option<Rect>) {
        self.clip = Clip::of(rect);
    }

    /// Confines a [`Console`](crate::text::Console) on this canvas to `rect`, or with `None` gives
    /// it the whole screen again. Draw around it through the console's `surface_mut`.
    ///
    /// Such a console scrolls by copying its pixels. That is fastest if `rect` starts at a multiple
    /// of 8 pixels across.
    #[must_use]
    pub fn with_text_area(self, rect: Option<Rect>) -> Self {
        Self { text_area: rect.map(|rect| Clip::of(Some(rect))), ..self }
    }

    /// The pixels that may be drawn on.
    fn visible(&self) -> Clip {
        self.clip.within(self.size())
    }

    /// The card.
    pub fn card(&self) -> &Card<C::Bus> {
        self.card.as_card()
    }

    /// The card, for example to change its palette. Its data path (the write mode, masks, set/reset
    /// and memory window) is reset to the mode's defaults.
    ///
    /// If you set a mode or restore a state through it, the canvas adapts to any built-in graphics
    /// mode, or to its own. In any other mode its size is 0 by 0, and it does not access the card.
    pub fn card_mut(&mut self) -> &mut Card<C::Bus> {
        self.take_snapshot();
        self.card.as_card_mut()
    }

    /// Returns the card, with its data path reset to the mode's defaults. The picture stays.
    pub fn release(mut self) -> C {
        if self.follow_card().is_ok() {
            self.painter().reset_data_path();
        }
        self.card
    }

    pub(crate) fn driver(&mut self) -> Driver<'_> {
        self.card.as_card_mut().driver()
    }

    fn painter(&mut self) -> Painter<'_> {
        self.painter_with(self.blend)
    }

    fn painter_with(&mut self, blend: Blend) -> Painter<'_> {
        let _ = self.follow_card();
        Painter::new(self.card.as_card_mut(), self.surface, blend).clipped(self.clip)
    }
}

const NOT_GRAPHICS: Error = Error::WrongMode("graphics");

/// Checks that the card's registers match `mode`, and works out where its pixels are.
fn locate_pixels(driver: &CardState, mode: &Mode) -> Result<(Surface, Pages), Error> {
    let mut surface = Surface::of(mode, driver).ok_or(NOT_GRAPHICS)?;
    match driver.require_valid_cache() {
        Err(Error::Emulating) if surface.interleave > 0 => {}
        known => {
            known?;
            let (now, expected) = (driver.registers(), &mode.registers);
            let raster = driver.raster();
            let extent = (raster.characters, raster.lines.checked_div(driver.row_lines()));
            let wanted = (mode.raster().characters, Some(mode.size().height));
            if addressing(now) != addressing(expected) || extent != wanted {
                return Err(Error::WrongMode("matching graphics"));
            }
            // The picture in memory may have been made wider than the screen.
            let pitch = surface.pitch * u32::from(now.row_addresses());
            surface.pitch = pitch.checked_div(expected.row_addresses().into()).unwrap_or(0);
        }
    }
    let rows = surface.rows(surface.pitch, driver);
    if rows < surface.size.height
        || surface.pitch << surface.format.shift() < surface.size.width.into()
    {
        return Err(Error::WrongMode("matching graphics"));
    }
    Ok((surface, Pages::new(surface.size, rows)))
}

/// The register fields that decide how addresses map to pixels.
fn addressing(registers: &Registers) -> impl PartialEq + use<> {
    (
        registers.get().map(|r: gr::Miscellaneous| (r.graphics(), r.memory_map())),
        registers.get().map(|r: gr::GraphicsMode| (r.shift_256(), r.shift_interleave())),
        registers.get().map(|r: sr::MemoryMode| (r.chain4(), r.sequential())),
    )
}
