//! Receives scan lines from the emulator's renderer, scales them by a whole factor, and writes them
//! to the centre of the framebuffer.

use super::{
    Error, Framebuffer, MAX_WIDTH,
    stretch::{SLACK_BYTES, stretch},
};
use crate::{
    frame::{Patch, Patches, Pixel, Sink},
    units::Size,
};

pub(super) struct Scaler<'a> {
    pub framebuffer: Framebuffer<'a>,
    line: &'a mut [Pixel],
    /// Scaled rows are built here and then copied, because reading from a framebuffer is slow.
    row: &'a mut [u8],
    /// The size of the frame that is showing.
    frame: Option<Size>,
    place: Placement,
    lines_drawn: u16,
}

/// Where a frame goes in the framebuffer.
#[derive(Clone, Copy, Default)]
struct Placement {
    /// The part of the frame that fits on the screen.
    shown: Size,
    scale: usize,
    left: usize,
    top: usize,
}

impl Placement {
    fn of(frame: Size, screen: Size) -> Self {
        let width = frame.width.min(screen.width).min(MAX_WIDTH);
        let height = frame.height.min(screen.height);
        let times = |room: u16, extent: u16| room.checked_div(extent).unwrap_or(1);
        let scale = times(screen.width, width).min(times(screen.height, height));
        Self {
            shown: Size::new(width, height),
            scale: scale.into(),
            left: usize::from(screen.width - width * scale) / 2,
            top: usize::from(screen.height - height * scale) / 2,
        }
    }
}

impl<'a> Scaler<'a> {
    pub fn new(framebuffer: Framebuffer<'a>, line: &'a mut [Pixel], row: &'a mut [u8]) -> Self {
        Self { framebuffer, line, row, frame: None, place: Placement::default(), lines_drawn: 0 }
    }

    /// Ends a redraw, and returns the number of scan lines drawn.
    pub fn finish(&mut self) -> Result<u16, Error> {
        self.framebuffer.flush();
        let lines = core::mem::take(&mut self.lines_drawn);
        let screen = self.framebuffer.size();
        match self.frame {
            Some(frame) if frame != self.place.shown => {
                let room = Size::new(screen.width.min(MAX_WIDTH), screen.height);
                Err(Error::Cropped { frame, room })
            }
            _ => Ok(lines),
        }
    }

    fn clear_margins(&mut self) {
        let Placement { shown, scale, left, top } = self.place;
        let rows = top..top + usize::from(shown.height) * scale;
        let right = left + usize::from(shown.width) * scale;
        let margin = left * self.framebuffer.format().bytes_per_pixel();
        for y in 0..self.framebuffer.size().height.into() {
            let row = self.framebuffer.row(0, y);
            if rows.contains(&y) {
                row.get_mut(..margin).unwrap_or_default().fill(0);
                self.framebuffer.row(right, y).fill(0);
            } else {
                row.fill(0);
            }
        }
    }
}

impl Sink for Scaler<'_> {
    fn begin(&mut self, size: Size) {
        if self.frame.replace(size) != Some(size) {
            self.place = Placement::of(size, self.framebuffer.size());
            self.clear_margins();
        }
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        let shown = self.place.shown;
        let width = if y < shown.height { shown.width } else { 0 };
        self.line.get_mut(..width.into()).unwrap_or_default()
    }

    fn line_done(&mut self, y: u16) {
        let len = self.place.shown.width.into();
        self.put(Patch { lines: y..y.saturating_add(1), x: 0, len, pixel_width: 1 });
    }
}

impl Patches for Scaler<'_> {
    fn room(&mut self) -> &mut [Pixel] {
        self.line
    }

    fn put(&mut self, Patch { lines, x, len, pixel_width }: Patch) {
        let Placement { shown, scale, left, top } = self.place;
        let lines = lines.start..lines.end.min(shown.height);
        if lines.is_empty() {
            return;
        }
        self.lines_drawn = self.lines_drawn.saturating_add(lines.end - lines.start);
        let rows = top + usize::from(lines.start) * scale..top + usize::from(lines.end) * scale;
        let format = self.framebuffer.format();
        let depth = format.bytes_per_pixel();
        let copies = usize::from(pixel_width) * scale;
        let right = left + usize::from(shown.width) * scale;
        let mut x = left + usize::from(x) * scale;
        let mut pixels = self.line.get(..len).unwrap_or_default();
        while x < right && !pixels.is_empty() {
            let room = (right - x) * depth;
            if rows.len() == 1 && copies == 1 {
                let row = self.framebuffer.row(x, rows.start).get_mut(..room);
                return stretch(format, pixels, 1, row.unwrap_or_default());
            }
            // `fit` pixels fit in the row buffer. A source pixel that is scaled wider than that is
            // copied in several pieces.
            let fit = (self.row.len() - SLACK_BYTES) / depth;
            let count = (fit / copies).clamp(1, pixels.len());
            let Some((now, later)) = pixels.split_at_checked(count) else { return };
            stretch(format, now, copies.min(fit), self.row);
            let end = right.min(x + count * copies);
            while x < end {
                let bytes = self.row.get(..(end - x).min(fit) * depth).unwrap_or_default();
                for y in rows.clone() {
                    if let Some(row) = self.framebuffer.row(x, y).get_mut(..bytes.len()) {
                        row.copy_from_slice(bytes);
                    }
                }
                x = end.min(x + fit);
            }
            pixels = later;
        }
    }
}
