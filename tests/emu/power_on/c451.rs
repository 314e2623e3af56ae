//! What the 82C451's BIOS does from power-on, and the self-tests that VGA BIOSes share.

use crate::power_on::{
    machine::{EXTENSIONS, GRAPHICS, IDLE, Machine, RETRACE, SEQUENCER, VIDEO},
    tables::{CGA_2, CGA_4, Layout, Table, bytes, c451::*},
};
use chips_vga::{
    Chip,
    board::Monitor,
    bus::{Address, Bus, Port},
};

/// Wakes the chip with word writes, and clears more extension registers than it has.
fn started(monitor: Monitor) -> Machine {
    let mut machine = Machine::cold(Chip::C451, monitor, 256);
    assert_eq!(machine.inb(0x3CC), 0xFF, "it is asleep");
    for (port, value) in [(0x46E8, 0x16), (0x102, 0x01), (0x46E8, 0x0E), (0x4AE8, 0x00)] {
        machine.card.out16(Port(port), value);
    }
    machine.card.out16(Port(0x46E8), 0x1E);
    assert_eq!(machine.inb(0x104), 0xA5);
    machine.out(0x103, 0x80);
    machine.card.out16(Port(0x46E8), 0x0E);
    machine.set(EXTENSIONS, 0, &[0; 0x80]);
    assert_eq!(machine.get(EXTENSIONS, 0), 0x04);
    machine.out(0x3C6, 0xFF);
    machine
}

/// Loads the EGA's 64 colours, or the greys that the two monochrome pins stand for.
fn load_dac(machine: &mut Machine, mono: bool) {
    for index in 0..64 {
        let gun = |high: u8, low: u8| (index >> high & 1) * 0x2A + (index >> low & 1) * 0x15;
        machine.dac(index, if mono { [gun(3, 4); 3] } else { [gun(2, 5), gun(1, 4), gun(0, 3)] });
    }
}

#[test]
fn the_crt_controller_answers_on_one_side_only() {
    let mut machine = started(Monitor::MULTISYNC);
    for (misc, found) in [(0x66, [true, false]), (0x67, [false, true])] {
        machine.misc(misc);
        assert_eq!([0x3B4, 0x3D4].map(|port| machine.finds_crtc(port)), found);
        assert_eq!(machine.get(EXTENSIONS, 0), 0x04);
    }
}

#[test]
fn a_wait_for_retrace_ends_even_before_the_first_mode_set() {
    let mut machine = started(Monitor::MULTISYNC);
    for bit in [RETRACE, IDLE] {
        machine.poll(|status| status & bit != 0);
        machine.poll(|status| status & bit == 0);
    }
}

#[test]
fn every_dac_entry_reads_back() {
    let mut machine = started(Monitor::MULTISYNC);
    for step in [0x15_u8, 0x2B] {
        let levels = (0..768).map(|place: u16| (place % 251) as u8).map(|at| at.wrapping_mul(step));
        machine.out(0x3C8, 0);
        levels.clone().for_each(|level| machine.out(0x3C9, level));
        assert_eq!((machine.inb(0x3C7), machine.inb(0x3C8)), (0, 0));
        machine.out(0x3C7, 0);
        assert_eq!(machine.inb(0x3C7), 3);
        levels.for_each(|level| assert_eq!(machine.inb(0x3C9), level & 0x3F));
    }
}

#[test]
fn memory_passes_plane_by_plane_and_by_color_compare() {
    let mut machine = started(Monitor::MULTISYNC);
    machine.set_mode(&Table { sequencer: "21 0F 00 06", ..MODE_12 });
    for plane in 0..4 {
        machine.select_plane(plane);
        assert_eq!(machine.size_plane(), 64);
        machine.march(64);
    }
    // IBM's VGA BIOS tests all four planes at once.
    machine.set(SEQUENCER, 2, &[0x0F]);
    machine.set(GRAPHICS, 2, &[0x0F, 0x00, 0x00, 0x08]);
    machine.march(64);
}

