//! The frame of a kernel that is linked and looked at, but never run.
#![no_std]

use core::alloc::{GlobalAlloc, Layout};

/// The allocator of a kernel that must not allocate: a call of it does not link.
pub struct NoHeap;

// SAFETY: nothing defines it, so a kernel that could call it does not link.
unsafe extern "C" {
    safe fn an_allocation_is_reachable() -> !;
}

// SAFETY: it never returns.
unsafe impl GlobalAlloc for NoHeap {
    #[inline]
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        an_allocation_is_reachable()
    }

    #[inline]
    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

/// Makes a kernel of a function. It links only if no path from there leads to a panic or the heap.
#[macro_export]
macro_rules! never_panics {
    ($run:path) => {
        #[cfg(target_os = "none")]
        // SAFETY: only the linker knows this name.
        #[unsafe(no_mangle)]
        extern "C" fn _start() -> ! {
            let _ = $run();
            loop {
                core::hint::spin_loop();
            }
        }

        #[cfg(target_os = "none")]
        #[panic_handler]
        fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
            // SAFETY: nothing defines it, so a kernel that could call it does not link.
            unsafe extern "C" {
                safe fn a_panic_is_reachable(info: *const ()) -> !;
            }
            a_panic_is_reachable(core::ptr::from_ref(info).cast())
        }

        // The feature `ratatui` links `alloc`, which asks for an allocator even if it is not used.
        #[cfg(all(target_os = "none", feature = "toolkit"))]
        #[global_allocator]
        static HEAP: $crate::NoHeap = $crate::NoHeap;

        #[cfg(not(target_os = "none"))]
        fn main() {
            core::hint::black_box($run as *const ());
        }
    };
}

/// Links these functions whole. The compiler can assume nothing about their arguments.
#[macro_export]
macro_rules! keep {
    ($($function:expr),* $(,)?) => {
        $(core::hint::black_box($function as *const ());)*
    };
}
