//! One console for the whole kernel: `print!`, `println!`, `log`, and a panic screen.
//!
//! Needs the feature `global`. In the manual: [In a kernel](crate::manual::kernel).
//!
//! ```
//! use chips_vga::text::{Console, TextScreen};
//! use chips_vga::{Chip, card::Card, global, mode, println, testing};
//!
//! let bus = Box::leak(Box::new(testing::emulator(Chip::Vga))); // or `Hardware::new(..)`
//! let screen = TextScreen::new(Card::new(bus, Chip::Vga)?, &mode::TEXT_80X25)?;
//! global::install(Console::new(screen))?;
//! println!("{} KiB free", 640);
//! assert_eq!(global::with(|console| console.cursor().row), Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Interrupts and processors
//! Printing cannot deadlock, and does not hold off interrupts. Each `print!` appears whole.
//!
//! | Text that finds the console | Does this |
//! | --- | --- |
//! | In use on another processor | Waits, for as long as that makes progress. After some seconds of none, it is queued |
//! | In use by the code that it has interrupted, or that code is queueing | Is queued. That code prints it before it returns |
//! | Not yet installed, or [taken](take) | Is queued, and printed by [`install`] |
//!
//! The queue holds 1 KiB, or what [`set_queue`] gives it. A full queue keeps its newest lines,
//! and shows `[text lost]` in place of the older ones. That also replaces the text of a call
//! that has interrupted three others, all of them still queueing.
//! [`set_processor_number`] says how processors are told apart.
//!
//! # Stepping aside
//! [`with_console`] reaches the font and the card. [`take`] removes the console, for another mode
//! or for a game. A [console in memory](Console::in_memory) need only be hidden for that, and keeps
//! its screen and its scrollback as well as all that is printed meanwhile:
//!
//! ```
//! use chips_vga::text::{Cell, Console, TextScreen, VirtualScreen};
//! use chips_vga::{Chip, card::Card, global, graphics::Canvas, mode, println, testing, units::Size};
//! # use chips_vga::bus::Bus;
//! # type Video = &'static mut (dyn Bus + Send);
//! # let bus: Video = Box::leak(Box::new(testing::emulator(Chip::Vga)));
//! # let cells = vec![Cell::BLANK; 80 * 100].leak();
//!
//! type Log = Console<'static, VirtualScreen<TextScreen<Card<Video>>>>;
//!
//! let mut log = Log::in_memory(cells, Size::new(80, 25))?;
//! log.show(TextScreen::new(Card::new(bus, Chip::Vga)?, &mode::TEXT_80X25)?)?;
//! global::install(log)?;
//!
//! let mut card = global::with_console(Log::hide)?.unwrap().release();
//! let canvas = Canvas::new(&mut card, &mode::G320X200X256)?;
//! println!("playing in {}", canvas.mode());
//!
//! let screen = TextScreen::new(card, &mode::TEXT_80X25)?;
//! global::with_console(|log: &mut Log| log.show(screen))??;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Panics
//! Code that panics while it has the console never lets go, so a panic handler's `println!` would
//! stay in the queue. Call [`panic_screen`] or [`take_over_for_panic`], which need no lock.

mod error;
mod lock;
#[cfg(feature = "log")]
mod logger;
mod panic;
mod processor;
mod queue;
mod record;
mod ring;
mod slot;
mod sync;

pub use error::{AlreadyInstalled, Error};
#[cfg(feature = "log")]
pub use logger::Logger;
pub use panic::{panic_screen, panic_screen_on, take_over_for_panic};
pub use processor::set_processor_number;

use crate::text::{Console, Surface, surface::Device};
use core::any::TypeId;
use core::fmt::{self, Write};
use lock::{Guard, Lock};
use processor::{Processor, Timeout};
use slot::{Installed, Slot};
use sync::atomic::{Ordering::SeqCst, fence};

/// How often the queue is emptied in one call. What a flood leaves waits for the next.
const MAX_ROUNDS: u16 = 1000;
/// One step of the holder may be to redraw a whole framebuffer, or to sleep through others' turns.
const TIMEOUT: Timeout = Timeout(16);
/// The bytes that are printed between two signs of progress, and two looks for a panic.
const STEP_BYTES: usize = 128;

static SLOT: Slot = Slot::new();

/// Makes `console` the global one, and prints what has been queued so far.
///
/// The console moves into a static. A bus of 64 bytes always fits. A large one, such as an emulated
/// card, does not compile: put that bus behind a `&'static mut`.
///
/// # Errors
/// If there is a global console already. [`take`] removes it.
pub fn install<S: Surface + Send + 'static>(
    console: Console<'static, S>,
) -> Result<(), AlreadyInstalled> {
    SLOT.fill(console).then(flush).ok_or(AlreadyInstalled)
}

/// Removes the global console, whose surface is an `S`. Until this or another is
/// [installed](install), what is printed waits in the queue: see [`set_queue`].
///
/// # Errors
/// If there is no console on an `S`, or the caller has interrupted a print.
pub fn take<S: Surface + 'static>() -> Result<Console<'static, S>, Error> {
    // SAFETY: `locked` holds the lock, and makes no reference to the console.
    let console = locked(|_| unsafe { SLOT.remove() });
    flush();
    console
}

