//! Records frames line by line, as the beam draws them, while the guest changes the picture in
//! mid-frame, as for raster bars. At other times, rendering a whole frame from the card's current
//! state is cheaper and more recent.

use super::{GuestAccess, OwnedEmulator, Target};
use crate::{
    bus::Port,
    driver::ports,
    emu::{Bank, Film, Register, Scanout},
    frame::Frame,
};
use core::{ops::RangeInclusive, time::Duration};
use std::time::Instant;

/// The most frames that are kept, since each takes up to 3 MB.
pub const MAX_KEPT_FRAMES: usize = 256;
/// This many status reads in a row are a wait for the beam.
const MIN_POLLS: u32 = 3;
/// The ports at which any write changes the picture.
const PICTURE_PORTS: [Port; 5] =
    [ports::ATTRIBUTE, ports::PEL_MASK, ports::DAC_DATA, ports::CGA_MODE, ports::CGA_COLOR];
/// The registers of the cursor, the start address and the vertical interrupt. Programs write them at
/// any time, so they are no sign of a mid-frame effect.
const IGNORED_CRTC_REGISTERS: RangeInclusive<u8> = 0x0A..=0x11;
/// The frames are out of date once the guest has not polled the status register for this long.
const MAX_AGE: Duration = Duration::from_millis(500);
/// The shorter limit that applies if the guest has drawn since it last polled.
const MAX_AGE_AFTER_DRAWING: Duration = Duration::from_millis(100);

/// A change to the picture that the guest timed by waiting for the beam.
#[derive(Clone, Copy)]
struct TimedChange {
    frame: u64,
    is_mid_picture: bool,
}

struct Recording {
    scanout: Scanout,
    film: Film,
    /// The last frame that the guest changed while it was being drawn.
    changed_frame: u64,
}

/// Decides when the guest changes the picture in mid-frame, and records frames while it does.
pub struct MidFrameRecorder {
    /// How many frames to keep.
    keep: usize,
    /// Consecutive reads of a status register.
    polls: u32,
    /// Whether the guest has waited for the beam since its last change to the picture.
    has_waited: bool,
    last_poll: Instant,
    last_change: Option<TimedChange>,
    recording: Option<Recording>,
}

impl MidFrameRecorder {
    pub fn new(keep: usize) -> Self {
        Self {
            keep: keep.clamp(1, MAX_KEPT_FRAMES),
            polls: 0,
            has_waited: false,
            last_poll: Instant::now(),
            last_change: None,
            recording: None,
        }
    }

    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    /// Draws the lines that the beam has passed, or ends the recording after a whole frame with no
    /// mid-frame change. Call it before each access.
    pub fn follow(&mut self, card: &OwnedEmulator) {
        self.recording.take_if(|recording| card.beam().frame > recording.changed_frame + 1);
        if let Some(Recording { scanout, film, .. }) = &mut self.recording {
            scanout.follow(card, film);
        }
    }

    /// Starts or extends the recording when a [`TimedChange`] follows one that was made in the
    /// visible part of the same frame. Call it after each access. With one change a frame, as in a
    /// fade, the registers still describe the whole picture.
    pub fn observe(&mut self, card: &OwnedEmulator, access: GuestAccess, now: Instant) {
        self.polls = if access.reads_status() { self.polls.saturating_add(1) } else { 0 };
        if self.polls >= MIN_POLLS {
            (self.has_waited, self.last_poll) = (true, now);
        }
        if !self.has_waited || !changes_picture(card, access) {
            return;
        }
        self.has_waited = false;
        let beam = card.beam();
        let is_mid_picture = beam.line < card.timing().vertical.active;
        let change = TimedChange { frame: beam.frame, is_mid_picture };
        let previous = self.last_change.replace(change);
        if previous.is_some_and(|it| it.frame == change.frame && it.is_mid_picture) {
            let (scanout, film) = (Scanout::new(), Film::new(self.keep));
            let new = Recording { scanout, film, changed_frame: 0 };
            self.recording.get_or_insert(new).changed_frame = change.frame;
        }
    }

    /// The last whole frames, oldest first, or none if nothing is recorded or they are out of date.
    /// `last_drawing` is when video memory last changed. After QEMU has exited, the frames stay
    /// valid unless the guest drew after its last poll.
    pub fn frames(
        &self,
        last_drawing: Instant,
        qemu_has_exited: bool,
    ) -> impl Iterator<Item = &Frame> {
        let is_current = match (last_drawing > self.last_poll, qemu_has_exited) {
            (has_drawn, true) => !has_drawn,
            (true, false) => self.last_poll.elapsed() < MAX_AGE_AFTER_DRAWING,
            (false, false) => self.last_poll.elapsed() < MAX_AGE,
        };
        self.recording.iter().filter(move |_| is_current).flat_map(|it| it.film.frames())
    }
}

fn changes_picture(card: &OwnedEmulator, access: GuestAccess) -> bool {
    let (Target::Port(port), Some(_)) = (access.target, access.written) else { return false };
    let is_wide = access.len > 1;
    match card.decodes(port) {
        // A 16-bit write to an index port also writes the data port.
        Some(ports::DAC_WRITE_INDEX) => is_wide,
        Some(port) if port == ports::COLOR_CRTC.next() || port == ports::COLOR_CRTC && is_wide => {
            let index = card.peek(Register::Index(Bank::Cr));
            index.is_some_and(|index| !IGNORED_CRTC_REGISTERS.contains(&index))
        }
        port => port.is_some_and(|port| PICTURE_PORTS.contains(&port)),
    }
}
