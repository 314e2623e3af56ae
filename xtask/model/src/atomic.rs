//! Replacements for `core::sync::atomic` that forward to loom's atomics.
//!
//! The library keeps its atomics in statics, but loom's cannot be created at compile time. Each
//! type here therefore holds no value. Its address is the key to a loom atomic that is created anew
//! for each execution.

use crate::word_at;
use std::{cell::Cell, marker::PhantomData, panic::Location, ptr};

pub use loom::sync::atomic::{Ordering, fence};

#[derive(Default)]
pub(crate) struct Word {
    atomic: loom::sync::atomic::AtomicUsize,
    newest: Cell<usize>,
}

impl Word {
    /// The relaxed loads in `lock.rs` only time a wait or look for the processor's own number.
    /// Exploring their stale values would create too many executions, so they always see the newest
    /// value.
    #[track_caller]
    fn load(&self, order: Ordering) -> usize {
        if order == Ordering::Relaxed && Location::caller().file().ends_with("lock.rs") {
            return self.newest.get();
        }
        self.atomic.load(order)
    }

    fn store(&self, value: usize, order: Ordering) {
        self.atomic.store(value, order);
        self.newest.set(value);
    }

    fn swap(&self, value: usize, order: Ordering) -> usize {
        let old = self.atomic.swap(value, order);
        self.newest.set(value);
        old
    }
}

macro_rules! atomic {
    ($Name:ident $(<$T:ident>)?, $Value:ty, $to_word:expr, $from_word:expr) => {
        /// One byte in size, so that a byte buffer can be cast to a slice of these.
        #[repr(C)]
        pub struct $Name $(<$T>)? (u8, PhantomData<fn() -> $Value>);

        impl $(<$T>)? $Name $(<$T>)? {
            /// The initial value must be zero, false or null, as it is for all of the library's
            /// atomics.
            pub const fn new(value: $Value) -> Self {
                // SAFETY: each type of value has at least one byte, and no padding.
                assert!(unsafe { *(&raw const value).cast::<u8>() } == 0);
                Self(0, PhantomData)
            }

            #[track_caller]
            pub fn load(&self, order: Ordering) -> $Value {
                $from_word(word_at(self).load(order))
            }

            pub fn store(&self, value: $Value, order: Ordering) {
                word_at(self).store($to_word(value), order);
            }

            pub fn swap(&self, value: $Value, order: Ordering) -> $Value {
                $from_word(word_at(self).swap($to_word(value), order))
            }
        }
    };
}

atomic!(AtomicBool, bool, usize::from, |word| word != 0);
atomic!(AtomicU8, u8, usize::from, |word| word as u8);
atomic!(AtomicUsize, usize, usize::from, usize::from);
atomic!(AtomicPtr<T>, *mut T, <*mut T>::expose_provenance, ptr::with_exposed_provenance_mut);

impl AtomicUsize {
    pub fn compare_exchange(
        &self,
        current: usize,
        new: usize,
        success: Ordering,
        failure: Ordering,
    ) -> Result<usize, usize> {
        let word = word_at(self);
        word.atomic
            .compare_exchange(current, new, success, failure)
            .inspect(|_| word.newest.set(new))
    }
}
