//! The panic screen.

use super::processor::{Processor, Timeout};
use super::record::{Record, Through};
use super::sync::atomic::{AtomicBool, Ordering::SeqCst};
use super::{Installed, SLOT, lock::Lock, queue};
use crate::card::{AsCard, Driver, Error};
use crate::text::memory::{Memory, TextState};
use crate::text::{Console, Surface, console::PanicWriter, surface::Device};
use core::fmt::{Display, Write};

/// A processor that is printing stops within a few rows. One that is slower mends what it spoils.
const TIMEOUT: Timeout = Timeout(1);

/// The end of what has been printed.
pub(super) static LOG: Record<2048> = Record::new();
/// The start of the panic's message.
static MESSAGE: Record<1024> = Record::new();
static IS_UP: AtomicBool = AtomicBool::new(false);
/// The panic screen was drawn while the console was in use.
static OVERTOOK: AtomicBool = AtomicBool::new(false);

/// Sets a text mode on `card` and shows `message`, white on red, below the last lines that were
/// printed or queued. Of a message too long for the screen, the start and the end are shown.
///
/// It needs no lock, and works from any mode and in the middle of any register access. A flat
/// panel keeps its timings. From then on the global console, if there is one, prints nothing.
/// Another processor that is inside `println!` is given a moment to leave it. If it comes out only
/// later, it draws this screen again.
///
/// Make a new [`Card`](crate::card::Card) for it, on a second bus:
///
/// ```no_run
/// # #[cfg(any(target_arch = "x86", target_arch = "x86_64"))] {
/// use chips_vga::{bus::Hardware, card::Card, global};
///
/// // #[panic_handler]
/// fn panic(info: &core::panic::PanicInfo) -> ! {
///     // SAFETY: the kernel runs in ring 0, with the video window mapped one to one.
///     if let Ok(card) = Card::detect(unsafe { Hardware::new(0xA0000 as *mut u8) }) {
///         let _ = global::panic_screen(card, info);
///     }
///     loop {}
/// }
/// # }
/// ```
///
/// Where a loader may have left Bochs VBE on, call
/// [`leave_bochs_vbe`](crate::card::Card::leave_bochs_vbe) first.
///
/// # Errors
/// If the card's display can show no text mode.
pub fn panic_screen(mut card: impl AsCard, message: impl Display) -> Result<(), Error> {
    let _console = halt(TIMEOUT);
    on_card(card.as_card_mut().driver(), Some(&message))
}

/// As [`panic_screen`], on a surface in the mode and the size that it has: a framebuffer that the
/// global console does not hold, say.
pub fn panic_screen_on(surface: impl Surface, message: impl Display) {
    let _console = halt(TIMEOUT);
    draw(&mut Console::new(surface), Some(&message));
}

/// As [`panic_screen`], on the global console's own card or framebuffer, even if the console is in
/// use. This keeps that card's [`Board`](crate::board::Board), and suits what cannot be had twice.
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
    let _console = halt(Timeout(0));
    // SAFETY: the caller promises that no other reference is used again, and now none is made.
    on_own_device(unsafe { console.as_mut() }, Some(&message))
}

pub(super) fn is_up() -> bool {
    IS_UP.load(SeqCst)
}

/// Draws the panic screen again, if the caller has had the console all the while that it was drawn.
pub(super) fn repair(console: &mut Installed) {
    if OVERTOOK.load(SeqCst) {
        let _drawn = Lock::PanicScreen.lock(Processor::this(), super::TIMEOUT);
        // The panic handler has had the same error, and could do more about it.
        let _ = on_own_device(console, None);
    }
}

/// Ends the global console, and gives the locks that keep others off the screen, if they are free.
fn halt(timeout: Timeout) -> impl Sized {
    IS_UP.store(true, SeqCst);
    let console = Lock::Console.lock(Processor::this(), timeout);
    let drawing = Lock::PanicScreen.try_lock(Processor::this());
    OVERTOOK.store(console.is_none(), SeqCst);
    queue::drain_for_panic(&mut Through(|text: &str| LOG.push(text.as_bytes())));
    MESSAGE.clear();
    (drawing, console)
}

fn on_own_device(console: &mut Installed, message: Option<&dyn Display>) -> Result<(), Error> {
    match console.surface_mut().device() {
        Device::Card(driver) => return on_card(driver, message),
        Device::Framebuffer => console.surface_mut().recover(),
        Device::None => return Err(Error::NoCard),
    }
    draw(console, message);
    Ok(())
}

#[inline(never)]
fn on_card(mut driver: Driver<'_>, message: Option<&dyn Display>) -> Result<(), Error> {
    let mode = driver.text_mode();
    let state = &mut TextState::set_mode(&mut driver, mode)?;
    draw(&mut Console::new(Memory { driver: driver.reborrow(), state }), message);
    Ok(())
}

/// Shows the log, and `message` or else what is kept of the last one.
#[inline(never)]
fn draw(console: &mut Console<'_, impl Surface + ?Sized>, message: Option<&dyn Display>) {
    let mut screen = PanicWriter::new(console);
    // The screen takes any text, so an error can only be the message's own.
    let _ = LOG.replay(&mut screen);
    screen.start_message();
    let _ = match message {
        Some(message) => {
            let mut both = Through(|text: &str| {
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
