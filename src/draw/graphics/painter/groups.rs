//! Draws scattered pixels of one colour: lines, transparent text and single pixels.
//!
//! The pixels are collected into [`PixelGroup`]s and drawn in batches. A batch may be drawn in any
//! order, because replacing and XORing one colour both give the same result in any order.

use super::{Painter, dyn_card::LatchLoad, merge};
use crate::{
    bus::Address,
    color::Color,
    geometry::Clip,
    graphics::{
        Blend, Point,
        layout::doubled,
        surface::{Format, Paging, Surface, WINDOW},
    },
    regs::{gr, sr},
};

/// The groups in a batch. It must stay below 128, because `unchained_groups` numbers two addresses
/// for each group in a `u8`.
const BATCH: usize = 32;

/// In interleaved (CGA and Hercules) modes, a group's offset is computed as if the rows followed
/// one another at this pitch. `merge_groups` converts it to the real offset. No row of those modes
/// is longer.
const LINEAR_PITCH: u32 = 1024;

/// Eight pixels from a column that is a multiple of 8: a memory offset in the top 24 bits, and a
/// mask of the pixels to draw in the low 8.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct PixelGroup(pub u32);

impl PixelGroup {
    /// The offset in video memory of the first pixel.
    pub fn offset(self) -> u32 {
        self.0 >> 8
    }

    /// The pixels to draw, with the leftmost in bit 7.
    pub fn mask(self) -> u8 {
        self.0 as u8
    }
}

/// Maps coordinates to [`PixelGroup`]s, so that stepping to a neighbour takes one addition.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct GroupMap {
    origin: u32,
    /// What to add to move eight pixels right.
    pub across: u32,
    /// What to add to move one row down.
    pub down: u32,
}

impl GroupMap {
    pub fn of(surface: &Surface) -> Self {
        let (top, pitch) = match surface.interleave {
            0 => (surface.top, surface.pitch),
            _ => (0, LINEAR_PITCH),
        };
        let across = (8 >> surface.format.shift()) << 8;
        let down = pitch << 8;
        Self { origin: top * down, across, down }
    }

    /// The value of the group that contains this pixel, with an empty mask.
    pub fn group_at(&self, x: u32, y: u32) -> u32 {
        self.origin + y * self.down + x / 8 * self.across
    }

    #[inline]
    fn pixel(&self, point: Point, clip: Clip) -> Option<PixelGroup> {
        let (x, y) = clip.pixel(point)?;
        Some(PixelGroup(self.group_at(x, y) | 0x80 >> (x % 8)))
    }
}

/// Groups that are not yet drawn.
pub(super) struct Batch {
    groups: [PixelGroup; BATCH],
    len: usize,
}

impl Batch {
    pub const fn new() -> Self {
        Self { groups: [PixelGroup(0); BATCH], len: 0 }
    }

    /// Adds a group, unless its mask is empty.
    #[inline]
    pub fn push(&mut self, painter: &mut Painter<'_>, group: PixelGroup) {
        if group.mask() == 0 {
            return;
        }
        if self.len >= BATCH {
            self.flush(painter);
        }
        if let Some(slot) = self.groups.get_mut(self.len) {
            *slot = group;
            self.len += 1;
        }
    }

    pub fn flush(&mut self, painter: &mut Painter<'_>) {
        painter.draw_groups(self.groups.get(..self.len).unwrap_or_default());
        self.len = 0;
    }
}

