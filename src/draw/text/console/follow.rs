//! Keeps a console in step with its card, after the user has set a mode, restored a saved state or
//! started an emulation through the surface's `card_mut`.

use super::printer::Printer;
use super::refit::scrolling_rows;
use crate::text::surface::{Grid, Layout};
use crate::text::{Position, style::Style};
use crate::units::Size;

impl<'a, G: Grid + ?Sized> Printer<'a, G> {
    /// Adapts to the card's current mode. Call this before any other use of the surface.
    pub fn follow_card(&mut self) {
        let view = &mut self.view;
        if let Some((layout, cursor)) = view.grid.follow_card(&view.layout, view.has_own_font) {
            self.adopt_mode(layout, cursor);
        }
    }

    /// The columns and scrolling rows that the console will have after `follow_card`.
    pub(super) fn size(&self) -> Size {
        let view = &self.view;
        match view.grid.size_on_card(&view.layout, view.has_own_font) {
            Some(size) => {
                let Size { width, height } = self.usable_part(size);
                Size::new(
                    width,
                    scrolling_rows(height, view.has_status() && view.history.is_enabled()),
                )
            }
            None => Size::new(view.columns(), view.rows()),
        }
    }

    /// The part of a new screen to use. If the history cannot hold it, the console does not grow.
    fn usable_part(&self, screen: Size) -> Size {
        let history = &self.view.history;
        let old = self.view.layout.size;
        if !history.is_enabled() || history.can_hold(screen) {
            return screen;
        }
        Size::new(screen.width.min(old.width), screen.height.min(old.height))
    }

    /// Switches to the `layout` of a new mode. Redraws the text from the history if there is one,
    /// and otherwise continues from what the card shows.
    #[cold]
    fn adopt_mode(&mut self, layout: Layout<'a>, cursor: Position) {
        let size = self.usable_part(layout.size);
        let view = &mut self.view;
        view.has_own_font &= layout.font.has_glyphs();
        if view.history.is_enabled() {
            // Hardware scrolling would bring rows into view that the console does not use.
            let part = Layout { size, memory_rows: 0, partial_row: false, ..layout };
            self.refit(if size == layout.size { layout } else { part });
            self.view.redraw();
        } else {
            let status_is_in_last_row = view.has_status() && size == view.layout.size;
            view.layout = layout;
            view.rows = size.height;
            view.window_top = 0;
            if status_is_in_last_row {
                view.erase_row(size.height - 1, Style::NORMAL);
            }
            self.move_to(cursor.column.into(), cursor.row.into());
        }
        self.end_change();
    }
}
