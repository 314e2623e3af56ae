//! Drawing in one colour: fills, and pixels picked by a mask.

use super::{ALL_PLANES, Painter};
use crate::{
    color::Color,
    graphics::{Blend, Point, geometry::Area, surface::Format},
    regs::gr::{self, Function, WriteMode},
};

/// The fewest packed pixels for which four planes at once repay the change of layout.
const WORTH_UNCHAINING: u32 = 64;

impl Painter<'_> {
    /// Sets the colour for [`Self::draw_masked`].
    pub(super) fn set_ink(&mut self, color: Color) {
        let value = self.surface.encode(color);
        let function = match self.blend {
            Blend::Replace => Function::Replace,
            Blend::Xor => Function::Xor,
        };
        self.ink = match self.surface.format {
            Format::Planar if self.driver.chip().is_ega() => {
                self.planes(ALL_PLANES);
                self.data_path(WriteMode::Color, function);
                value
            }
            Format::Planar => {
                self.planes(ALL_PLANES);
                self.data_path(WriteMode::Mask, function);
                self.set_reset(value);
                0xFF
            }
            Format::Unchained => {
                self.data_mode(function, 0);
                value
            }
            Format::OneBit => value.wrapping_mul(0xFF),
            Format::TwoBit => value.wrapping_mul(0x55),
            Format::Packed => value,
        };
    }

    /// Draws those of the 8 pixels from `x`, a multiple of 8, that `mask` has, leftmost in bit 7.
    pub(super) fn draw_masked(&mut self, x: u32, y: u32, mask: u8) {
        if mask == 0 {
            return;
        }
        let (offset, ink) = (self.surface.offset(x, y), self.ink);
        match self.surface.format {
            Format::Planar => {
                let ega = self.driver.chip().is_ega();
                if ega {
                    self.driver.write_if_changed(gr::BitMask::from_bits(mask));
                }
                if mask != 0xFF || self.blend == Blend::Xor {
                    self.preserve(offset);
                }
                self.write(offset, if ega { ink } else { mask });
            }
            Format::Unchained => {
                self.draw_planes(offset, mask >> 4);
                self.draw_planes(offset + 1, mask & 0x0F);
            }
            Format::OneBit => self.merge(offset, 1, |_| (ink, mask)),
            Format::TwoBit => self.merge(offset, 2, |byte| {
                let pixels = if byte == 0 { mask >> 4 } else { mask & 0x0F };
                let pairs = (pixels | pixels << 2) & 0x33;
                (ink, ((pairs | pairs << 1) & 0x55) * 3)
            }),
            Format::Packed => {
                self.merge(offset, 8, |pixel| (ink, (mask >> (7 - pixel) & 1) * 0xFF));
            }
        }
    }

    /// Draws those of the four Mode X pixels at `offset` that `pixels` has, leftmost in bit 3.
    pub(super) fn draw_planes(&mut self, offset: u32, pixels: u8) {
        if pixels == 0 {
            return;
        }
        self.planes(pixels.reverse_bits() >> 4);
        if self.blend == Blend::Xor {
            self.preserve(offset);
        }
        self.write(offset, self.ink);
    }

    /// Draws single pixels, clipped. Those that follow each other in a byte share its cycles.
    pub fn pixels(&mut self, pixels: &mut dyn Iterator<Item = (Point, Color)>) {
        let (mut inked, mut group, mut mask) = (None, (0, 0), 0);
        for (point, color) in pixels {
            let Some((x, y)) = self.surface.locate(point) else { continue };
            let bit = 0x80 >> (x % 8);
            // Two XORs of one pixel must both happen.
            if group != (x & !7, y) || inked != Some(color) || mask & bit != 0 {
                self.draw_masked(group.0, group.1, mask);
                (group, mask) = ((x & !7, y), 0);
            }
            if inked.replace(color) != Some(color) {
                self.set_ink(color);
            }
            mask |= bit;
        }
        self.draw_masked(group.0, group.1, mask);
    }

    pub fn fill(&mut self, area: Area, color: Color) {
        let wide = area.width() >= 8 && area.width() * area.height() >= WORTH_UNCHAINING;
        if wide && self.can_unchain() {
            self.unchained(|painter| painter.fill_strips(area, color));
        } else {
            self.fill_strips(area, color);
        }
    }

    /// Goes down each edge in turn, so that a mask is set once and not once a row.
    fn fill_strips(&mut self, area: Area, color: Color) {
        let shift = self.surface.format.shift();
        let [left, middle, right] = area.strips(shift);
        self.set_ink(color);
        if let Some(middle) = middle {
            if self.surface.format.has_planes() {
                self.planes(ALL_PLANES);
            }
            for y in middle.rows() {
                self.fill_bytes(self.surface.offset(middle.left, y), middle.width() >> shift);
            }
        }
        for edge in [left, right].into_iter().flatten() {
            let x = edge.left & !7;
            for y in edge.rows() {
                self.draw_masked(x, y, edge.mask(x));
            }
        }
    }

    fn fill_bytes(&mut self, offset: u32, len: u32) {
        let ink = self.ink;
        match self.blend {
            Blend::Replace => self.repeat(offset, len, ink),
            Blend::Xor if self.surface.format.has_planes() => {
                for offset in offset..offset + len {
                    self.preserve(offset);
                    self.write(offset, ink);
                }
            }
            Blend::Xor => self.merge(offset, len, |_| (ink, 0xFF)),
        }
    }
}
