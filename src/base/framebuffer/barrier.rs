//! Tells the compiler that something outside the program reads the framebuffer.
//!
//! Volatile stores would do that too, but they cannot be merged into vector stores or a `memcpy`.
//! So drawing uses ordinary stores, and ends with a block of inline assembly that is given the
//! memory's address. The Rust Reference ("Rules for inline assembly") lets such a block read any
//! memory that it can reach, and forbids the compiler to look inside it or to remove it.

/// Makes the compiler emit each earlier store to `rows`, which derive from the pointer `start`.
#[inline]
#[allow(unused_variables, reason = "each target uses one of the two")]
pub(super) fn complete_stores<'a>(start: *const u8, rows: impl Iterator<Item = &'a [u8]>) {
    #[cfg(all(
        not(miri),
        any(
            target_arch = "x86",
            target_arch = "x86_64",
            target_arch = "arm",
            target_arch = "aarch64",
            target_arch = "riscv32",
            target_arch = "riscv64",
            target_arch = "loongarch64",
        )
    ))]
    {
        // SAFETY: the block has no instruction, so it keeps the promise of each option.
        unsafe {
            core::arch::asm!("/* {} */", in(reg) start, options(readonly, nostack, preserves_flags));
        }
        return;
    }

    // Miri runs no assembly, and some processors have none in stable Rust. There, a volatile read
    // of each byte is slow but gives the same guarantee.
    #[allow(unreachable_code, reason = "only for the targets that the list above leaves out")]
    for byte in rows.flatten() {
        // SAFETY: a reference is valid for reads.
        unsafe { core::ptr::read_volatile(byte) };
    }
}
