//! Loads a font into the card's character generator, so that its box-drawing lines join up.
//!
//! In a cell 9 dots wide, the card repeats the eighth dot for codes C0h to DFh (here, the *wide
//! codes*), and leaves the ninth blank for all others. A font may have its box-drawing glyphs
//! anywhere, so they are swapped with the glyphs that it has at those codes.

use super::memory::{SECOND_FONT, TextMemory};
use super::{Attribute, Cell, CursorShape, Error, Position, geometry::Geometry, surface::Run};
use crate::{
    card::{Driver, FontSlot},
    font::{Font, cp437},
    regs::{Bits, Planes, ar, cr, sr},
};

/// The number of wide codes in each of the two font slots that can show at once.
const WIDE_CODES: usize = 32;
const FIRST_WIDE_CODE: u16 = 0xC0;
/// The glyphs in one font slot, and in the two that can show at once.
const SLOT_GLYPHS: u16 = 256;
pub(super) const TEXT_MODE_GLYPHS: u16 = 2 * SLOT_GLYPHS;

/// The state of the character generator.
#[derive(Clone, Debug)]
pub(super) struct FontState {
    /// The glyph that is loaded at each wide code, or `None` if no glyph was swapped.
    wide_glyphs: Option<WideGlyphs>,
    /// Writes cells when the font may not be the mode's default. It is a function pointer, so that
    /// only kernels that can change the font link that code.
    pub(super) write: Option<WriteRun>,
    /// Reloads a font after a mode set. It is a function pointer for the same reason.
    pub(super) reload: Option<ReloadFont>,
    /// The height of a cell before a console loaded a font of its own, which decides the font to
    /// restore.
    pub(super) height_before_console: Option<u8>,
}

type WideGlyphs = [u16; 2 * WIDE_CODES];
type ReloadFont = fn(&mut TextMemory<'_>, &Font<'_>) -> Result<(), Error>;
type WriteRun = fn(&mut TextMemory<'_>, &Run<'_>, Attribute, u16);

impl FontState {
    pub const MODE_DEFAULT: Self =
        Self { wide_glyphs: None, write: None, reload: None, height_before_console: None };
    pub(super) const ANY_FONT: Self = Self { write: Some(write_in_any_font), ..Self::MODE_DEFAULT };

    /// Makes writes handle any font. Call this before the user gets the card, since they may select
    /// a second font.
    pub(super) fn allow_any_font(&mut self) {
        self.write = Self::ANY_FONT.write;
    }

    /// Call this after a mode set, whose font has every glyph at its own code.
    pub(super) fn forget_swaps(&mut self) {
        self.wide_glyphs = None;
    }

    /// Decodes a word of text memory. With `two_fonts`, the brightness bit selects the font.
    pub(super) fn cell(&self, word: u16, two_fonts: bool) -> Cell {
        let [low, attribute] = word.to_le_bytes();
        if two_fonts && attribute & SECOND_FONT != 0 {
            return Cell::new(
                self.swapped_with(SLOT_GLYPHS + u16::from(low)),
                Attribute(attribute & !SECOND_FONT),
            );
        }
        Cell::new(self.swapped_with(low.into()), Attribute(attribute))
    }

    /// The glyph that `glyph` was swapped with, or `glyph` itself.
    pub(super) fn swapped_with(&self, glyph: u16) -> u16 {
        let mut pairs = wide_codes().zip(self.wide_glyphs.iter().flatten());
        let pair = pairs.find(|&(code, &loaded)| code == glyph || loaded == glyph);
        pair.map_or(glyph, |(code, &loaded)| if code == glyph { loaded } else { code })
    }
}

