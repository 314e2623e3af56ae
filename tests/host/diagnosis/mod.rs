//! Why a picture is wrong: the summary, the notes, and the findings that go with them.

mod bios;
mod mistakes;
mod planes;
mod right;
mod slips;
mod text;
mod timing;

use crate::{
    common::{Emulated as Emulator, card},
    play,
};
use chips_vga::{
    bus::{Address, Bus, Port},
    mode::{Mode, Registers},
};

/// Each standard register's name and value, in the order of a mode set.
fn named(registers: &Registers) -> Vec<(String, u8)> {
    let bank = |name: &str, values: &[u8]| -> Vec<_> {
        (0..).zip(values).map(|(index, value)| (format!("{name}{index:02X}"), *value)).collect()
    };
    let Registers { misc, sequencer, crtc, graphics, attribute } = registers;
    let banks =
        [bank("SR", sequencer), bank("CR", crtc), bank("GR", graphics), bank("AR", attribute)];
    [("MSR".to_owned(), *misc)].into_iter().chain(banks.into_iter().flatten()).collect()
}

/// A mode set as kernels write it: a table of registers and nothing else. One may be left out.
fn write_table(bus: &mut impl Bus, registers: &Registers, left_out: &str, is_ega: bool) {
    let crtc = Port(if registers.misc & 1 == 0 { 0x3B4 } else { 0x3D4 });
    bus.out16(Port(0x3C4), 0x0100);
    for (name, value) in named(registers) {
        let index = u8::from_str_radix(&name[2..], 16).unwrap_or(0);
        if name == "CR00" {
            bus.out16(Port(0x3C4), 0x0300);
            bus.out16(crtc, u16::from_le_bytes([0x11, registers.crtc[0x11] & 0x7F]));
        }
        match &name[..2] {
            _ if name == left_out && name != "CR11" || name == "SR00" => {}
            "AR" if is_ega && index == 0x14 => {}
            "MS" => bus.out8(Port(0x3C2), value),
            "SR" => bus.out16(Port(0x3C4), u16::from_le_bytes([index, value])),
            "CR" => bus.out16(crtc, u16::from_le_bytes([index, value])),
            "GR" => bus.out16(Port(0x3CE), u16::from_le_bytes([index, value])),
            _ => {
                bus.in8(Port(crtc.0 + 6));
                bus.out8(Port(0x3C0), index);
                bus.out8(Port(0x3C0), value);
            }
        }
    }
    bus.out8(Port(0x3C0), 0x20);
    bus.in8(Port(crtc.0 + 6));
}

fn load_dac(bus: &mut impl Bus, mode: &Mode) {
    bus.out8(Port(0x3C8), 0);
    let colors = (0..mode.palette.entries()).map(|entry| mode.palette.color(entry as u8));
    colors.flat_map(|color| color.channels()).for_each(|level| bus.out8(Port(0x3C9), level));
}

const OPEN_FONT: &str = "outw 3c4 0402; outw 3c4 0604; outw 3ce 0005; outw 3ce 0406";
const CLOSE_FONT: &str = "outw 3c4 0302; outw 3c4 0204; outw 3ce 1005; outw 3ce 0e06";

/// The glyphs of a mode's font, each padded to `step` bytes.
fn glyphs(mode: &Mode, step: usize) -> Vec<u8> {
    let mut card = card(chips_vga::Chip::Vga);
    card.set_mode(&chips_vga::mode::TEXT_80X25).unwrap();
    card.load_font(chips_vga::card::FontSlot::FIRST, mode.font, 0).unwrap();
    let plane: Vec<u8> = card.bus().plane(2).take(256 * 32).collect();
    plane.chunks(32).flat_map(|glyph| &glyph[..step]).copied().collect()
}

fn print(bus: &mut impl Bus, text: &str, attribute: u8) {
    let cells: Vec<u8> = text.bytes().flat_map(|code| [code, attribute]).collect();
    bus.write_bytes(Address::COLOR, &cells);
}
