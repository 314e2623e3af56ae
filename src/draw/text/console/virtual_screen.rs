//! Virtual terminals: consoles that keep their text in the user's buffer, and take turns on one
//! screen.

use super::{Console, History, Printer, Viewport};
use crate::color::{Color, Rgb8};
use crate::font::Font;
use crate::text::surface::{Cursor, Grid, Layout, OldText, Run, Surface, forward, standard_color};
use crate::text::{AnyCell, Error, Position, RgbCell, buffer::Buffer};
use crate::units::Size;
use core::fmt;

/// The surface of a [console in memory](Console::in_memory): a screen of type `S` while it is
/// shown, and nothing while it is hidden.
///
/// ```
/// use chips_vga::text::{Cell, Console, TextScreen};
/// use chips_vga::{Chip, card::Card, mode, testing, units::Size};
/// use core::fmt::Write;
///
/// let (mut first, mut second) = ([Cell::BLANK; 80 * 25], [Cell::BLANK; 80 * 100]);
/// let mut shell = Console::in_memory(&mut first, Size::new(80, 25))?;
/// let mut log = Console::in_memory(&mut second, Size::new(80, 25))?;
///
/// let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
/// shell.show(TextScreen::new(card, &mode::TEXT_80X25)?)?;
/// write!(log, "printed while hidden")?;
/// shell.switch_to(&mut log)?;
///
/// let screen = log.surface().screen().unwrap();
/// assert_eq!(testing::screen_text(screen.card().bus()).unwrap(), "printed while hidden");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct VirtualScreen<S> {
    screen: Option<S>,
    /// The colours that a terminal has changed.
    palette: [Option<Rgb8>; 16],
    blinks: bool,
}

/// The error of [`Console::show`]. It returns the screen, unchanged.
#[derive(thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct NotShown<S> {
    /// The screen that was passed in.
    pub screen: S,
    /// What was wrong.
    pub cause: Error,
}

impl<S> fmt::Debug for NotShown<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NotShown").field("cause", &self.cause).finish_non_exhaustive()
    }
}

impl<S> VirtualScreen<S> {
    /// The screen, while the console is shown.
    pub fn screen(&self) -> Option<&S> {
        self.screen.as_ref()
    }

    /// The screen, for its card. See [`Console::surface_mut`].
    pub fn screen_mut(&mut self) -> Option<&mut S> {
        self.screen.as_mut()
    }
}

impl<'a, S: Surface> Console<'a, VirtualScreen<S>> {
    /// A blank, hidden console of `size` columns and rows, which you can print on at once. Any rows
    /// of `cells` beyond the screen's are scrollback. Use [`RgbCell`]s for a framebuffer.
    ///
    /// # Errors
    /// If `size` has no cells, or more than `cells` holds.
    pub fn in_memory(cells: &'a mut [impl AnyCell], size: Size) -> Result<Self, Error> {
        if size.width == 0 || size.height == 0 || size.width.max(size.height) == u16::MAX {
            return Err(Error::OutOfRange("the size of the console"));
        }
        let mut cells = Buffer::of(cells);
        cells.require_room(size, 0)?;
        cells.fill(0..cells.len(), RgbCell::BLANK);
        let surface = VirtualScreen { screen: None, palette: [None; 16], blinks: false };
        let mut view = Viewport::new(surface, Layout::fixed(Font::CP437_ORDER, size));
        view.history = History::new(cells, size.width.into(), size.height.into());
        Ok(Self { printer: Printer::new(view, Position::default()) })
    }

    /// Draws the console on `screen`, and keeps printing there until it is hidden. Returns the
    /// screen that it was on before, if any.
    ///
    /// The console brings its palette, its blink setting and any font that you set. On a smaller
    /// screen the cursor stays in view, and text that does not fit stays in the buffer until a
    /// larger screen shows it again. Text is dropped only when the buffer is full, oldest
    /// scrollback first.
    ///
    /// # Errors
    /// If the screen cannot show the console's font, or has more cells than the console's buffer.
    pub fn show(&mut self, mut screen: S) -> Result<Option<S>, NotShown<S>> {
        match self.prepare(&mut screen) {
            Ok(layout) => {
                let before = self.hide();
                self.attach(screen, layout);
                Ok(before)
            }
            Err(cause) => Err(NotShown { screen, cause }),
        }
    }

    /// Takes the console off its screen and returns the screen, with the standard colours and font
    /// restored. What text the screen then shows is unspecified.
    pub fn hide(&mut self) -> Option<S> {
        let mut screen = self.detach()?;
        let view = &self.printer.view;
        if view.has_own_font {
            let font = screen.default_font();
            // This fails only while the card is in a mode that shows no text.
            let _ = screen.use_font(&view.layout, font, OldText::Discard);
        }
        Some(screen)
    }

    /// Hides this console and shows `other` on its screen, at the cost of drawing one screenful. A
    /// font is loaded only if the two consoles use different ones.
    ///
    /// # Errors
    /// If this console is hidden or `other` is shown, and as for [`show`](Self::show). After an
    /// error, nothing has changed.
    pub fn switch_to(&mut self, other: &mut Self) -> Result<(), Error> {
        self.printer.follow_card();
        let view = &mut self.printer.view;
        let theirs = &other.printer.view;
        let (Some(screen), None) = (&mut view.grid.screen, &theirs.grid.screen) else {
            return Err(Error::OutOfRange("the console to switch from or to"));
        };
        let to_load = match (view.has_own_font, theirs.has_own_font) {
            (false, false) => None,
            (false, true) => Some(theirs.layout.font),
            (true, false) => Some(screen.default_font()).filter(|font| *font != view.layout.font),
            (true, true) => Some(theirs.layout.font).filter(|font| *font != view.layout.font),
        };
        let layout = view.layout;
        let size = to_load.map_or(Ok(layout.size), |font| screen.size_with_font(&layout, &font))?;
        theirs.history.cells.require_room(size, 0)?;

        if let Some(mut screen) = self.detach() {
            // This cannot fail, because `size_with_font` has accepted the font.
            let loaded = to_load.map(|font| screen.use_font(&layout, font, OldText::Discard));
            other.attach(screen, loaded.and_then(Result::ok).unwrap_or(layout));
        }
        Ok(())
    }

