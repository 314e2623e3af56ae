//! Copies from one part of video memory to another.

use super::{ALL_PLANES, BLOCK, Painter};
use crate::{
    graphics::{
        geometry::Area,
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

/// Cuts `start..end` into pieces of at most `step`, last piece first if `backwards`.
fn pieces(start: u32, end: u32, step: u32, backwards: bool) -> impl Iterator<Item = (u32, u32)> {
    let mut rest = start..end;
    core::iter::from_fn(move || {
        let len = step.max(1).min(rest.end - rest.start);
        if backwards {
            rest.end -= len;
            (len > 0).then_some((rest.end, rest.end + len))
        } else {
            rest.start += len;
            (len > 0).then_some((rest.start - len, rest.start))
        }
    })
}

impl Painter<'_> {
    /// Copies `from` to `to`, which has the same size. Every walk starts at the side towards
    /// which the pixels move, so none is overwritten before it has been read.
    pub fn copy(&mut self, from: Area, to: Area) {
        let shift = Shift {
            right: to.left.wrapping_sub(from.left) as i32,
            down: to.top.wrapping_sub(from.top) as i32,
        };
        let format = self.surface.format;
        if format.has_planes() && shift.right & ((1 << format.shift()) - 1) == 0 {
            self.copy_strips(to, shift);
        } else if self.can_unchain() && shift.right % 4 == 0 && to.width() >= 32 {
            self.unchained(|painter| painter.copy_strips(to, shift));
        } else {
            self.copy_by_buffer(to, shift);
        }
    }

    fn copy_strips(&mut self, to: Area, shift: Shift) {
        let [left, middle, right] = to.strips(self.surface.format.shift());
        let (first, last) = if shift.right > 0 { (right, left) } else { (left, right) };
        if let Some(edge) = first {
            self.copy_by_buffer(edge, shift);
        }
        if let Some(middle) = middle {
            self.copy_by_latches(middle, shift);
        }
        if let Some(edge) = last {
            self.copy_by_buffer(edge, shift);
        }
    }

    fn copy_by_latches(&mut self, to: Area, shift: Shift) {
        let len = to.width() >> self.surface.format.shift();
        for (top, bottom) in pieces(to.top, to.bottom, 1, shift.down > 0) {
            let row = Area { top, bottom, ..to };
            let from = shift.source(row);
            let source = self.surface.offset(from.left, from.top);
            let target = self.surface.offset(row.left, row.top);
            if !self.cover(source.min(target), source.max(target) + len) {
                self.copy_by_buffer(row, shift);
                continue;
            }
            self.planes(ALL_PLANES);
            self.data_path(WriteMode::Latches, Function::Replace);
            for (index, _) in pieces(0, len, 1, shift.right > 0) {
                self.read(source + index);
                self.write(target + index, 0);
            }
        }
    }

    /// Brings all of `start..end` into the window, if it can be done.
    fn cover(&mut self, start: u32, end: u32) -> bool {
        if self.window <= start && end <= self.window + WINDOW {
            return true;
        }
        let window = start & !((1 << self.surface.step()) - 1);
        let fits = self.surface.paging == Paging::Sliding && end <= window + WINDOW;
        if fits {
            self.move_window(window);
        }
        fits
    }

    #[inline(never)] // The buffer should be on the stack once, and only while it is in use.
    fn copy_by_buffer(&mut self, to: Area, shift: Shift) {
        let mut buffer = [0; BLOCK as usize];
        for (left, right) in pieces(to.left, to.right, BLOCK, shift.right > 0) {
            let width = right - left;
            let rows = BLOCK.checked_div(width).unwrap_or(1);
            for (top, bottom) in pieces(to.top, to.bottom, rows, shift.down > 0) {
                let block = Area { left, top, right, bottom };
                self.read_image(shift.source(block), &mut buffer, width as usize);
                self.write_image(block, &buffer, width as usize, None);
            }
        }
    }
}
