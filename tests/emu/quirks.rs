//! Each quirk, off and on, on each chip that can have it.

use crate::{colors, rig::*};
use chips_vga::{
    Chip,
    board::{Clocks, Monitor, Slot},
    bus::{Address, Bus},
    emu::{Bank, Level, Quirk, Register, Variant},
};

/// What a card shows, without and with the quirk.
type Case = (fn(&mut Card) -> u32, [u32; 2]);

const VGA_25: u32 = 25_175_000;

fn case(quirk: Quirk) -> Case {
    match quirk {
        Quirk::NoLatchReadBack => (latch_read_back, [0x5A, 0]),
        Quirk::Chain4Rotated => (|card| offset(card, &PACKED, 0xA_C004), [0xC004, 0xC007]),
        Quirk::VerticalTotalPlusOne => (ega_lines, [366, 365]),
        Quirk::CursorEndsLater => (cursor_lines, [0b0110, 0b1110]),
        Quirk::DisplayEnableHigh => (|card| status_when(card, false) & 1, [0, 1]),
        Quirk::VsyncStatusOnZero => (|card| status_when(card, true) >> 7, [0, 1]),
        Quirk::HalfStepNotInByteMode => (second_row, [81, 80]),
        Quirk::SetupOnHigh => (|card| id_after(card, &[(0x3C3, 1), (0x94, 0xFF)]), [0xFF, 0xA5]),
        Quirk::SetupNeedsEnable => (|card| id_after(card, &[(0x46E8, 0x10)]), [0xA5, 0xFF]),
        Quirk::TrapsOnWritesOnly => (trap_on_read, [0x04, 0]),
        Quirk::SelectsFloatHigh => (|card| clock(card, &[], 1), [VGA_25, 40_000_000]),
        Quirk::QuadModeWraps => (first_pixel_past_a_page, [2, 1]),
        Quirk::ClockTableByFeatureControl => {
            (|card| clock(card, &[(5, 1)], 1), [VGA_25, 50_350_000])
        }
        Quirk::ExpansionLowBitFirst => (|card| expanded(card, 0, 0x88), [0x0000_0007, 0x0700_0000]),
        Quirk::ExpansionLowNibbleFirst => (|card| expanded(card, 0, 0xF0), [0x0707_0707, 0]),
        Quirk::ExpansionByOffset => (|card| expanded(card, 2, 0xFF), [0x0707_0707, 0]),
        Quirk::WriteMaskProtects => (masked, [0x0F, 0xF0]),
        Quirk::ReadModifyWriteBytesOnly => (wide_read_modify_write, [0x0F0F, 0xF0F0]),
        Quirk::EightBitPathHalved => (second_dot_of_bytes, [2, 1]),
        Quirk::InterlaceCountsFrames => (interlaced_lines, [960, 480]),
        Quirk::HighMapFromBase => (high_map, [0x400, 0x8400]),
        Quirk::BlankPinSwapped => (blank_pin_in_the_picture, [1, 0]),
        Quirk::BlankLinesAsWritten => (|card| panel_row_of_line_16(card, &TEXT, 0x02, 0), [19, 18]),
        Quirk::PeriodPlusOne => (|card| panel_row_of_line_16(card, &TEXT, 0x10, 0x13), [21, 20]),
        Quirk::SplitStartsAtOnce => (lines_of_first_split_row, [2, 1]),
        Quirk::TagsReversed => (tags, [0x0402, 0x0840]),
        Quirk::BlinkInverts => (phases_of_colour_1, [0x99, 0x19]),
        Quirk::TextKeeps16Colors => (third_dot_of_joined_text, [0x21, 0x02]),
        Quirk::NibblesStayApart => (second_dot_of_unheld_bytes, [0x23, 0x02]),
        Quirk::ProtectBitWritable => (protect_bit_under_group_4, [1, 0]),
        Quirk::NoMonitorSwitches => (|card| card.switches().into(), [0b1001, 0b1111]),
        _ => panic!("{quirk} has no case"),
    }
}

