//! One console for the whole kernel: `print!`, `println!`, `log`, and a panic screen.
//!
//! Needs the feature `global`. In the manual: [A kernel in Rust](crate::manual::kernel).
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
//! Printing cannot deadlock, and does not disable interrupts. The output of one `print!` is never
//! interleaved with another's. Text that cannot be printed at once is queued: the
//! [manual](crate::manual::kernel#the-global-console) says when, and what happens to a full queue.
//! Interrupts can nest three prints that are all writing to the queue. A fourth prints only `[text
//! lost]`.
//!
//! # Lending the card
//! [`with_console`] gives access to the font and the card. [`take`] removes the console, so that
//! other code can use the card. A [console in memory](Console::in_memory) only needs to be hidden,
//! and keeps its screen, its scrollback and everything printed in the meantime:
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
//! Code that panics while holding the console never releases it, so a panic handler's `println!`
//! would stay in the queue. Call [`panic_screen`] or [`take_over_for_panic`], which need no lock.

mod error;
mod lock;
#[cfg(feature = "log")]
mod logger;
mod panic;
mod processor;
mod queue;
mod ring;
mod slot;
mod sync;
mod text_log;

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

/// The most times that one call empties the queue. Any further text waits for the next call.
const MAX_ROUNDS: u16 = 1000;
/// How long to wait for a lock holder that makes no progress: about 4 seconds. It is long, because
/// one step may redraw a whole framebuffer, or the holder may be descheduled.
const TIMEOUT: Timeout = Timeout(16);
/// How much is printed between two progress reports, and between two checks for a panic.
const CHUNK_BYTES: usize = 128;

static SLOT: Slot = Slot::new();

/// Makes `console` the global one, and prints what has been queued so far.
///
/// The console is moved into a static, which has room for a bus of up to 64 bytes. A larger bus,
/// such as an emulated card, is a compile error: put it behind a `&'static mut`.
///
/// # Errors
/// If there is a global console already. [`take`] removes it.
pub fn install<S: Surface + Send + 'static>(
    console: Console<'static, S>,
) -> Result<(), AlreadyInstalled> {
    SLOT.fill(console)?;
    flush();
    Ok(())
}

/// Removes and returns the global console, whose surface must be an `S`. Until a console is
/// [installed](install) again, printed text waits in the queue: see [`set_queue`].
///
/// # Errors
/// If there is no console on an `S`, or the caller has interrupted a print.
pub fn take<S: Surface + 'static>() -> Result<Console<'static, S>, Error> {
    // SAFETY: `locked` holds the lock, and makes no reference to the console.
    let console = locked(|_| unsafe { SLOT.remove() });
    flush();
    console
}

/// Replaces the queue's 1 KiB buffer with a larger one, once. The queued text is kept.
///
/// # Errors
/// If `buffer` is not larger, a buffer was set before, or the caller has interrupted a print.
pub fn set_queue(buffer: &'static mut [u8]) -> Result<(), Error> {
    let outcome = locked(|_| queue::move_into(Processor::current(), buffer));
    flush();
    outcome
}

