//! What a console needs from a [`Canvas`] to scroll in hardware: all of video memory as one tall
//! picture, the start address, and the split screen.

use super::{Blend, Canvas, pages::Pages};
use crate::{card::AsCard, geometry::Clip, units::Size};

impl<C: AsCard> Canvas<C> {
    /// Whether the start address and the split can move by rows of pixels.
    pub(crate) fn can_scroll(&self) -> bool {
        self.location().surface.interleave == 0
    }

    /// The part of the screen that a console prints on, if not all of it.
    pub(crate) fn text_area(&self) -> Option<Clip> {
        Some(self.text_area?.within(self.mode().size()))
    }

    /// Ends pages, panning and the split: the first screenful of memory is shown and drawn on.
    pub(crate) fn reset_view(&mut self) {
        if self.follow_card().is_err() {
            return;
        }
        self.pages = Pages::new(self.mode.size(), self.rows_in_memory());
        self.set_drawing_area(0, self.mode.size());
        if self.can_scroll() {
            self.driver().show_start_of_memory();
        }
    }

    /// Runs `work` with `blend`, and with all of video memory as the drawing area. It is
    /// clipped only to the text area.
    pub(crate) fn with_all_memory(&mut self, blend: Blend, work: impl FnOnce(&mut Self)) {
        if self.follow_card().is_err() {
            return;
        }
        let before = (self.surface, self.blend, self.clip);
        self.set_drawing_area(0, Size::new(self.mode.size().width, self.rows_in_memory()));
        self.blend = blend;
        self.clip = self.text_area.map_or(Clip::EVERYTHING, |area| area.within(self.mode.size()));
        work(self);
        (self.surface, self.blend, self.clip) = before;
    }

    /// Puts this row of memory at the top of the screen, without waiting for the retrace.
    pub(crate) fn show_from(&mut self, row: u16) {
        if self.follow_card().is_err() {
            return;
        }
        let mut driver = self.driver();
        driver.set_start(u32::from(row) * u32::from(driver.registers().row_addresses()));
    }

    /// Shows the start of memory from this row of the screen down.
    pub(crate) fn split_at(&mut self, row: Option<u16>) {
        if self.follow_card().is_err() {
            return;
        }
        let mut driver = self.driver();
        driver.set_split(row.map(|row| row.saturating_mul(driver.row_lines())));
    }
}
