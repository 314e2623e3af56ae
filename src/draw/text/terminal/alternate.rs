//! The terminal's alternate screen, which full-screen programs switch to. Meanwhile the normal
//! screen is saved in the user's buffer.

use super::{Saved, screen::Screen};
use crate::text::console::{printer::Part, viewport::Viewport};
use crate::text::surface::Grid;
use crate::text::{Error, Position, buffer::Buffer};
use crate::units::Size;

pub(super) struct Alternate<'a> {
    cells: Option<Buffer<'a>>,
    /// While the alternate screen is in use, the size and the cursor of the normal one.
    pub normal: Option<(Size, Saved)>,
}

impl<'a> Alternate<'a> {
    pub const NONE: Self = Self { cells: None, normal: None };

    pub fn set_buffer(
        &mut self,
        view: &mut Viewport<'_, impl Grid>,
        cells: Buffer<'a>,
    ) -> Result<(), Error> {
        if self.normal.is_some() {
            return Err(Error::WrongMode("normal-screen"));
        }
        view.cell(Position::default())
            .ok_or(Error::Unsupported("scrollback to read its text from"))?;
        cells.require_room(Size::new(view.columns(), view.rows()), 0)?;
        self.cells = Some(cells);
        Ok(())
    }
}

impl<G: Grid> Screen<'_, '_, '_, G> {
    pub(super) fn enter_alternate(&mut self) {
        let saved = self.saved();
        let Alternate { cells: Some(cells), normal: normal @ None } = &mut self.terminal.alternate
        else {
            return;
        };
        if let Some(size) = self.printer.save_screen(cells) {
            *normal = Some((size, saved));
            self.erase_screen(Part::All);
        }
    }

    pub(super) fn leave_alternate(&mut self, with_cursor: bool) {
        let Some((size, mut saved)) = self.terminal.alternate.normal.take() else { return };
        if self.terminal.size != size {
            self.printer.view.drop_pushed_up();
            self.erase_screen(Part::All);
        }
        let Some(cells) = &mut self.terminal.alternate.cells else { return };
        saved.cursor.row = self.printer.restore_screen(cells, size, saved.cursor.row);
        if with_cursor {
            self.restore(saved);
        }
    }
}
