//! A disk for QEMU, from a few instructions.

use std::{fs, path::PathBuf};

/// A PC with no KVM, whose guest can end it with a write to port F4h.
pub const PC: &str = "qemu-system-i386 -accel tcg -nic none -device isa-debug-exit,iobase=0xf4";

/// Writes the disk, and gives the QEMU command that boots it on that PC.
pub fn qemu_booting(name: &str, code: &[&[u8]]) -> Vec<String> {
    let mut sector = code.concat();
    sector.resize(510, 0);
    sector.extend([0x55, 0xAA]);
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.img"));
    fs::write(&path, sector).unwrap();
    let drive = format!("format=raw,file={}", path.display().to_string().replace(',', ",,"));
    PC.split(' ').chain(["-drive", &drive]).map(String::from).collect()
}
