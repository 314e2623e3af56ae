//! The emulated card, and a framebuffer in ordinary memory.

use super::Options;
use crate::emulated::{self, Handle};
use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::units::{Micros, Size};
use chips_vga::{board::Board, emu::Emulator, frame::Frame};
use std::{
    sync::{Mutex, OnceLock},
    time::Duration,
};

/// The bus that the card is on.
pub type VideoBus = Handle;

static CARD: OnceLock<Mutex<Emulator<Vec<u8>>>> = OnceLock::new();
/// The last picture of the framebuffer, which takes the place of the card's.
static PRESENTED: Mutex<Option<Frame>> = Mutex::new(None);

pub(super) fn init(options: &Options) -> crate::Result {
    let board = emulated::board(options.chip, options.panel.as_deref())?;
    let memory = vec![0; options.chip.max_memory().bytes() as usize];
    let emulator = Emulator::with_board(options.chip, board, memory)?;
    CARD.get_or_init(|| Mutex::new(emulator));
    Ok(())
}

pub(crate) fn with_card<T>(action: impl FnOnce(&mut Emulator<Vec<u8>>) -> T) -> T {
    let mut card =
        CARD.get().expect("`start` has run").lock().expect("the emulator does not panic");
    let (result, elapsed) = (action(&mut card), card.elapsed());
    drop(card);
    super::live::keep_pace(elapsed);
    result
}

pub(super) fn frame() -> Frame {
    presented().unwrap_or_else(|| with_card(|card| card.frame()))
}

pub(super) fn presented() -> Option<Frame> {
    PRESENTED.lock().expect("no holder panics").clone()
}

/// A framebuffer of this size with 32 bits to a pixel. On a PC it needs Bochs VBE, and works once.
pub fn framebuffer(size: Size) -> crate::Result<Framebuffer<'static>> {
    let stride = usize::from(size.width) * 4;
    let bytes = vec![0; stride * usize::from(size.height)].leak();
    Ok(Framebuffer::new(bytes, size, stride, PixelFormat::BGR32)?)
}

/// Shows what has been drawn on the [`framebuffer`].
pub fn present(framebuffer: &mut Framebuffer<'_>) {
    framebuffer.present();
    *PRESENTED.lock().expect("no holder panics") = Some(framebuffer.to_frame());
}

/// The bus that the card is on. Each call gives another handle to the same card.
pub fn bus() -> VideoBus {
    Handle(())
}

/// The board of an emulated card. That of a real card is not known.
pub fn board() -> Option<Board> {
    Some(with_card(|card| *card.board()))
}

/// Brings the display up to date. Only a software-rendered card needs it.
pub fn show() {}

/// Measures time: on a PC by its interval timer, on the host by the emulated card's clock.
/// Only one can run at a time.
#[derive(Debug)]
pub struct Stopwatch(Duration);

impl Stopwatch {
    /// What the three port accesses that read a PC's timer take.
    const READING: Duration = Duration::from_micros(3);

    /// Starts from zero.
    pub fn start() -> Self {
        Self(with_card(|card| card.elapsed()))
    }

    /// The time since the start. A PC's timer wraps, so call this at least every 50 ms.
    pub fn elapsed(&mut self) -> Micros {
        let now = with_card(|card| {
            card.advance(Self::READING);
            card.elapsed()
        });
        Micros((now - self.0).as_micros().try_into().unwrap_or(u32::MAX))
    }
}
