//! Consoles in the caller's memory, which take turns on a screen.

use super::{Console, History, Printer, Viewport};
use crate::color::{Color, Rgb8};
use crate::font::Font;
use crate::text::surface::{Cursor, Grid, Layout, Run, Surface, standard_color};
use crate::text::{Cell, Error, Position};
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
    /// The console's font is one that was set, and not the screen's own.
    has_font: bool,
}

/// Why a console could not be [shown](Console::show), and the screen, which is as it was.
#[derive(thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct NotShown<S> {
    /// The screen that was given.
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
    /// A blank, hidden console of `size` columns and rows. It takes text as any other does.
    /// The rows that `cells` holds beyond the screen's are scrollback.
    ///
    /// # Errors
    /// If `size` has no cells, or more than `cells` holds.
    pub fn in_memory(cells: &'a mut [Cell], size: Size) -> Result<Self, Error> {
        if size.width == 0 || size.height == 0 || size.width.max(size.height) == u16::MAX {
            return Err(Error::OutOfRange("the size of the console"));
        }
        History::require_room(cells.len(), size, 0)?;
        cells.fill(Cell::BLANK);
        let surface =
            VirtualScreen { screen: None, palette: [None; 16], blinks: false, has_font: false };
        let mut view = Viewport::new(surface, Layout::fixed(Font::CP437_ORDER, size));
        view.history = History::new(cells, size);
        Ok(Self { printer: Printer::new(view, Position::default()) })
    }

    /// Draws the console on `screen`, each cell once, and prints there too until it is hidden.
    /// Gives back the screen that it was on before, if any.
    ///
    /// Its palette, its blinking and a font that was set come with it. On a screen of another size
    /// its rows are cut or padded, the cursor stays in view, and the status line is removed.
    ///
    /// # Errors
    /// If the screen cannot show the console's font, or has more cells than its memory holds.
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

    /// Takes the console off its screen, and gives that back: for another console, or for its card.
    /// The standard colours are put back, and what text the screen shows is not defined.
    pub fn hide(&mut self) -> Option<S> {
        let view = &mut self.printer.view;
        view.look_back(view.back);
        let mut screen = view.grid.screen.take()?;
        if view.pans() {
            screen.show_from(&view.layout, 0);
            screen.split_after(&view.layout, None);
        }
        for (color, _) in (0..16).map(Color).zip(view.grid.palette).filter(|(_, own)| own.is_some())
        {
            screen.set_color(color, standard_color(color));
        }
        (view.top, view.floor, view.layout.memory_rows) = (0, 0, 0);
        Some(screen)
    }

    /// Hides this console and shows `other` on its screen, for the cost of one screenful.
    /// Unless `other` has a font of its own, it takes over this one's, which is loaded already.
    ///
    /// # Errors
    /// If this console is hidden or `other` is not, and as [`show`](Self::show). Nothing has
    /// changed then.
    pub fn switch_to(&mut self, other: &mut Self) -> Result<(), Error> {
        let (view, theirs) = (&mut self.printer.view, &other.printer.view);
        let (Some(screen), None) = (&mut view.grid.screen, &theirs.grid.screen) else {
            return Err(Error::OutOfRange("the console to switch from or to"));
        };
        let font = Some(theirs.layout.font).filter(|_| theirs.grid.has_font);
        let font = font.filter(|font| *font != view.layout.font);
        let size = font.map_or(Ok(view.layout.size), |font| screen.size_in(&view.layout, &font))?;
        History::require_room(theirs.history.cells.len(), size, 0)?;

        let (layout, has_font) = (view.layout, view.grid.has_font);
        if let Some(mut screen) = self.hide() {
            // `size_in` has found the font fit for this screen.
            let loaded = font.and_then(|font| screen.use_font(&layout, font).ok());
            other.printer.view.grid.has_font |= has_font;
            other.attach(screen, loaded.unwrap_or(layout));
        }
        Ok(())
    }

    /// Checks that the console fits `screen`, and only then loads its font there.
    fn prepare(&self, screen: &mut S) -> Result<Layout<'a>, Error> {
        let (view, (own, _)) = (&self.printer.view, screen.open());
        let font = view.grid.has_font.then_some(view.layout.font);
        let size = font.map_or(Ok(own.size), |font| screen.size_in(&own, &font))?;
        History::require_room(view.history.cells.len(), size, 0)?;
        font.map_or(Ok(own), |font| screen.use_font(&own, font))
    }

    fn attach(&mut self, mut screen: S, layout: Layout<'a>) {
        let surface = &mut self.printer.view.grid;
        let blink = screen.use_blink(surface.blinks);
        for (color, looks) in (0..16).map(Color).zip(surface.palette) {
            looks.inspect(|&looks| screen.set_color(color, looks));
        }
        surface.screen = Some(screen);
        self.printer.refit(Layout { blink, ..layout });

        let view = &mut self.printer.view;
        view.floor = view.floor_below_status();
        (view.top, view.back, view.cursor) = (view.floor, 0, None);
        for row in 0..layout.size.height {
            let in_memory = view.row_in_memory(row);
            view.history.recall_row(row, 0, &mut |mut run| {
                run.at.row = in_memory;
                view.grid.draw(&view.layout, &run);
            });
        }
        view.show_with_split();
        self.printer.end();
    }
}

