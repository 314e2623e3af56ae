//! The 8042 controller, through which the PS/2 keyboard and mouse send their bytes.

use chips_vga::bus::{Bus, Port};

const DATA: Port = Port(0x60);
/// Reading gives the status, and writing a command.
const CONTROL: Port = Port(0x64);

// Bits of the status.
const OUTPUT_FULL: u8 = 0x01;
const INPUT_FULL: u8 = 0x02;
const FROM_MOUSE: u8 = 0x20;

// Commands of the controller.
const WRITE_SETTINGS: u8 = 0x60;
const ENABLE_MOUSE_PORT: u8 = 0xA8;
const DISABLE_KEYBOARD_PORT: u8 = 0xAD;
const ENABLE_KEYBOARD_PORT: u8 = 0xAE;
const SEND_TO_MOUSE: u8 = 0xD4;

// Bits of its settings. The others are clear while both ports are on.
const KEYBOARD_INTERRUPT: u8 = 0x01;
const MOUSE_INTERRUPT: u8 = 0x02;
const PASSED_SELF_TEST: u8 = 0x04;
const SCAN_CODE_SET_1: u8 = 0x40;

// A command of the mouse, and its answer.
const START_REPORTING: u8 = 0xF4;
const ACKNOWLEDGE: u8 = 0xFA;

/// About a tenth of a second on an ISA bus. So a PC with no mouse or no controller still starts.
const MAX_POLLS: u32 = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Device {
    Keyboard,
    Mouse,
}

/// The device whose byte is waiting, if one is.
pub fn sender(bus: &mut impl Bus) -> Option<Device> {
    let status = bus.in8(CONTROL);
    let device = if status & FROM_MOUSE == 0 { Device::Keyboard } else { Device::Mouse };
    (status & OUTPUT_FULL != 0).then_some(device)
}

/// Takes the byte that is waiting.
pub fn read(bus: &mut impl Bus) -> u8 {
    bus.in8(DATA)
}

/// Has the mouse report its movements. Call it with interrupts off.
pub fn enable_mouse(bus: &mut impl Bus) {
    send(bus, CONTROL, DISABLE_KEYBOARD_PORT);
    send(bus, CONTROL, ENABLE_MOUSE_PORT);
    command(bus, SEND_TO_MOUSE, START_REPORTING);
    // Drops the mouse's answer, and any byte that is in its way.
    for _ in 0..MAX_POLLS {
        if sender(bus).map(|device| (device, read(bus))) == Some((Device::Mouse, ACKNOWLEDGE)) {
            break;
        }
    }
    send(bus, CONTROL, ENABLE_KEYBOARD_PORT);
}

/// Has each byte raise an interrupt: IRQ 1 for the keyboard, and IRQ 12 for the mouse.
pub fn enable_interrupts(bus: &mut impl Bus) {
    let settings = KEYBOARD_INTERRUPT | MOUSE_INTERRUPT | PASSED_SELF_TEST | SCAN_CODE_SET_1;
    command(bus, WRITE_SETTINGS, settings);
}

/// Gives the controller a command that takes a value.
pub fn command(bus: &mut impl Bus, command: u8, value: u8) {
    send(bus, CONTROL, command);
    send(bus, DATA, value);
}

fn send(bus: &mut impl Bus, port: Port, value: u8) {
    if (0..MAX_POLLS).any(|_| bus.in8(CONTROL) & INPUT_FULL == 0) {
        bus.out8(port, value);
    }
}
