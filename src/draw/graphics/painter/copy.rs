//! Copies within video memory: through the card's latches if the pixels keep their alignment, and
//! otherwise through a buffer on the stack.

use super::{
    ALL_PLANES, BLOCK, BLOCK_PLANE_BYTES, Painter,
    blocks::{Block, Walk},
    device::Steps,
};
use crate::{
    graphics::{
        geometry::Area,
        layout::Pixels,
        surface::{Paging, WINDOW},
    },
    regs::gr::{Function, WriteMode},
};

/// How far each pixel moves.
#[derive(Clone, Copy)]
struct Shift {
    right: i32,
    down: i32,
}

impl Shift {
    /// Where the pixels of `to` come from.
    fn source(self, to: Area) -> Area {
        let back = |at: u32, by: i32| at.wrapping_add_signed(by.wrapping_neg());
        Area {
            left: back(to.left, self.right),
            top: back(to.top, self.down),
            right: back(to.right, self.right),
            bottom: back(to.bottom, self.down),
        }
    }
}

/// Cuts an area into parts of at most [`BLOCK`] pixels, in an order that is safe for an overlap.
struct Blocks {
    whole: Area,
    shift: Shift,
    /// The columns and rows that are done.
    across: u32,
    down: u32,
}

impl Blocks {
    fn new(whole: &Area, shift: Shift) -> Self {
        Self { whole: *whole, shift, across: 0, down: 0 }
    }
}

impl Iterator for Blocks {
    type Item = Area;

    #[inline(never)]
    fn next(&mut self) -> Option<Area> {
        let Self { whole, shift, across, down } = *self;
        let width = BLOCK.min(whole.width() - across);
        let height = BLOCK.checked_div(width)?.min(whole.height() - down);
        let left = if shift.right > 0 { whole.right - across - width } else { whole.left + across };
        let top = if shift.down > 0 { whole.bottom - down - height } else { whole.top + down };
        self.down += height;
        if self.down == whole.height() {
            self.across += width;
            self.down = 0;
        }
        Some(Area { left, top, right: left + width, bottom: top + height })
    }
}

