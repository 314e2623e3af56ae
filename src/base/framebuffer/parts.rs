//! Parts of a framebuffer, which are framebuffers themselves.

use super::{Error, Framebuffer};
use crate::geometry::{Clip, Rect};

impl Framebuffer<'_> {
    /// Lends `rect` as a framebuffer of its own, whose top left pixel is (0, 0). It has the same
    /// rotation and back buffer, and no clip rectangle.
    ///
    /// # Errors
    /// If `rect` is empty, or reaches outside.
    pub fn part(&mut self, rect: Rect) -> Result<Framebuffer<'_>, Error> {
        let clip = self.locate_part(rect)?;
        Ok(Framebuffer {
            memory: self.memory.part(clip),
            screen: self.screen.as_mut().map(|screen| screen.part(clip)),
            rotation: self.rotation,
            clip: Clip::EVERYTHING,
        })
    }

    /// As [`part`](Self::part), but the rest of the framebuffer is given up.
    ///
    /// # Errors
    /// If `rect` is empty, or reaches outside.
    pub fn into_part(self, rect: Rect) -> Result<Self, Error> {
        let clip = self.locate_part(rect)?;
        Ok(self.split(clip, Clip::NOTHING).0)
    }

    /// Divides the framebuffer into the columns left of `x`, and the rest. Either may be empty.
    ///
    /// The two can be used independently, even on different processors: a console can own one while
    /// the kernel draws on the other. With a back buffer, each [presents](Self::present) its own
    /// changes.
    pub fn split_at_column(self, x: u16) -> (Self, Self) {
        let [left, right] =
            [Clip { right: x, ..Clip::EVERYTHING }, Clip { left: x, ..Clip::EVERYTHING }]
                .map(|half| self.rotation.clip(half, self.memory.size()));
        self.split(left, right)
    }

    /// As [`split_at_column`](Self::split_at_column), into the rows above `y` and the rest.
    pub fn split_at_row(self, y: u16) -> (Self, Self) {
        let [upper, lower] =
            [Clip { bottom: y, ..Clip::EVERYTHING }, Clip { top: y, ..Clip::EVERYTHING }]
                .map(|half| self.rotation.clip(half, self.memory.size()));
        self.split(upper, lower)
    }

    /// Where `rect` is in memory.
    fn locate_part(&self, rect: Rect) -> Result<Clip, Error> {
        match rect.clip(self.size()) {
            Some(area) if (area.width(), area.height()) == (rect.width, rect.height) => {
                Ok(self.rotation.clip(area.into(), self.memory.size()))
            }
            _ => Err(Error::Outside { part: rect, size: self.size() }),
        }
    }

    /// Gives a framebuffer for each of two rectangles of memory.
    fn split(self, first: Clip, second: Clip) -> (Self, Self) {
        let Self { memory, screen, rotation, .. } = self;
        let memories = memory.split(first, second);
        let screens = screen.map(|screen| screen.split(first, second)).unzip();
        let half = |memory, screen| Self { memory, screen, rotation, clip: Clip::EVERYTHING };
        (half(memories.0, screens.0), half(memories.1, screens.1))
    }
}
