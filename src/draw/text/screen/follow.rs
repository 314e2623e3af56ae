//! Keeps a text screen in step with its card. Through [`TextScreen::card_mut`] the user can set a
//! mode, restore a saved state or start an emulation, so the screen takes a snapshot first, and
//! compares the card with it before the next access.

use super::TextScreen;
use crate::card::{AsCard, CardState, DisplayState};
use crate::regs::ar;
use crate::text::surface::{Grid, Layout};
use crate::text::{Position, geometry::Geometry, memory::TextMemory};

/// The state of the card when `card_mut` was called.
#[derive(Clone, Copy, Debug)]
pub(super) struct Snapshot {
    display: DisplayState,
    /// The top attribute bit meant blink.
    was_blinking: bool,
    /// The card has been seen in a graphics mode since.
    saw_graphics: bool,
    /// These three are function pointers, so that only kernels that call `card_mut` link their
    /// code.
    geometry: fn(&CardState) -> Option<Geometry>,
    compare: fn(&Snapshot, &mut TextMemory<'_>) -> Outcome,
    reopen: Reopen,
}

enum Outcome {
    Unchanged,
    Changed,
    NotText,
}

impl Snapshot {
    /// Whether the registers look as they do just after a mode set.
    fn looks_newly_set(driver: &CardState) -> bool {
        let blinks = driver.cached::<ar::ModeControl>().blink();
        blinks && driver.start_address() == 0 && driver.cursor_address() == 0
    }

    fn has_changed(&self, driver: &CardState) -> bool {
        driver.display_state() != self.display
            || !self.was_blinking && Self::looks_newly_set(driver)
    }

    /// Compares the card with the snapshot, and adopts its new text mode if it has one.
    fn compare(&self, memory: &mut TextMemory<'_>) -> Outcome {
        if !self.has_changed(&memory.driver) {
            return Outcome::Unchanged;
        }
        let Ok(geometry) = Geometry::in_use(&memory.driver) else { return Outcome::NotText };
        memory.state.geometry = geometry;
        let now = memory.driver.display_state();
        let mode_was_set = Self::looks_newly_set(&memory.driver);
        // Undo the blinking that a mode set turns on. If blinking is the only change, the user may
        // have turned it on deliberately, so it stays.
        if mode_was_set && (now != self.display || self.saw_graphics) {
            memory.use_blink(self.was_blinking);
        }
        if mode_was_set || now.mode != self.display.mode {
            memory.state.fonts.forget_swaps();
        }
        Outcome::Changed
    }
}

impl<C: AsCard> TextScreen<C> {
    /// Takes a snapshot, before the user gets the card.
    pub(super) fn take_snapshot(&mut self) {
        self.state.fonts.allow_any_font();
        if self.snapshot.is_none() {
            let memory = self.memory_as_last_seen();
            self.snapshot = Some(Snapshot {
                display: memory.driver.display_state(),
                was_blinking: memory.blinks(),
                saw_graphics: false,
                geometry: |driver| Geometry::in_use(driver).ok(),
                compare: Snapshot::compare,
                reopen,
            });
        }
    }

    /// The current geometry, or `None` in a graphics mode.
    pub(super) fn geometry(&self) -> Option<Geometry> {
        match &self.snapshot {
            Some(snapshot) => (snapshot.geometry)(self.card().state()),
            None => Some(self.state.geometry),
        }
    }

    /// Whether the user has changed what the card shows, and no console has handled that yet.
    pub(super) fn has_display_changed(&self) -> bool {
        let differs = |snapshot: Snapshot| snapshot.has_changed(self.card().state());
        self.reopen.is_some() || self.snapshot.is_some_and(differs)
    }

    /// Adopts the card's current mode, and returns whether it is a text mode.
    #[inline]
    pub(super) fn follow_mode(&mut self) -> bool {
        self.snapshot.is_none() || self.compare_with_snapshot()
    }

    #[cold]
    fn compare_with_snapshot(&mut self) -> bool {
        let Some(snapshot) = self.snapshot else { return true };
        match (snapshot.compare)(&snapshot, &mut self.memory_as_last_seen()) {
            Outcome::Unchanged => self.snapshot = None,
            Outcome::Changed => {
                self.snapshot = None;
                self.reopen = Some(snapshot.reopen);
            }
            // Keep the snapshot, so that nothing is lost if the card is restored.
            Outcome::NotText => {
                self.snapshot = Some(Snapshot { saw_graphics: true, ..snapshot });
                self.reopen = Some(snapshot.reopen);
            }
        }
        self.snapshot.is_none()
    }
}

pub(super) type Reopen =
    for<'f> fn(&mut TextMemory<'_>, Option<&Layout<'f>>) -> (Layout<'f>, Position);

/// Prepares the screen for its console again. Reloads the console's `own` font, unless the new mode
/// has cells of another height.
fn reopen<'f>(memory: &mut TextMemory<'_>, own: Option<&Layout<'f>>) -> (Layout<'f>, Position) {
    // This fails while the chip emulates an older card, whose screen is already at the start of
    // memory.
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
