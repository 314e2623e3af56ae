//! Runs of video memory, by the processor's string instructions.
//!
//! Each run is a byte up to an even address, whole words, and a byte that is left over: the same
//! accesses in the same order as the defaults of `Bus` make.

use core::arch::asm;

/// Defines a copy whose words are aligned on the side of this register.
macro_rules! copy {
    ($name:ident, $video:literal) => {
        /// # Safety
        /// `len` is 1 to the size of the window, `from` is readable for it, and `to` writable.
        #[inline(always)]
        pub(super) unsafe fn $name(from: *const u8, to: *mut u8, len: usize) {
            // SAFETY: the caller answers for `len` bytes on both sides, and no more are touched.
            // Rust keeps the direction flag clear.
            unsafe {
                #[cfg(target_arch = "x86_64")]
                asm!(
                    concat!("test ", $video, ", 1"), "jz 2f", "movsb", "dec ecx", "2:",
                    "shr ecx, 1", "rep movsw", "jnc 3f", "movsb", "3:",
                    inout("rsi") from => _, inout("rdi") to => _, inout("rcx") len => _,
                    options(nostack),
                );
                // The compiler keeps ESI for itself.
                #[cfg(target_arch = "x86")]
                asm!(
                    "xchg eax, esi",
                    concat!("test ", $video, ", 1"), "jz 2f", "movsb", "dec ecx", "2:",
                    "shr ecx, 1", "rep movsw", "jnc 3f", "movsb", "3:",
                    "mov esi, eax",
                    inout("eax") from => _, inout("edi") to => _, inout("ecx") len => _,
                    options(nostack),
                );
            }
        }
    };
}

copy!(read, "esi");
copy!(write, "edi");

/// # Safety
/// `len` is 1 to the size of the window, and `to` is writable for it.
#[inline(always)]
pub(super) unsafe fn fill(to: *mut u8, len: usize, value: u8) {
    // SAFETY: the caller answers for `len` bytes, and no more are touched. Rust keeps the
    // direction flag clear.
    unsafe {
        asm!(
            "test edi, 1", "jz 2f", "stosb", "dec ecx", "2:",
            "shr ecx, 1", "rep stosw", "jnc 3f", "stosb", "3:",
            in("ax") u16::from_le_bytes([value; 2]), inout("di") to => _, inout("cx") len => _,
            options(nostack),
        );
    }
}
