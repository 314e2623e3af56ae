//! Copies within video memory: through the card's latches if the pixels keep their alignment, and
//! otherwise through a buffer on the stack.

use super::{
    ALL_PLANES, BUFFER_PIXELS, BUFFER_PLANE_BYTES, Painter,
    blocks::{Block, Walk},
    dyn_card::Steps,
};
use crate::{
    graphics::{
        geometry::Area,
        layout::Pixels,
        surface::{Paging, WINDOW},
    },
    regs::gr::{Function, WriteMode},
};

/// The narrowest packed copy, in pixels, that repays the cycles of turning chain-4 off and on.
const MIN_UNCHAINED_WIDTH: u32 = 32;

/// How far each pixel moves.
#[derive(Clone, Copy)]
struct Delta {
    right: i32,
    down: i32,
}

impl Delta {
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

/// Cuts an area into parts of at most [`BUFFER_PIXELS`], in an order that is safe if the source and
/// the destination overlap.
struct Chunks {
    whole: Area,
    delta: Delta,
    /// The columns and rows that are done.
    across: u32,
    down: u32,
}

impl Chunks {
    fn new(whole: &Area, delta: Delta) -> Self {
        Self { whole: *whole, delta, across: 0, down: 0 }
    }
}

impl Iterator for Chunks {
    type Item = Area;

    #[inline(never)]
    fn next(&mut self) -> Option<Area> {
        let Self { whole, delta, across, down } = *self;
        let width = BUFFER_PIXELS.min(whole.width() - across);
        let height = BUFFER_PIXELS.checked_div(width)?.min(whole.height() - down);
        let left = if delta.right > 0 { whole.right - across - width } else { whole.left + across };
        let top = if delta.down > 0 { whole.bottom - down - height } else { whole.top + down };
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
        let delta = Delta {
            right: to.left.wrapping_sub(from.left) as i32,
            down: to.top.wrapping_sub(from.top) as i32,
        };
        let format = self.surface.format;
        if format.has_planes()
            && !self.surface.paired_planes
            && delta.right & ((1 << format.shift()) - 1) == 0
        {
            self.copy_middle_and_edges(to, delta);
        } else if self.can_unchain() && delta.right % 4 == 0 && to.width() >= MIN_UNCHAINED_WIDTH {
            self.unchained(|painter| painter.copy_middle_and_edges(to, delta));
        } else if (to.left | to.right | from.left).trailing_zeros() >= format.shift() {
            // Both rectangles consist of whole addresses.
            self.copy_bytes(&to, delta);
        } else {
            self.copy_pixels(&to, delta);
        }
    }

    /// Copies whole addresses through the latches, and the partial edges through a buffer.
    fn copy_middle_and_edges(&mut self, to: Area, delta: Delta) {
        let [left, middle, right] = to.split_edges(self.surface.format.shift());
        let (first, last) = if delta.right > 0 { (right, left) } else { (left, right) };
        if let Some(edge) = first {
            self.copy_pixels(&edge, delta);
        }
        if let Some(middle) = middle {
            self.copy_by_latches(middle, delta);
        }
        if let Some(edge) = last {
            self.copy_pixels(&edge, delta);
        }
    }

    fn copy_by_latches(&mut self, to: Area, delta: Delta) {
        let (start, end) = self.spanned_offsets(to, delta);
        if self.window_contains(start, end) {
            return self.copy_in_window(to, delta);
        }
        for row in 0..to.height() {
            let top = if delta.down > 0 { to.bottom - 1 - row } else { to.top + row };
            let piece = Area { top, bottom: top + 1, ..to };
            let (start, end) = self.spanned_offsets(piece, delta);
            if self.slide_window_over(start, end) {
                self.copy_in_window(piece, delta);
            } else {
                self.copy_bytes(&piece, delta);
            }
        }
    }

    /// The start and end of the memory offsets that `to` and its source span together.
    #[inline(never)]
    fn spanned_offsets(&self, to: Area, delta: Delta) -> (u32, u32) {
        let from = delta.source(to);
        let surface = &self.surface;
        let first = |area: Area| surface.offset(area.left, area.top);
        let end = |area: Area| surface.offset(area.right, area.bottom - 1);
        (first(from).min(first(to)), end(from).max(end(to)))
    }

    #[inline(never)]
    fn copy_in_window(&mut self, to: Area, delta: Delta) {
        let from = delta.source(to);
        let pitch = self.surface.pitch;
        let (rightwards, downwards) = (delta.right > 0, delta.down > 0);
        let mut start = |area: Area| {
            let x = if rightwards { area.right - 1 } else { area.left };
            self.address(self.surface.offset(x, if downwards { area.bottom - 1 } else { area.top }))
        };
        let (at, from) = (start(to), start(from));
        let sign = |backwards| if backwards { -1 } else { 1 };
        let steps = Steps { byte: sign(rightwards), row: sign(downwards) * pitch.cast_signed() };
        let len = to.width() >> self.surface.format.shift();
        self.set_map_mask(ALL_PLANES);
        self.set_data_path(WriteMode::Latches, Function::Replace);
        self.card.copy(&Block { at, pitch, len, rows: to.height() }, from, steps);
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
        let window = start & !((1 << self.surface.window_step_shift()) - 1);
        let fits = self.surface.paging == Paging::Sliding && end <= window + WINDOW;
        if fits {
            self.move_window(window);
        }
        fits
    }

    /// Copies whole addresses through a buffer, plane by plane, with no conversion.
    #[inline(never)] // The buffer should be on the stack once, and only while it is in use.
    fn copy_bytes(&mut self, to: &Area, delta: Delta) {
        let mut buffer = [0; BUFFER_PIXELS as usize];
        let (format, plane_count) = (self.surface.format, self.surface.plane_count());
        // The shift divides by 1, 2 or 4 planes.
        let plane_bytes = BUFFER_PIXELS as usize >> (plane_count / 2);
        for chunk in Chunks::new(to, delta) {
            let first = self.prepare_for_image();
            for plane in 0..plane_count {
                if format.has_planes() {
                    self.select_read_plane(plane);
                }
                let bytes = buffer.get_mut(usize::from(plane) * plane_bytes..).unwrap_or_default();
                self.transfer(&delta.source(chunk), bytes, false);
            }
            for plane in (first..first + plane_count).map(|plane| plane & (plane_count - 1)) {
                if format.has_planes() {
                    self.select_write_plane(plane, false);
                }
                let bytes = buffer.get_mut(usize::from(plane) * plane_bytes..).unwrap_or_default();
                self.transfer(&chunk, bytes, true);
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
                self.card.write(block, bytes, stride);
            } else {
                self.card.read(block, bytes, stride);
            }
        }
    }

    /// The general case: reads the pixels into a buffer, and draws them as an image.
    #[inline(never)]
    fn copy_pixels(&mut self, to: &Area, delta: Delta) {
        let mut buffer = [0; BUFFER_PIXELS as usize];
        let mut scratch = [0; BUFFER_PLANE_BYTES];
        for chunk in Chunks::new(to, delta) {
            let width = chunk.width() as usize;
            let mut target = Pixels::opaque(buffer.as_mut_slice(), width);
            self.read_image(delta.source(chunk), &mut target, &mut scratch);
            self.write_image(chunk, &Pixels::opaque(buffer.as_slice(), width), &mut scratch);
        }
    }
}
