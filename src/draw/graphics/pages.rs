//! Page flipping, panning over a virtual screen, and the split screen, for a [`Canvas`].

use super::{Canvas, Page, Point, Rect};
use crate::{
    card::{AsCard, Error},
    color::Color,
    geometry::Clip,
    units::Size,
};

/// The longest row, in display addresses, that the CRTC's offset register can express.
const MAX_ADDRESSES: u32 = 510;

/// How video memory is divided. The split's rows come first, as the CRTC shows them from address 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pages {
    /// The rows in memory.
    rows: u16,
    /// The rows of the screen that lie below the split, or 0 without one.
    split: u16,
    page_size: Size,
    /// The page that is drawn on. `draw_on_split` leaves it unchanged, for the next flip.
    drawn: Page,
    shown: Page,
    /// The pixel of the shown page that is at the top left of the screen.
    corner: Point,
}

impl Pages {
    pub fn new(page_size: Size, rows: u16) -> Self {
        Self { rows, split: 0, page_size, drawn: Page(0), shown: Page(0), corner: Point::ORIGIN }
    }

    fn count(&self) -> u8 {
        let pages = self.rows.saturating_sub(self.split).checked_div(self.page_size.height);
        u8::try_from(pages.unwrap_or(0)).unwrap_or(u8::MAX)
    }

    /// The row of memory at which `page` starts.
    fn top(&self, page: Page) -> Result<u16, Error> {
        if page.0 >= self.count() {
            return Err(Error::OutOfRange("the page"));
        }
        Ok(self.split + u16::from(page.0) * self.page_size.height)
    }
}

impl<C: AsCard> Canvas<C> {
    /// How many pages there are. A mode set clears only the first.
    pub fn pages(&self) -> u8 {
        self.location().pages.count()
    }

    /// How many rows video memory holds at the present width, for pages and split together.
    pub fn rows_in_memory(&self) -> u16 {
        self.location().pages.rows
    }

    /// Sets the size of each page, to [`pan`](Self::pan) over, and reserves the bottom `split` rows
    /// of the screen for a picture that neither pans nor flips. Clears those rows and page 0, then
    /// shows page 0 and draws on it.
    ///
    /// ```
    /// # use chips_vga::{Chip, card::Card, color::Color, graphics::*, mode, testing, units::Size};
    /// # let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
    /// let mut canvas = Canvas::new(card, &mode::G320X240X256)?;
    /// canvas.arrange(Size::new(512, 216), 24)?;
    /// canvas.draw_on_split()?;
    /// canvas.clear(Color::BLUE);
    /// canvas.draw_on(Page(1))?;
    /// for x in 0..5 {
    ///     canvas.clear(Color::BLACK);
    ///     canvas.fill(Rect::new(100 + 2 * x, 80, 32, 32), Color::YELLOW);
    ///     canvas.flip_and_pan(Point::new(x, 0))?;
    /// }
    /// # Ok::<(), chips_vga::card::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `size` does not cover the screen above the split, or memory has no room for it; if the
    /// card cannot have [that width](crate::card::Card::set_virtual_width); if the mode is a CGA or
    /// Hercules one; if no retrace comes. After an error, nothing has changed.
    pub fn arrange(&mut self, size: Size, split: u16) -> Result<(), Error> {
        self.follow_card()?;
        let screen = self.mode.size();
        let surface = self.surface;
        if surface.interleave > 0 {
            return Err(Error::WrongMode("planar or 256-colour"));
        }
        if split >= screen.height {
            return Err(Error::OutOfRange("the height of the split"));
        }
        let mut driver = self.driver();
        let pitch = u32::from(size.width) >> surface.format.shift();
        // One address of the CRTC covers at least four pixels, even in a packed mode.
        let addresses = u32::from(size.width) >> surface.format.shift().max(2);
        let rows = surface.rows(pitch, &driver);
        // The offset register counts pairs of addresses.
        let whole_pairs = (addresses & !1) << surface.format.shift().max(2) == size.width.into();
        if size.width < screen.width || addresses > MAX_ADDRESSES || !whole_pairs {
            return Err(Error::OutOfRange("the virtual width"));
        }
        if size.height < screen.height - split || size.height > rows.saturating_sub(split) {
            return Err(Error::OutOfRange("the virtual height"));
        }
        let line = (screen.height - split).saturating_mul(driver.row_lines());
        if split > 0 && !driver.can_split_at(line) {
            return Err(Error::OutOfRange("the height of the split"));
        }
        // Showing the page needs a retrace. Check that one comes before changing anything.
        driver.wait_for_retrace()?;
        driver.set_virtual_width(size.width)?;
        driver.set_split((split > 0).then_some(line));

        self.pages = Pages { split, ..Pages::new(size, rows) };
        self.surface.pitch = pitch;
        self.set_drawing_area(0, Size::new(size.width, split + size.height));
        let clip = core::mem::replace(&mut self.clip, Clip::EVERYTHING);
        self.clear(Color::BLACK);
        self.clip = clip;
        self.set_drawing_area(split, size);
        self.show_at(Page(0), Point::ORIGIN)
    }

