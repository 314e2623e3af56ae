//! Following a mode set, a restore or an emulation that was made through [`Canvas::card_mut`].

use super::{Canvas, NOT_GRAPHICS, locate_pixels, pages::Pages, surface::Surface};
use crate::card::{AsCard, CardState, DisplayState, Error};
use crate::{mode::Mode, units::Size};

/// How things stood when the card was lent out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loan {
    display: DisplayState,
    surface: Surface,
    view: Pages,
    /// A pointer, so that only a kernel that lends the card holds the tables of modes.
    locate: fn(&Loan, &CardState, &Mode) -> Option<Location>,
}

/// Where the pixels are now.
pub(super) struct Location {
    /// The card's mode, if that is no longer the canvas's own.
    pub mode: Option<&'static Mode>,
    pub surface: Surface,
    pub view: Pages,
}

impl Loan {
    /// Gives `None` if the card is in neither the canvas's `own` mode nor a built-in graphics mode.
    fn locate(&self, driver: &CardState, own: &Mode) -> Option<Location> {
        let (before, now) = (self.display, driver.display_state());
        let other = if now.mode == before.mode { None } else { nearer_mode(driver, own) };
        let same_memory = other.is_none() && now.pitch == before.pitch;
        // To set the same mode again ends a split, and shows page 0.
        let showed_drawn_page = u32::from(before.start) == self.surface.top * u32::from(now.pitch);
        let lost_view = before.is_split && !now.is_split
            || before.start != 0 && now.start == 0 && showed_drawn_page;
        let kept = Location { mode: None, surface: self.surface, view: self.view };
        if same_memory && !lost_view && now.mode == before.mode {
            return Some(kept);
        }
        let (surface, view) = locate_pixels(driver, other.unwrap_or(own)).ok()?;
        Some(if same_memory && !lost_view { kept } else { Location { mode: other, surface, view } })
    }
}

/// The built-in mode that the card is in, if one fits its registers better than `own` does.
fn nearer_mode(driver: &CardState, own: &Mode) -> Option<&'static Mode> {
    if driver.is_emulating() {
        return None;
    }
    // Modes such as 11h and 12h lay out memory alike, and differ only in a few other registers.
    let differences = |mode: &Mode| {
        let (now, meant) = (driver.registers(), &mode.registers);
        let pairs =
            now.crtc.iter().zip(&meant.crtc).chain(now.attribute.iter().zip(&meant.attribute));
        let count = pairs.filter(|(now, meant)| now != meant).count();
        if locate_pixels(driver, mode).is_ok() { count } else { usize::MAX }
    };
    let nearest = driver.built_in_modes().min_by_key(|mode| differences(mode))?;
    (differences(nearest) < differences(own)).then_some(nearest)
}

impl<C: AsCard> Canvas<C> {
    /// Notes how things stand, before other code gets the card.
    pub(super) fn lend_card(&mut self) {
        if self.loan.is_none() {
            self.painter().reset_data_path();
            let (display, surface, view) = (self.driver().display_state(), self.surface, self.view);
            self.loan = Some(Loan { display, surface, view, locate: Loan::locate });
        }
    }

    /// Where the pixels are. In a mode that the canvas cannot draw in, it has none.
    pub(super) fn location(&self) -> Location {
        match &self.loan {
            Some(loan) => self.locate(loan).unwrap_or_else(|| self.nowhere()),
            None => Location { mode: None, surface: self.surface, view: self.view },
        }
    }

    fn locate(&self, loan: &Loan) -> Option<Location> {
        (loan.locate)(loan, self.card().state(), &self.mode)
    }

    fn nowhere(&self) -> Location {
        let size = Size::new(0, 0);
        Location {
            mode: None,
            surface: Surface { size, ..self.surface },
            view: Pages::new(size, 0),
        }
    }

    /// Whether the card is in a mode that the canvas can draw in.
    pub(crate) fn has_pixels(&self) -> bool {
        self.size().width > 0
    }

    /// Comes before anything that uses the mode, the surface or the pages.
    ///
    /// # Errors
    /// If the card is in a mode that the canvas cannot draw in. All drawing is then clipped away.
    #[inline]
    pub(crate) fn follow_card(&mut self) -> Result<(), Error> {
        if self.loan.is_none() { Ok(()) } else { self.end_loan() }
    }

    #[cold]
    fn end_loan(&mut self) -> Result<(), Error> {
        let Some(loan) = self.loan else { return Ok(()) };
        let Some(Location { mode, surface, view }) = self.locate(&loan) else {
            // The loan goes on, so that the pages are found again if the card is restored.
            Location { surface: self.surface, view: self.view, .. } = self.nowhere();
            self.was_disturbed = true;
            return Err(NOT_GRAPHICS);
        };
        (self.surface, self.view, self.loan) = (surface, view, None);
        let mut driver = self.card.as_card_mut().driver();
        self.was_disturbed |= driver.display_state() != loan.display;
        if let Some(mode) = mode {
            self.mode = *mode;
            driver.try_drawing_aids(mode);
        }
        Ok(())
    }

    /// Whether other code has changed what the card shows, and no console has learnt of it yet.
    pub(crate) fn is_disturbed(&self) -> bool {
        let differs = |loan: Loan| self.card().state().display_state() != loan.display;
        self.was_disturbed || self.loan.is_some_and(differs)
    }

    /// Whether other code has changed what the card shows since the last call, and the canvas can
    /// draw again.
    pub(crate) fn take_disturbance(&mut self) -> bool {
        self.follow_card().is_ok() && core::mem::take(&mut self.was_disturbed)
    }
}
