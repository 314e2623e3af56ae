//! Turns the processor's exceptions into panics, which show on the screen.

use super::{interrupts::Frame, stack};
use x86_64::{registers::control::Cr2, structures::idt::ExceptionVector};

pub fn report(&Frame { vector, error_code, instruction }: &Frame) -> ! {
    // The address of the last page fault.
    let address = Cr2::read_raw();
    match ExceptionVector::try_from(vector as u8) {
        Ok(ExceptionVector::Double) if stack::is_guard(address) => panic!("stack overflow"),
        Ok(ExceptionVector::Page) => {
            panic!("page fault on {address:#x} at {instruction:#x}, code {error_code:#x}")
        }
        Ok(name) => {
            panic!("CPU exception {vector} ({name:?}) at {instruction:#x}, code {error_code:#x}")
        }
        Err(_) => panic!("CPU exception {vector} at {instruction:#x}, code {error_code:#x}"),
    }
}