impl<S: Surface> Surface for VirtualScreen<S> {}

/// Passes a call on to the screen, if there is one.
macro_rules! if_shown {
    ($(fn $name:ident($($argument:ident: $Type:ty),*);)*) => {$(
        fn $name(&mut self, $($argument: $Type),*) {
            if let Some(screen) = &mut self.screen {
                screen.$name($($argument),*);
            }
        }
    )*};
}

#[allow(private_interfaces, reason = "the trait is sealed")]
impl<S: Surface> Grid for VirtualScreen<S> {
    #[cfg(feature = "global")]
    fn device(&mut self) -> crate::text::surface::Device<'_> {
        self.screen.as_mut().map_or(crate::text::surface::Device::None, S::device)
    }

    /// Only a surface that its console has released gets here, and that has no cells of its own.
    fn open(&mut self) -> (Layout<'static>, Position) {
        let nothing = || (Layout::fixed(Font::CP437_ORDER, Size::new(1, 1)), Position::default());
        self.screen.as_mut().map_or_else(nothing, S::open)
    }

    fn size_in(&mut self, now: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error> {
        self.screen.as_mut().map_or(Ok(now.size), |screen| screen.size_in(now, font))
    }

    fn use_font<'f>(&mut self, now: &Layout<'_>, font: Font<'f>) -> Result<Layout<'f>, Error> {
        let layout = match &mut self.screen {
            Some(screen) => screen.use_font(now, font)?,
            None => Layout { blink: now.blink, ..Layout::fixed(font, now.size) },
        };
        self.has_font = true;
        Ok(layout)
    }

    fn use_blink(&mut self, blink: bool) -> bool {
        self.blinks = blink;
        self.screen.as_mut().map_or(blink, |screen| screen.use_blink(blink))
    }

    fn set_color(&mut self, color: Color, looks: Rgb8) {
        if let Some(own) = self.palette.get_mut(usize::from(color.0)) {
            *own = Some(looks).filter(|&looks| looks != standard_color(color));
        }
        if let Some(screen) = &mut self.screen {
            screen.set_color(color, looks);
        }
    }

    #[cfg(feature = "global")]
    if_shown! { fn recover(); }

    if_shown! {
        fn copy_cells(layout: &Layout<'_>, from: Position, to: Position, len: u16);
        fn draw(layout: &Layout<'_>, run: &Run<'_>);
        fn copy_row(layout: &Layout<'_>, from: u16, to: u16);
        fn show_from(layout: &Layout<'_>, top: u16);
        fn split_after(layout: &Layout<'_>, rows: Option<u16>);
        fn place_cursor(layout: &Layout<'_>, cursor: Option<&Cursor>);
        fn present(layout: &Layout<'_>);
        fn lift_cursor(layout: &Layout<'_>, cursor: Cursor);
    }
}