impl Painter<'_> {
    /// Draws one pixel, clipped.
    pub fn pixel(&mut self, at: Point, color: Color) {
        if let Some(group) = GroupMap::of(&self.surface).pixel(at, self.clip) {
            self.set_color(color);
            self.draw_groups(&[group]);
        }
    }

    /// Draws single pixels, clipped. Consecutive pixels in the same group share bus cycles.
    #[inline]
    pub fn pixels(&mut self, pixels: impl Iterator<Item = (Point, Color)>) {
        let (map, clip) = (GroupMap::of(&self.surface), self.clip);
        let mut batch = Batch::new();
        let mut current_color = None;
        let mut last = PixelGroup(0);
        for (point, color) in pixels {
            let Some(group) = map.pixel(point, clip) else { continue };
            // A repeated pixel starts a new group, because XOR must be applied both times.
            let joins = group.offset() == last.offset() && group.mask() & last.mask() == 0;
            if joins && current_color == Some(color) {
                last.0 |= group.0;
                continue;
            }
            batch.push(self, core::mem::replace(&mut last, group));
            if current_color != Some(color) {
                batch.flush(self);
                match current_color.replace(color) {
                    None => self.set_color(color),
                    Some(_) => self.change_color(color),
                }
            }
        }
        batch.push(self, last);
        batch.flush(self);
    }

    /// Draws the groups that `source` puts in a buffer, until it returns 0.
    pub fn stroke(&mut self, color: Color, mut source: impl FnMut(&mut [PixelGroup]) -> usize) {
        let mut groups = [PixelGroup(0); BATCH];
        self.set_color(color);
        loop {
            let len = source(&mut groups);
            let Some(groups @ [_, ..]) = groups.get(..len) else { return };
            self.draw_groups(groups);
        }
    }

    /// Draws up to [`BATCH`] groups in the [current colour](Self::set_color).
    #[inline(never)]
    pub(super) fn draw_groups(&mut self, mut groups: &[PixelGroup]) {
        while let [first, ..] = groups {
            let mut len = groups.len();
            if self.surface.paging != Paging::None {
                self.address(first.offset());
                let inside =
                    |group: &&PixelGroup| group.offset().wrapping_sub(self.window) < WINDOW;
                len = groups.iter().take_while(inside).count();
            }
            let Some((now, later)) = groups.split_at_checked(len) else { return };
            let origin = self.surface.base.offset(self.window.wrapping_neg());
            match self.surface.format {
                Format::Planar => self.planar_groups(origin, now),
                Format::Unchained => self.unchained_groups(origin, now),
                Format::Packed if self.blend == Blend::Replace => {
                    self.card.write_pixels(origin, now, self.color_byte);
                }
                _ => self.merge_groups(origin, now),
            }
            groups = later;
        }
    }

    #[inline(never)]
    fn planar_groups(&mut self, origin: Address, groups: &[PixelGroup]) {
        let xor = self.blend == Blend::Xor;
        let needs_latches = |group: &&PixelGroup| xor || group.mask() != 0xFF;
        if self.is_ega {
            let mut driver = self.card.driver();
            for group in groups {
                let at = origin.offset(group.offset());
                driver.write_if_changed(gr::BitMask::from_bits(group.mask()));
                if needs_latches(&group) {
                    driver.bus.read8(at);
                }
                driver.bus.write8(at, self.color_byte);
            }
            return;
        }
        let count = || groups.iter().filter(needs_latches).count() as u32;
        let loading = match self.must_load_latches(count) {
            false => LatchLoad::Never,
            true if xor => LatchLoad::Always,
            true => LatchLoad::Partial,
        };
        self.card.write_masks(origin, groups, loading);
    }

    /// Mode X: sorts the addresses by the planes that they need, so each map mask is set only once.
    #[inline(never)]
    fn unchained_groups(&mut self, origin: Address, groups: &[PixelGroup]) {
        const END: u8 = u8::MAX;
        /// The map mask for each mask of four pixels. It reverses the bits, because the leftmost
        /// pixel is in bit 3 but in plane 0.
        const PLANES: [u8; 16] = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];

        // One linked list for each map mask. Group n spans two addresses: nodes 2n and 2n + 1.
        let (mut heads, mut links) = ([END; 16], [[END; 2]; BATCH]);
        let mut count = 0;
        for ((group, links), index) in groups.iter().zip(&mut links).zip(0..BATCH as u8) {
            let mut link = |pixels: u8, half: u8| {
                let planes = PLANES.get(usize::from(pixels)).copied().unwrap_or(0);
                count += u32::from(planes != 0);
                let head = heads.get_mut(usize::from(planes % 16));
                head.map_or(END, |head| core::mem::replace(head, 2 * index + half))
            };
            *links = [link(group.mask() >> 4, 0), link(group.mask() & 0x0F, 1)];
        }
        let load = self.blend == Blend::Xor && self.must_load_latches(|| count);
        let mut driver = self.card.driver();
        // Starting with the map mask that is set saves a cycle.
        let first = driver.cached::<sr::MapMask>().bits() % 16;
        for planes in (0..16).map(|step| (first + step) % 16).filter(|&planes| planes != 0) {
            let mut link = heads.get(usize::from(planes)).copied().unwrap_or(END);
            if link != END {
                driver.write_if_changed(sr::MapMask::from_bits(planes));
            }
            while let Some(group) = groups.get(usize::from(link / 2)) {
                let at = origin.offset(group.offset() + u32::from(link % 2));
                if load {
                    driver.bus.read8(at);
                }
                driver.bus.write8(at, self.color_byte);
                link = links.as_flattened().get(usize::from(link)).copied().unwrap_or(END);
            }
        }
    }

    /// Merges the pixels in software, for layouts without planes.
    #[inline(never)]
    fn merge_groups(&mut self, origin: Address, groups: &[PixelGroup]) {
        let surface = &self.surface;
        let color = u16::from_le_bytes([self.color_byte; 2]);
        let bus = self.card.driver().bus;
        for group in groups {
            let (mut offset, mut pixels) = (group.offset(), group.mask());
            if surface.interleave > 0 {
                offset = surface.row_offset(offset / LINEAR_PITCH) + offset % LINEAR_PITCH;
            }
            while pixels != 0 {
                // The mask for one 16-bit word, and the pixels that remain after it.
                let (mask, later) = match surface.format {
                    Format::Packed => {
                        ([(pixels >> 7) * 0xFF, (pixels >> 6 & 1) * 0xFF], pixels << 2)
                    }
                    Format::TwoBit => ([doubled(pixels >> 4), doubled(pixels & 0x0F)], 0),
                    _ if offset % 2 == 0 => ([pixels, 0], 0),
                    _ => ([0, pixels], 0),
                };
                let at = origin.offset(offset & !1);
                merge::word(bus, at, color, u16::from_le_bytes(mask), self.blend);
                offset += 2;
                pixels = later;
            }
        }
    }
}
