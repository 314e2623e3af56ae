//! [`TextScreen`]: direct access to the cells, the cursor and the font of a text mode.

mod follow;

use super::generator::{FontState, TEXT_MODE_GLYPHS};
use super::surface::{Cursor, Grid, Layout, OldText, Run, Surface, forward};
use super::{Attribute, Cell, CursorShape, Error, Position, RgbCell};
use super::{geometry::Geometry, memory::TextMemory, memory::TextState};
use crate::{
    card::{AsCard, Card},
    color::{Color, Rgb8},
    font::Font,
    mode::Mode,
    units::Size,
};
use follow::{Reopen, Snapshot};

/// A card in a text mode: cells, a cursor and a font. Writes outside the screen are ignored.
///
/// ```
/// use chips_vga::text::{Attribute, Position, TextScreen};
/// use chips_vga::{Chip, card::Card, color::Color, mode, testing};
///
/// let mut card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
/// let mut screen = TextScreen::new(&mut card, &mode::TEXT_80X25)?;
/// screen.put_str(Position::new(2, 1), "Größe", Attribute::new(Color::YELLOW, Color::BLUE));
/// assert_eq!(screen.get(Position::new(4, 1)).unwrap().glyph, 0x94);
/// # Ok::<(), chips_vga::card::Error>(())
/// ```
#[derive(Debug)]
pub struct TextScreen<C> {
    card: C,
    state: TextState,
    /// Set by `card_mut`, and cleared once the card is found in a text mode.
    snapshot: Option<Snapshot>,
    /// Set when the user has changed what the card shows. A console takes it and calls it, to
    /// adapt.
    reopen: Option<Reopen>,
}

impl<C: AsCard> TextScreen<C> {
    /// Sets a text mode on a [`Card`] or a `&mut Card`. Blinking is off, so a background can have
    /// any of the 16 colours.
    ///
    /// # Errors
    /// If the mode is a graphics mode, or the card cannot show it. To keep the card in that case,
    /// pass `&mut card`, or call [`Card::check_mode`] first.
    pub fn new(mut card: C, mode: &Mode) -> Result<Self, Error> {
        let state = TextState::set_mode(&mut card.as_card_mut().driver(), mode)?;
        Ok(Self { card, state, snapshot: None, reopen: None })
    }

    /// Takes over the card's current text mode, with no mode set. The text, the cursor, the font
    /// and the colours stay as the boot loader left them. Panning and a split screen are turned
    /// off. So is anything that would hide or misplace the cursor: a cursor skew, or blank cells
    /// whose foreground equals their background.
    ///
    /// If other code has set the mode since the card was made, call [`Card::reload`] first.
    ///
    /// # Errors
    /// If the card is not in a text mode, or is IBM's EGA and has had no mode set from this driver.
    pub fn resume(mut card: C) -> Result<Self, Error> {
        let geometry = Geometry::resume(card.as_card_mut().driver())?;
        let state = TextState { geometry, fonts: FontState::ANY_FONT };
        Ok(Self { card, state, snapshot: None, reopen: None })
    }

    /// Returns the card, and leaves the picture as it is.
    pub fn release(self) -> C {
        self.card
    }

    /// The card.
    pub fn card(&self) -> &Card<C::Bus> {
        self.card.as_card()
    }

    /// The card, for example to change its palette.
    ///
    /// The screen adapts if you set a mode, restore a state or start an emulation through it. While
    /// the card is in a graphics mode, the screen has no cells and does not access the card.
    pub fn card_mut(&mut self) -> &mut Card<C::Bus> {
        self.take_snapshot();
        self.card.as_card_mut()
    }

    /// The columns and rows.
    pub fn size(&self) -> Size {
        self.geometry().map_or(Size::new(0, 0), |geometry| geometry.size)
    }

    /// The cell at `at`, or `None` outside the screen.
    pub fn get(&mut self, at: Position) -> Option<Cell> {
        if self.contains(at) { Some(self.memory()?.read(at)) } else { None }
    }

    /// Sets the cell at `at`. Glyphs from 256 on need a [font](Self::set_font) that has them.
    pub fn set(&mut self, at: Position, cell: Cell) {
        if self.contains(at)
            && let Some(mut memory) = self.memory()
        {
            memory.write(at, cell);
        }
    }

    /// Writes `text` rightwards from `at`, in code page 437, without wrapping. Control characters,
    /// and characters that the code page lacks, show as `■`.
    pub fn put_str(&mut self, at: Position, text: &str, attribute: Attribute) {
        let glyphs = Font::CP437_ORDER.glyphs_of(text);
        for (column, glyph) in (at.column..self.size().width).zip(glyphs) {
            self.set(Position { column, ..at }, Cell::new(glyph, attribute));
        }
    }

    /// Sets every cell.
    pub fn fill(&mut self, cell: Cell) {
        if let Some(mut memory) = self.memory() {
            memory.fill_from(0, cell);
        }
    }

    /// Where the cursor is, or `None` if it is hidden.
    pub fn cursor(&mut self) -> Option<Position> {
        self.memory()?.cursor()
    }

