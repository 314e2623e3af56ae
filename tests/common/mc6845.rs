//! The modes of the CGA, the MDA and the Hercules card, as their manuals give the 6845's R0 to R11.
//! The text modes have no cursor.

pub const CGA_80: [u8; 12] = [0x71, 0x50, 0x5A, 0x0A, 0x1F, 6, 0x19, 0x1C, 2, 7, 0x20, 7];
pub const CGA_40: [u8; 12] = [0x38, 0x28, 0x2D, 0x0A, 0x1F, 6, 0x19, 0x1C, 2, 7, 0x20, 7];
pub const CGA_GRAPHICS: [u8; 12] = [0x38, 0x28, 0x2D, 0x0A, 0x7F, 6, 0x64, 0x70, 2, 1, 6, 7];
pub const MDA_TEXT: [u8; 12] = [0x61, 0x50, 0x52, 0x0F, 0x19, 6, 0x19, 0x19, 2, 0x0D, 0x20, 0x0C];
pub const HERCULES_GRAPHICS: [u8; 12] = [0x35, 0x2D, 0x2E, 0x07, 0x5B, 2, 0x57, 0x57, 2, 3, 0, 0];

/// The ports and bytes with which a BIOS sets a mode: video off, the 6845, then video on. `ports` is
/// 3B0h or 3D0h.
pub fn mode_set(ports: u16, control: u8, registers: &[u8]) -> Vec<(u16, u8)> {
    let mut writes = vec![(ports + 8, control & !0x08)];
    for (index, &value) in (0..).zip(registers) {
        writes.extend([(ports + 4, index), (ports + 5, value)]);
    }
    writes.push((ports + 8, control));
    writes
}
