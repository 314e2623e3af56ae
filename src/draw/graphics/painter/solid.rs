//! Selects the drawing colour, and fills rectangles with it.

use super::{
    ALL_PLANES, DynCard, Painter,
    blocks::{Block, Walk},
};
use crate::{
    color::Color,
    graphics::{Blend, geometry::Area, layout::EdgeMasks, surface::Format},
    regs::gr::{self, Function, WriteMode},
};

/// The smallest packed fill, in pixels, that repays the cycles of turning chain-4 off and on.
const MIN_UNCHAINED_FILL: u32 = 64;

impl Painter<'_> {
    /// Sets the data path and the colour for fills and pixel groups.
    pub(super) fn set_color(&mut self, color: Color) {
        let function = match self.blend {
            Blend::Replace => Function::Replace,
            Blend::Xor => Function::Xor,
        };
        match self.surface.format {
            Format::Planar => {
                self.set_map_mask(ALL_PLANES);
                let mode = if self.is_ega { WriteMode::Color } else { WriteMode::Mask };
                self.set_data_path(mode, function);
            }
            Format::Unchained => self.select_write_mode_0(function, 0),
            _ => {}
        }
        self.change_color(color);
    }

    /// Changes only the colour, after [`Self::set_color`] has set the data path.
    pub(super) fn change_color(&mut self, color: Color) {
        let value = self.surface.stored_bits(color);
        self.color_byte = match self.surface.format {
            // In write mode 3 the colour comes from set/reset, and the data byte is a mask.
            Format::Planar if !self.is_ega => {
                self.load_set_reset(value);
                0xFF
            }
            Format::Planar => self.surface.planes_of(value),
            format => format.repeated(value),
        };
    }

    #[inline(never)]
    pub fn fill(&mut self, area: Area, color: Color) {
        let is_large = area.width() >= 8 && area.width() * area.height() >= MIN_UNCHAINED_FILL;
        if is_large && self.can_unchain() {
            self.unchained(|painter| painter.fill_middle_and_edges(area, color));
        } else {
            self.fill_middle_and_edges(area, color);
        }
    }

    /// Fills the middle and then each edge, so that an edge's mask is set once, not once per row.
    fn fill_middle_and_edges(&mut self, area: Area, color: Color) {
        let format = self.surface.format;
        let [left, middle, right] = area.split_edges(format.shift());
        self.set_color(color);
        if let Some(middle) = middle {
            if format == Format::Unchained {
                self.set_map_mask(ALL_PLANES);
            }
            self.fill_bytes(middle, self.color_byte, 0xFF);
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
            self.set_map_mask(((1 << edge.width()) - 1) << (edge.left % 4));
            return self.fill_bytes(edge, self.color_byte, 0xFF);
        }
        let mask = EdgeMasks::of(edge, format).mask(0, 1);
        if format == Format::Planar && self.is_ega {
            self.set(gr::BitMask::from_bits(mask));
        }
        // In write mode 3 the data byte is the mask.
        let is_mode_3 = format == Format::Planar && !self.is_ega;
        self.fill_bytes(edge, if is_mode_3 { mask } else { self.color_byte }, mask);
    }

    /// Writes `value` to each address of `area`, to change the pixels in `mask`.
    fn fill_bytes(&mut self, area: Area, value: u8, mask: u8) {
        let format = self.surface.format;
        let whole = mask == 0xFF && self.blend == Blend::Replace;
        let addresses = || area.height() * (area.width() >> format.shift()).max(1);
        let needs_no_read = whole || format.has_planes() && !self.must_load_latches(addresses);
        let fill = |card: &mut dyn DynCard, block: &Block, blend| {
            if whole || needs_no_read && block.len == 1 {
                card.fill(block, value);
            } else if needs_no_read {
                // The write assist is documented only for byte writes.
                (0..block.len).for_each(|byte| card.fill(&block.columns(byte, 1), value));
            } else if format.has_planes() {
                card.load_and_fill(block, value);
            } else {
                card.merge_value(block, value, mask, blend);
            }
        };
        if let Some(ref block) = self.one_block(area) {
            return fill(self.card, block, self.blend);
        }
        let mut walk = Walk::over(area, format);
        while let Some(ref block) = self.next_block(&mut walk) {
            fill(self.card, block, self.blend);
        }
    }
}
