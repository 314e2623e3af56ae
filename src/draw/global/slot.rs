//! The static that holds the console, whatever its surface.

use super::Error;
use super::sync::atomic::{AtomicBool, Ordering::SeqCst};
use crate::card::Card;
use crate::graphics::Canvas;
use crate::text::console::{Glyphs, NO_GLYPHS};
use crate::text::{Console, Surface, VirtualScreen};
use core::{any::TypeId, cell::UnsafeCell, mem::MaybeUninit, ptr::NonNull};

/// The installed console, whatever its surface.
pub(super) type Installed = Console<'static, dyn Surface + Send>;

/// Room for the largest kind of console, on a bus of up to 64 bytes.
#[repr(align(16))]
struct Room {
    _bytes: [u8; size_of::<Console<'_, VirtualScreen<Canvas<Card<[u64; 8]>>>>>()],
}

pub(super) struct Slot {
    room: UnsafeCell<MaybeUninit<Room>>,
    /// Points into `room`, and tells its surface. It is written while `filled` is clear.
    console: UnsafeCell<MaybeUninit<(NonNull<Installed>, TypeId)>>,
    /// For the holder of the lock, whose stack may be an interrupt's.
    pub glyphs: UnsafeCell<Glyphs>,
    /// Somebody has filled the slot, or is doing so.
    claimed: AtomicBool,
    filled: AtomicBool,
}

// SAFETY: one claimant fills the cells, and then the console, which is `Send`, is used and removed
// under the console's lock, as are the glyphs.
unsafe impl Sync for Slot {}

impl Slot {
    pub const fn new() -> Self {
        Self {
            room: UnsafeCell::new(MaybeUninit::uninit()),
            console: UnsafeCell::new(MaybeUninit::uninit()),
            glyphs: UnsafeCell::new(NO_GLYPHS),
            claimed: AtomicBool::new(false),
            filled: AtomicBool::new(false),
        }
    }

    /// Moves `console` in, and tells whether the slot was free.
    #[inline(always)]
    pub fn fill<S: Surface + Send + 'static>(&'static self, console: Console<'static, S>) -> bool {
        const {
            assert!(
                size_of::<Console<'_, S>>() <= size_of::<Room>()
                    && align_of::<Console<'_, S>>() <= align_of::<Room>(),
                "this console is too large to be global: put its bus behind a `&'static mut`"
            );
        }
        if self.claimed.swap(true, SeqCst) {
            return false;
        }
        let place = self.room.get().cast::<Console<'static, S>>();
        // SAFETY: the room is large enough and aligned, and is a static, so not null. Only one
        // caller gets past the claim, and nobody reads either cell until `filled` is set.
        unsafe {
            place.write(console);
            (*self.console.get()).write((NonNull::new_unchecked(place), TypeId::of::<S>()));
        }
        self.filled.store(true, SeqCst);
        true
    }

    pub fn is_filled(&self) -> bool {
        self.filled.load(SeqCst)
    }

    /// The console, and the type of its surface.
    ///
    /// # Safety
    /// Nobody may [`remove`](Self::remove) it meanwhile.
    pub unsafe fn console(&self) -> Option<(NonNull<Installed>, TypeId)> {
        // SAFETY: while `filled` is set, the pair is there and is not written.
        self.filled.load(SeqCst).then(|| unsafe { (*self.console.get()).assume_init() })
    }

    /// Moves the console out, and frees the slot.
    ///
    /// # Safety
    /// The caller has the console's lock, and no reference to the console.
    pub unsafe fn remove<S: 'static>(&self) -> Result<Console<'static, S>, Error> {
        // SAFETY: others would need the lock to remove it.
        let (console, surface) = unsafe { self.console() }.ok_or(Error::NoConsole)?;
        if surface != TypeId::of::<S>() {
            return Err(Error::OtherSurface);
        }
        self.filled.store(false, SeqCst);
        // SAFETY: the room holds this type, and with `filled` clear it is not used again.
        let console = unsafe { console.cast::<Console<'static, S>>().read() };
        self.claimed.store(false, SeqCst);
        Ok(console)
    }
}
