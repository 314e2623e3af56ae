//! Drawing in one colour: the ink, and fills.

use super::{
    ALL_PLANES, Device, Painter,
    blocks::{Block, Walk},
};
use crate::{
    color::Color,
    graphics::{Blend, geometry::Area, layout::Ends, surface::Format},
    regs::gr::{self, Function, WriteMode},
};

/// The fewest packed pixels for which four planes at once repay the change of layout.
const WORTH_UNCHAINING: u32 = 64;

impl Painter<'_> {
    /// Sets the data path and the colour for fills and marks.
    pub(super) fn set_ink(&mut self, color: Color) {
        let function = match self.blend {
            Blend::Replace => Function::Replace,
            Blend::Xor => Function::Xor,
        };
        match self.surface.format {
            Format::Planar => {
                self.planes(ALL_PLANES);
                self.data_path(
                    if self.is_ega { WriteMode::Color } else { WriteMode::Mask },
                    function,
                );
            }
            Format::Unchained => self.data_mode(function, 0),
            _ => {}
        }
        self.change_ink(color);
    }

    /// As [`Self::set_ink`], where that has set the data path already.
    pub(super) fn change_ink(&mut self, color: Color) {
        let value = self.surface.encode(color);
        self.ink = match self.surface.format {
            Format::Planar if !self.is_ega => {
                self.set_reset(value);
                0xFF
            }
            Format::Planar => self.surface.planes_of(value),
            format => format.repeated(value),
        };
    }

    #[inline(never)]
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
        let format = self.surface.format;
        let [left, middle, right] = area.strips(format.shift());
        self.set_ink(color);
        if let Some(middle) = middle {
            if format == Format::Unchained {
                self.planes(ALL_PLANES);
            }
            self.fill_bytes(middle, self.ink, 0xFF);
        }
        if let Some(edge) = left {
            self.fill_edge(edge);
        }
        if let Some(edge) = right {
            self.fill_edge(edge);
        }
    }

    /// Fills an area that lies within one address of each row.
    fn fill_edge(&mut self, edge: Area) {
        let format = self.surface.format;
        if format == Format::Unchained {
            self.planes(((1 << edge.width()) - 1) << (edge.left % 4));
            return self.fill_bytes(edge, self.ink, 0xFF);
        }
        let mask = Ends::of(edge, format).mask(0, 1);
        if format == Format::Planar && self.is_ega {
            self.set(gr::BitMask::from_bits(mask));
        }
        let is_data = format == Format::Planar && !self.is_ega;
        self.fill_bytes(edge, if is_data { mask } else { self.ink }, mask);
    }

    /// Writes `value` to each address of `area`, where it is to change the bits of `mask`.
    fn fill_bytes(&mut self, area: Area, value: u8, mask: u8) {
        let format = self.surface.format;
        let whole = mask == 0xFF && self.blend == Blend::Replace;
        let addresses = || area.height() * (area.width() >> format.shift()).max(1);
        let plain = whole || format.has_planes() && !self.must_load(addresses);
        let fill = |device: &mut dyn Device, block: &Block, blend| {
            if whole || plain && block.len == 1 {
                device.fill(block, value);
            } else if plain {
                // The chip reads for itself, which is known only of single bytes.
                (0..block.len).for_each(|byte| device.fill(&block.columns(byte, 1), value));
            } else if format.has_planes() {
                device.load_and_fill(block, value);
            } else {
                device.merge_value(block, value, mask, blend);
            }
        };
        if let Some(ref block) = self.one_block(area) {
            return fill(self.device, block, self.blend);
        }
        let mut walk = Walk::over(area, format);
        while let Some(ref block) = self.next_block(&mut walk) {
            fill(self.device, block, self.blend);
        }
    }
}
