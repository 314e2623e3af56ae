//! Catches an overflow of the stack, which would otherwise overwrite the kernel and reset the PC.
//!
//! The page below the stack is unmapped, so an overflow is a page fault. The processor has no stack
//! left to report that on, which makes it a double fault. That one gets a stack of its own.

use static_cell::{ConstStaticCell, StaticCell};
use x86_64::{
    PhysAddr, VirtAddr,
    instructions::{tables::load_tss, tlb},
    structures::{
        gdt::{Descriptor, GlobalDescriptorTable},
        paging::{Page, PageSize, PageTable, PageTableFlags, Size2MiB, Size4KiB},
        tss::TaskStateSegment,
    },
};

/// The spare stack's number in the task state segment.
pub const FOR_DOUBLE_FAULT: u16 = 0;
const SPARE_BYTES: usize = 64 * 1024;

// These are in boot.s.
unsafe extern "C" {
    static stack_guard: u8;
    static mut level_2: PageTable;
}

pub fn guard() {
    add_spare_stack();
    unmap_guard_page();
}

pub fn is_guard(address: u64) -> bool {
    guard_page() == Page::containing_address(VirtAddr::new_truncate(address))
}

fn guard_page() -> Page {
    Page::containing_address(VirtAddr::from_ptr(&raw const stack_guard))
}

fn add_spare_stack() {
    static SPARE: ConstStaticCell<[u8; SPARE_BYTES]> = ConstStaticCell::new([0; SPARE_BYTES]);
    static TSS: StaticCell<TaskStateSegment> = StaticCell::new();
    static GDT: StaticCell<GlobalDescriptorTable> = StaticCell::new();

    let mut tss = TaskStateSegment::new();
    let top = VirtAddr::from_ptr(SPARE.take().as_mut_ptr_range().end);
    tss.interrupt_stack_table[usize::from(FOR_DOUBLE_FAULT)] = top;
    let gdt = GDT.init(GlobalDescriptorTable::new());
    // It is first in the table of boot.s too, so CS stays valid.
    gdt.append(Descriptor::kernel_code_segment());
    let selector = gdt.append(Descriptor::tss_segment(TSS.init(tss)));
    gdt.load();
    // SAFETY: the selector is that of a TSS in the table just loaded.
    unsafe { load_tss(selector) };
}

/// Replaces the large page that holds the guard with small ones, and leaves the guard out.
fn unmap_guard_page() {
    static SMALL_PAGES: StaticCell<PageTable> = StaticCell::new();
    let (guard, table) = (guard_page(), SMALL_PAGES.init(PageTable::new()));
    let flags = PageTableFlags::PRESENT | PageTableFlags::WRITABLE;
    // Memory is mapped one to one, so a virtual address is also the physical one.
    let start = PhysAddr::new(guard.start_address().as_u64()).align_down(Size2MiB::SIZE);
    for (entry, index) in table.iter_mut().zip(0u64..) {
        entry.set_addr(start + index * Size4KiB::SIZE, flags);
    }
    table[guard.p1_index()].set_unused();
    let table = PhysAddr::new(VirtAddr::from_ptr(table).as_u64());
    // SAFETY: nothing else refers to `level_2`, and all but the guard stays mapped where it was.
    unsafe { level_2[guard.p2_index()].set_addr(table, flags) };
    tlb::flush_all();
}
