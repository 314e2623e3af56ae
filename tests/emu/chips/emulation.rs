//! The three VGA chips as a CGA, an MDA and a Hercules card, and the alternate registers.

use crate::chips::{
    case::same,
    rig::{BLACK, Rgb, Rig, runs},
};
use chips_vga::{
    Chip::{C451, C453, C457},
    emu::Interval,
};

/// Gives the 16 colours shades that tell them apart: colour `n` has `n` as its level of blue.
fn numbered_colors(rig: &mut Rig) {
    // The attribute palette of a 200-line mode, where bit 4 is intensity.
    for color in 0..16 {
        let output = color & 7 | color << 1 & 0x10;
        rig.ar(color, output);
        for entry in [color, output, color & 7 | if color < 8 { 0 } else { 0x38 }] {
            rig.dac(entry, [0, 0, color]);
        }
    }
}

fn color(number: u8) -> Rgb {
    [0, 0, number << 2]
}

/// CGA emulation on a VGA monitor, over mode 3 with 8-dot characters.
fn cga(rig: &mut Rig) {
    rig.text(400, 8, &[(b'#', vec![0xFF; 8])]);
    numbered_colors(rig);
    rig.misc(0x63);
    rig.sr(1, 0x01);
    rig.ar(0x13, 0x00);
    rig.gr(6, 0x0F);
    rig.cr(0x09, 0xC7);
    rig.cr(0x17, 0xA2);
    (0x18..).zip([0x27, 0x2B, 0xA0, 0x2D, 0x28, 0x10, 0x14]).for_each(|(at, to)| rig.xr(at, to));
    rig.xrs(&[(0x15, 0x0D), (0x14, 0x01)]);
}

/// MDA or Hercules emulation, over mode 7.
fn mono(rig: &mut Rig, emulation: u8) {
    rig.text(350, 14, &[(b'#', vec![0xFF; 14])]);
    numbered_colors(rig);
    rig.sr(1, u8::from(emulation == 3));
    rig.ar(0x13, if emulation == 3 { 0 } else { 8 });
    rig.gr(6, 0x0B);
    rig.cr(0x17, 0xA0);
    rig.misc(0xA6);
    (0x18..).zip([0x59, 0x60, 0x8F, 0x6E, 0x5C, 0xB1, 0x16]).for_each(|(at, to)| rig.xr(at, to));
    rig.xrs(&[(0x0D, 0x02), (0x7E, 0x0F), (0x15, 0x0D), (0x14, emulation)]);
}

cases! {
    emulation_mode: [C451, C453, C457], [0x14 & 0x03], |rig| {
        cga(rig);
        rig.out(0x3D8, 0x0A);
        rig.poke(0xB8000, &[0x40]);
        same(rig.pixel(0, 0), Some(color(2)))?;
        // Only a Hercules card has graphics.
        for (emulation, height) in [(2, 350), (3, 348)] {
            rig.restart();
            mono(rig, emulation);
            rig.out(0x3BF, 0x03);
            rig.out(0x3B8, 0x0A);
            same(rig.size(), (720, height))?;
        }
        Ok(())
    };

    hercules_configuration_reads_back: [C451, C453, C457], [0x14 & 0x0C], |rig| {
        mono(rig, 3);
        for value in 0..4 {
            rig.out(0x3BF, value);
            same(rig.read_xr(0x14), 0x03 | value << 2)?;
        }
        Ok(())
    };

    only_the_457_moves_its_ports_for_an_emulation: [C451, C453, C457], [], |rig| {
        rig.cr(0x0E, 0x12);
        rig.xr(0x14, 0x02);
        let expected = if rig.chip == C457 { [0x12, 0xFF] } else { [0xFF, 0x12] };
        same([0x3B4, 0x3D4].map(|port| rig.get(port, 0x0E)), expected)
    };

    reading_3bf: [C453], [0x03 & 0x80], |rig| {
        mono(rig, 3);
        rig.out(0x3BF, 0x02);
        same(rig.inb(0x3BF), 0xFF)?;
        rig.xr(0x03, 0x80);
        same(rig.inb(0x3BF), 0x02)
    };

    color_select: [C451, C453, C457], [0x7E & 0x3F], |rig| {
        cga(rig);
        rig.out(0x3D8, 0x0A);
        rig.poke(0xB8000, &[0b00_01_10_11]);
        for (select, colors) in [(0x09, [9, 2, 4, 6]), (0x30, [0, 11, 13, 15])] {
            rig.xr(0x7E, select);
            same(rig.row(0)[..8].to_vec(), colors.map(|number| [color(number); 2]).concat())?;
            same(rig.inb(0x3D9), select)?;
        }
        Ok(())
    };

    alternate_timing: [C451, C453, C457],
    [0x18 & 0xFF, 0x19 & 0xFF, 0x1A & 0xFF, 0x1B & 0xFF, 0x1C & 0xFF, 0x1D & 0x1F], |rig| {
        cga(rig);
        rig.xrs(&[(0x18, 0x23), (0x1A, 0xAF)]);
        rig.out(0x3D8, 0x09);
        same(rig.size(), (640, 400))?;
        // 40 columns are 16 dots each. Sync is delayed by one, and blanking acts a character late.
        rig.out(0x3D8, 0x08);
        let line = rig.card.timing().horizontal;
        same((line.active, line.total), (36 * 16, 50 * 16))?;
        same(line.sync, Interval { start: 0x2C * 16, len: 4 * 16 })?;
        same(line.blank, Interval { start: 0x29 * 16, len: 8 * 16 })
    };

    alternate_offset: [C451, C453, C457], [0x1E & 0xFF], |rig| {
        cga(rig);
        rig.poke(0xB8000 + 2 * 40, b"#\x05");
        rig.out(0x3D8, 0x08);
        same(runs(&rig.row(16)), vec![(color(5), 16), (BLACK, 624)])
    };

    hercules_graphics_are_not_split: [C451, C453, C457], [0x1D & 0x80], |rig| {
        mono(rig, 3);
        rig.xr(0x15, 0x00);
        rig.cr(0x07, 0x0F);
        rig.cr(0x09, 0x0D);
        rig.cr(0x18, 99);
        rig.out(0x3BF, 0x03);
        rig.out(0x3B8, 0x0A);
        rig.poke(0xB0000, &[0x80]);
        for (value, dot) in [(0x31, color(15)), (0xB1, BLACK)] {
            rig.xr(0x1D, value);
            same(rig.pixel(0, 100), Some(dot))?;
        }
        Ok(())
    };

    hercules_lines_are_45_words: [C451, C453, C457], [0x0D & 0x02], |rig| {
        mono(rig, 3);
        rig.out(0x3BF, 0x03);
        rig.out(0x3B8, 0x0A);
        // Line 7 is the second in the fourth bank.
        rig.poke(0xB6000 + 90, &[0x80]);
        same(runs(&rig.row(7)), vec![(color(15), 1), (BLACK, 719)])
    };
}
