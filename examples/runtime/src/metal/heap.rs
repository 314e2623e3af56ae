//! The heap: extended memory if there is more of that, else what is left of the 640 KiB.

use super::{hardware, ps2};
use chips_vga::bus::{Bus, Port};
use core::{
    alloc::{GlobalAlloc, Layout},
    cell::RefCell,
    ops::Range,
    ptr::{self, NonNull},
};
use linked_list_allocator::Heap;

// SAFETY: the start-up code defines these, and has filled them in before Rust runs.
unsafe extern "C" {
    safe static CONVENTIONAL_KIB: u32;
    safe static EXTENDED_KIB: u32;
    safe static __bss_end: u8;
}

const EXTENDED_START: usize = 0x10_0000;
/// Some PCs have a hole for ISA cards from 15 MiB on.
const EXTENDED_MAX_KIB: u32 = 14 * 1024;

struct Allocator(RefCell<Heap>);

// SAFETY: one processor runs, with interrupts off.
unsafe impl Sync for Allocator {}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator(RefCell::new(Heap::empty()));

// SAFETY: `Heap` hands out each part of `free_memory` to one owner at a time.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let mut heap = self.0.borrow_mut();
        if heap.size() == 0 {
            let memory = free_memory();
            // SAFETY: this is RAM that nothing else uses, and the heap is still empty.
            unsafe { heap.init(memory.start as *mut u8, memory.len()) };
        }
        heap.allocate_first_fit(layout).map_or(ptr::null_mut(), NonNull::as_ptr)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller got `block` from `alloc` with this layout.
        unsafe { self.0.borrow_mut().deallocate(NonNull::new_unchecked(block), layout) }
    }
}

fn free_memory() -> Range<usize> {
    let low = (&raw const __bss_end).addr()..CONVENTIONAL_KIB as usize * 1024;
    let high = EXTENDED_START..EXTENDED_START + EXTENDED_KIB.min(EXTENDED_MAX_KIB) as usize * 1024;
    if high.len() > low.len() && open_a20_gate() { high } else { low }
}

/// Stops addresses from wrapping at 1 MiB: by the keyboard controller, or else as a PS/2 does.
fn open_a20_gate() -> bool {
    const WRITE_OUTPUT_PORT: u8 = 0xD1;
    const A20_ON: u8 = 0xDF;
    const SYSTEM_CONTROL: Port = Port(0x92);
    const POLLS: u32 = 100_000;

    if a20_is_open() {
        return true;
    }
    let mut bus = hardware();
    ps2::command(&mut bus, WRITE_OUTPUT_PORT, A20_ON);
    if (0..POLLS).any(|_| a20_is_open()) {
        return true;
    }
    // Bit 1 is the gate. Bit 0 would reset the processor.
    let control = bus.in8(SYSTEM_CONTROL);
    bus.out8(SYSTEM_CONTROL, (control | 0x02) & !0x01);
    a20_is_open()
}

fn a20_is_open() -> bool {
    let low = 0x7000 as *mut u32;
    let high = low.wrapping_byte_add(EXTENDED_START);
    // SAFETY: both are RAM that is not in use: one lies below the kernel, one in the empty heap.
    unsafe {
        low.write_volatile(0);
        high.write_volatile(1);
        low.read_volatile() == 0
    }
}
