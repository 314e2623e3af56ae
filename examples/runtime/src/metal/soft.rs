//! The software-rendered card, shown on a framebuffer, in place of the PC's own.

use super::{settings, vbe};
use crate::emulated::{self, Handle};
use alloc::alloc::alloc_zeroed;
use chips_vga::{
    board::Board,
    soft::{Framebuffer, Memory, PixelFormat, Software},
    units::Size,
};
use core::{alloc::Layout, cell::RefCell};

pub type VideoBus = Handle;

/// The 82C453's largest mode. Smaller ones are enlarged and centred.
const SCREEN: Size = Size::new(1024, 768);

struct Shared(RefCell<Option<Software<'static>>>);

// SAFETY: one processor runs, with interrupts off.
unsafe impl Sync for Shared {}

static CARD: Shared = Shared(RefCell::new(None));

pub(super) fn init() -> crate::Result {
    let names = settings::names();
    let chip = names.chip().unwrap_or("vga").parse()?;
    let board = emulated::board(chip, names.panel())?;
    // Conventional memory is too small for a static of this size.
    // SAFETY: the layout is not empty, zeros are a new `Memory`, and the block is never freed.
    let memory =
        unsafe { alloc_zeroed(Layout::new::<Memory<1024>>()).cast::<Memory<1024>>().as_mut() };
    let memory = memory.ok_or("the software-rendered card needs 3 MiB of RAM")?;
    let (address, stride) = (vbe::set_mode(SCREEN)?, usize::from(SCREEN.width) * 4);
    // SAFETY: the mode has this geometry, its memory is mapped, and nothing else writes there.
    let screen = unsafe { Framebuffer::from_raw(address, SCREEN, stride, PixelFormat::BGR32) }?;
    CARD.0.replace(Some(Software::with_board(chip, board, memory, screen)?));
    emulated::boot()
}

pub(crate) fn with_card<T>(action: impl FnOnce(&mut Software<'static>) -> T) -> T {
    action(CARD.0.borrow_mut().as_mut().expect("`start` has run"))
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
