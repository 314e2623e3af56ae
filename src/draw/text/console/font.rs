//! `Console::set_font`, and the three ways in which it keeps the text: from the history, from the
//! surface's cells, or as pixels.

use super::refit::scrolling_rows;
use super::{Console, printer::Printer};
use crate::text::surface::{Grid, OldText, Surface};
use crate::text::{Error, Position, style::Style};
use crate::{font::Font, units::Size};

impl<'a, S: Surface> Console<'a, S> {
    /// Prints in `font` from now on, by its Unicode table if it has one. For text modes, see also
    /// [`TextScreen::set_font`](crate::text::TextScreen::set_font).
    ///
    /// The console gets as many rows and columns as fit. The text and the status line are shown in
    /// the new font, and the cursor stays in view. With [scrollback](Self::set_scrollback), text
    /// that no longer fits and characters that the font lacks are kept, and reappear in a font that
    /// can show them.
    ///
    /// A canvas without scrollback has only pixels, so its text stays in the old font. If the glyph
    /// size changes, the status line is removed and printing continues below the cursor's row.
    ///
    /// # Errors
    /// If the surface cannot show the font, or the scrollback's buffer is too small for the new
    /// screen. After an error, nothing has changed.
    pub fn set_font(&mut self, font: &Font<'a>) -> Result<(), Error> {
        self.printer.follow_card();
        let view = &mut self.printer.view;
        let size = view.grid.size_with_font(&view.layout, font)?;
        if view.history.is_enabled() {
            // If the buffer has room for scrollback now, it must still have some afterwards.
            view.history.cells.require_room(size, view.history.scrollback_room().min(1))?;
        }
        self.change(|printer| printer.change_font(*font, size))?;
        self.printer.view.has_own_font = true;
        Ok(())
    }
}

impl<'a, G: Grid> Printer<'a, G> {
    /// Switches to `font`, in which the surface has `size` columns and rows.
    fn change_font(&mut self, font: Font<'a>, size: Size) -> Result<(), Error> {
        let view = &mut self.view;
        if view.history.is_enabled() {
            let layout = view.grid.use_font(&view.layout, font, OldText::Discard)?;
            self.refit(layout);
            self.view.redraw();
            return Ok(());
        }
        let old = &view.layout.font;
        let same_size = (old.width(), old.height()) == (font.width(), font.height());
        // `cell` returns `None` if the surface stores only pixels. With the same glyph size, those
        // already lie on the new grid.
        if same_size || view.cell(Position::default()).is_some() {
            self.change_font_keeping_cells(font, size)
        } else {
            self.change_font_keeping_pixels(font, size)
        }
    }

    /// For a console whose only copy of the text is on its surface.
    fn change_font_keeping_cells(&mut self, font: Font<'a>, size: Size) -> Result<(), Error> {
        let view = &mut self.view;
        let old_rows = view.rows;
        let new_rows = scrolling_rows(size.height, view.has_status());
        let keeps_status = new_rows < size.height;
        let rows_off_top = (self.cursor.row + 1).saturating_sub(new_rows);

        // `use_font` keeps the top left cells, so move rows up before it, and down after it.
        view.move_to_start_of_memory();
        if rows_off_top > 0 {
            (0..new_rows).for_each(|row| view.grid.copy_row(&view.layout, row + rows_off_top, row));
        }
        if keeps_status && new_rows < old_rows {
            view.grid.copy_row(&view.layout, old_rows, new_rows);
        }
        view.layout = view.grid.use_font(&view.layout, font, OldText::Keep)?;
        view.rows = size.height;
        if keeps_status && new_rows > old_rows {
            view.grid.copy_row(&view.layout, old_rows, new_rows);
        }
        (old_rows..new_rows).for_each(|row| view.erase_row(row, Style::NORMAL));
        view.erase_partial_row();
        if keeps_status {
            view.make_last_row_status();
        }
        self.move_to_row(self.cursor.row - rows_off_top);
        Ok(())
    }

    /// For a canvas whose old text does not lie on the grid of the new font.
    fn change_font_keeping_pixels(&mut self, font: Font<'a>, size: Size) -> Result<(), Error> {
        self.remove_status();
        let view = &mut self.view;
        let (old_height, new_height) = (view.layout.font.height(), font.height());
        let first_row_below =
            |rows: u16| rows.saturating_mul(old_height.into()).div_ceil(new_height.max(1).into());
        let cursor_row_has_text = self.cursor.column > 0 || self.wrap_pending;
        let mut used_rows = self.cursor.row + u16::from(cursor_row_has_text);
        while used_rows > 0 && first_row_below(used_rows) >= size.height {
            view.scroll(Style::NORMAL);
            used_rows -= 1;
        }
        view.move_to_start_of_memory();
        view.layout = view.grid.use_font(&view.layout, font, OldText::Keep)?;
        view.rows = size.height;
        view.erase_partial_row();
        self.move_to(0, first_row_below(used_rows).into());
        Ok(())
    }
}
