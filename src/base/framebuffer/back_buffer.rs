//! The back buffer: drawing goes to ordinary memory, and `present` sends the changes to the screen.

use super::{Error, Framebuffer, PixelFormat, changes::Changes, memory::Memory};
use crate::geometry::{Area, Clip};
use crate::units::Size;

/// The screen behind a back buffer, and which of its pixels are out of date.
pub(super) struct Screen<'a> {
    memory: Memory<'a>,
    /// Where `memory` lies in the coordinates of `changes`, which are those of the whole screen.
    bounds: Clip,
    changes: ChangeList<'a>,
}

enum ChangeList<'a> {
    Own(Changes),
    /// The list of the framebuffer that this one is a borrowed part of.
    Lent(&'a mut Changes),
}

impl ChangeList<'_> {
    fn get(&mut self) -> &mut Changes {
        match self {
            Self::Own(changes) => changes,
            Self::Lent(changes) => changes,
        }
    }
}

impl<'a> Screen<'a> {
    /// Converts a rectangle of `memory` to the coordinates of `changes`.
    fn on_whole_screen(&self, clip: Clip) -> Clip {
        let x = |column: u16| self.bounds.left.saturating_add(column);
        let y = |row: u16| self.bounds.top.saturating_add(row);
        Clip { left: x(clip.left), top: y(clip.top), right: x(clip.right), bottom: y(clip.bottom) }
    }

    pub fn record(&mut self, area: Area) {
        let changed = self.on_whole_screen(area.into());
        self.changes.get().add(changed);
    }

    pub fn part(&mut self, clip: Clip) -> Screen<'_> {
        let bounds = self.on_whole_screen(clip);
        Screen {
            memory: self.memory.part(clip),
            bounds,
            changes: ChangeList::Lent(self.changes.get()),
        }
    }

    pub fn split(mut self, first: Clip, second: Clip) -> (Self, Self) {
        let halves = [self.on_whole_screen(first), self.on_whole_screen(second)];
        let changes = *self.changes.get();
        if let ChangeList::Lent(lender) = self.changes {
            // The halves cannot both borrow this list, so mark both as wholly changed in it.
            halves.into_iter().for_each(|bounds| lender.add(bounds));
        }
        let half = |memory, bounds| Self {
            memory,
            bounds,
            changes: ChangeList::Own(changes.within(bounds)),
        };
        let (first, second) = self.memory.split(first, second);
        (half(first, halves[0]), half(second, halves[1]))
    }
}

impl<'a> Framebuffer<'a> {
    /// How many bytes [`set_back_buffer`](Self::set_back_buffer) needs.
    pub const fn back_buffer_bytes(size: Size, format: PixelFormat) -> usize {
        (size.width as usize * format.bytes_per_pixel()).saturating_mul(size.height as usize)
    }

    /// Makes all drawing and reading go to `bytes`, which starts black. The screen then changes
    /// only in [`present`](Self::present), and is never read.
    ///
    /// Use it to show whole frames without flicker, and before any call that reads pixels: reading
    /// a real card's memory is many times slower than writing it.
    ///
    /// # Errors
    /// If `bytes` is shorter than [`back_buffer_bytes`](Self::back_buffer_bytes), or there is a
    /// back buffer already. After an error, nothing has changed.
    pub fn set_back_buffer(&mut self, bytes: &'a mut [u8]) -> Result<(), Error> {
        if self.screen.is_some() {
            return Err(Error::SecondBackBuffer);
        }
        let (size, format) = (self.memory.size(), self.format());
        let needed = Self::back_buffer_bytes(size, format);
        let bytes = bytes.get_mut(..needed).ok_or(Error::BufferTooSmall(needed))?;
        let back =
            Memory::new(bytes, size, usize::from(size.width) * format.bytes_per_pixel(), format)?;
        let memory = core::mem::replace(&mut self.memory, back);
        self.screen =
            Some(Screen { memory, bounds: size.into(), changes: ChangeList::Own(Changes::NONE) });
        self.bytes_mut().fill(0);
        Ok(())
    }

    /// Sends what has changed in the back buffer to the screen. Without one, it does nothing.
    ///
    /// Changes are kept as up to eight rectangles, which grow when there are more. Consoles and the
    /// software-rendered card call this themselves.
    pub fn present(&mut self) {
        let Some(Screen { memory: screen, bounds, changes }) = &mut self.screen else { return };
        changes.get().take(*bounds, |changed| {
            let (left, top, size) =
                (changed.left - bounds.left, changed.top - bounds.top, changed.size());
            let area = Area::new(left.into(), top.into(), size.width.into(), size.height.into());
            super::rows::copy_area(&self.memory, area, screen, area);
            screen.complete_stores(area);
        });
    }
}