    /// As [`hide`](Self::hide), but the font stays loaded.
    fn detach(&mut self) -> Option<S> {
        self.printer.follow_card();
        let view = &mut self.printer.view;
        // Scrolling to where the view already is only erases the cursor.
        view.scroll_view_to(view.scrolled_back);
        let mut screen = view.grid.screen.take()?;
        if view.scrolls_in_hardware() {
            screen.show_from(&view.layout, 0);
            screen.split_after(&view.layout, None);
        }
        for (color, changed) in (0..16).map(Color).zip(view.grid.palette) {
            if changed.is_some() {
                screen.set_color(color, standard_color(color));
            }
        }
        view.window_top = 0;
        view.layout.memory_rows = 0;
        Some(screen)
    }

    /// Checks that the console fits `screen`, and only then loads its font there.
    fn prepare(&self, screen: &mut S) -> Result<Layout<'a>, Error> {
        let view = &self.printer.view;
        let (default, _) = screen.open();
        let font = view.layout.font;
        let size =
            if view.has_own_font { screen.size_with_font(&default, &font)? } else { default.size };
        view.history.cells.require_room(size, 0)?;
        if view.has_own_font {
            screen.use_font(&default, font, OldText::Discard)
        } else {
            Ok(default)
        }
    }

    fn attach(&mut self, mut screen: S, layout: Layout<'a>) {
        let surface = &mut self.printer.view.grid;
        let blink = screen.use_blink(surface.blinks);
        for (color, rgb) in (0..16).map(Color).zip(surface.palette) {
            if let Some(rgb) = rgb {
                screen.set_color(color, rgb);
            }
        }
        surface.screen = Some(screen);
        self.printer.refit(Layout { blink, ..layout });
        self.printer.view.redraw();
        self.printer.end_change();
    }
}

impl<S: Surface> Surface for VirtualScreen<S> {}

#[allow(private_interfaces, reason = "the trait is sealed")]
impl<S: Surface> Grid for VirtualScreen<S> {
    #[cfg(feature = "global")]
    fn device(&mut self) -> crate::text::surface::Device<'_> {
        self.screen.as_mut().map_or(crate::text::surface::Device::None, S::device)
    }

    fn has_full_color(&self) -> bool {
        S::type_has_full_color()
    }

    fn type_has_full_color() -> bool {
        S::type_has_full_color()
    }

    /// Reached only if the user builds a new console on a released `VirtualScreen`.
    fn open(&mut self) -> (Layout<'static>, Position) {
        let nothing = || (Layout::fixed(Font::CP437_ORDER, Size::new(1, 1)), Position::default());
        self.screen.as_mut().map_or_else(nothing, S::open)
    }

    fn size_with_font(&mut self, now: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error> {
        self.screen.as_mut().map_or(Ok(now.size), |screen| screen.size_with_font(now, font))
    }

    fn use_font<'f>(
        &mut self,
        now: &Layout<'_>,
        font: Font<'f>,
        text: OldText,
    ) -> Result<Layout<'f>, Error> {
        match &mut self.screen {
            Some(screen) => screen.use_font(now, font, text),
            None => Ok(Layout { blink: now.blink, ..Layout::fixed(font, now.size) }),
        }
    }

    fn default_font(&mut self) -> Font<'static> {
        self.screen.as_mut().map_or(Font::CP437_ORDER, S::default_font)
    }

    fn follow_card<'f>(
        &mut self,
        now: &Layout<'f>,
        has_own_font: bool,
    ) -> Option<(Layout<'f>, Position)> {
        self.screen.as_mut()?.follow_card(now, has_own_font)
    }

    fn size_on_card(&self, now: &Layout<'_>, has_own_font: bool) -> Option<Size> {
        self.screen.as_ref()?.size_on_card(now, has_own_font)
    }

    fn use_blink(&mut self, blink: bool) -> bool {
        self.blinks = blink;
        self.screen.as_mut().map_or(blink, |screen| screen.use_blink(blink))
    }

    fn set_color(&mut self, color: Color, rgb: Rgb8) {
        if let Some(own) = self.palette.get_mut(usize::from(color.0)) {
            *own = (rgb != standard_color(color)).then_some(rgb);
        }
        if let Some(screen) = &mut self.screen {
            screen.set_color(color, rgb);
        }
    }

    #[cfg(feature = "global")]
    forward! { screen_mut: fn reset_for_panic(); }

    forward! {
        screen_mut:
        fn copy_cells(layout: &Layout<'_>, from: Position, to: Position, len: u16);
        fn draw(layout: &Layout<'_>, run: &Run<'_>);
        fn copy_row(layout: &Layout<'_>, from: u16, to: u16);
        fn show_from(layout: &Layout<'_>, top: u16);
        fn split_after(layout: &Layout<'_>, rows: Option<u16>);
        fn place_cursor(layout: &Layout<'_>, cursor: Option<&Cursor>);
        fn present(layout: &Layout<'_>);
        fn erase_cursor(layout: &Layout<'_>, cursor: Cursor);
    }
}
