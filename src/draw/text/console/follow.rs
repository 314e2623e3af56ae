//! Following a mode set, a restore or an emulation that was made through the surface's `card_mut`.

use super::printer::Printer;
use super::refit::scrolling_rows;
use crate::text::surface::{Grid, Layout};
use crate::text::{Attribute, Position};
use crate::units::Size;

impl<'a, G: Grid + ?Sized> Printer<'a, G> {
    /// Comes before anything else that touches the surface.
    pub fn follow_card(&mut self) {
        let view = &mut self.view;
        if let Some((layout, cursor)) = view.grid.follow_card(&view.layout, view.has_own_font) {
            self.start_again(layout, cursor);
        }
    }

    /// The columns and the rows that scroll, as they are once the card has been followed.
    pub(super) fn size(&self) -> Size {
        let view = &self.view;
        match view.grid.size_on_card(&view.layout, view.has_own_font) {
            Some(size) => {
                let Size { width, height } = self.usable_part(size);
                Size::new(width, scrolling_rows(height, view.has_status() && view.history.is_on()))
            }
            None => Size::new(view.columns(), view.rows()),
        }
    }

    /// If the history cannot hold the card's new screen, the console does not grow.
    fn usable_part(&self, screen: Size) -> Size {
        let (history, old) = (&self.view.history, self.view.layout.size);
        if !history.is_on() || history.can_hold(screen) {
            return screen;
        }
        Size::new(screen.width.min(old.width), screen.height.min(old.height))
    }

    /// Draws the text again if there is a copy. If not, goes on from what the card shows.
    #[cold]
    fn start_again(&mut self, layout: Layout<'a>, cursor: Position) {
        let size = self.usable_part(layout.size);
        let view = &mut self.view;
        view.has_own_font &= layout.font.has_glyphs();
        if view.history.is_on() {
            // To scroll in hardware would bring rows into view that the console does not use.
            let part = Layout { size, memory_rows: 0, part_row: false, ..layout };
            self.refit(if size == layout.size { layout } else { part });
            self.view.redraw();
        } else {
            let had_status_there = view.has_status() && size == view.layout.size;
            (view.layout, view.rows, view.window_top) = (layout, size.height, 0);
            if had_status_there {
                view.erase_row(size.height - 1, Attribute::NORMAL);
            }
            self.move_to(cursor.column.into(), cursor.row.into());
        }
        self.end_change();
    }
}
