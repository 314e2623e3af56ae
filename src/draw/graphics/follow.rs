//! Keeps a canvas in step with its card. Through [`Canvas::card_mut`] the user can set a mode,
//! restore a saved state or start an emulation, so the canvas takes a snapshot first, and compares
//! the card with it before it next draws.

use super::{Canvas, NOT_GRAPHICS, locate_pixels, pages::Pages, surface::Surface};
use crate::card::{AsCard, CardState, DisplayState, Error};
use crate::{mode::Mode, units::Size};

/// The state of the card and the canvas when `card_mut` was called.
#[derive(Clone, Copy, Debug)]
pub(super) struct Snapshot {
    display: DisplayState,
    surface: Surface,
    pages: Pages,
    /// Always [`Snapshot::locate`]. It is a function pointer so that only kernels that call
    /// `card_mut` link the mode tables.
    locate: fn(&Snapshot, &CardState, &Mode) -> Option<Location>,
}

/// Where the canvas's pixels are in the card's current mode.
pub(super) struct Location {
    /// The card's mode, if it differs from the canvas's.
    pub mode: Option<&'static Mode>,
    pub surface: Surface,
    pub pages: Pages,
}

impl Snapshot {
    /// Returns `None` if the card is in neither the canvas's `own` mode nor a built-in graphics
    /// mode.
    fn locate(&self, driver: &CardState, own: &Mode) -> Option<Location> {
        let (before, now) = (self.display, driver.display_state());
        let other = if now.mode == before.mode { None } else { better_matching_mode(driver, own) };
        let same_memory = other.is_none() && now.pitch == before.pitch;
        // Setting the same mode again ends a split and shows page 0, so the pages must be reset.
        let showed_drawn_page = u32::from(before.start) == self.surface.top * u32::from(now.pitch);
        let lost_view = before.is_split && !now.is_split
            || before.start != 0 && now.start == 0 && showed_drawn_page;
        let kept = Location { mode: None, surface: self.surface, pages: self.pages };
        if same_memory && !lost_view && now.mode == before.mode {
            return Some(kept);
        }
        let (surface, pages) = locate_pixels(driver, other.unwrap_or(own)).ok()?;
        Some(if same_memory && !lost_view {
            kept
        } else {
            Location { mode: other, surface, pages }
        })
    }
}

/// The built-in mode that matches the card's registers best, if it is a better match than `own`.
fn better_matching_mode(driver: &CardState, own: &Mode) -> Option<&'static Mode> {
    if driver.is_emulating() {
        return None;
    }
    // Modes such as 11h and 12h lay out memory alike, and differ only in a few other registers.
    let differences = |mode: &Mode| {
        let (now, expected) = (driver.registers(), &mode.registers);
        let pairs = now
            .crtc
            .iter()
            .zip(&expected.crtc)
            .chain(now.attribute.iter().zip(&expected.attribute));
        let count = pairs.filter(|(now, expected)| now != expected).count();
        if locate_pixels(driver, mode).is_ok() { count } else { usize::MAX }
    };
    let nearest = driver.built_in_modes().min_by_key(|mode| differences(mode))?;
    (differences(nearest) < differences(own)).then_some(nearest)
}

impl<C: AsCard> Canvas<C> {
    /// Resets the data path and takes a snapshot, before the user gets the card.
    pub(super) fn take_snapshot(&mut self) {
        if self.snapshot.is_none() {
            self.painter().reset_data_path();
            let display = self.driver().display_state();
            self.snapshot = Some(Snapshot {
                display,
                surface: self.surface,
                pages: self.pages,
                locate: Snapshot::locate,
            });
        }
    }

    /// Where the pixels are. The size is 0 by 0 in a mode that the canvas cannot draw in.
    pub(super) fn location(&self) -> Location {
        match &self.snapshot {
            Some(snapshot) => self.locate(snapshot).unwrap_or_else(|| self.empty_location()),
            None => Location { mode: None, surface: self.surface, pages: self.pages },
        }
    }

    fn locate(&self, snapshot: &Snapshot) -> Option<Location> {
        (snapshot.locate)(snapshot, self.card().state(), &self.mode)
    }

    fn empty_location(&self) -> Location {
        let size = Size::new(0, 0);
        Location {
            mode: None,
            surface: Surface { size, ..self.surface },
            pages: Pages::new(size, 0),
        }
    }

    /// Whether the card is in a mode that the canvas can draw in.
    pub(crate) fn has_pixels(&self) -> bool {
        self.size().width > 0
    }

    /// Adopts the card's current mode. Call this before using `mode`, `surface` or `pages`.
    ///
    /// # Errors
    /// If the card is in a mode that the canvas cannot draw in. All drawing is then clipped away.
    #[inline]
    pub(crate) fn follow_card(&mut self) -> Result<(), Error> {
        if self.snapshot.is_none() { Ok(()) } else { self.compare_with_snapshot() }
    }

    #[cold]
    fn compare_with_snapshot(&mut self) -> Result<(), Error> {
        let Some(snapshot) = self.snapshot else { return Ok(()) };
        let Some(Location { mode, surface, pages }) = self.locate(&snapshot) else {
            // Keep the snapshot, so that the pages are found again if the card is restored.
            Location { surface: self.surface, pages: self.pages, .. } = self.empty_location();
            self.display_changed = true;
            return Err(NOT_GRAPHICS);
        };
        self.surface = surface;
        self.pages = pages;
        self.snapshot = None;
        let mut driver = self.card.as_card_mut().driver();
        self.display_changed |= driver.display_state() != snapshot.display;
        if let Some(mode) = mode {
            self.mode = *mode;
            driver.probe_drawing_aids(mode);
        }
        Ok(())
    }

    /// Whether the user has changed what the card shows, and no console has handled that yet.
    pub(crate) fn has_display_changed(&self) -> bool {
        let differs = |snapshot: Snapshot| self.card().state().display_state() != snapshot.display;
        self.display_changed || self.snapshot.is_some_and(differs)
    }

    /// Returns true once after the user has changed what the card shows, when drawing is possible.
    pub(crate) fn take_display_change(&mut self) -> bool {
        self.follow_card().is_ok() && core::mem::take(&mut self.display_changed)
    }
}