    /// Makes drawing and reading go to `page`.
    ///
    /// # Errors
    /// If there is no such page.
    pub fn draw_on(&mut self, page: Page) -> Result<(), Error> {
        self.follow_card()?;
        self.set_drawing_area(self.pages.top(page)?, self.pages.page_size);
        self.pages.drawn = page;
        Ok(())
    }

    /// Makes drawing and reading go to the rows below the split, until the next
    /// [`draw_on`](Self::draw_on) or flip. An EGA pans them sideways by up to 7 pixels with the
    /// rest.
    ///
    /// # Errors
    /// If no split is [arranged](Self::arrange).
    pub fn draw_on_split(&mut self) -> Result<(), Error> {
        self.follow_card()?;
        if self.pages.split == 0 {
            return Err(Error::WrongMode("split-screen"));
        }
        self.set_drawing_area(0, Size::new(self.mode.size().width, self.pages.split));
        Ok(())
    }

    /// As [`copy`](Self::copy), with `from` on another page. A page that is never shown can hold
    /// tiles or a background, which the latches then copy faster than they could be drawn.
    ///
    /// # Errors
    /// If there is no such page.
    pub fn copy_from(&mut self, page: Page, from: Rect, to: Point) -> Result<(), Error> {
        self.follow_card()?;
        self.copy_rows(self.pages.top(page)?.into(), self.pages.page_size, from, to);
        Ok(())
    }

    /// Shows `page`, without tearing. It returns during the retrace before the page's first frame,
    /// so you can draw on the previous page at once.
    ///
    /// # Errors
    /// If there is no such page, or no retrace comes.
    pub fn show(&mut self, page: Page) -> Result<(), Error> {
        self.follow_card()?;
        self.show_at(page, self.pages.corner)
    }

    /// Puts `corner` of the page at the top left of the screen. It waits as [`show`](Self::show)
    /// does.
    ///
    /// ```
    /// # use chips_vga::{Chip, card::Card, color::*, graphics::*, mode, testing, units::Size};
    /// # let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
    /// let mut canvas = Canvas::new(card, &mode::G640X480X16)?;
    /// canvas.arrange(Size::new(800, 600), 0)?;
    /// canvas.set_pixel(Point::new(700, 500), Color::WHITE);
    /// canvas.pan(Point::new(100, 50))?;
    /// assert_eq!(canvas.card().bus().frame().pixel(600, 450), Some(Rgb8::new(255, 255, 255)));
    /// # Ok::<(), chips_vga::card::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the screen would reach past the page, or no retrace comes.
    pub fn pan(&mut self, corner: Point) -> Result<(), Error> {
        self.follow_card()?;
        self.show_at(self.pages.shown, corner)
    }

    /// [Shows](Self::show) the page that is drawn on, and draws on the one that was shown. If those
    /// were the same, drawing moves on to the next page. A loop that flips runs at the mode's
    /// refresh rate, in QEMU too.
    ///
    /// # Errors
    /// If there is only one page, or no retrace comes.
    pub fn flip(&mut self) -> Result<(), Error> {
        self.follow_card()?;
        self.flip_and_pan(self.pages.corner)
    }

    /// [`flip`](Self::flip) and [`pan`](Self::pan) in the same frame.
    ///
    /// # Errors
    /// As for `flip` and `pan`.
    pub fn flip_and_pan(&mut self, corner: Point) -> Result<(), Error> {
        self.follow_card()?;
        let Pages { drawn, shown, .. } = self.pages;
        if self.pages() < 2 {
            return Err(Error::Unsupported("room for a second page of this size"));
        }
        self.show_at(drawn, corner)?;
        let next = if drawn.0 + 1 < self.pages() { Page(drawn.0 + 1) } else { Page(0) };
        self.draw_on(if drawn == shown { next } else { shown })
    }

    /// Directs drawing to `size` pixels that start at row `top` of memory.
    pub(super) fn set_drawing_area(&mut self, top: u16, size: Size) {
        self.surface.top = top.into();
        self.surface.size = size;
    }

    fn show_at(&mut self, page: Page, corner: Point) -> Result<(), Error> {
        let top = self.pages.top(page)?;
        let (screen, size) = (self.mode.size(), self.pages.page_size);
        let within = |at: i32, slack: u16| u16::try_from(at).ok().filter(|&at| at <= slack);
        let x = within(corner.x, size.width - screen.width);
        let y = within(corner.y, size.height - (screen.height - self.pages.split));
        let (x, y) = x.zip(y).ok_or(Error::OutOfRange("the position to pan to"))?;
        self.driver().pan(x, top + y)?;
        self.pages.shown = page;
        self.pages.corner = corner;
        Ok(())
    }
}
