//! The frame of a kernel that is linked and looked at, but never run.
#![no_std]

/// Makes a kernel of a function. It links only if no path from there leads to a panic.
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
