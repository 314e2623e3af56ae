//! The interrupt descriptor table (IDT), and the two 8259 interrupt controllers.
//!
//! A handler only updates atomics, and the main loop does the work. So the two share no lock.

use super::{exceptions, input, pc, ps2, stack, timer};
use chips_vga::bus::{Bus, Port};
use core::{arch::global_asm, array};
use pic8259::ChainedPics;
use static_cell::StaticCell;
use x86_64::{
    VirtAddr,
    instructions::{interrupts, tables::lidt},
    structures::{
        DescriptorTablePointer,
        idt::{Entry, ExceptionVector},
    },
};

/// The lines (IRQs) that are on, each with its handler. Add your own devices here.
const HANDLERS: &[(u8, fn())] = &[
    (0, timer::on_interrupt),
    (1, input::on_interrupt),  // the keyboard
    (12, input::on_interrupt), // the mouse
];

/// The vector of IRQ 0. Those below it are the processor's exceptions.
const FIRST_IRQ: u8 = 32;
const VECTORS: usize = FIRST_IRQ as usize + 16;
/// The line of the first controller on which the second one reports.
const CASCADE: u8 = 2;
/// The room that interrupts.s has for each vector's entry.
const STUB_BYTES: usize = 16;

global_asm!(
    include_str!("interrupts.s"),
    vectors = const VECTORS,
    stub_bytes = const STUB_BYTES,
    handle = sym handle,
);

unsafe extern "C" {
    static interrupt_stubs: u8;
}

/// The start of what the processor and interrupts.s have pushed.
#[repr(C)]
pub struct Frame {
    pub vector: u64,
    pub error_code: u64,
    pub instruction: u64,
}

/// Starts the timer, the keyboard and the mouse, and turns interrupts on. Call it once.
pub fn start() {
    stack::guard();
    load_table();
    let lines = HANDLERS.iter().fold(1u16 << CASCADE, |lines, (irq, _)| lines | 1 << irq);
    let [first_mask, second_mask] = (!lines).to_le_bytes();
    // SAFETY: interrupts are still off, and the table has an entry for each line.
    unsafe {
        controllers().initialize();
        controllers().write_masks(first_mask, second_mask);
    }
    timer::start();
    ps2::enable_mouse(&mut pc::bus());
    ps2::enable_interrupts(&mut pc::bus());
    // A byte that came too early has raised no interrupt, and would hold up all later ones.
    input::on_interrupt();
    interrupts::enable();
}

fn load_table() {
    static TABLE: StaticCell<[Entry<()>; VECTORS]> = StaticCell::new();
    let table = TABLE.init(array::from_fn(|vector| {
        let stub = VirtAddr::from_ptr(&raw const interrupt_stubs) + (vector * STUB_BYTES) as u64;
        let mut entry = Entry::missing();
        // SAFETY: interrupts.s has this vector's entry there.
        let options = unsafe { entry.set_handler_addr(stub) };
        if vector == ExceptionVector::Double as usize {
            // SAFETY: `stack::guard` has set up this stack, and nothing else uses it.
            unsafe { options.set_stack_index(stack::FOR_DOUBLE_FAULT) };
        }
        entry
    }));
    let limit = size_of_val(table) as u16 - 1;
    // SAFETY: the table is complete, and stays for good.
    unsafe { lidt(&DescriptorTablePointer { limit, base: VirtAddr::from_ptr(table) }) };
}

/// The value holds only the controllers' ports and vectors, so each caller can have its own.
fn controllers() -> ChainedPics {
    // SAFETY: no exception has these vectors.
    unsafe { ChainedPics::new_contiguous(FIRST_IRQ) }
}

/// Runs for every interrupt and exception, with interrupts off.
extern "C" fn handle(frame: &Frame) {
    let Some(irq) = (frame.vector as u8).checked_sub(FIRST_IRQ) else { exceptions::report(frame) };
    if !is_spurious(irq) {
        HANDLERS.iter().filter(|(line, _)| *line == irq).for_each(|(_, handler)| handler());
        end_interrupt(irq);
    } else if irq >= 8 {
        // To the first controller, the second one's request was real.
        end_interrupt(CASCADE);
    }
}

/// A controller reports its last line if a request went away too soon. That line is then not "in
/// service", and must not be ended.
fn is_spurious(irq: u8) -> bool {
    const READ_IN_SERVICE: u8 = 0x0B;
    const LAST_LINE: u8 = 0x80;
    let controller = match irq {
        7 => Port(0x20),
        15 => Port(0xA0),
        _ => return false,
    };
    pc::bus().out8(controller, READ_IN_SERVICE);
    pc::bus().in8(controller) & LAST_LINE == 0
}

fn end_interrupt(irq: u8) {
    // SAFETY: this line is in service, and its handler has run.
    unsafe { controllers().notify_end_of_interrupt(FIRST_IRQ + irq) };
}