#[test]
fn the_comparator_finds_the_monitor_however_entry_0_gets_on_screen() {
    type Setup = fn(&mut Machine);
    let ways: [Setup; 4] = [
        |machine| machine.card.fill(Address(0xA_0000), 0x1_0000, 0),
        |machine| machine.out(0x3C6, 0),
        |machine| machine.set(SEQUENCER, 1, &[0x21]),
        |machine| machine.out(0x3C0, 0),
    ];
    let colors = [[0x12; 3], [0x14; 3], [0x2D, 0x14, 0x14], [0x14, 0x2D, 0x14], [0x14, 0x14, 0x2D]];
    // A board for TTL monitors has no comparator, so the bit does not change.
    for (monitor, wanted) in [(Monitor::MULTISYNC, [1, 1, 0, 0, 0]), (Monitor::ENHANCED, [1; 5])] {
        for way in ways {
            let mut machine = started(monitor);
            machine.set_mode(&MODE_12);
            machine.card.fill(Address(0xA_0000), 0x1_0000, 0xFF);
            machine.status();
            way(&mut machine);
            let sensed = colors.map(|color| {
                machine.poll(|status| status & RETRACE != 0);
                machine.dac(0, color);
                machine.poll(|status| status & IDLE == 0);
                machine.inb(0x3C2) >> 4 & 1
            });
            assert_eq!(sensed, wanted);
        }
    }
}

#[test]
fn each_video_pin_reaches_the_status_register() {
    let mut machine = started(Monitor::MULTISYNC);
    machine.set_mode(&MODE_12);
    for (pair, pins) in (0..).zip([[0, 2], [4, 5], [1, 3], [6, 7]]) {
        for (pin, bit) in pins.into_iter().zip([0x10, 0x20]) {
            let output = 1_u8 << pin;
            machine.attributes(0, &[output & 0x3F]);
            machine.attributes(0x12, &[pair << 4 | 0x0F, 0x00, output >> 4 & 0x0C]);
            assert_eq!(machine.poll(|status| status & IDLE == 0) & VIDEO, bit);
            machine.poll(|status| status & VIDEO == 0);
        }
    }
}

#[test]
fn the_modes_show_their_pictures_and_count_their_lines() {
    let analog = [MODE_3, MODE_63, MODE_7_350, MODE_64, MODE_3_200, MODE_12, MODE_60, MODE_62];
    for (monitor, tables) in
        [(Monitor::MULTISYNC, &analog[..]), (Monitor::MULTISYNC_TTL, &[MODE_60, MODE_62])]
    {
        let mut machine = started(monitor);
        for table in tables {
            machine.set_mode(table);
            machine.out(machine.crtc + 6, if table.size.0 == 1056 { 3 } else { 0 });
            load_dac(&mut machine, table.is_mono());
            machine.check_picture(table);
            assert_eq!(machine.measure_frame().0, table.size.1);
        }
    }
}

#[test]
fn the_extended_graphics_modes_have_their_rates() {
    let mut machine = started(Monitor::MULTISYNC);
    for (table, rates) in [(MODE_63, (313, 56)), (MODE_64, (394, 64))] {
        machine.set_mode(&table);
        let timing = machine.card.timing();
        assert_eq!(((timing.hsync().0 + 50) / 100, (timing.vsync().0 + 500) / 1000), rates);
    }
}

/// Sets a mode for an emulation to stand on.
fn standing_on(table: &Table) -> Machine {
    let mut machine = started(Monitor::MULTISYNC);
    machine.set_mode(table);
    load_dac(&mut machine, table.is_mono());
    machine
}

#[test]
fn ega_emulation_takes_an_egas_mode_set_and_keeps_its_timing() {
    let mut machine = standing_on(&MODE_3);
    let timing = machine.card.timing();
    machine.set(0x3D4, 0x09, &[0x0F]);
    machine.set(EXTENSIONS, 0x02, &[0x10]);
    machine.set(EXTENSIONS, 0x14, &[0x00, 0x18]);
    machine.set(0x3D4, 0x10, &[0x5E, 0x2B, 0x5D]);
    machine.set(0x3D4, 0x00, &[0x5B]);
    machine.out(0x3C2, 0xA7);
    assert_eq!(machine.card.timing(), timing);
    machine.status();
    machine.set(0x3C0, 0x33, &[0x03]);
    assert_eq!(machine.get(0x3C0, 0x33), 0x03);
}