impl Painter<'_> {
    /// Copies `from` to `to`, which has the same size. Each method starts at the side that the
    /// pixels move towards, so no pixel is overwritten before it is read.
    pub fn copy(&mut self, from: Area, to: Area) {
        let shift = Shift {
            right: to.left.wrapping_sub(from.left) as i32,
            down: to.top.wrapping_sub(from.top) as i32,
        };
        let format = self.surface.format;
        if format.has_planes()
            && !self.surface.chained
            && shift.right & ((1 << format.shift()) - 1) == 0
        {
            self.copy_strips(to, shift);
        } else if self.can_unchain() && shift.right % 4 == 0 && to.width() >= 32 {
            self.unchained(|painter| painter.copy_strips(to, shift));
        } else if (to.left | to.right | from.left).trailing_zeros() >= format.shift() {
            self.copy_bytes(&to, shift);
        } else {
            self.copy_pixels(&to, shift);
        }
    }

    /// Copies whole addresses through the latches, and the partial edges through a buffer.
    fn copy_strips(&mut self, to: Area, shift: Shift) {
        let [left, middle, right] = to.strips(self.surface.format.shift());
        let (first, last) = if shift.right > 0 { (right, left) } else { (left, right) };
        if let Some(edge) = first {
            self.copy_pixels(&edge, shift);
        }
        if let Some(middle) = middle {
            self.copy_by_latches(middle, shift);
        }
        if let Some(edge) = last {
            self.copy_pixels(&edge, shift);
        }
    }

    fn copy_by_latches(&mut self, to: Area, shift: Shift) {
        let (start, end) = self.extent(to, shift);
        if self.window_contains(start, end) {
            return self.copy_in_window(to, shift);
        }
        for row in 0..to.height() {
            let top = if shift.down > 0 { to.bottom - 1 - row } else { to.top + row };
            let piece = Area { top, bottom: top + 1, ..to };
            let (start, end) = self.extent(piece, shift);
            if self.slide_window_over(start, end) {
                self.copy_in_window(piece, shift);
            } else {
                self.copy_bytes(&piece, shift);
            }
        }
    }

    /// The start and end of the memory offsets that `to` and its source span together.
    #[inline(never)]
    fn extent(&self, to: Area, shift: Shift) -> (u32, u32) {
        let from = shift.source(to);
        let surface = &self.surface;
        let first = |area: Area| surface.offset(area.left, area.top);
        let end = |area: Area| surface.offset(area.right, area.bottom - 1);
        (first(from).min(first(to)), end(from).max(end(to)))
    }

    #[inline(never)]
    fn copy_in_window(&mut self, to: Area, shift: Shift) {
        let from = shift.source(to);
        let pitch = self.surface.pitch;
        let (rightwards, downwards) = (shift.right > 0, shift.down > 0);
        let mut start = |area: Area| {
            let x = if rightwards { area.right - 1 } else { area.left };
            self.address(self.surface.offset(x, if downwards { area.bottom - 1 } else { area.top }))
        };
        let (at, from) = (start(to), start(from));
        let sign = |backwards| if backwards { -1 } else { 1 };
        let steps = Steps { byte: sign(rightwards), row: sign(downwards) * pitch.cast_signed() };
        let len = to.width() >> self.surface.format.shift();
        self.set_map_mask(ALL_PLANES);
        self.data_path(WriteMode::Latches, Function::Replace);
        self.device.copy(&Block { at, pitch, len, rows: to.height() }, from, steps);
    }

    fn window_contains(&self, start: u32, end: u32) -> bool {
        self.window <= start && end <= self.window + WINDOW
    }

    /// Moves the window to contain all of `start..end`. Returns false if that is impossible.
    #[inline(never)]
    fn slide_window_over(&mut self, start: u32, end: u32) -> bool {
        if self.window_contains(start, end) {
            return true;
        }
        let window = start & !((1 << self.surface.step()) - 1);
        let fits = self.surface.paging == Paging::Sliding && end <= window + WINDOW;
        if fits {
            self.move_window(window);
        }
        fits
    }

    /// Copies whole addresses through a buffer, plane by plane, with no conversion.
    #[inline(never)] // The buffer should be on the stack once, and only while it is in use.
    fn copy_bytes(&mut self, to: &Area, shift: Shift) {
        let mut buffer = [0; BLOCK as usize];
        let (format, passes) = (self.surface.format, self.surface.passes());
        let plane_bytes = BLOCK as usize >> (passes / 2); // Divides by 1, 2 or 4 planes.
        for block in Blocks::new(to, shift) {
            let first = self.prepare_for_image();
            for plane in 0..passes {
                if format.has_planes() {
                    self.read_plane(plane);
                }
                let bytes = buffer.get_mut(usize::from(plane) * plane_bytes..).unwrap_or_default();
                self.transfer(&shift.source(block), bytes, false);
            }
            for plane in (first..first + passes).map(|plane| plane & (passes - 1)) {
                if format.has_planes() {
                    self.choose_plane(plane, false);
                }
                let bytes = buffer.get_mut(usize::from(plane) * plane_bytes..).unwrap_or_default();
                self.transfer(&block, bytes, true);
            }
        }
    }

    /// Reads the addresses of `area` into `bytes`, or writes them from there.
    #[inline]
    fn transfer(&mut self, area: &Area, bytes: &mut [u8], write: bool) {
        let stride = (area.width() >> self.surface.format.shift()) as usize;
        let walk = &mut Walk::over(*area, self.surface.format);
        while let Some(ref block) = self.next_block(walk) {
            let bytes = bytes.get_mut(walk.piece.offset(stride)..).unwrap_or_default();
            if write {
                self.device.write(block, bytes, stride);
            } else {
                self.device.read(block, bytes, stride);
            }
        }
    }

    /// The general case: reads the pixels into a buffer, and draws them as an image.
    #[inline(never)]
    fn copy_pixels(&mut self, to: &Area, shift: Shift) {
        let mut buffer = [0; BLOCK as usize];
        let mut scratch = [0; BLOCK_PLANE_BYTES];
        for block in Blocks::new(to, shift) {
            let width = block.width() as usize;
            let mut target = Pixels::opaque(buffer.as_mut_slice(), width);
            self.read_image(shift.source(block), &mut target, &mut scratch);
            self.write_image(block, &Pixels::opaque(buffer.as_slice(), width), &mut scratch);
        }
    }
}
