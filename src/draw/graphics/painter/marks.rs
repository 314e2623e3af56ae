//! Scattered pixels of one colour: those of lines, of glyphs with no background, and single ones.
//!
//! They are gathered as [`Mark`]s and drawn in batches. The order within a batch does not matter,
//! as both blends give the same in any.

use super::{Painter, device::Loading, merge};
use crate::{
    bus::Address,
    color::Color,
    graphics::{
        Blend, Point,
        layout::doubled,
        surface::{Format, Paging, Surface, WINDOW},
    },
    regs::{gr, sr},
    units::Size,
};

/// The marks in a batch. Twice as many must be countable in a byte.
const BATCH: usize = 32;

/// The pitch that marks count in where rows are dealt to banks. No row there is longer.
const UNDEALT_PITCH: u32 = 1024;

/// Some of the eight pixels from a column that is a multiple of 8.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct Mark(pub u32);

impl Mark {
    /// Where in video memory the first of the eight is.
    #[inline(always)]
    pub fn offset(self) -> u32 {
        self.0 >> 8
    }

    /// Which are drawn, the leftmost in bit 7.
    #[inline(always)]
    pub fn mask(self) -> u8 {
        self.0 as u8
    }
}

/// How the value of a [`Mark`] goes with its place, so that a neighbour is one addition away.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct Grid {
    origin: u32,
    /// What eight pixels to the right add.
    pub across: u32,
    /// What one row down adds.
    pub down: u32,
    pub size: Size,
}

impl Grid {
    pub fn of(surface: &Surface) -> Self {
        let (top, pitch) = match surface.interleave {
            0 => (surface.top, surface.pitch),
            _ => (0, UNDEALT_PITCH),
        };
        let (across, down) = (8 >> surface.format.shift() << 8, pitch << 8);
        Self { origin: top * down, across, down, size: surface.size }
    }

    /// The value of the mark with no pixels whose eight include this one.
    #[inline(always)]
    pub fn place(&self, x: u32, y: u32) -> u32 {
        self.origin + y * self.down + x / 8 * self.across
    }

    #[inline(always)]
    fn pixel(&self, point: Point) -> Option<Mark> {
        let (x, y) = (point.x.cast_unsigned(), point.y.cast_unsigned());
        let inside = x < self.size.width.into() && y < self.size.height.into();
        inside.then(|| Mark(self.place(x, y) | 0x80 >> (x % 8)))
    }
}

/// Marks that wait to be drawn.
pub(super) struct Batch {
    marks: [Mark; BATCH],
    len: usize,
}

impl Batch {
    pub const fn new() -> Self {
        Self { marks: [Mark(0); BATCH], len: 0 }
    }

    /// Adds a mark, unless it has no pixels.
    #[inline(always)]
    pub fn push(&mut self, painter: &mut Painter<'_>, mark: Mark) {
        if mark.mask() == 0 {
            return;
        }
        if self.len >= BATCH {
            self.flush(painter);
        }
        if let Some(slot) = self.marks.get_mut(self.len) {
            (*slot, self.len) = (mark, self.len + 1);
        }
    }

    #[inline(always)]
    pub fn flush(&mut self, painter: &mut Painter<'_>) {
        painter.draw_marks(self.marks.get(..self.len).unwrap_or_default());
        self.len = 0;
    }
}