#[test]
fn cga_emulation_shows_a_cga_programs_pictures() {
    let mut machine = standing_on(&MODE_3_200);
    machine.set(0x3D4, 0x17, &[0xA2]);
    machine.set(GRAPHICS, 6, &[0x0F]);
    machine.set(EXTENSIONS, 0x18, &bytes("27 2B A0 2D 28 10 14"));
    machine.set(EXTENSIONS, 0x14, &[0x01, 0x0D]);
    assert_eq!([0x10, 0x11].map(|index| machine.get(0x3D4, index)), [0x9C, 0x8E], "no light pen");

    let (narrow, wide) = ("38 28 2D 0A 1F 06 19 1C 02 07", "71 50 5A 0A 1F 06 19 1C 02 07");
    let graphics = "38 28 2D 0A 7F 06 64 70 02 01";
    let text = MODE_3_200.palette;
    for (mc6845, mode, colors, layout, palette) in [
        (wide, 0x29, 0x30, Layout::Text { columns: 80, lines: 8 }, text),
        (narrow, 0x28, 0x30, Layout::Text { columns: 40, lines: 8 }, text),
        (graphics, 0x2A, 0x30, Layout::Banks { bits: 2, count: 2 }, &CGA_4),
        (graphics, 0x1E, 0x3F, Layout::Banks { bits: 1, count: 2 }, &CGA_2),
    ] {
        machine.set(0x3D4, 0, &bytes(mc6845));
        machine.out(0x3D8, mode);
        machine.out(0x3D9, colors);
        machine.check_picture(&Table { layout, palette, ..MODE_3_200 });
    }
}

#[test]
fn mda_emulation_shows_text_and_its_own_status() {
    let mut machine = standing_on(&MODE_7_350);
    machine.set(EXTENSIONS, 0x7E, &[0x0F]);
    machine.set(EXTENSIONS, 0x14, &[0x52, 0x0D]);
    machine.out(0x3B8, 0x29);
    machine.set(0x3B4, 0, &bytes("61 50 52 0F 19 06 19 19 02 0D"));
    machine.check_picture(&MODE_7_350);
    for bit in [0x01, 0x08, 0x80] {
        machine.poll(|status| status & bit != 0);
        machine.poll(|status| status & bit == 0);
    }
    assert_ne!(machine.get(0x3B4, 0x10), 0x83, "the light pen");
}

#[test]
fn hercules_emulation_shows_text_and_graphics() {
    let mut machine = standing_on(&MODE_7_350);
    machine.set(SEQUENCER, 1, &[0x01]);
    machine.set(0x3B4, 0x09, &[0x0D]);
    machine.set(0x3B4, 0x17, &[0xA0, 0x5B]);
    machine.set(GRAPHICS, 6, &[0x0B]);
    machine.set(EXTENSIONS, 0x0D, &[0x02]);
    machine.set(EXTENSIONS, 0x18, &bytes("59 60 8F 6E 5C B1 16"));
    machine.set(EXTENSIONS, 0x7E, &[0x0F]);
    machine.set(EXTENSIONS, 0x14, &[0x53, 0x0D]);
    machine.out(0x3B8, 0x29);
    machine.out(0x3BF, 0x03);
    machine.check_picture(&MODE_7_350);

    machine.set(0x3B4, 0, &bytes("35 2D 2E 07 5B 02 57 57 02 03"));
    machine.out(0x3B8, 0x0A);
    let layout = Layout::Banks { bits: 1, count: 4 };
    machine.check_picture(&Table { layout, palette: &CGA_2, size: (720, 348), ..MODE_7_350 });
}
