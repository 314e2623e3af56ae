//! Identifies the running processor, so that a lock can distinguish an interrupt on its holder's
//! processor from another processor. Also implements the locks' timeouts.

use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// The `fn() -> usize` given to [`set_processor_number`], or null.
static NUMBER_FN: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());

/// Sets the function that identifies the running processor. Call it before a second one prints.
///
/// `number` must return a different number on each processor, the same inside and outside
/// interrupts, and must not print. The default depends on the target:
///
/// | Target | A processor is identified by |
/// | --- | --- |
/// | x86_64, bare metal or UEFI | Its APIC ID, from `cpuid`. Under a hypervisor that is slower than your own number |
/// | Other bare metal | Nothing. One processor is assumed, so a second processor's text goes through the queue |
/// | The host | Its thread with the feature `std`, otherwise its stack address |
pub fn set_processor_number(number: fn() -> usize) {
    NUMBER_FN.store(number as *mut (), Relaxed);
}

/// Identifies a processor. Never 0, which a lock uses for "no holder".
#[derive(Clone, Copy)]
pub(super) struct Processor(pub usize);

/// Whether processors are identified by their stack addresses.
const BY_STACK: bool = cfg!(not(any(feature = "std", target_os = "none", target_os = "uefi")));
/// Stack addresses within this distance are assumed to belong to the same thread.
const STACK_BYTES: usize = 64 << 10;

impl Processor {
    pub fn current() -> Self {
        let number_fn = NUMBER_FN.load(Relaxed);
        let number = if number_fn.is_null() {
            default_number()
        } else {
            // SAFETY: only `set_processor_number` stores here, and it stores this type.
            unsafe { core::mem::transmute::<*mut (), fn() -> usize>(number_fn)() }
        };
        Self(number.wrapping_add(1).max(1))
    }

    /// Whether `other` is the same processor, possibly inside an interrupt handler.
    pub fn is(self, other: Self) -> bool {
        let slack = if BY_STACK && NUMBER_FN.load(Relaxed).is_null() { STACK_BYTES } else { 0 };
        other.0.abs_diff(self.0) <= slack
    }
}

#[cfg(feature = "std")]
fn default_number() -> usize {
    std::thread_local!(static MARKER: u8 = const { 0 });
    MARKER.with(|marker| ptr::from_ref(marker).addr())
}

#[cfg(not(feature = "std"))]
fn default_number() -> usize {
    if BY_STACK {
        let on_the_stack = 0_u8;
        return ptr::from_ref(core::hint::black_box(&on_the_stack)).addr();
    }
    #[cfg(target_arch = "x86_64")]
    #[allow(unused_unsafe, reason = "newer compilers know this to be safe")]
    // SAFETY: every x86_64 processor has `cpuid` and its leaf 1, whose EBX has the APIC ID on top.
    return (unsafe { core::arch::x86_64::__cpuid(1) }.ebx >> 24) as usize;
    #[cfg(not(target_arch = "x86_64"))]
    0
}

/// How long to wait for a processor that makes no progress, in units of about 250 ms. Without `std`
/// there is no clock, so the real time can be four times longer or shorter.
#[derive(Clone, Copy)]
pub(super) struct Timeout(pub u8);

/// A running timeout.
pub(super) struct Wait {
    #[cfg(feature = "std")]
    end: std::time::Instant,
    #[cfg(not(feature = "std"))]
    pauses_left: u32,
}

#[cfg(feature = "std")]
impl Wait {
    pub fn new(Timeout(units): Timeout) -> Self {
        // Under Miri the lock's holder runs a thousand times slower.
        let unit = std::time::Duration::from_millis(if cfg!(miri) { 250_000 } else { 250 });
        Self { end: std::time::Instant::now() + unit * units.into() }
    }

    /// Pauses, and returns whether there is time left.
    pub fn pause(&mut self) -> bool {
        std::thread::sleep(std::time::Duration::from_micros(20));
        std::time::Instant::now() < self.end
    }
}

#[cfg(not(feature = "std"))]
impl Wait {
    pub fn new(Timeout(units): Timeout) -> Self {
        const PAUSES_PER_UNIT: u32 = 1 << 23;
        Self { pauses_left: u32::from(units) * PAUSES_PER_UNIT }
    }

    /// Pauses, and returns whether there is time left.
    pub fn pause(&mut self) -> bool {
        super::sync::spin_loop();
        self.pauses_left = self.pauses_left.saturating_sub(1);
        self.pauses_left > 0
    }
}