fn write_in_any_font(memory: &mut TextMemory<'_>, run: &Run<'_>, attribute: Attribute, blank: u16) {
    let two_fonts = memory.has_two_fonts();
    if !two_fonts && memory.state.fonts.wide_glyphs.is_none() {
        return memory.write_words(run, blank, |glyph| [glyph as u8, attribute.0]);
    }
    let blinks = memory.driver.cached::<ar::ModeControl>().blink();
    let Attribute(colors) = if two_fonts { attribute.in_eight_colors(blinks) } else { attribute };
    let fonts = memory.state.fonts.clone();
    memory.write_words(run, blank, |glyph| {
        let [low, high] = fonts.swapped_with(glyph).to_le_bytes();
        [low, if two_fonts && high & 1 != 0 { colors | SECOND_FONT } else { colors }]
    });
}

/// Gives each box-drawing glyph a wide code, until those run out. `None` if no swap is needed.
fn assign_wide_codes(font: &Font<'_>) -> Option<WideGlyphs> {
    let mut wide_glyphs = [0; 2 * WIDE_CODES];
    let mut taken = [false; 2 * WIDE_CODES];
    wide_glyphs.iter_mut().zip(wide_codes()).for_each(|(glyph, code)| *glyph = code);
    let usable = if font.glyph_count() > SLOT_GLYPHS { 2 * WIDE_CODES } else { WIDE_CODES };
    // The first pass keeps the glyphs that already have a wide code. The second places the rest.
    for may_swap in [false, true] {
        for wanted in box_glyphs(font) {
            let held = wide_glyphs.iter().position(|&glyph| glyph == wanted);
            let free = || taken.iter().take(usable).position(|&taken| may_swap && !taken);
            let at = held.or_else(free).unwrap_or(usize::MAX);
            if let (Some(glyph), Some(taken)) = (wide_glyphs.get_mut(at), taken.get_mut(at)) {
                *glyph = wanted;
                *taken = true;
            }
        }
    }
    (!wide_codes().eq(wide_glyphs)).then_some(wide_glyphs)
}

fn wide_codes() -> impl Iterator<Item = u16> {
    const WIDE: u16 = WIDE_CODES as u16;
    (0..2 * WIDE).map(|at| at / WIDE * SLOT_GLYPHS + FIRST_WIDE_CODE + at % WIDE)
}

/// The box-drawing and block glyphs that touch their right edge, with the most used first.
fn box_glyphs(font: &Font<'_>) -> impl Iterator<Item = u16> {
    let usual = ['─', '═', '━'].into_iter().chain((0xC0..=0xDF).map(cp437::to_char));
    let rest = ('╭'..='╰').chain('─'..='▐').chain('▔'..='▟');
    let touches =
        |glyph| (0..font.height()).any(|row| last_dot(font, font.byte(glyph, row.into())));
    let glyphs = usual.chain(rest).filter_map(|character| font.exact_index_of(character));
    glyphs.filter(move |&glyph| touches(glyph))
}

/// Whether the rightmost dot of a glyph's row is set.
fn last_dot(font: &Font<'_>, row: u8) -> bool {
    row.wrapping_shl(u32::from(font.width()).wrapping_sub(1)) & 0x80 != 0
}

fn last_slot(font: &Font<'_>) -> FontSlot {
    if font.glyph_count() > SLOT_GLYPHS { FontSlot::SECOND } else { FontSlot::FIRST }
}

