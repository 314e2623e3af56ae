//! Receives scan lines from the emulator's renderer, scales them by a whole factor, and writes them
//! to the centre of the framebuffer.

use super::{
    Error, Framebuffer, MAX_WIDTH,
    stretch::{SLACK_BYTES, stretch},
};
use crate::{
    frame::{Patch, Patches, Pixel, Sink},
    geometry::{Area, Clip},
    units::Size,
};

pub(super) struct Scaler<'a> {
    pub framebuffer: Framebuffer<'a>,
    line: &'a mut [Pixel],
    /// Scaled rows are built here and then copied, because reading from a framebuffer is slow.
    row: &'a mut [u8],
    /// The size of the frame that is showing.
    frame: Option<Size>,
    placement: Placement,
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
        Self {
            framebuffer,
            line,
            row,
            frame: None,
            placement: Placement::default(),
            lines_drawn: 0,
        }
    }

    /// Ends a redraw, and returns the number of scan lines drawn.
    pub fn finish(&mut self) -> Result<u16, Error> {
        self.framebuffer.present();
        let lines = core::mem::take(&mut self.lines_drawn);
        let screen = self.framebuffer.size();
        match self.frame {
            Some(frame) if frame != self.placement.shown => {
                let room = Size::new(screen.width.min(MAX_WIDTH), screen.height);
                Err(Error::Cropped { frame, room })
            }
            _ => Ok(lines),
        }
    }

    /// Fills each row of `area` with the first `len` pixels of `self.line`, `copies` times each.
    fn draw(&mut self, area: Area, len: usize, copies: usize) {
        let format = self.framebuffer.format();
        let mut pixels = self.line.get(..len).unwrap_or_default();
        if area.height() == 1 && copies == 1 && self.framebuffer.is_upright() {
            let row = self.framebuffer.upright_row(area.left, area.top, area.width());
            return stretch(format, pixels, 1, row);
        }
        // `fit` pixels fit in the row buffer. A source pixel that is scaled wider than that is
        // copied in several pieces.
        let pixel_bytes = format.bytes_per_pixel();
        let fit = (self.row.len() - SLACK_BYTES) / pixel_bytes;
        let (mut x, right) = (area.left as usize, area.right as usize);
        while x < right && !pixels.is_empty() {
            let count = (fit / copies).clamp(1, pixels.len());
            let Some((now, later)) = pixels.split_at_checked(count) else { return };
            stretch(format, now, copies.min(fit), self.row);
            let end = right.min(x + count * copies);
            while x < end {
                let len = (end - x).min(fit);
                let bytes = self.row.get(..len * pixel_bytes).unwrap_or_default();
                for y in area.rows() {
                    self.framebuffer.write_bytes(x as u32, y, len as u32, bytes);
                }
                x += len;
            }
            pixels = later;
        }
    }

    fn clear_margins(&mut self) {
        let Placement { shown, scale, left, top } = self.placement;
        let (left, top) = (left as u16, top as u16);
        let (right, bottom) =
            (left + shown.width * scale as u16, top + shown.height * scale as u16);
        let screen = Clip::from(self.framebuffer.size());
        let margins = [
            Clip { bottom: top, ..screen },
            Clip { left: 0, top, right: left, bottom },
            Clip { left: right, top, bottom, ..screen },
            Clip { top: bottom, ..screen },
        ];
        for margin in margins.into_iter().filter_map(Clip::area) {
            self.framebuffer.fill_area(margin, 0);
        }
    }
}

impl Sink for Scaler<'_> {
    fn begin(&mut self, size: Size) {
        if self.frame.replace(size) != Some(size) {
            self.placement = Placement::of(size, self.framebuffer.size());
            self.clear_margins();
        }
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        let shown = self.placement.shown;
        let width = if y < shown.height { shown.width } else { 0 };
        self.line.get_mut(..width.into()).unwrap_or_default()
    }

    fn line_done(&mut self, y: u16) {
        let len = self.placement.shown.width.into();
        self.put(Patch { lines: y..y.saturating_add(1), x: 0, len, pixel_width: 1 });
    }
}

impl Patches for Scaler<'_> {
    fn room(&mut self) -> &mut [Pixel] {
        self.line
    }

    fn put(&mut self, Patch { lines, x, len, pixel_width }: Patch) {
        let Placement { shown, scale, left, top } = self.placement;
        let lines = lines.start..lines.end.min(shown.height);
        if lines.is_empty() {
            return;
        }
        self.lines_drawn = self.lines_drawn.saturating_add(lines.end - lines.start);
        let (x, copies) = (left + usize::from(x) * scale, usize::from(pixel_width) * scale);
        let area = Area {
            left: x as u32,
            top: (top + usize::from(lines.start) * scale) as u32,
            right: (left + usize::from(shown.width) * scale).min(x + len * copies) as u32,
            bottom: (top + usize::from(lines.end) * scale) as u32,
        };
        if area.left < area.right {
            self.draw(area, len, copies);
            self.framebuffer.finish(area);
        }
    }
}
