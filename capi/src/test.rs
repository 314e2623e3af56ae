//! Host tests: the kernel's calls reach an emulated card in strict mode, as if it were in the PC.
#![cfg(not(any(target_os = "none", target_family = "wasm")))]

use crate::emulator::{Backend, Machine, cvga_emulator};
use crate::object::{self, with};
use crate::pointers::{self, array_mut};
use crate::status::{Result, call, cvga_status, cvga_status::*};
use chips_vga::bus::{Address, Bus, Port, forward_bus};
use chips_vga::{strict::Strict, testing, units::Micros};
use core::{cell::Cell, ffi::c_char, ptr};
use std::{boxed::Box, format, string::String};

pub struct Test {
    pub strict: Strict<&'static mut [u8]>,
    has_accesses: bool,
}

impl Test {
    pub fn bus(&mut self) -> &mut (dyn Bus + 'static) {
        self.has_accesses = true;
        &mut self.strict
    }

    /// A line for each finding and, if there are any, for each note of the diagnosis.
    fn report(&mut self) -> String {
        let mut report = String::new();
        for mut finding in self.strict.finish() {
            // It would name this library's source, not the C program's.
            finding.caller = None;
            report += &format!("{finding}\n");
        }
        if !report.is_empty() {
            report.extend(self.strict.diagnosis().notes.iter().map(|it| format!("note: {it}\n")));
        }
        report
    }
}

std::thread_local! {
    /// The card that the driver reaches on this thread, or null.
    static INSTALLED: Cell<*mut cvga_emulator> = const { Cell::new(ptr::null_mut()) };
}

/// Stands in for the PC's ports and memory.
pub struct TestBus;

impl Bus for TestBus {
    forward_bus!(|_, call| on_installed_card(|bus| call(bus)));
}

fn on_installed_card<T>(mut access: impl FnMut(&mut (dyn Bus + 'static)) -> T) -> T {
    // SAFETY: the pointer is null or has passed `cvga_test_begin`, whose comment says how long the
    // `cvga_emulator` must last.
    let result =
        unsafe { object::borrow(INSTALLED.get(), |machine| Ok(machine.access(&mut access))) };
    result.unwrap_or_else(|_| access(&mut EmptySlot))
}

/// Disconnects this card from the driver, if it is the installed one.
pub fn uninstall(emulator: *mut cvga_emulator) {
    if INSTALLED.get() == emulator {
        INSTALLED.set(ptr::null_mut());
    }
}

struct EmptySlot;

impl Bus for EmptySlot {
    fn in8(&mut self, _: Port) -> u8 {
        0xFF
    }

    fn out8(&mut self, _: Port, _: u8) {}

    fn read8(&mut self, _: Address) -> u8 {
        0xFF
    }

    fn write8(&mut self, _: Address, _: u8) {}

    fn delay(&mut self, _: Micros) {}

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }
}

/// Moves the card into or out of its `Strict`.
///
/// # Safety
/// `emulator` must keep the header's rules.
unsafe fn change_backend(
    emulator: *mut cvga_emulator,
    change: impl FnOnce(Backend) -> Backend,
) -> Result {
    // SAFETY: the caller has promised it.
    unsafe {
        let Machine { backend, watcher } = object::take(emulator)?;
        object::create(emulator, || Machine { backend: change(backend), watcher })
    }
}

/// Copies as many whole characters as fit, and ends them with a zero byte. `buffer` is not empty.
fn copy_c_string(text: &str, buffer: &mut [u8]) {
    let fits = |len: &usize| text.is_char_boundary(*len);
    let len = (0..buffer.len().min(text.len() + 1)).rfind(fits).unwrap_or(0);
    buffer[..len].copy_from_slice(&text.as_bytes()[..len]);
    buffer[len] = 0;
}

/// Makes this the card that the driver's calls reach on this thread. `cvga_card_detect` then finds
/// it, whatever `window` is. Only the host's library has the `cvga_test_` calls.
///
/// Strict mode then checks each access, your own through `cvga_emulator_out` and the like included,
/// for what would fail or do harm on a real card. End the test or release the card, on this thread,
/// before you free the `cvga_emulator`. Initialising it again ends the test too, but leaks memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_test_begin(emulator: *mut cvga_emulator) -> cvga_status {
    // SAFETY: the header's rules.
    call(|| unsafe {
        object::borrow(emulator, |machine| match machine.backend {
            Backend::Plain(_) => Ok(()),
            Backend::Test(_) => Err(CVGA_ERROR_BUSY),
        })?;
        change_backend(emulator, |backend| match backend {
            Backend::Plain(card) => {
                Backend::Test(Box::new(Test { strict: Strict::new(card), has_accesses: false }))
            }
            test @ Backend::Test(_) => test,
        })?;
        INSTALLED.set(emulator);
        Ok(())
    })
}

/// Gives the characters of a text screen as a UTF-8 string, without the spaces at the end of each
/// row and the blank rows at the bottom. 32 KiB hold any built-in mode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_test_get_text(
    emulator: *mut cvga_emulator,
    text: *mut c_char,
    size: usize,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            let buffer = array_mut(text.cast(), size)?;
            let text = testing::screen_text(machine.card()).ok_or(CVGA_ERROR_WRONG_MODE)?;
            if text.len() >= size {
                return Err(CVGA_ERROR_SHORT_BUFFER);
            }
            copy_c_string(&text, buffer);
            Ok(())
        })
    }
}

/// Ends the test, and disconnects the card from the driver. If strict mode found anything, the result is
/// CVGA_ERROR_FINDINGS, and the string `report` gets as much as fits of a line for each finding.
/// A test that made no access ends with CVGA_ERROR_NO_ACCESSES.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_test_end(
    emulator: *mut cvga_emulator,
    report: *mut c_char,
    size: usize,
) -> cvga_status {
    // SAFETY: the header's rules.
    call(|| unsafe {
        pointers::check(report, size)?;
        let buffer = array_mut(report.cast(), size)?;
        let (report, has_accesses) = object::borrow(emulator, |it| match &mut it.backend {
            Backend::Test(_) if buffer.is_empty() => Err(CVGA_ERROR_SHORT_BUFFER),
            Backend::Test(test) => Ok((test.report(), test.has_accesses)),
            Backend::Plain(_) => Err(CVGA_ERROR_NO_TEST),
        })?;
        uninstall(emulator);
        change_backend(emulator, |backend| match backend {
            Backend::Test(test) => Backend::Plain(test.strict.release()),
            plain @ Backend::Plain(_) => plain,
        })?;
        copy_c_string(&report, buffer);
        match (has_accesses, report.is_empty()) {
            (false, _) => Err(CVGA_ERROR_NO_ACCESSES),
            (true, false) => Err(CVGA_ERROR_FINDINGS),
            (true, true) => Ok(()),
        }
    })
}
