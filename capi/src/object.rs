//! Keeps a Rust value in an opaque struct that C supplies.
//!
//! The first word is a tag, made from the object's type, address and state. So memory that was never
//! initialised, was released, was copied or has another type is refused, and so is a second call
//! from a callback or an interrupt.
//!
//! Each `unsafe` function here needs a pointer that keeps the header's rules.

use crate::pointers;
use crate::status::{Result, call, cvga_status, cvga_status::*};
use core::sync::atomic::{Ordering::SeqCst, compiler_fence};

/// A C struct that is only room for a `Value`. Assert [`fits`] beside each implementation.
pub trait Opaque: Sized {
    type Value;
    /// Any odd number that no other type has. Addresses are even, so no tag is 0.
    const TYPE: usize;
}

#[repr(C)]
struct Object<T> {
    tag: usize,
    value: T,
}

/// Marks a tag while a call uses the value.
const BUSY: usize = 2;
const RELEASED: usize = 0;

pub const fn fits<O: Opaque>() -> bool {
    size_of::<Object<O::Value>>() <= size_of::<O>()
        && align_of::<Object<O::Value>>() <= align_of::<O>()
}

/// The tag of an object that is ready for a call.
fn ready<O: Opaque>(memory: *mut O) -> usize {
    memory.addr() ^ O::TYPE
}

/// The fences keep accesses to the value on their side of the tag, as an interrupt sees them.
unsafe fn set_tag<O>(memory: *mut O, tag: usize) {
    compiler_fence(SeqCst);
    // SAFETY: the caller has checked the pointer, and the tag comes first.
    unsafe { memory.cast::<usize>().write_volatile(tag) };
    compiler_fence(SeqCst);
}

/// Marks a ready object as busy, and returns the place of its value.
unsafe fn acquire<O: Opaque>(memory: *mut O) -> Result<*mut O::Value> {
    pointers::check(memory, 1)?;
    // SAFETY: the pointer is checked, and the object fits. C may have left any bits in the tag.
    unsafe {
        match memory.cast::<usize>().read_volatile() ^ ready(memory) {
            0 => set_tag(memory, ready(memory) ^ BUSY),
            BUSY => return Err(CVGA_ERROR_BUSY),
            _ => return Err(CVGA_ERROR_UNINITIALIZED),
        }
        Ok(&raw mut (*memory.cast::<Object<O::Value>>()).value)
    }
}

/// Initialises an object, whatever it held. Check `memory` before any step that cannot be undone.
#[inline(never)] // The value is large, and is on the stack only during this call.
pub unsafe fn create<O: Opaque>(memory: *mut O, make: impl FnOnce() -> O::Value) -> Result {
    pointers::check(memory, 1)?;
    // SAFETY: the pointer is checked, and the object fits.
    unsafe {
        set_tag(memory, ready(memory) ^ BUSY);
        (&raw mut (*memory.cast::<Object<O::Value>>()).value).write(make());
        set_tag(memory, ready(memory));
    }
    Ok(())
}

/// Lends the value to `work`. If that panics, the object stays busy.
pub unsafe fn borrow<O: Opaque, T>(
    memory: *mut O,
    work: impl FnOnce(&mut O::Value) -> Result<T>,
) -> Result<T> {
    // SAFETY: the tag proves that there is a value, and that no other call is using it.
    unsafe {
        let result = work(&mut *acquire(memory)?);
        set_tag(memory, ready(memory));
        result
    }
}

/// The whole body of a C function that uses one object.
pub unsafe fn with<O: Opaque>(
    memory: *mut O,
    work: impl FnOnce(&mut O::Value) -> Result,
) -> cvga_status {
    // SAFETY: the caller has promised the same.
    call(|| unsafe { borrow(memory, work) })
}

/// Moves the value out, and leaves the object uninitialised.
pub unsafe fn take<O: Opaque>(memory: *mut O) -> Result<O::Value> {
    // SAFETY: as in `borrow`. The new tag keeps the value from being used twice.
    unsafe {
        let value = acquire(memory)?.read();
        set_tag(memory, RELEASED);
        Ok(value)
    }
}