/// Gives the queue a larger buffer than its own 1 KiB, once. What is queued already is kept.
///
/// # Errors
/// If `buffer` is no larger, the queue has one already, or the caller has interrupted a print.
pub fn set_queue(buffer: &'static mut [u8]) -> Result<(), Error> {
    let outcome = locked(|_| queue::move_into(Processor::this(), buffer));
    flush();
    outcome
}

/// Runs `work` on the global console: to clear it, set its status line or look back, say.
///
/// Gives `None`, without running `work`, if there is no console, or if it is in use and waiting
/// would not help.
pub fn with<T>(work: impl FnOnce(&mut Console<'static, dyn Surface + Send>) -> T) -> Option<T> {
    let result = locked(|turn| use_console(turn, |console, _| work(console)));
    flush();
    result.ok()
}

/// As [`with`], for a console whose surface is known to be an `S`. That reaches all of it: its
/// font, its card, and a [`Terminal`](crate::text::Terminal) on it.
///
/// # Errors
/// As [`take`].
pub fn with_console<S: Surface + 'static, T>(
    work: impl FnOnce(&mut Console<'static, S>) -> T,
) -> Result<T, Error> {
    let result = locked(|turn| {
        use_console(turn, |console, surface| {
            let console = core::ptr::from_mut(console).cast::<Console<'static, S>>();
            // SAFETY: this is the type that the console was installed as.
            (surface == TypeId::of::<S>()).then(|| work(unsafe { &mut *console }))
        })
    });
    flush();
    result?.ok_or(Error::OtherSurface)
}

#[inline(always)]
fn locked<T>(work: impl FnOnce(&Guard<'_>) -> Result<T, Error>) -> Result<T, Error> {
    if panic::is_up() {
        return Err(Error::Panicked);
    }
    work(&Lock::Console.lock(Processor::this(), TIMEOUT).ok_or(Error::Busy)?)
}

/// Prints the queue, and then runs `work`, under the console's lock.
#[inline(always)]
fn use_console<T>(
    turn: &Guard<'_>,
    work: impl FnOnce(&mut Installed, TypeId) -> T,
) -> Result<T, Error> {
    if panic::is_up() {
        return Err(Error::Panicked);
    }
    // SAFETY: the lock is held, so nobody removes the console.
    let (mut console, surface) = unsafe { SLOT.console() }.ok_or(Error::NoConsole)?;
    // SAFETY: the lock is held until the reference is gone.
    let console = unsafe { console.as_mut() };
    if !queue::is_empty() {
        print_queue(console, turn);
    }
    let result = work(console, surface);
    finish(console);
    Ok(result)
}

#[inline(never)]
fn finish(console: &mut Installed) {
    if let Device::Card(driver) = console.surface_mut().device() {
        driver.bus.flush();
    }
    panic::repair(console);
}

#[inline(always)]
fn print_on(console: &mut Installed, turn: &Guard<'_>, text: impl FnOnce(&mut Watched<'_>)) {
    // SAFETY: `turn` is the console's lock, so no other print gets here until this one is over.
    let glyphs = unsafe { &mut *SLOT.glyphs.get() };
    console.print_with(glyphs, |out| text(&mut Watched { out, turn }));
}

#[inline(never)]
fn print_queue(console: &mut Installed, turn: &Guard<'_>) {
    print_on(console, turn, |out| queue::drain(out));
}

/// Prints in steps. Each shows progress and is kept for a panic screen, and none follows a panic.
struct Watched<'a> {
    out: &'a mut dyn Write,
    turn: &'a Guard<'a>,
}

impl Write for Watched<'_> {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        while !text.is_empty() && !panic::is_up() {
            let cut = (STEP_BYTES..STEP_BYTES + 4).find_map(|len| text.split_at_checked(len));
            let step;
            (step, text) = cut.unwrap_or((text, ""));
            self.out.write_str(step)?;
            if !panic::is_up() {
                panic::LOG.push(step.as_bytes());
            }
            self.turn.show_progress();
        }
        Ok(())
    }
}

/// Prints the queue if the console is free. If it is not, its holder will.
#[inline(never)]
fn flush() {
    for _ in 0..MAX_ROUNDS {
        // Of a holder who lets go and a writer who has queued, at least one sees the other.
        fence(SeqCst);
        let turn = if queue::is_empty() || !SLOT.is_filled() {
            None
        } else {
            Lock::Console.try_lock(Processor::this())
        };
        if turn.is_none_or(|turn| use_console(&turn, |_, _| ()) == Err(Error::Panicked)) {
            return;
        }
    }
}

/// Prints on the global console. This is what [`print!`](crate::print) calls.
pub fn print(text: fmt::Arguments<'_>) {
    // An error is the text's own, and there is nobody to tell.
    let write = |out: &mut Watched<'_>| _ = out.write_fmt(text);
    if locked(|turn| use_console(turn, |console, _| print_on(console, turn, write))).is_err() {
        queue::push(Processor::this(), text);
    }
    flush();
}

/// Prints on the [global console](crate::global).
#[macro_export]
macro_rules! print {
    ($($text:tt)*) => {
        $crate::global::print(::core::format_args!($($text)*))
    };
}

/// Prints on the [global console](crate::global), and starts a new row.
#[macro_export]
macro_rules! println {
    () => {
        $crate::print!("\n")
    };
    ($($text:tt)*) => {
        $crate::print!("{}\n", ::core::format_args!($($text)*))
    };
}
