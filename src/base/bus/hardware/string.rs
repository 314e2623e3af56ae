//! Bulk copies and fills of video memory with the x86 string instructions.
//!
//! Each moves one byte if the video address is odd, then whole words, then any byte that is left.
//! The default methods of `Bus` make the same accesses in the same order.

use core::arch::asm;

/// Defines a copy. `$video` is the register that points into video memory, which is the side on
/// which words are aligned.
macro_rules! copy {
    ($name:ident, $video:literal) => {
        /// # Safety
        /// `len` must be from 1 to the size of the window. `from` must be readable and `to`
        /// writable for `len` bytes.
        #[inline]
        pub(super) unsafe fn $name(from: *const u8, to: *mut u8, len: usize) {
            // SAFETY: the caller guarantees `len` bytes on both sides, and no more are touched.
            // Rust keeps the direction flag clear.
            unsafe {
                #[cfg(target_arch = "x86_64")]
                asm!(
                    concat!("test ", $video, ", 1"), "jz 2f", "movsb", "dec ecx", "2:",
                    "shr ecx, 1", "rep movsw", "jnc 3f", "movsb", "3:",
                    inout("rsi") from => _, inout("rdi") to => _, inout("rcx") len => _,
                    options(nostack),
                );
                // The compiler reserves ESI, so it cannot be an operand. EAX saves it meanwhile.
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
/// `len` must be from 1 to the size of the window, and `to` must be writable for `len` bytes.
#[inline]
pub(super) unsafe fn fill(to: *mut u8, len: usize, value: u8) {
    // SAFETY: the caller guarantees `len` bytes, and no more are touched. Rust keeps the direction
    // flag clear.
    unsafe {
        asm!(
            "test edi, 1", "jz 2f", "stosb", "dec ecx", "2:",
            "shr ecx, 1", "rep stosw", "jnc 3f", "stosb", "3:",
            in("ax") u16::from_le_bytes([value; 2]), inout("di") to => _, inout("cx") len => _,
            options(nostack),
        );
    }
}