#[test]
fn each_quirk_changes_what_it_says() {
    for &chip in Chip::ALL {
        for &quirk in Quirk::of(chip) {
            let (observe, expected) = case(quirk);
            let seen = [Variant::default(), Variant::default().with_quirk(quirk)].map(|variant| {
                observe(&mut special(chip, variant, |board| match quirk {
                    Quirk::SetupOnHigh => board.slot = Slot::MicroChannel,
                    Quirk::SelectsFloatHigh => board.clocks = Clocks::MULTIPLEXER_OF_4,
                    Quirk::NoMonitorSwitches => *board = board.with_ttl_monitor(Monitor::ENHANCED),
                    _ => {}
                }))
            });
            assert_eq!(seen, expected, "{quirk} on the {chip}");
        }
    }
}

fn xrs(card: &mut Card, values: &[(u8, u8)]) {
    values.iter().for_each(|&(index, value)| card.xr(index, value));
}

fn protect_bit_under_group_4(card: &mut Card) -> u32 {
    card.load(&PLANAR);
    card.cr(0x11, 0x80);
    card.xr(0x15, 0x08);
    card.cr(0x11, 0);
    (card.inp(0x3D5) >> 7).into()
}

fn phases_of_colour_1(card: &mut Card) -> u32 {
    card.load(if card.chip().is_ega() { &EGA_350 } else { &PLANAR });
    let [on, off] = colors::blink_phases(card);
    (on[1] << 4 | off[1]).into()
}

fn third_dot_of_joined_text(card: &mut Card) -> u32 {
    colors::load_joined_text(card);
    numbers::<1>(&card.frame(), 2, 0)[0].into()
}

fn second_dot_of_unheld_bytes(card: &mut Card) -> u32 {
    card.load(&PACKED);
    card.put(0xA_0000, &[0x12, 0x34]);
    card.ar(0x10, 0x01);
    numbers::<1>(&card.frame(), 1, 0)[0].into()
}

fn latch_read_back(card: &mut Card) -> u32 {
    card.load(&PLANAR);
    card.put(0xA_0000, &[0x5A]);
    card.get(0xA_0000);
    card.out(0x3D4, 0x22);
    card.inp(0x3D5).into()
}

fn offset(card: &mut Card, settings: &Settings, address: u32) -> u32 {
    card.load(settings);
    card.locate(Address(address)).unwrap().offset
}

fn ega_lines(card: &mut Card) -> u32 {
    card.load(&EGA_350);
    card.timing().vertical.total.into()
}

fn cursor_lines(card: &mut Card) -> u32 {
    card.load(&TEXT);
    card.put(0xB_8000, &[0, 0x07]);
    card.cr(0x0A, 1);
    card.cr(0x0B, 2);
    let frame = card.frame();
    (0..16).map(|y| u32::from(numbers(&frame, 0, y) == [7]) << y).sum()
}

/// Input Status 1 during vertical sync, or else in the picture.
fn status_when(card: &mut Card, in_sync: bool) -> u32 {
    card.load(&PLANAR);
    card.finish_frame();
    if in_sync {
        card.wait(8, 8);
    }
    card.inp(0x3DA).into()
}

/// The offset that the second line starts at.
fn second_row(card: &mut Card) -> u32 {
    card.load(&PLANAR);
    card.xr(0x0D, 1);
    card.put(0xA_0050, &[0x80, 0x40]);
    80 + u32::from(numbers(&card.frame(), 0, 1) == [0, 15])
}

fn id_after(card: &mut Card, writes: &[(u16, u8)]) -> u32 {
    card.power_on();
    writes.iter().for_each(|&(port, value)| card.out(port, value));
    card.inp(0x104).into()
}

fn trap_on_read(card: &mut Card) -> u32 {
    card.xr(0x16, 0x04);
    card.inp(0x3CC);
    card.peek(Register::Indexed(Bank::Xr, 0x17)).unwrap().into()
}

fn clock(card: &mut Card, values: &[(u8, u8)], feature: u8) -> u32 {
    card.load(&PLANAR);
    xrs(card, values);
    card.out(0x3DA, feature);
    card.timing().dot_clock.0
}

