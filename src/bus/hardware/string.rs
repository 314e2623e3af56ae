//! Runs of video memory, by the processor's string instructions.
//!
//! Each run is a byte up to an even address, whole words, and a byte that is left over: the same
//! accesses in the same order as the defaults of `Bus` make.

use core::arch::asm;

/// Copies `len` bytes upwards. With `odd_start` the first goes on its own, and `len` is not 0.
///
/// # Safety
/// `from` must be readable and `to` writable for `len` bytes.
#[inline(always)]
pub(super) unsafe fn copy(mut from: *const u8, mut to: *mut u8, mut len: usize, odd_start: bool) {
    // SAFETY: the caller answers for `len` bytes on both sides, and no more are touched. Rust
    // keeps the direction flag clear.
    unsafe {
        if odd_start {
            to.write_volatile(from.read_volatile());
            (from, to, len) = (from.add(1), to.add(1), len - 1);
        }
        #[cfg(target_arch = "x86_64")]
        asm!(
            "shr ecx, 1", "rep movsw", "jnc 2f", "movsb", "2:",
            inout("rsi") from => _, inout("rdi") to => _, inout("rcx") len => _,
            options(nostack),
        );
        // The compiler keeps ESI for itself.
        #[cfg(target_arch = "x86")]
        asm!(
            "xchg eax, esi", "shr ecx, 1", "rep movsw", "jnc 2f", "movsb", "2:", "mov esi, eax",
            inout("eax") from => _, inout("edi") to => _, inout("ecx") len => _,
            options(nostack),
        );
    }
}

/// Sets `len` bytes to `value`. With `odd_start` the first goes on its own, and `len` is not 0.
///
/// # Safety
/// `to` must be writable for `len` bytes.
#[inline(always)]
pub(super) unsafe fn fill(mut to: *mut u8, mut len: usize, value: u8, odd_start: bool) {
    // SAFETY: the caller answers for `len` bytes, and no more are touched. Rust keeps the
    // direction flag clear.
    unsafe {
        if odd_start {
            to.write_volatile(value);
            (to, len) = (to.add(1), len - 1);
        }
        asm!(
            "shr ecx, 1", "rep stosw", "jnc 2f", "stosb", "2:",
            in("ax") u16::from_le_bytes([value; 2]), inout("di") to => _, inout("cx") len => _,
            options(nostack),
        );
    }
}
