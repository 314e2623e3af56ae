//! Following a mode set, a restore or an emulation that was made through [`TextScreen::card_mut`].

use super::TextScreen;
use crate::card::{AsCard, CardState, DisplayState};
use crate::regs::ar;
use crate::text::surface::{Grid, Layout};
use crate::text::{Position, geometry::Geometry, memory::Memory};

/// How things stood when the card was lent out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loan {
    display: DisplayState,
    blinked: bool,
    saw_graphics: bool,
    /// Pointers, so that only a kernel that lends the card holds this code.
    geometry: fn(&CardState) -> Option<Geometry>,
    end: fn(&Loan, &mut Memory<'_>) -> Outcome,
    reopen: Reopen,
}

enum Outcome {
    Unchanged,
    Changed,
    NotText,
}

impl Loan {
    /// Whether the card looks as a mode set leaves it.
    fn is_fresh(driver: &CardState) -> bool {
        let blinks = driver.cached::<ar::ModeControl>().blink();
        blinks && driver.start_address() == 0 && driver.cursor_address() == 0
    }

    fn has_changed(&self, driver: &CardState) -> bool {
        driver.display_state() != self.display || !self.blinked && Self::is_fresh(driver)
    }

    fn end(&self, memory: &mut Memory<'_>) -> Outcome {
        if !self.has_changed(&memory.driver) {
            return Outcome::Unchanged;
        }
        let Ok(geometry) = Geometry::in_use(&memory.driver) else { return Outcome::NotText };
        memory.state.geometry = geometry;
        let (now, was_set) = (memory.driver.display_state(), Self::is_fresh(&memory.driver));
        // A mode set turns blinking on. If that is the only change, it may have been the purpose.
        if was_set && (now != self.display || self.saw_graphics) {
            memory.use_blink(self.blinked);
        }
        if was_set || now.mode != self.display.mode {
            memory.state.fonts.forget_places();
        }
        Outcome::Changed
    }
}

impl<C: AsCard> TextScreen<C> {
    /// Notes how things stand, before other code gets the card.
    pub(super) fn lend_card(&mut self) {
        self.state.fonts.expect_any();
        if self.loan.is_none() {
            let memory = self.memory_as_last_seen();
            self.loan = Some(Loan {
                display: memory.driver.display_state(),
                blinked: memory.blinks(),
                saw_graphics: false,
                geometry: |driver| Geometry::in_use(driver).ok(),
                end: Loan::end,
                reopen,
            });
        }
    }

    /// How the cells lie now, unless the card is in a graphics mode.
    pub(super) fn geometry(&self) -> Option<Geometry> {
        match &self.loan {
            Some(loan) => (loan.geometry)(self.card().state()),
            None => Some(self.state.geometry),
        }
    }

    /// Whether other code has changed what the card shows, and no console has learnt of it yet.
    pub(super) fn is_disturbed(&self) -> bool {
        let differs = |loan: Loan| loan.has_changed(self.card().state());
        self.reopen.is_some() || self.loan.is_some_and(differs)
    }

    /// Takes on the card's mode, and tells whether that is a text mode.
    #[inline]
    pub(super) fn follow_mode(&mut self) -> bool {
        self.loan.is_none() || self.end_loan()
    }

    #[cold]
    fn end_loan(&mut self) -> bool {
        let Some(loan) = self.loan else { return true };
        match (loan.end)(&loan, &mut self.memory_as_last_seen()) {
            Outcome::Unchanged => self.loan = None,
            Outcome::Changed => (self.loan, self.reopen) = (None, Some(loan.reopen)),
            // The loan goes on, so that all is as it was if the card is restored.
            Outcome::NotText => {
                self.loan = Some(Loan { saw_graphics: true, ..loan });
                self.reopen = Some(loan.reopen);
            }
        }
        self.loan.is_none()
    }
}

pub(super) type Reopen = for<'f> fn(&mut Memory<'_>, Option<&Layout<'f>>) -> (Layout<'f>, Position);

/// Readies the screen for its console again. The font of `own` is loaded anew, unless the card is
/// now in a mode for glyphs of another height.
fn reopen<'f>(memory: &mut Memory<'_>, own: Option<&Layout<'f>>) -> (Layout<'f>, Position) {
    // It fails under an emulation, whose screen is at the start of memory already.
    let _ = Geometry::resume(memory.driver.reborrow());
    let (standard, cursor) = memory.open();
    if let (Some(own), Some(reload)) = (own, memory.state.fonts.reload) {
        if own.font.height() == memory.cell_height() && reload(memory, &own.font).is_ok() {
            return (memory.layout(own.font, own.space), cursor);
        }
        memory.state.fonts.height_before_console = None;
    }
    (standard, cursor)
}