/// Runs `work` on the global console, for example to clear it, set its status line or scroll back.
///
/// Returns `None` without running `work` if there is no console, or if the console is in use and
/// waiting would not free it.
pub fn with<T>(work: impl FnOnce(&mut Console<'static, dyn Surface + Send>) -> T) -> Option<T> {
    let result = locked(|guard| use_console(guard, |console, _| work(console)));
    flush();
    result.ok()
}

/// Like [`with`], for a console whose surface is known to be an `S`. This also gives access to the
/// font and the card, and allows a [`Terminal`](crate::text::Terminal) on the console.
///
/// # Errors
/// As [`take`].
pub fn with_console<S: Surface + 'static, T>(
    work: impl FnOnce(&mut Console<'static, S>) -> T,
) -> Result<T, Error> {
    let result = locked(|guard| {
        use_console(guard, |console, surface| {
            let console = core::ptr::from_mut(console).cast::<Console<'static, S>>();
            // SAFETY: this is the type that the console was installed as.
            (surface == TypeId::of::<S>()).then(|| work(unsafe { &mut *console }))
        })
    });
    flush();
    result?.ok_or(Error::OtherSurface)
}

/// Runs `work` with the console's lock held.
#[inline]
fn locked<T>(work: impl FnOnce(&Guard<'_>) -> Result<T, Error>) -> Result<T, Error> {
    if panic::is_active() {
        return Err(Error::Panicked);
    }
    work(&Lock::Console.lock(Processor::current(), TIMEOUT).ok_or(Error::Busy)?)
}

/// Prints the queue, and then runs `work`, under the console's lock.
#[inline]
fn use_console<T>(
    guard: &Guard<'_>,
    work: impl FnOnce(&mut Installed, TypeId) -> T,
) -> Result<T, Error> {
    if panic::is_active() {
        return Err(Error::Panicked);
    }
    // SAFETY: the lock is held, so nobody removes the console.
    let (mut console, surface) = unsafe { SLOT.console() }.ok_or(Error::NoConsole)?;
    // SAFETY: the lock is held until the reference is gone.
    let console = unsafe { console.as_mut() };
    if !queue::is_empty() {
        print_queue(console, guard);
    }
    let result = work(console, surface);
    finish(console);
    Ok(result)
}

/// Flushes a buffering bus, and repairs the panic screen if this use of the console overwrote it.
#[inline(never)]
fn finish(console: &mut Installed) {
    if let Device::Card(driver) = console.surface_mut().device() {
        driver.bus.flush();
    }
    panic::redraw_if_overwritten(console);
}

#[inline]
fn print_on(console: &mut Installed, guard: &Guard<'_>, text: impl FnOnce(&mut ChunkedWriter<'_>)) {
    // SAFETY: `guard` is the console's lock, so no other print gets here until this one is over.
    let glyphs = unsafe { &mut *SLOT.glyphs.get() };
    console.print_with(glyphs, |out| text(&mut ChunkedWriter { out, guard }));
}

#[inline(never)]
fn print_queue(console: &mut Installed, guard: &Guard<'_>) {
    print_on(console, guard, |out| queue::drain(out));
}

/// Prints in chunks. After each chunk it reports progress to waiting processors and logs the text
/// for the panic screen. It stops once a panic screen is active.
struct ChunkedWriter<'a> {
    out: &'a mut dyn Write,
    guard: &'a Guard<'a>,
}

impl Write for ChunkedWriter<'_> {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        while !text.is_empty() && !panic::is_active() {
            // A character has up to 4 bytes, so one of these positions is a character boundary.
            let split = (CHUNK_BYTES..CHUNK_BYTES + 4).find_map(|len| text.split_at_checked(len));
            let (chunk, rest) = split.unwrap_or((text, ""));
            text = rest;
            self.out.write_str(chunk)?;
            if !panic::is_active() {
                panic::LOG.push(chunk.as_bytes());
            }
            self.guard.report_progress();
        }
        Ok(())
    }
}

/// Prints the queue if the console is free. Otherwise the console's holder will print it.
#[inline(never)]
fn flush() {
    for _ in 0..MAX_ROUNDS {
        // If one processor unlocks while another queues text, this fence ensures that the first
        // sees the text or the second sees the free lock.
        fence(SeqCst);
        if queue::is_empty() || !SLOT.is_filled() {
            return;
        }
        let Some(guard) = Lock::Console.try_lock(Processor::current()) else { return };
        if use_console(&guard, |_, _| ()) == Err(Error::Panicked) {
            return;
        }
    }
}

/// Prints on the global console. This is what [`print!`](crate::print) calls.
pub fn print(text: fmt::Arguments<'_>) {
    // An error can only come from a `Display` impl, and `print!` has no way to report it.
    let write = |out: &mut ChunkedWriter<'_>| _ = out.write_fmt(text);
    if locked(|guard| use_console(guard, |console, _| print_on(console, guard, write))).is_err() {
        queue::push(Processor::current(), text);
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
