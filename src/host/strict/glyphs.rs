//! The glyphs that a text screen uses, and whether graphics have overwritten them.

use super::{
    Kind,
    finding::{Fault, Stamp},
    history::{GLYPH_BYTES, GlyphWriter, History},
    inspector::{Inspector, Memory},
};
use crate::{
    color::Color,
    emu::{Cell, Quirk},
    regs::{ar, cr, sr},
    units::Size,
};
use std::{collections::BTreeSet, vec::Vec};

/// The bytes of one font in plane 2.
pub(crate) const FONT_SLOT_BYTES: usize = 256 * GLYPH_BYTES;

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
pub(crate) struct Page<'a> {
    words: &'a [[u8; 4]],
    pub size: Size,
    /// Row after row.
    pub cells: Vec<Cell>,
    /// The rows of a glyph that a cell shows.
    pub height: usize,
    /// Where the font starts, for attributes with bit 3 clear and set.
    pub fonts: [usize; 2],
    /// Each two dots make one pixel of 256 colours.
    pub joins_dots: bool,
}

impl<'a> Page<'a> {
    /// `None` unless the card is in a text mode.
    pub fn of<M: Memory>(card: Inspector<'a, M>) -> Option<Self> {
        let size = card.text_size().filter(|_| card.has_mode())?;
        let row = |row| (0..size.width).filter_map(move |column| card.cell(column, row));
        let select: sr::CharacterMapSelect = card.register();
        let blocks = card.register::<sr::MemoryMode>().extended_memory();
        let font = |block: u8, high: bool| {
            (2 * usize::from(if blocks { block } else { 0 }) + usize::from(high)) * FONT_SLOT_BYTES
        };
        let lines = usize::from(card.register::<cr::MaximumScanLine>().last_line().get()) + 1;
        Some(Self {
            words: card.0.memory().as_chunks().0,
            size,
            cells: (0..size.height).flat_map(row).collect(),
            height: lines,
            joins_dots: card.register::<ar::ModeControl>().eight_bit_pixels()
                && card.emulation().is_none()
                && !card.variant().quirks.contains(Quirk::TextKeeps16Colors),
            fonts: [
                font(select.primary().get(), select.primary_high()),
                font(select.secondary().get(), select.secondary_high()),
            ],
        })
    }

    /// The pixel value of an area that is all in one of an attribute's colours.
    pub fn solid(&self, color: u8) -> Color {
        Color(if self.joins_dots { color << 4 | color } else { color })
    }

    pub fn glyph(&self, cell: Cell) -> Glyph {
        let [dim, bright] = self.fonts;
        Glyph { font: if cell.attribute & 8 == 0 { dim } else { bright }, code: cell.code }
    }

    pub fn glyphs_in_use(&self) -> BTreeSet<Glyph> {
        self.cells.iter().map(|cell| self.glyph(*cell)).collect()
    }

    /// One byte of plane 2.
    pub fn row(&self, offset: usize) -> u8 {
        let word = offset.checked_rem(self.words.len()).and_then(|at| self.words.get(at));
        word.map_or(0, |[_, _, font, _]| *font)
    }

    /// Whether any of `len` bytes of plane 2 has a dot.
    pub fn has_dots(&self, offset: usize, len: usize) -> bool {
        (offset..offset + len).any(|offset| self.row(offset) != 0)
    }

    pub fn is_empty(&self, glyph: Glyph) -> bool {
        !self.has_dots(glyph.offset(), self.height)
    }

    /// Whether the bytes at `font`, taken as glyphs of `height` rows that are `step` apart, have an
    /// empty space and dots in nearly all other characters of ASCII.
    pub fn looks_like_a_font(&self, font: usize, step: usize, height: usize) -> bool {
        let has_dots = |code: u8| self.has_dots(font + usize::from(code) * step, height);
        !has_dots(b' ') && (b'!'..=b'~').filter(|code| has_dots(*code)).count() >= 90
    }
}

/// Glyphs on the screen that hold what was written in a graphics mode.
pub(crate) struct Overwritten {
    pub fault: Fault,
    /// The first write of graphics to reach plane 2.
    pub stamp: Stamp,
    /// No font load could have looked like this.
    pub certain: bool,
}

pub(crate) fn overwritten(page: &Page<'_>, history: &History) -> Option<Overwritten> {
    let (before, stamp) = history.lost_font()?;
    let changed = |glyph: &Glyph| {
        let rows = glyph.offset()..glyph.offset() + page.height;
        rows.into_iter().any(|at| before.get(at).is_some_and(|row| *row != page.row(at)))
    };
    let judged = page.glyphs_in_use().into_iter().filter(changed).filter_map(|glyph| {
        let is_font = page.looks_like_a_font(glyph.font, GLYPH_BYTES, page.height);
        match history.glyph_writer(glyph.offset()) {
            GlyphWriter::Pixels => Some(true),
            GlyphWriter::Planes => Some(!is_font),
            GlyphWriter::OnePlane if !is_font => Some(false),
            _ => None,
        }
    });
    let certain = judged.max()?;
    let fault = Fault::of::<sr::MapMask>(
        Kind::FontOverwritten,
        "planes",
        "plane 2 was written in a graphics mode, and no font has been loaded since, so the \
         glyphs on the screen are what is left of that picture",
        "load a font each time you come back to text, or save plane 2 first and restore it",
    );
    Some(Overwritten { fault, stamp, certain })
}
