//! The static storage for the global console, which holds any type of surface without a heap.

use super::sync::atomic::{AtomicBool, Ordering::SeqCst};
use super::{AlreadyInstalled, Error};
use crate::card::Card;
use crate::graphics::Canvas;
use crate::text::console::{Glyphs, NO_GLYPHS};
use crate::text::{Console, Surface, VirtualScreen};
use core::{any::TypeId, cell::UnsafeCell, mem::MaybeUninit, ptr::NonNull};

/// The installed console, whatever its surface.
pub(super) type Installed = Console<'static, dyn Surface + Send>;

/// Space for the largest kind of console, on a bus of up to 64 bytes.
#[repr(align(16))]
struct Storage {
    _bytes: [u8; size_of::<Console<'_, VirtualScreen<Canvas<Card<[u64; 8]>>>>>()],
}

pub(super) struct Slot {
    storage: UnsafeCell<MaybeUninit<Storage>>,
    /// A pointer into `storage`, and the surface's type. Written only while `filled` is clear.
    console: UnsafeCell<MaybeUninit<(NonNull<Installed>, TypeId)>>,
    /// The buffer of glyphs that a print has not yet drawn, for whoever holds the console's lock.
    /// It is here because an interrupt's stack may be small.
    pub glyphs: UnsafeCell<Glyphs>,
    /// Set from the moment that a caller starts to fill the slot.
    claimed: AtomicBool,
    filled: AtomicBool,
}

// SAFETY: only the caller that sets `claimed` fills the cells. After that, the console (which is
// `Send`) and the glyphs are accessed only under the console's lock.
unsafe impl Sync for Slot {}

impl Slot {
    pub const fn new() -> Self {
        Self {
            storage: UnsafeCell::new(MaybeUninit::uninit()),
            console: UnsafeCell::new(MaybeUninit::uninit()),
            glyphs: UnsafeCell::new(NO_GLYPHS),
            claimed: AtomicBool::new(false),
            filled: AtomicBool::new(false),
        }
    }

    /// Moves `console` into the slot, if the slot is free.
    #[inline]
    pub fn fill<S: Surface + Send + 'static>(
        &'static self,
        console: Console<'static, S>,
    ) -> Result<(), AlreadyInstalled> {
        const {
            assert!(
                size_of::<Console<'_, S>>() <= size_of::<Storage>()
                    && align_of::<Console<'_, S>>() <= align_of::<Storage>(),
                "this console is too large to be global: put its bus behind a `&'static mut`"
            );
        }
        if self.claimed.swap(true, SeqCst) {
            return Err(AlreadyInstalled);
        }
        let place = self.storage.get().cast::<Console<'static, S>>();
        // SAFETY: the storage is large enough and aligned, and is a static, so not null. Only one
        // caller gets past the claim, and nobody reads either cell until `filled` is set.
        unsafe {
            place.write(console);
            (*self.console.get()).write((NonNull::new_unchecked(place), TypeId::of::<S>()));
        }
        self.filled.store(true, SeqCst);
        Ok(())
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
        // SAFETY: the storage holds this type, and with `filled` clear it is not used again.
        let console = unsafe { console.cast::<Console<'static, S>>().read() };
        self.claimed.store(false, SeqCst);
        Ok(console)
    }
}