impl TextMemory<'_> {
    /// The geometry that the screen would have with `font`. Fails if the card cannot show the font.
    pub(super) fn geometry_with_font(&self, font: &Font<'_>) -> Result<Geometry, Error> {
        Driver::require_glyphs_fit(font)?;
        self.driver.require_slot(last_slot(font)).map_err(|error| match error {
            Error::Unsupported(_) => Error::Unsupported("room for more than 256 glyphs"),
            other => other,
        })?;
        let line_repeats =
            self.driver.row_lines().checked_div(self.cell_height().into()).unwrap_or(1);
        Geometry::of(&self.driver, line_repeats * u16::from(font.height()))
    }

    /// As [`load_font`](Self::load_font). Each cell that stays on the screen keeps its colours, and
    /// its glyph is passed through `recode`.
    pub(super) fn load_font_and_recode(
        &mut self,
        font: &Font<'_>,
        recode: &mut dyn FnMut(u16) -> u16,
    ) -> Result<(), Error> {
        let old = self.state.fonts.clone();
        let had_two_fonts = self.has_two_fonts();
        let old_rows = self.state.geometry.size.height;
        self.load_font(font)?;
        let size = self.state.geometry.size;
        for row in 0..size.height.min(old_rows) {
            for at in (0..size.width).map(|column| Position::new(column, row)) {
                let word = self.read_word(at);
                let cell = old.cell(word, had_two_fonts);
                let wanted = Cell { glyph: recode(cell.glyph), ..cell };
                if wanted != self.state.fonts.cell(word, self.has_two_fonts()) {
                    self.write(at, wanted);
                }
            }
        }
        Ok(())
    }

    /// Loads and shows a font, and makes the rows as high as its glyphs.
    pub(super) fn load_font(&mut self, font: &Font<'_>) -> Result<(), Error> {
        self.state.geometry = self.geometry_with_font(font)?;
        let two_fonts = font.glyph_count() > SLOT_GLYPHS;
        let second = last_slot(font);
        self.driver.load_font(FontSlot::FIRST, font, 0)?;
        if two_fonts {
            self.driver.load_font(second, font, SLOT_GLYPHS)?;
        }
        self.driver.select_fonts(FontSlot::FIRST, second)?;
        self.join_box_glyphs(&font.first(TEXT_MODE_GLYPHS));
        // The attribute bit that selects the font must not brighten the glyph as well.
        let planes = Planes::low(if two_fonts { 0x07 } else { 0x0F });
        self.driver.update(|r: ar::ColorPlaneEnable| r.with_planes(planes));
        let last = font.height() - 1;
        self.driver.update(|r: cr::MaximumScanLine| r.with_last_line(Bits::low(last)));
        // A colour mode hides the underline, by putting it on the last line that the register can
        // hold, below the cell.
        let underline = if self.is_mono() { last } else { 0x1F };
        self.driver.update(|r: cr::UnderlineLocation| r.with_line(Bits::low(underline)));
        self.set_cursor_shape(CursorShape::Underline);
        Ok(())
    }

    /// Swaps the box-drawing glyphs to wide codes, and extends those of a narrow font to 8 dots.
    fn join_box_glyphs(&mut self, font: &Font<'_>) {
        let nine_dots = !self.driver.cached::<sr::ClockingMode>().eight_dots();
        let new = FontState {
            wide_glyphs: if nine_dots { assign_wide_codes(font) } else { None },
            reload: Some(|memory, font| memory.load_font(font)),
            height_before_console: self.state.fonts.height_before_console,
            ..FontState::ANY_FONT
        };
        for (code, &glyph) in wide_codes().zip(new.wide_glyphs.iter().flatten()) {
            if code != glyph {
                self.load_glyph(code, font, glyph, false);
                self.load_glyph(glyph, font, code, false);
            }
        }
        if font.width() < 8 {
            box_glyphs(font)
                .for_each(|glyph| self.load_glyph(new.swapped_with(glyph), font, glyph, true));
        }
        self.state.fonts = new;
    }

    /// Loads `glyph` at `code`. With `extend`, a row that reaches the right edge is filled to 8
    /// dots.
    fn load_glyph(&mut self, code: u16, font: &Font<'_>, glyph: u16, extend: bool) {
        let rows: [u8; 32] = core::array::from_fn(|row| match font.byte(glyph, row) {
            dots if extend && last_dot(font, dots) => dots | 0xFF >> (font.width() % 8),
            dots => dots,
        });
        let slot = if code < SLOT_GLYPHS { FontSlot::FIRST } else { FontSlot::SECOND };
        self.driver.load_glyph(slot, code as u8, &rows);
    }
}
