//! Guests for QEMU that are too long to write out by hand, or that tests and benchmarks share.
#![allow(dead_code, reason = "each binary uses a part")]

use super::boot_sector::PC;
use chips_vga::{
    bus::{Address, Bus, Port},
    emu::Emulator,
    units::Micros,
};
use std::{fs, path::PathBuf};

/// Where QEMU loads a [`Kernel`].
const LOAD_ADDRESS: u32 = 1 << 20;

/// A 32-bit kernel of straight code. As a `Bus`, it gains the instructions for each access, and
/// carries the access out on `model`.
pub struct Kernel {
    code: Vec<u8>,
    /// The card as the kernel should leave it.
    pub model: Emulator<Vec<u8>>,
}

impl Kernel {
    pub fn new(model: Emulator<Vec<u8>>) -> Self {
        Self { code: vec![0xFC], model } // cld
    }

    pub fn emit(&mut self, bytes: &[u8]) -> &mut Self {
        self.code.extend(bytes);
        self
    }

    /// Continues with the code of `other`, which started from the same card.
    pub fn append(&mut self, other: Self) {
        self.emit(&other.code).model = other.model;
    }

    /// An instruction that ends in a 32-bit operand.
    pub fn emit_with(&mut self, opcode: &[u8], operand: u32) -> &mut Self {
        self.emit(opcode).emit(&operand.to_le_bytes())
    }

    /// The place of the next instruction, for [`jump`](Self::jump).
    pub fn here(&self) -> usize {
        self.code.len()
    }

    /// A jump back to `place`.
    pub fn jump(&mut self, opcode: &[u8], place: usize) -> &mut Self {
        self.emit_with(opcode, place.wrapping_sub(self.here() + opcode.len() + 4) as u32)
    }

    /// `mov edx, port; mov eax, value`, and then the instruction.
    pub fn port(&mut self, port: u16, value: u32, instruction: &[u8]) -> &mut Self {
        self.emit_with(&[0xBA], port.into()).emit_with(&[0xB8], value).emit(instruction)
    }

    /// `mov edi, to; mov ecx, count`, and then the string instruction with `rep`.
    pub fn repeat(&mut self, to: Address, count: u32, instruction: u8) -> &mut Self {
        self.emit_with(&[0xBF], to.0).emit_with(&[0xB9], count).emit(&[0xF3, instruction])
    }

    /// Copies within video memory, with `rep movsb`.
    pub fn copy(&mut self, from: Address, to: Address, len: u32) {
        self.emit_with(&[0xBE], from.0).repeat(to, len, 0xA4);
        for offset in 0..len {
            let byte = self.model.read8(from.offset(offset));
            self.model.write8(to.offset(offset), byte);
        }
    }

    /// Writes the kernel, and gives the QEMU command that boots it. At its end, the kernel ends QEMU
    /// with the status `2 * AL + 1`.
    pub fn command(&self, name: &str) -> Vec<String> {
        // A Multiboot header that gives the addresses itself.
        let (magic, flags, at) = (0x1BAD_B002_u32, 1 << 16, LOAD_ADDRESS);
        let header = [magic, flags, (magic + flags).wrapping_neg(), at, at, 0, 0, at + 32];
        let header = header.map(u32::to_le_bytes);
        let end = [0xE6, 0xF4, 0xF4]; // out F4h, al; hlt
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.kernel"));
        fs::write(&path, [header.as_flattened(), &self.code, &end].concat()).unwrap();
        PC.split(' ').chain(["-kernel", path.to_str().unwrap()]).map(String::from).collect()
    }
}

impl Bus for Kernel {
    fn in8(&mut self, port: Port) -> u8 {
        self.port(port.0, 0, &[0xEC]).model.in8(port)
    }

    fn in16(&mut self, port: Port) -> u16 {
        self.port(port.0, 0, &[0x66, 0xED]).model.in16(port)
    }

    fn out8(&mut self, port: Port, value: u8) {
        self.port(port.0, value.into(), &[0xEE]).model.out8(port, value);
    }

    fn out16(&mut self, port: Port, value: u16) {
        self.port(port.0, value.into(), &[0x66, 0xEF]).model.out16(port, value);
    }

    fn read8(&mut self, at: Address) -> u8 {
        self.emit_with(&[0xA0], at.0).model.read8(at)
    }

    fn read16(&mut self, at: Address) -> u16 {
        self.emit_with(&[0x66, 0xA1], at.0).model.read16(at)
    }

    fn write8(&mut self, at: Address, value: u8) {
        self.emit_with(&[0xC6, 0x05], at.0).emit(&[value]).model.write8(at, value);
    }

    fn write16(&mut self, at: Address, value: u16) {
        self.emit_with(&[0x66, 0xC7, 0x05], at.0).emit(&value.to_le_bytes());
        self.model.write16(at, value);
    }

    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.emit(&[0xB0, value]).repeat(at, len, 0xAA); // mov al, value; rep stosb
        (0..len).for_each(|offset| self.model.write8(at.offset(offset), value));
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        self.model.delay(time);
    }
}

/// A boot sector for mode 3 that halts between vertical interrupts, and ends QEMU at the last of
/// `count`. At each, it writes the 24 bits of the ACPI timer to port E9h.
pub fn interrupt_counter(count: u8) -> Vec<u8> {
    let handler: [&[u8]; 10] = [
        &[0xBA, 0x08, 0x06, 0x66, 0xED],       // mov dx, 608h; in eax, dx
        &[0xE6, 0xE9, 0x66, 0xC1, 0xE8, 0x08], // out E9h, al; shr eax, 8
        &[0xE6, 0xE9, 0x88, 0xE0, 0xE6, 0xE9], // out E9h, al; mov al, ah; out E9h, al
        &[0xFE, 0xC9, 0x75, 0x04],             // dec cl; jnz rearm
        &[0xB0, 0x00, 0xE6, 0xF4],             // mov al, 0; out F4h, al
        &[0xBA, 0xD4, 0x03],                   // rearm: mov dx, 3D4h
        &[0xB8, 0x11, 0x8E, 0xEF],             // CR11 = 8Eh, which clears the interrupt
        &[0xB4, 0x9E, 0xEF],                   // CR11 = 9Eh, which arms it
        &[0xB0, 0x20, 0xE6, 0xA0, 0xE6, 0x20], // end of interrupt, to both 8259s
        &[0xCF],                               // iret
    ];
    let handler = handler.concat();
    let code: [&[u8]; 7] = [
        &[0xEB, handler.len() as u8], // jmp past the handler
        &handler,
        &[0x66, 0xC7, 0x06, 0xC4, 0x01, 0x02, 0x7C, 0, 0], // vector 71h = 0:7C02h
        &[0xFA, 0xB1, count],                              // cli; mov cl, count
        &[0xE4, 0xA1, 0x24, 0xFD, 0xE6, 0xA1],             // unmask IRQ 9
        &[0xBA, 0xD4, 0x03, 0xB8, 0x11, 0x9E, 0xEF],       // CR11 = 9Eh
        &[0xFB, 0xF4, 0xEB, 0xFC],                         // again: sti; hlt; jmp again
    ];
    code.concat()
}
