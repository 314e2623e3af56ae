//! A linear framebuffer from the Bochs display interface, as QEMU, Bochs and VirtualBox have it.

use super::hardware;
use chips_vga::{
    bus::{Bus, Port},
    units::Size,
};
use core::arch::asm;

const INDEX: Port = Port(0x1CE);
const DATA: Port = Port(0x1CF);

const ID: u16 = 0;
const WIDTH: u16 = 1;
const HEIGHT: u16 = 2;
const BITS: u16 = 3;
const ENABLE: u16 = 4;
const ENABLED_AND_LINEAR: u16 = 0x41;

/// Sets a mode with 32 bits to a pixel, blue first, and returns the address of its memory.
pub fn set_mode(size: Size) -> crate::Result<*mut u8> {
    let mut bus = hardware();
    bus.out16(INDEX, ID);
    let address = framebuffer_address().filter(|_| bus.in16(DATA) & 0xFFF0 == 0xB0C0);
    let address = address.ok_or("the software-rendered card needs a Bochs display on PCI")?;
    for (index, value) in [
        (ENABLE, 0),
        (WIDTH, size.width),
        (HEIGHT, size.height),
        (BITS, 32),
        (ENABLE, ENABLED_AND_LINEAR),
    ] {
        bus.out16(INDEX, index);
        bus.out16(DATA, value);
    }
    Ok(address as *mut u8)
}

/// The first memory range of the VGA on PCI bus 0.
fn framebuffer_address() -> Option<usize> {
    const CLASS: u32 = 0x08;
    const FIRST_RANGE: u32 = 0x10;
    const VGA_CLASS: u32 = 0x0300;
    let device = (0..32).find(|&device| read_pci(device, CLASS) >> 16 == VGA_CLASS)?;
    Some((read_pci(device, FIRST_RANGE) & !0xF) as usize)
}

/// PCI configuration needs ports of 32 bits, which no ISA bus has.
fn read_pci(device: u32, offset: u32) -> u32 {
    let address = 1 << 31 | device << 11 | offset;
    let value;
    // SAFETY: the kernel runs in ring 0, and reading the configuration changes nothing.
    unsafe {
        asm!("out dx, eax", in("dx") 0xCF8_u16, in("eax") address, options(nomem, nostack));
        asm!("in eax, dx", in("dx") 0xCFC_u16, out("eax") value, options(nomem, nostack));
    }
    value
}
