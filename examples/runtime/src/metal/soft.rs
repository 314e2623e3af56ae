//! The software-rendered card, shown on a framebuffer, in place of the PC's own.

use super::{display, settings};
use crate::emulated::{self, Handle};
use alloc::alloc::alloc_zeroed;
use chips_vga::{
    board::Board,
    bus::{Bus, Hardware, Port},
    soft::{Memory, Software},
    units::{Micros, Size},
};
use core::{alloc::Layout, cell::RefCell};

pub type VideoBus = Handle;

/// The 82C453's largest mode. Smaller ones are enlarged and centred.
const SCREEN: Size = Size::new(1024, 768);

struct Shared<T>(RefCell<T>);

// SAFETY: one processor runs, with interrupts off.
unsafe impl<T> Sync for Shared<T> {}

static CARD: Shared<Option<Software<'static>>> = Shared(RefCell::new(None));
/// The PC's own bus, which knows when the last frame was due.
static PC: Shared<Hardware> = Shared(RefCell::new(super::hardware()));

pub(super) fn init() -> crate::Result {
    let names = settings::names();
    let chip = names.chip().unwrap_or("vga").parse()?;
    let board = emulated::board(chip, names.panel())?;
    // Conventional memory is too small for a static of this size.
    // SAFETY: the layout is not empty, zeros are a new `Memory`, and the block is never freed.
    let memory =
        unsafe { alloc_zeroed(Layout::new::<Memory<1024>>()).cast::<Memory<1024>>().as_mut() };
    let memory = memory.ok_or("the software-rendered card needs 3 MiB of RAM")?;
    let screen = display::framebuffer(SCREEN)?;
    CARD.0.replace(Some(Software::with_board(chip, board, memory, screen)?));
    emulated::boot()
}

pub(crate) fn with_card<T>(action: impl FnOnce(&mut Software<'static>) -> T) -> T {
    action(CARD.0.borrow_mut().as_mut().expect("`start` has run"))
}

/// Waits until the next frame is due, if the framebuffer is QEMU's.
pub(crate) fn pace_frame(status: Port, period: Micros) {
    let _ = PC.0.borrow_mut().pace_frame(status, period);
}

pub(super) fn bus() -> VideoBus {
    Handle(())
}

/// The board of an emulated card. That of a real card is not known.
pub fn board() -> Option<Board> {
    Some(with_card(|card| *card.emulator().board()))
}

/// Brings the display up to date. Only a software-rendered card needs it.
pub fn show() {
    // A picture that is too large shows its top left part.
    let _ = with_card(Software::redraw);
}
