//! A disk for QEMU, from a few instructions.

use std::{fs, path::PathBuf};

/// Writes the disk, and gives the QEMU command that boots it with no KVM. The guest can end QEMU
/// with a write to port F4h.
pub fn qemu_booting(name: &str, code: &[&[u8]]) -> Vec<String> {
    let mut sector = code.concat();
    sector.resize(510, 0);
    sector.extend([0x55, 0xAA]);
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.img"));
    fs::write(&path, sector).unwrap();
    let drive = format!("format=raw,file={}", path.display().to_string().replace(',', ",,"));
    let words = "qemu-system-i386 -accel tcg -nic none -device isa-debug-exit,iobase=0xf4 -drive";
    words.split(' ').map(String::from).chain([drive]).collect()
}
