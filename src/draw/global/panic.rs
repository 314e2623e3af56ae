//! The panic screen, which shows the last printed lines and the message without needing a lock.

use super::processor::{Processor, Timeout};
use super::sync::atomic::{AtomicBool, Ordering::SeqCst};
use super::text_log::{TextLog, WriteFn};
use super::{Installed, SLOT, lock::Lock, queue};
use crate::card::{AsCard, Driver, Error};
use crate::text::memory::{TextMemory, TextState};
use crate::text::{Console, Surface, console::PanicWriter, surface::Device};
use core::fmt::{Display, Write};

/// How long to wait for another processor to stop printing, which normally takes it a few rows. A
/// processor that takes longer redraws the panic screen when it finishes.
const TIMEOUT: Timeout = Timeout(1);

/// The most recently printed text.
pub(super) static LOG: TextLog<2048> = TextLog::new();
/// The start of the panic's message.
static MESSAGE: TextLog<1024> = TextLog::new();
static IS_ACTIVE: AtomicBool = AtomicBool::new(false);
/// The panic screen was drawn while the console was in use.
static CONSOLE_WAS_BUSY: AtomicBool = AtomicBool::new(false);

/// Sets a text mode on `card` and shows `message` in white on red, below the last lines that were
/// printed or queued. If the message is too long for the screen, its start and end are shown.
///
/// This needs no lock, and works from any mode, even in the middle of a register access. A flat
/// panel keeps its timings. Afterwards the global console prints nothing. Another processor that is
/// inside `println!` gets a moment to leave it. If it leaves later, it redraws the panic screen.
///
/// Create a new [`Card`](crate::card::Card) on a second bus for this call, as
/// [the manual](crate::manual::kernel#panics) shows. If a loader may have left Bochs VBE on, call
/// [`leave_bochs_vbe`](crate::card::Card::leave_bochs_vbe) first.
///
/// # Errors
/// If the card's display can show no text mode.
pub fn panic_screen(mut card: impl AsCard, message: impl Display) -> Result<(), Error> {
    let _locks = stop_console(TIMEOUT);
    draw_on_card(card.as_card_mut().driver(), Some(&message))
}

/// Like [`panic_screen`], on any surface in its current mode and size. Use it for a framebuffer
/// that the global console does not own.
pub fn panic_screen_on(surface: impl Surface, message: impl Display) {
    let _locks = stop_console(TIMEOUT);
    draw(&mut Console::new(surface), Some(&message));
}

/// Like [`panic_screen`], on the global console's own card or framebuffer, even if the console is
/// in use. This keeps the card's [`Board`](crate::board::Board), and works for devices that cannot
/// be opened twice.
///
/// # Errors
/// [`Error::NoCard`] if no console is installed or it is hidden, and as [`panic_screen`].
///
/// # Safety
/// Code that is using the global console, or is inside this function, must never run again: stop
/// the other processors first, and do not return or unwind into it.
pub unsafe fn take_over_for_panic(message: impl Display) -> Result<(), Error> {
    // SAFETY: the caller promises that no other user of the console runs.
    let (mut console, _) = unsafe { SLOT.console() }.ok_or(Error::NoCard)?;
    let _locks = stop_console(Timeout(0));
    // SAFETY: the caller promises that no earlier reference is used again, and the stopped console
    // hands out no new one.
    draw_on_console(unsafe { console.as_mut() }, Some(&message))
}

pub(super) fn is_active() -> bool {
    IS_ACTIVE.load(SeqCst)
}

/// Redraws the panic screen if it was drawn while the caller was still using the console.
pub(super) fn redraw_if_overwritten(console: &mut Installed) {
    if CONSOLE_WAS_BUSY.load(SeqCst) {
        let _drawn = Lock::PanicScreen.lock(Processor::current(), super::TIMEOUT);
        // The panic handler got the same error, and was better placed to handle it.
        let _ = draw_on_console(console, None);
    }
}

/// Stops the global console for good. Returns whichever locks it could take to keep other
/// processors off the screen.
fn stop_console(timeout: Timeout) -> impl Sized {
    IS_ACTIVE.store(true, SeqCst);
    let console = Lock::Console.lock(Processor::current(), timeout);
    let drawing = Lock::PanicScreen.try_lock(Processor::current());
    CONSOLE_WAS_BUSY.store(console.is_none(), SeqCst);
    queue::drain_for_panic(&mut WriteFn(|text: &str| LOG.push(text.as_bytes())));
    MESSAGE.clear();
    (drawing, console)
}

fn draw_on_console(console: &mut Installed, message: Option<&dyn Display>) -> Result<(), Error> {
    match console.surface_mut().device() {
        Device::Card(driver) => return draw_on_card(driver, message),
        Device::Framebuffer => console.surface_mut().reset_for_panic(),
        Device::None => return Err(Error::NoCard),
    }
    draw(console, message);
    Ok(())
}

#[inline(never)]
fn draw_on_card(mut driver: Driver<'_>, message: Option<&dyn Display>) -> Result<(), Error> {
    let mode = driver.text_mode();
    let state = &mut TextState::set_mode(&mut driver, mode)?;
    draw(&mut Console::new(TextMemory { driver: driver.reborrow(), state }), message);
    Ok(())
}

/// Shows the log and `message`. With `None`, shows the saved start of the previous message.
#[inline(never)]
fn draw(console: &mut Console<'_, impl Surface + ?Sized>, message: Option<&dyn Display>) {
    let mut screen = PanicWriter::new(console);
    // Writing to the screen cannot fail, so an error can only come from the message's `Display`.
    let _ = LOG.replay(&mut screen);
    screen.start_message();
    let _ = match message {
        Some(message) => {
            let mut both = WriteFn(|text: &str| {
                MESSAGE.push_while_room(text.as_bytes());
                let _ = screen.write_str(text);
            });
            write!(both, "{message}")
        }
        None => MESSAGE.replay(&mut screen),
    };
    if let Device::Card(driver) = console.surface_mut().device() {
        driver.bus.flush();
    }
}
