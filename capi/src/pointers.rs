//! Turns pointers from C into references, after every check that can be made.
//!
//! Each `unsafe` function here needs a pointer that keeps the header's rules: it is null, or valid
//! for the length given, and nothing else uses that memory while the result lives.

use crate::status::{Result, cvga_status::*};
use core::ffi::{CStr, c_char};
use core::{mem::MaybeUninit, slice};

/// Checks that `len` items could lie at `start`.
pub fn check<T>(start: *const T, len: usize) -> Result {
    let bytes = len.checked_mul(size_of::<T>()).filter(|bytes| isize::try_from(*bytes).is_ok());
    if start.is_null() {
        Err(CVGA_ERROR_NULL)
    } else if !start.is_aligned() {
        Err(CVGA_ERROR_ALIGNMENT)
    } else {
        bytes.and_then(|bytes| start.addr().checked_add(bytes)).map(drop).ok_or(CVGA_ERROR_RANGE)
    }
}

pub unsafe fn input<'a, T>(value: *const T) -> Result<&'a T> {
    check(value, 1)?;
    // SAFETY: it is aligned and not null, and the caller has promised the rest.
    Ok(unsafe { &*value })
}

/// A place for a result.
pub unsafe fn output<'a, T>(place: *mut T) -> Result<&'a mut MaybeUninit<T>> {
    check(place, 1)?;
    // SAFETY: as in `input`.
    Ok(unsafe { &mut *place.cast() })
}

/// If `len` is 0, the pointer may be null.
pub unsafe fn array<'a, T>(start: *const T, len: usize) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(start, len)?;
    // SAFETY: as in `input`, and the length does not overflow.
    Ok(unsafe { slice::from_raw_parts(start, len) })
}

/// If `len` is 0, the pointer may be null.
pub unsafe fn array_mut<'a, T>(start: *mut T, len: usize) -> Result<&'a mut [T]> {
    if len == 0 {
        return Ok(&mut []);
    }
    check(start, len)?;
    // SAFETY: as in `array`.
    Ok(unsafe { slice::from_raw_parts_mut(start, len) })
}

/// The bytes of a string, without the zero at its end.
pub unsafe fn string<'a>(start: *const c_char) -> Result<&'a [u8]> {
    check(start, 1)?;
    // SAFETY: it is not null, and the header's rules say that it ends with a zero.
    Ok(unsafe { CStr::from_ptr(start) }.to_bytes())
}

pub unsafe fn text<'a>(start: *const c_char) -> Result<&'a str> {
    // SAFETY: the caller has promised the same.
    str::from_utf8(unsafe { string(start) }?).map_err(|_| CVGA_ERROR_UTF8)
}

/// Copies `bytes` to a buffer of `size` bytes, and stores their number even if they do not fit.
#[cfg(not(target_os = "none"))]
pub unsafe fn copy_out(bytes: &[u8], buffer: *mut u8, size: usize, length: *mut usize) -> Result {
    // SAFETY: the caller has promised the same.
    let (buffer, length) = unsafe { (array_mut(buffer, size)?, output(length)?) };
    length.write(bytes.len());
    buffer.get_mut(..bytes.len()).ok_or(CVGA_ERROR_SHORT_BUFFER)?.copy_from_slice(bytes);
    Ok(())
}
