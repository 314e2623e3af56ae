//! Changing a console's font, with its text kept.

use super::history::History;
use super::refit::scrolling_rows;
use super::{Console, printer::Printer};
use crate::text::surface::{Grid, OldText, Surface};
use crate::text::{Attribute, Error, Position};
use crate::{font::Font, units::Size};

impl<'a, S: Surface> Console<'a, S> {
    /// Prints in `font` from now on, by its Unicode table if it has one. For text modes, see also
    /// [`TextScreen::set_font`](crate::text::TextScreen::set_font).
    ///
    /// The rows and columns become as many as fit. The text and the status line are shown in the new
    /// font, and the cursor stays in view. With [scrollback](Self::set_scrollback), what does not
    /// fit and what the font lacks are kept, and show again in a font that suits them.
    ///
    /// A canvas without scrollback has only pixels. Its text stays in the old font, and if the
    /// glyphs have another size, its status line ends and printing goes on below the cursor.
    ///
    /// # Errors
    /// If the surface cannot show the font, or the scrollback's buffer is too small for the new
    /// screen. Nothing has changed then.
    pub fn set_font(&mut self, font: &Font<'a>) -> Result<(), Error> {
        self.printer.follow_card();
        let view = &mut self.printer.view;
        let size = view.grid.size_in(&view.layout, font)?;
        if view.history.is_on() {
            // Scrollback must not end in silence.
            History::require_room(view.history.cells.len(), size, view.history.room().min(1))?;
        }
        self.change(|printer| printer.change_font(*font, size))?;
        self.printer.view.has_own_font = true;
        Ok(())
    }
}

impl<'a, G: Grid> Printer<'a, G> {
    /// The surface takes `font`, and has `size` in it.
    fn change_font(&mut self, font: Font<'a>, size: Size) -> Result<(), Error> {
        let view = &mut self.view;
        if view.history.is_on() {
            let layout = view.grid.use_font(&view.layout, font, OldText::Discard)?;
            self.refit(layout);
            self.view.redraw();
            return Ok(());
        }
        let old = &view.layout.font;
        let same_size = (old.width(), old.height()) == (font.width(), font.height());
        if same_size || view.cell(Position::default()).is_some() {
            self.carry_cells_over(font, size)
        } else {
            self.go_on_below_pixels(font, size)
        }
    }

    /// For a console whose only copy of the text is on its surface.
    fn carry_cells_over(&mut self, font: Font<'a>, size: Size) -> Result<(), Error> {
        let view = &mut self.view;
        let (old_rows, new_rows) = (view.rows, scrolling_rows(size.height, view.has_status()));
        let has_status = new_rows < size.height;
        let leaving = (self.cursor.row + 1).saturating_sub(new_rows);

        // The surface keeps its top left cells, so rows move up before, and down after.
        view.move_to_start_of_memory();
        if leaving > 0 {
            (0..new_rows).for_each(|row| view.grid.copy_row(&view.layout, row + leaving, row));
        }
        if has_status && new_rows < old_rows {
            view.grid.copy_row(&view.layout, old_rows, new_rows);
        }
        view.layout = view.grid.use_font(&view.layout, font, OldText::Keep)?;
        view.rows = size.height;
        if has_status && new_rows > old_rows {
            view.grid.copy_row(&view.layout, old_rows, new_rows);
        }
        (old_rows..new_rows).for_each(|row| view.erase_row(row, Attribute::NORMAL));
        view.erase_part_row();
        if has_status {
            view.make_last_row_status();
        }
        self.keep_column_in(self.cursor.row - leaving);
        Ok(())
    }

    /// For a canvas whose old text does not lie on the grid of the new font.
    fn go_on_below_pixels(&mut self, font: Font<'a>, size: Size) -> Result<(), Error> {
        self.remove_status();
        let view = &mut self.view;
        let (old_height, new_height) = (view.layout.font.height(), font.height());
        let first_row_below =
            |rows: u16| rows.saturating_mul(old_height.into()).div_ceil(new_height.max(1).into());
        let mut used_rows = self.cursor.row + u16::from(self.cursor.column > 0 || self.wrap_due);
        while used_rows > 0 && first_row_below(used_rows) >= size.height {
            view.scroll(Attribute::NORMAL);
            used_rows -= 1;
        }
        view.move_to_start_of_memory();
        view.layout = view.grid.use_font(&view.layout, font, OldText::Keep)?;
        view.rows = size.height;
        view.erase_part_row();
        self.move_to(0, first_row_below(used_rows).into());
        Ok(())
    }
}
