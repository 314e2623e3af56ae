//! [`TextPage`], the cells and glyphs that a text screen shows, and the check for glyphs that
//! drawing in a graphics mode has overwritten.

use super::{Finding, GLYPH_BYTES, GlyphWriter, History, Inspector, Kind, Memory, Severity};
use crate::{
    color::Color,
    emu::{Cell, Quirk},
    regs::{ar, sr},
    units::Size,
};
use std::{collections::BTreeSet, vec::Vec};

/// The bytes of one font in plane 2.
pub(crate) const FONT_SLOT_BYTES: usize = 256 * GLYPH_BYTES;
/// The attribute bit that chooses between the two fonts of SR03.
const FONT_SELECT: u8 = 0x08;

/// One glyph of one font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Glyph {
    /// Where the font starts in plane 2.
    pub font: usize,
    pub code: u8,
}

impl Glyph {
    pub fn offset(self) -> usize {
        self.font + usize::from(self.code) * GLYPH_BYTES
    }
}

/// What a text screen shows.
pub(crate) struct TextPage<'a> {
    memory: &'a [[u8; 4]],
    /// The columns and rows.
    pub size: Size,
    /// The visible cells, in row-major order.
    pub cells: Vec<Cell>,
    /// The height of a cell, in rows of its glyph.
    pub height: usize,
    /// Where the font starts, for attributes with bit 3 clear and set.
    pub fonts: [usize; 2],
    /// AR10 bit 6 is in effect, so each pair of dots becomes one 256-colour pixel.
    pub joins_dots: bool,
}

impl<'a> TextPage<'a> {
    /// `None` unless the card is in a text mode.
    pub fn of<M: Memory>(card: Inspector<'a, M>) -> Option<Self> {
        let size = card.text_size().filter(|_| card.has_mode())?;
        let row = |row| (0..size.width).filter_map(move |column| card.cell(column, row));
        let select: sr::CharacterMapSelect = card.register();
        let extended_memory = card.register::<sr::MemoryMode>().extended_memory();
        let font = |block: u8, upper_half: bool| {
            let block = if extended_memory { usize::from(block) } else { 0 };
            let slot = if upper_half { 2 * block + 1 } else { 2 * block };
            slot * FONT_SLOT_BYTES
        };
        Some(Self {
            memory: card.planes_by_offset(),
            size,
            cells: (0..size.height).flat_map(row).collect(),
            height: card.row_height().into(),
            joins_dots: card.register::<ar::ModeControl>().eight_bit_pixels()
                && card.emulation().is_none()
                && !card.variant().quirks.contains(Quirk::TextKeeps16Colors),
            fonts: [
                font(select.primary().get(), select.primary_high()),
                font(select.secondary().get(), select.secondary_high()),
            ],
        })
    }

    /// The pixel value of an area that is filled with one attribute colour.
    pub fn solid(&self, color: u8) -> Color {
        Color(if self.joins_dots { color << 4 | color } else { color })
    }

    pub fn glyph(&self, cell: Cell) -> Glyph {
        let [dim, bright] = self.fonts;
        Glyph {
            font: if cell.attribute & FONT_SELECT == 0 { dim } else { bright },
            code: cell.code,
        }
    }

    pub fn glyphs_in_use(&self) -> BTreeSet<Glyph> {
        self.cells.iter().map(|cell| self.glyph(*cell)).collect()
    }

    /// The byte at this offset of plane 2, which is one row of a glyph.
    pub fn row(&self, offset: usize) -> u8 {
        let planes = offset.checked_rem(self.memory.len()).and_then(|at| self.memory.get(at));
        planes.map_or(0, |[_, _, font, _]| *font)
    }

    /// Whether any of `len` bytes of plane 2 has a dot.
    pub fn has_dots(&self, offset: usize, len: usize) -> bool {
        (offset..offset + len).any(|offset| self.row(offset) != 0)
    }

    pub fn is_empty(&self, glyph: Glyph) -> bool {
        !self.has_dots(glyph.offset(), self.height)
    }

    /// Whether offset `font` holds a plausible font with glyphs of `height` rows, `step` bytes
    /// apart: the space is empty, and nearly all other ASCII characters have dots.
    pub fn looks_like_a_font(&self, font: usize, step: usize, height: usize) -> bool {
        /// Of the 94 printable ASCII characters.
        const MIN_GLYPHS: usize = 90;
        let has_dots = |code: u8| self.has_dots(font + usize::from(code) * step, height);
        !has_dots(b' ') && (b'!'..=b'~').filter(|code| has_dots(*code)).count() >= MIN_GLYPHS
    }
}

/// Finds glyphs on the screen that were overwritten in a graphics mode, and blames the first write
/// that reached plane 2. It is only a note if the writes could have been a font load.
pub(crate) fn overwritten(page: &TextPage<'_>, history: &History) -> Option<Finding> {
    let (before, first_write) = history.font_before_graphics()?;
    let changed = |glyph: &Glyph| {
        let mut rows = glyph.offset()..glyph.offset() + page.height;
        rows.any(|at| before.get(at).is_some_and(|row| *row != page.row(at)))
    };
    let mut severity = None;
    for glyph in page.glyphs_in_use().into_iter().filter(changed) {
        let is_font = page.looks_like_a_font(glyph.font, GLYPH_BYTES, page.height);
        match (history.glyph_writer(glyph.offset()), is_font) {
            (GlyphWriter::Pixels, _) | (GlyphWriter::Planes, false) => {
                severity = Some(Severity::Fault)
            }
            (GlyphWriter::Planes, true) | (GlyphWriter::OnePlane, false) => {
                severity = severity.or(Some(Severity::Note));
            }
            _ => {}
        }
    }
    let finding = Finding::of::<sr::MapMask>(
        Kind::FontOverwritten,
        "planes",
        "plane 2 was written in a graphics mode, and no font has been loaded since, so the \
         glyphs on the screen are what is left of that picture",
        "load a font each time you come back to text, or save plane 2 first and restore it",
    );
    Some(finding.with_severity(severity?).blame(first_write))
}
