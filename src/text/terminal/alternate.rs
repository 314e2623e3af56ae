//! The alternate screen: the normal one waits in the caller's memory meanwhile.

use super::{Saved, screen::Screen};
use crate::text::console::{history::History, printer::Part, viewport::Viewport};
use crate::text::surface::{Grid, Run};
use crate::text::{Cell, Error, Position};
use crate::units::Size;

pub(super) struct Alternate<'a> {
    cells: Option<&'a mut [Cell]>,
    /// While the alternate screen is in use, the size and the cursor of the normal one.
    pub normal: Option<(Size, Saved)>,
}

impl<'a> Alternate<'a> {
    pub const NONE: Self = Self { cells: None, normal: None };

    pub fn lend(
        &mut self,
        view: &mut Viewport<'_, impl Grid>,
        cells: &'a mut [Cell],
    ) -> Result<(), Error> {
        if self.normal.is_some() {
            return Err(Error::WrongMode("normal-screen"));
        }
        view.cell(Position::default())
            .ok_or(Error::Unsupported("scrollback to read its text from"))?;
        History::require_room(cells.len(), Size::new(view.columns(), view.rows()), 0)?;
        self.cells = Some(cells);
        Ok(())
    }
}

impl<G: Grid> Screen<'_, '_, '_, G> {
    pub(super) fn enter_alternate(&mut self) {
        let (size, saved) = (self.terminal.size, self.saved());
        let Alternate { cells: Some(cells), normal: normal @ None } = &mut self.terminal.alternate
        else {
            return;
        };
        if History::require_room(cells.len(), size, 0).is_ok() {
            let row = |row| (0..size.width).map(move |column| Position::new(column, row));
            for (at, cell) in (0..size.height).flat_map(row).zip(cells.iter_mut()) {
                *cell = self.printer.view.cell(at).unwrap_or_default();
            }
            *normal = Some((size, saved));
            self.erase_screen(Part::All);
        }
    }

    pub(super) fn leave_alternate(&mut self, with_cursor: bool) {
        let Some((size, saved)) = self.terminal.alternate.normal.take() else { return };
        let now = self.terminal.size;
        if now != size {
            self.erase_screen(Part::All);
        }
        let cells = self.terminal.alternate.cells.as_deref().unwrap_or_default();
        for row in 0..size.height.min(now.height) {
            let start = usize::from(row) * usize::from(size.width);
            let cells = cells.get(start..start + usize::from(size.width.min(now.width)));
            Run::split::<16>(cells.unwrap_or_default(), row, &mut |run| {
                self.printer.view.draw(run)
            });
        }
        if with_cursor {
            self.restore(saved);
        }
    }
}
