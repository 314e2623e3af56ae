//! The terminal's alternate screen, which full-screen programs switch to. Meanwhile the normal
//! screen is saved in the user's buffer.

use super::{SavedCursor, interpreter::Interpreter};
use crate::text::console::printer::{Part, Printer};
use crate::text::console::viewport::Viewport;
use crate::text::surface::Grid;
use crate::text::{Error, Position, buffer::Buffer};
use crate::units::Size;

pub(super) struct Alternate<'a> {
    store: Option<Store<'a>>,
    /// While the alternate screen is in use, the size and the cursor of the normal one.
    pub normal: Option<(Size, SavedCursor)>,
}

/// The buffer for the normal screen. `save` and `restore` are function pointers, so that only
/// kernels that supply a buffer link their code.
struct Store<'a> {
    cells: Buffer<'a>,
    save: fn(&mut AnyPrinter<'_, '_>, &mut Buffer<'_>) -> Option<Size>,
    restore: fn(&mut AnyPrinter<'_, '_>, &mut Buffer<'_>, Size, u16) -> u16,
}

type AnyPrinter<'a, 'g> = Printer<'a, dyn Grid + 'g>;

impl<'a> Alternate<'a> {
    pub const NONE: Self = Self { store: None, normal: None };

    pub fn set_buffer(
        &mut self,
        view: &mut Viewport<'_, impl Grid>,
        cells: Buffer<'a>,
    ) -> Result<(), Error> {
        if self.normal.is_some() {
            return Err(Error::WrongMode("normal-screen"));
        }
        // Check that the screen can be read back.
        view.cell(Position::default())
            .ok_or(Error::Unsupported("scrollback to read its text from"))?;
        cells.require_room(Size::new(view.columns(), view.rows()), 0)?;
        self.store = Some(Store {
            cells,
            save: |printer, cells| printer.save_screen(cells),
            restore: |printer, cells, size, row| printer.restore_screen(cells, size, row),
        });
        Ok(())
    }
}

impl<G: Grid> Interpreter<'_, '_, '_, G> {
    pub(super) fn enter_alternate(&mut self) {
        let saved = self.cursor_to_save();
        let Alternate { store: Some(store), normal: normal @ None } = &mut self.terminal.alternate
        else {
            return;
        };
        if let Some(size) = (store.save)(self.printer, &mut store.cells) {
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
        let Some(store) = &mut self.terminal.alternate.store else { return };
        saved.cursor.row = (store.restore)(self.printer, &mut store.cells, size, saved.cursor.row);
        if with_cursor {
            self.restore_cursor(saved);
        }
    }
}