    /// Moves the cursor. `None`, or a position outside the screen, hides it.
    pub fn set_cursor(&mut self, at: Option<Position>) {
        let at = at.filter(|&at| self.contains(at));
        if let Some(mut memory) = self.memory() {
            memory.set_cursor(at);
        }
    }

    /// Sets the cursor's shape. On an EGA it cannot cover the last line of its cell.
    pub fn set_cursor_shape(&mut self, shape: CursorShape) {
        if let Some(mut memory) = self.memory() {
            memory.set_cursor_shape(shape);
        }
    }

    /// Chooses whether the top bit of an [`Attribute`] means blink or a bright background.
    pub fn set_blink(&mut self, blink: bool) {
        if let Some(mut memory) = self.memory() {
            memory.use_blink(blink);
        }
    }

    /// Shows `font`, with as many rows as its height allows. Cells keep their glyph indices, new
    /// rows are blank, and the cursor becomes an underline.
    ///
    /// Of a font with more than 256 glyphs, the first 512 are shown. That uses the attribute's
    /// brightness bit, and leaves 8 foreground colours. A foreground that would then equal its
    /// background becomes light grey or black.
    ///
    /// In cells 9 dots wide, only codes C0h to DFh reach the ninth dot, so the font's box-drawing
    /// glyphs are loaded there. [`get`](Self::get) and [`set`](Self::set) still use the font's own
    /// indices.
    ///
    /// # Errors
    /// If the font is larger than 8x32 dots, or so short that text memory cannot hold the rows, or
    /// has more than 256 glyphs on an EGA with 64 KB. After an error, nothing has changed.
    pub fn set_font(&mut self, font: &Font<'_>) -> Result<(), Error> {
        let before = self.size().height;
        let mut memory = self.memory().ok_or(NOT_TEXT)?;
        memory.load_font_and_recode(font, &mut |glyph| glyph)?;
        memory.state.fonts.height_before_console = None;
        let blank =
            Cell::new(font.first(TEXT_MODE_GLYPHS).index_or_stand_in(' '), Attribute::NORMAL);
        memory.fill_from(before.min(memory.state.geometry.size.height), blank);
        Ok(())
    }

    fn contains(&self, at: Position) -> bool {
        at.column < self.size().width && at.row < self.size().height
    }

    /// Text memory, unless the card is in a graphics mode.
    #[inline]
    fn memory(&mut self) -> Option<TextMemory<'_>> {
        self.follow_mode().then(|| self.memory_as_last_seen())
    }

    /// Text memory, without checking whether the user has changed the mode.
    fn memory_as_last_seen(&mut self) -> TextMemory<'_> {
        TextMemory { driver: self.card.as_card_mut().driver(), state: &mut self.state }
    }
}

const NOT_TEXT: Error = Error::WrongMode("text");

impl<C: AsCard> Surface for TextScreen<C> {}

#[allow(private_interfaces, reason = "the trait is sealed")]
impl<C: AsCard> Grid for TextScreen<C> {
    #[cfg(feature = "global")]
    fn device(&mut self) -> super::surface::Device<'_> {
        super::surface::Device::Card(self.card.as_card_mut().driver())
    }

    fn open(&mut self) -> (Layout<'static>, Position) {
        if self.follow_mode() {
            self.reopen = None;
        }
        self.memory_as_last_seen().open()
    }

    fn size_with_font(&mut self, now: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error> {
        self.memory().ok_or(NOT_TEXT)?.size_with_font(now, font)
    }

    fn use_font<'f>(
        &mut self,
        now: &Layout<'_>,
        font: Font<'f>,
        text: OldText,
    ) -> Result<Layout<'f>, Error> {
        self.memory().ok_or(NOT_TEXT)?.use_font(now, font, text)
    }

    fn default_font(&mut self) -> Font<'static> {
        self.follow_mode();
        self.memory_as_last_seen().default_font()
    }

    fn follow_card<'f>(
        &mut self,
        now: &Layout<'f>,
        has_own_font: bool,
    ) -> Option<(Layout<'f>, Position)> {
        if !self.follow_mode() {
            return None;
        }
        let reopen = self.reopen.take()?;
        Some(reopen(&mut self.memory_as_last_seen(), has_own_font.then_some(now)))
    }

    fn size_on_card(&self, _: &Layout<'_>, _: bool) -> Option<Size> {
        if self.has_display_changed() { Some(self.geometry()?.size) } else { None }
    }

    fn use_blink(&mut self, blink: bool) -> bool {
        self.memory().is_some_and(|mut memory| memory.use_blink(blink))
    }

    fn cell(&mut self, at: Position) -> Option<RgbCell> {
        self.memory()?.cell(at)
    }

    forward! {
        memory:
        fn set_color(color: Color, rgb: Rgb8);
        fn copy_cells(layout: &Layout<'_>, from: Position, to: Position, len: u16);
        fn draw(layout: &Layout<'_>, run: &Run<'_>);
        fn copy_row(layout: &Layout<'_>, from: u16, to: u16);
        fn show_from(layout: &Layout<'_>, top: u16);
        fn split_after(layout: &Layout<'_>, rows: Option<u16>);
        fn place_cursor(layout: &Layout<'_>, cursor: Option<&Cursor>);
    }
}
