//! One console for the whole kernel: `print!`, `println!`, `log`, and a panic screen.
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
//! Printing cannot deadlock, and does not hold off interrupts. Text that finds the console in use,
//! or not yet installed, goes into a queue of 1 KiB, and whoever has the console prints it before
//! letting go. Each `print!` that fits there appears whole. If the queue stays full for a bounded
//! wait, or a third level of interrupt prints while the second is printing, that text is dropped
//! and `[text lost]` is shown.
//!
//! # Panics
//! Code that panics while it has the console never lets go, so a panic handler's `println!` would
//! stay in the queue. Call [`panic_screen`] or [`take_over_for_panic`], which need no lock.

mod lock;
#[cfg(feature = "log")]
mod logger;
mod panic;
mod queue;

#[cfg(feature = "log")]
pub use logger::Logger;
pub use panic::{panic_screen, take_over_for_panic};

use crate::card::{Card, Error};
use crate::graphics::Canvas;
use crate::text::{Console, Surface};
use core::cell::UnsafeCell;
use core::fmt::{self, Write};
use core::mem::MaybeUninit;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicBool, Ordering::SeqCst, fence};
use lock::Lock;
use queue::Queue;

/// The installed console, whatever its surface.
type Installed = Console<'static, dyn Surface + Send>;

/// How often the queue is emptied in one call. What a flood leaves waits for the next.
const MOST_ROUNDS: u16 = 1000;

/// Room for the largest kind of console, on a bus of up to 64 bytes.
#[repr(align(16))]
struct Room {
    _bytes: [u8; size_of::<Console<'_, Canvas<Card<[u64; 8]>>>>()],
}

struct Global {
    lock: Lock,
    room: UnsafeCell<MaybeUninit<Room>>,
    /// Points into `room`. It is written once, before `installed` is set.
    console: UnsafeCell<MaybeUninit<NonNull<Installed>>>,
    installed: AtomicBool,
    /// A panic screen is up, so nothing else may touch the card.
    halted: AtomicBool,
}

// SAFETY: the cells are filled once, and then the console, which is `Send`, is used under the lock.
unsafe impl Sync for Global {}

static GLOBAL: Global = Global {
    lock: Lock::new(()),
    room: UnsafeCell::new(MaybeUninit::uninit()),
    console: UnsafeCell::new(MaybeUninit::uninit()),
    installed: AtomicBool::new(false),
    halted: AtomicBool::new(false),
};
static QUEUE: Queue = Queue::new();

impl Global {
    fn console(&self) -> Option<NonNull<Installed>> {
        // SAFETY: once `installed` is set, the pointer is there and is never written again.
        self.installed.load(SeqCst).then(|| unsafe { (*self.console.get()).assume_init() })
    }
}

/// Makes `console` the global one for good, and prints what has been queued so far.
///
/// The console moves into a static. A bus of 64 bytes always fits. A large one, such as an emulated
/// card, does not compile: put that bus behind a `&'static mut`.
///
/// # Errors
/// If there is a global console already.
pub fn install<S: Surface + Send + 'static>(console: Console<'static, S>) -> Result<(), Error> {
    const {
        assert!(
            size_of::<Console<'_, S>>() <= size_of::<Room>()
                && align_of::<Console<'_, S>>() <= align_of::<Room>(),
            "this console is too large to be global: put its bus behind a `&'static mut`"
        );
    }
    static CLAIMED: AtomicBool = AtomicBool::new(false);
    if CLAIMED.swap(true, SeqCst) {
        return Err(Error::AlreadyInstalled);
    }
    let place = GLOBAL.room.get().cast::<Console<'static, S>>();
    // SAFETY: the room is large enough and aligned, and is a static, so not null. Only one caller
    // gets past the claim, and nobody reads either cell until `installed` is set.
    unsafe {
        place.write(console);
        (*GLOBAL.console.get()).write(NonNull::new_unchecked(place));
    }
    GLOBAL.installed.store(true, SeqCst);
    flush();
    Ok(())
}

/// Runs `work` on the global console: to clear it, set its status line or look back, say.
///
/// Gives `None`, without running `work`, if the console is in use or there is none.
pub fn with<T>(work: impl FnOnce(&mut Console<'static, dyn Surface + Send>) -> T) -> Option<T> {
    let result = try_with(work);
    flush();
    result
}

/// Takes the console if it is free, and prints the queue before `work`.
fn try_with<T>(work: impl FnOnce(&mut Installed) -> T) -> Option<T> {
    let mut console = GLOBAL.console().filter(|_| !GLOBAL.halted.load(SeqCst))?;
    let _guard = GLOBAL.lock.try_lock()?;
    // SAFETY: the lock is held until the reference is gone.
    let console = unsafe { console.as_mut() };
    if !QUEUE.is_empty() {
        let _ = write!(console, "{QUEUE}");
    }
    let result = work(console);
    console.surface_mut().driver().bus.flush();
    Some(result)
}

/// Prints the queue if the console is free. If it is not, its holder will.
fn flush() {
    for _ in 0..MOST_ROUNDS {
        // Of a holder who lets go and a writer who has queued, at least one sees the other.
        fence(SeqCst);
        if QUEUE.is_empty() || try_with(|_| ()).is_none() {
            return;
        }
    }
}

/// Prints on the global console. This is what [`print!`](crate::print) calls.
pub fn print(text: fmt::Arguments<'_>) {
    if try_with(|console| console.write_fmt(text)).is_none() {
        QUEUE.push(text, flush);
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