fn first_pixel_past_a_page(card: &mut Card) -> u32 {
    card.load(&PACKED);
    card.xr(0x04, 0x04);
    for page in [0, 1] {
        card.xr(0x0B, page);
        card.put(0xA_0000, &[page + 1]);
    }
    card.cr(0x0C, 0x40);
    numbers::<1>(&card.frame(), 0, 0)[0].into()
}

/// The first four pixels, after a write that is expanded to colour 7.
fn expanded(card: &mut Card, address: u32, bits: u8) -> u32 {
    card.load(&PACKED);
    xrs(card, &[(0x0B, 0x05), (0x45, 7), (0x02, 0x02)]);
    card.put(0xA_0000 + address, &[bits]);
    u32::from_le_bytes(*card.memory().first_chunk().unwrap())
}

fn masked(card: &mut Card) -> u32 {
    card.load(&PLANAR);
    xrs(card, &[(0x24, 0x0F), (0x23, 0x01)]);
    card.put(0xA_0000, &[0xFF]);
    card.memory()[0].into()
}

fn wide_read_modify_write(card: &mut Card) -> u32 {
    card.load(&PLANAR);
    card.put(0xA_0000, &[0xFF; 2]);
    card.gr(3, 0x18);
    card.xr(0x23, 0x08);
    card.write16(Address(0xA_0000), 0xF0F0);
    u16::from_le_bytes([card.memory()[0], card.memory()[4]]).into()
}

fn second_dot_of_bytes(card: &mut Card) -> u32 {
    card.load(&PACKED);
    card.xr(0x28, 0x10);
    card.put(0xA_0000, &[1, 2]);
    numbers::<1>(&card.frame(), 1, 0)[0].into()
}

fn interlaced_lines(card: &mut Card) -> u32 {
    card.load(&PLANAR);
    card.xr(0x28, 0x20);
    card.frame().size().height.into()
}

fn high_map(card: &mut Card) -> u32 {
    xrs(card, &[(0x0B, 0x03), (0x11, 1)]);
    offset(card, &PLANAR, 0xA_8000)
}

fn blank_pin_in_the_picture(card: &mut Card) -> u32 {
    status_when(card, false);
    (card.pins().blank == Level::High).into()
}

/// Where the second row of characters starts, on a 480-line panel whose picture starts at row 1.
fn panel_row_of_line_16(card: &mut Card, settings: &Settings, text: u8, graphics: u8) -> u32 {
    card.load(settings);
    card.dac(1, [63; 3]);
    card.put(0xB_8000 + 160, &[0, 0x10]);
    xrs(card, &[(0x51, 0x40), (0x52, 0x41), (0x18, 79), (0x1B, 95), (0x1D, 79), (0x64, 0xFF)]);
    xrs(
        card,
        &[(0x65, 0x03), (0x68, 0xDF), (0x5B, 0xDF), (0x6B, 0x40), (0x57, text), (0x59, graphics)],
    );
    let frame = card.frame();
    (0..480).find(|y| frame.pixel(0, *y).unwrap().red != 0).unwrap() as u32 - 1
}

fn lines_of_first_split_row(card: &mut Card) -> u32 {
    card.load(&EGA_350);
    card.put(0xA_0000, &[0xFF]);
    card.cr(0x18, 99);
    card.cr(0x07, 0x0F);
    let frame = card.frame();
    (1..350).filter(|y| frame.pixel(0, *y) == frame.pixel(0, 0)).count() as u32
}

/// CRF8 and CRF7, after writes to R1 and R10.
fn tags(card: &mut Card) -> u32 {
    card.load(&EGA_200);
    for (index, value) in [(0x17, 0xF3), (0xFF, 0x80), (1, 0), (10, 0)] {
        card.cr(index, value);
    }
    let tags = [0xF7, 0xF8].map(|index| card.peek(Register::Indexed(Bank::Cr, index)).unwrap());
    u16::from_le_bytes(tags).into()
}
