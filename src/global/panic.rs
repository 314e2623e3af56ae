//! The panic screen.

use super::{GLOBAL, QUEUE};
use crate::{
    card::{AsCard, Driver, Error},
    color::Color,
    text::{
        Console,
        memory::{Geometry, Memory},
    },
};
use core::fmt::{Display, Write};
use core::sync::atomic::Ordering::SeqCst;

/// Sets a text mode on `card` and shows `message`, white on red, after any text still queued.
///
/// It takes no lock, and works from any mode and in the middle of any register access. A flat
/// panel keeps its timings. From then on the global console, if there is one, prints nothing.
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
    show(card.as_card_mut().driver(), &message)
}

/// As [`panic_screen`], on the global console's own card, even if the console is in use. This
/// keeps that card's [`Board`](crate::board::Board), and suits a bus that cannot be had twice.
///
/// # Errors
/// [`Error::NoCard`] if no console is installed, and as [`panic_screen`].
///
/// # Safety
/// Code that is using the global console, or is inside this function, must never run again: stop
/// the other processors first, and do not return or unwind into it.
pub unsafe fn take_over_for_panic(message: impl Display) -> Result<(), Error> {
    let mut console = GLOBAL.console().ok_or(Error::NoCard)?;
    // SAFETY: the caller promises that no other reference is used again, and `show` halts the
    // global console before it runs anything that could make a new one.
    show(unsafe { console.as_mut() }.surface_mut().driver(), &message)
}

fn show(mut driver: Driver<'_>, message: &dyn Display) -> Result<(), Error> {
    GLOBAL.halted.store(true, SeqCst);
    let mode = driver.text_mode();
    let geometry = &mut Geometry::set_mode(&mut driver, mode)?;
    let mut console = Console::new(Memory { driver: driver.reborrow(), geometry });
    console.show_cursor(false);
    if !QUEUE.is_empty() {
        // The queue may end inside a sequence or a row. An error can only be the message's own.
        let _ = write!(console, "{QUEUE}\x18");
        let _ = console.write_str(if console.cursor().column == 0 { "" } else { "\n" });
    }
    console.set_colors(Color::WHITE, Color::RED);
    let _ = write!(console, "\x1b[J{message}");
    console.surface_mut().driver.bus.flush();
    Ok(())
}
