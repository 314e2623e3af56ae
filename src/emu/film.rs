//! [`Film`] collects the scan lines that [`Watched`](super::Watched) draws into whole frames.

use crate::{
    frame::{Frame, Pixel, Sink},
    units::Size,
};
use std::collections::VecDeque;

/// A [`Sink`] that keeps the latest finished frames, for use with [`Watched`](super::Watched).
///
/// Needs the feature `std`.
///
/// ```
/// use chips_vga::{Chip, emu::{Film, Watched}, testing};
///
/// let mut card = Watched::new(testing::emulator(Chip::Vga), Film::new(2));
/// for _ in 0..5 {
///     card.finish_frame();
/// }
/// assert_eq!(card.sink().frames().len(), 2);
/// ```
#[derive(Clone, Debug)]
pub struct Film {
    drawing: Frame,
    finished: VecDeque<Frame>,
    keep: usize,
}

impl Film {
    /// Creates a film that keeps the last `keep` frames.
    pub fn new(keep: usize) -> Self {
        Self { drawing: Frame::default(), finished: VecDeque::new(), keep }
    }

    /// The frames that are kept, oldest first.
    pub fn frames(&self) -> impl ExactSizeIterator<Item = &Frame> {
        self.finished.iter()
    }

    /// The last frame that was finished.
    pub fn last(&self) -> Option<&Frame> {
        self.finished.back()
    }
}

impl Sink for Film {
    fn begin(&mut self, size: Size) {
        self.drawing.begin(size);
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        self.drawing.line(y)
    }

    fn line_done(&mut self, y: u16) {
        if y.checked_add(1) == Some(self.drawing.size().height) {
            self.finished.push_back(core::mem::take(&mut self.drawing));
            if self.finished.len() > self.keep {
                self.drawing = self.finished.pop_front().unwrap_or_default();
            }
        }
    }
}