impl Painter<'_> {
    /// Draws one pixel, clipped.
    pub fn pixel(&mut self, at: Point, color: Color) {
        if let Some(mark) = Grid::of(&self.surface).pixel(at) {
            self.set_ink(color);
            self.draw_marks(&[mark]);
        }
    }

    /// Draws single pixels, clipped. Those that follow each other in a byte share its cycles.
    #[inline(always)]
    pub fn pixels(&mut self, pixels: impl Iterator<Item = (Point, Color)>) {
        let (grid, mut batch) = (Grid::of(&self.surface), Batch::new());
        let (mut ink, mut last) = (None, Mark(0));
        for (point, color) in pixels {
            let Some(mark) = grid.pixel(point) else { continue };
            // Two XORs of one pixel must both happen.
            let joins = mark.offset() == last.offset() && mark.mask() & last.mask() == 0;
            if joins && ink == Some(color) {
                last.0 |= mark.0;
                continue;
            }
            batch.push(self, core::mem::replace(&mut last, mark));
            if ink != Some(color) {
                batch.flush(self);
                match ink.replace(color) {
                    None => self.set_ink(color),
                    Some(_) => self.change_ink(color),
                }
            }
        }
        batch.push(self, last);
        batch.flush(self);
    }

    /// Draws the marks that `source` puts in a buffer, until it gives none.
    pub fn stroke(&mut self, color: Color, mut source: impl FnMut(&mut [Mark]) -> usize) {
        let mut marks = [Mark(0); BATCH];
        self.set_ink(color);
        loop {
            let len = source(&mut marks);
            let Some(marks @ [_, ..]) = marks.get(..len) else { return };
            self.draw_marks(marks);
        }
    }

    /// Draws at most a batch of marks in the [ink](Self::set_ink).
    #[inline(never)]
    pub(super) fn draw_marks(&mut self, mut marks: &[Mark]) {
        while let [first, ..] = marks {
            let mut len = marks.len();
            if self.surface.paging != Paging::None {
                self.at(first.offset());
                let inside = |mark: &&Mark| mark.offset().wrapping_sub(self.window) < WINDOW;
                len = marks.iter().take_while(inside).count();
            }
            let Some((now, later)) = marks.split_at_checked(len) else { return };
            let origin = self.surface.base.offset(self.window.wrapping_neg());
            match self.surface.format {
                Format::Planar => self.planar_marks(origin, now),
                Format::Unchained => self.unchained_marks(origin, now),
                Format::Packed if self.blend == Blend::Replace => {
                    self.device.write_pixels(origin, now, self.ink);
                }
                _ => self.merge_marks(origin, now),
            }
            marks = later;
        }
    }

    #[inline(never)]
    fn planar_marks(&mut self, origin: Address, marks: &[Mark]) {
        let xor = self.blend == Blend::Xor;
        let needs_latches = |mark: &&Mark| xor || mark.mask() != 0xFF;
        if self.is_ega {
            let mut driver = self.device.driver();
            for mark in marks {
                let at = origin.offset(mark.offset());
                driver.write_if_changed(gr::BitMask::from_bits(mark.mask()));
                if needs_latches(&mark) {
                    driver.bus.read8(at);
                }
                driver.bus.write8(at, self.ink);
            }
            return;
        }
        let loading = match self.must_load(|| marks.iter().filter(needs_latches).count() as u32) {
            false => Loading::Never,
            true if xor => Loading::Always,
            true => Loading::Partial,
        };
        self.device.write_masks(origin, marks, loading);
    }

    /// All the addresses that need the same planes go together, under one map mask.
    #[inline(never)]
    fn unchained_marks(&mut self, origin: Address, marks: &[Mark]) {
        const END: u8 = u8::MAX;
        /// The map mask for four pixels, whose leftmost is in bit 3.
        const PLANES: [u8; 16] = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];

        // A list for each map mask. Mark n has the links 2n and 2n + 1, one for each address.
        let (mut heads, mut links) = ([END; 16], [[END; 2]; BATCH]);
        let mut count = 0;
        for ((mark, links), index) in marks.iter().zip(&mut links).zip(0..BATCH as u8) {
            let mut link = |pixels: u8, half: u8| {
                let planes = PLANES.get(usize::from(pixels)).copied().unwrap_or(0);
                count += u32::from(planes != 0);
                let head = heads.get_mut(usize::from(planes % 16));
                head.map_or(END, |head| core::mem::replace(head, 2 * index + half))
            };
            *links = [link(mark.mask() >> 4, 0), link(mark.mask() & 0x0F, 1)];
        }
        let load = self.blend == Blend::Xor && self.must_load(|| count);
        let mut driver = self.device.driver();
        // Starting with the map mask that is set saves a cycle.
        let first = driver.cached::<sr::MapMask>().bits() % 16;
        for planes in (0..16).map(|step| (first + step) % 16).filter(|&planes| planes != 0) {
            let mut link = heads.get(usize::from(planes)).copied().unwrap_or(END);
            if link != END {
                driver.write_if_changed(sr::MapMask::from_bits(planes));
            }
            while let Some(mark) = marks.get(usize::from(link / 2)) {
                let at = origin.offset(mark.offset() + u32::from(link % 2));
                if load {
                    driver.bus.read8(at);
                }
                driver.bus.write8(at, self.ink);
                link = links.as_flattened().get(usize::from(link)).copied().unwrap_or(END);
            }
        }
    }

    /// For layouts with no hardware to help.
    #[inline(never)]
    fn merge_marks(&mut self, origin: Address, marks: &[Mark]) {
        let (surface, ink) = (&self.surface, u16::from_le_bytes([self.ink; 2]));
        let bus = self.device.driver().bus;
        for mark in marks {
            let (mut offset, mut pixels) = (mark.offset(), mark.mask());
            if surface.interleave > 0 {
                offset = surface.row_offset(offset / UNDEALT_PITCH) + offset % UNDEALT_PITCH;
            }
            while pixels != 0 {
                let (mask, later) = match surface.format {
                    Format::Packed => {
                        ([(pixels >> 7) * 0xFF, (pixels >> 6 & 1) * 0xFF], pixels << 2)
                    }
                    Format::TwoBit => ([doubled(pixels >> 4), doubled(pixels & 0x0F)], 0),
                    _ if offset % 2 == 0 => ([pixels, 0], 0),
                    _ => ([0, pixels], 0),
                };
                merge::word(
                    bus,
                    origin.offset(offset & !1),
                    ink,
                    u16::from_le_bytes(mask),
                    self.blend,
                );
                (offset, pixels) = (offset + 2, later);
            }
        }
    }
}
