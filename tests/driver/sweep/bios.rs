//! Puts a card into the state that its own BIOS would leave. It knows the board, and does not use
//! the driver.

use crate::common::{Emulated, write_pair};
use chips_vga::{
    Chip,
    board::{Board, Clocks, Signal, Slot},
    bus::{Bus, Port},
    emu::Quirk,
    mode::{self, Registers},
    units::Hertz,
};

/// The clock that the board's panel asks for, if the chip can drive a panel with it.
pub fn panel_clock(board: &Board) -> Option<Hertz> {
    let (_, outputs) = board.panel?.registers().find(|(index, _)| *index == 0x54)?;
    let select = usize::from(outputs >> 2 & 3);
    let clock = match board.clocks {
        Clocks::Crystals(clocks) => clocks[select],
        Clocks::Multiplexer(clocks) => clocks[select],
        Clocks::ByFeatureControl(clocks) if select == 2 => clocks[0],
        _ => [Some(Clocks::VGA_25_MHZ), Some(Clocks::VGA_28_MHZ), None, None][select],
    };
    clock.filter(|clock| *clock <= Hertz(32_000_000))
}

fn text_mode(card: &Emulated) -> Registers {
    let mut text = match card.board().monitor.signal {
        Signal::TtlMono => mode::ega::TEXT_80X25_MONO.registers,
        Signal::TtlColor => mode::ega::TEXT_80X25_200.registers,
        Signal::TtlEnhanced => mode::ega::TEXT_80X25.registers,
        _ => return mode::TEXT_80X25.registers,
    };
    if !card.chip().is_ega() {
        // A VGA counts three characters fewer, and has more bits of line compare.
        text.crtc[0x00] -= 3;
        text.crtc[0x03] |= 0x80;
        text.crtc[0x09] |= 0x40;
    }
    text
}

/// Writes the registers of setup mode.
fn set_up(card: &mut Emulated, extensions: u8) {
    let on_high = card.variant().quirks.contains(Quirk::SetupOnHigh);
    let (port, enter, leave) = match card.board().slot {
        Slot::MicroChannel if on_high => (0x94, 0xFF, 0xDF),
        Slot::MicroChannel => (0x94, 0xDF, 0xFF),
        _ => (0x46E8, 0x1E, 0x0E),
    };
    if port == 0x94 {
        card.out8(Port(0x3C3), 1);
    }
    for (port, value) in [(port, enter), (0x102, 1), (0x103, extensions), (port, leave)] {
        card.out8(Port(port), value);
    }
}

/// Sets the extension registers, and returns the value for Feature Control.
fn extend(card: &mut Emulated) -> u8 {
    let (chip, board) = (card.chip(), *card.board());
    let multiplexer = matches!(board.clocks, Clocks::Multiplexer(_));
    write_pair(card, 0x3D6, 0x28, 0);
    if chip == Chip::C453 {
        write_pair(card, 0x3D6, 0x25, 0);
        write_pair(card, 0x3D6, 0x05, multiplexer.into());
        let inverted = !card.variant().quirks.contains(Quirk::ClockTableByFeatureControl);
        return u8::from(multiplexer && inverted);
    }
    write_pair(card, 0x3D6, 0x02, 0x01);
    if chip == Chip::C457 {
        write_pair(card, 0x3D6, 0x05, u8::from(multiplexer) << 2);
        let panel = board.panel.filter(|_| panel_clock(&board).is_some());
        for (index, value) in panel.iter().flat_map(|panel| panel.registers()) {
            write_pair(card, 0x3D6, index, value);
        }
    }
    0
}

/// Wakes the card and sets 80x25.
pub fn run(card: &mut Emulated) {
    let (chip, text) = (card.chip(), text_mode(card));
    let crtc = if text.misc & 1 == 1 { 0x3D4 } else { 0x3B4 };
    if !chip.is_ega() {
        set_up(card, 0x80);
    }
    write_pair(card, 0x3C4, 0, 1);
    card.out8(Port(0x3C2), text.misc);
    let feature_control = if chip.has_extension_registers() { extend(card) } else { 0 };
    card.out8(Port(crtc + 6), feature_control);
    if chip.is_ega() {
        card.out8(Port(0x3CC), 0);
        card.out8(Port(0x3CA), 1);
    }
    if chip == Chip::C435 {
        write_pair(card, crtc, 0xFF, 0x40);
        write_pair(card, crtc, 0xF9, 0xBC);
    }
    write_pair(card, crtc, 0x11, 0);
    for (port, values) in
        [(crtc, &text.crtc[..]), (0x3CE, &text.graphics), (0x3C4, &text.sequencer)]
    {
        (0..).zip(values).for_each(|(index, value)| write_pair(card, port, index, *value));
    }
    card.in8(Port(crtc + 6));
    for byte in (0..).zip(text.attribute).flat_map(<[u8; 2]>::from).chain([0x20]) {
        card.out8(Port(0x3C0), byte);
    }
    card.in8(Port(crtc + 6));
    if chip == Chip::C435 {
        // As Phoenix's: the extensions on, and traps for a CGA's programs.
        write_pair(card, crtc, 0x17, text.crtc[0x17] | 0x10);
        card.out8(Port(crtc), 0xF7);
        card.in8(Port(crtc + 1));
        card.out8(Port(crtc), 0xF8);
        card.in8(Port(crtc + 1));
        write_pair(card, crtc, 0xFF, 0xE1);
    } else if !chip.is_ega() {
        set_up(card, 0x00);
    }
}
