//! The 82C435's extended registers, CRF7 to CRFF and GRF8 to GRFB.

use crate::chips::{
    case::same,
    rig::{BLACK, Rig, WHITE, runs},
};
use chips_vga::{
    Chip::C435,
    emu::{Emulation, Level},
};

/// IBM's mode 0Eh, 640x200 in 16 colours, with the extended registers in force.
fn planar(rig: &mut Rig) {
    rig.misc(0x23);
    rig.set(0x3C4, 0, &[0x03, 0x01, 0x0F, 0x00, 0x06]);
    rig.out(0x3CC, 0);
    rig.out(0x3CA, 1);
    rig.set(0x3CE, 0, &[0, 0, 0, 0, 0, 0x00, 0x05, 0x0F, 0xFF]);
    rig.set(0x3D4, 0x00, &[0x70, 0x4F, 0x59, 0x2D, 0x5E, 0x06, 0x04, 0x11, 0, 0, 0, 0, 0, 0, 0, 0]);
    rig.set(0x3D4, 0x10, &[0xE0, 0x23, 0xC7, 0x28, 0x00, 0xDF, 0xEF, 0xF3, 0xFF]);
    (0..16).for_each(|color| rig.ar(color, color & 7 | color << 1 & 0x10));
    (0x10..).zip([0x01, 0x00, 0x0F, 0x00]).for_each(|(index, value)| rig.ar(index, value));
    rig.xrs(&[(0xF9, 0xBC), (0xFF, 0x40)]);
}

/// IBM's mode 4, then CGA emulation with the hardware palette and this mode control.
fn cga(rig: &mut Rig, mode: u8) {
    planar(rig);
    rig.set(0x3C4, 1, &[0x0B, 0x03, 0x00, 0x02]);
    rig.set(0x3CE, 5, &[0x30, 0x0F]);
    rig.set(0x3D4, 0x00, &[0x37, 0x27, 0x2D, 0x37, 0x30, 0x14, 0x04, 0x11, 0x00, 0x01]);
    rig.cr(0x13, 0x14);
    rig.cr(0x17, 0xB2);
    rig.ar(0x12, 0x03);
    rig.xr(0xFF, 0x4D);
    rig.out(0x3D8, mode);
}

/// CRF7 and CRF8, which the read clears.
fn tags(rig: &mut Rig) -> [u8; 2] {
    [rig.read_xr(0xF7), rig.read_xr(0xF8)]
}

/// The tags that one write leaves.
fn tags_after(rig: &mut Rig, port: u16, value: u8) -> [u8; 2] {
    tags(rig);
    rig.out(port, value);
    tags(rig)
}

cases! {
    latches: [C435], [], |rig| {
        planar(rig);
        for (plane, value) in [(1, 0x81), (2, 0x42), (4, 0x24), (8, 0x18)] {
            rig.sr(2, plane);
            rig.poke(0xA0000, &[value]);
        }
        rig.peek(0xA0000);
        rig.gr(0xF9, 0xFF);
        same([0xF8, 0xF9, 0xFA, 0xFB].map(|index| rig.get(0x3CE, index)), [0x81, 0x42, 0x24, 0x18])
    };

    temporary_storage: [C435], [0xFA & 0xFF, 0xFB & 0xFF, 0xFC & 0xFF, 0xFD & 0xFF, 0xFE & 0xFF],
    |rig| {
        (0xFA..=0xFE).for_each(|index| rig.xr(index, index.wrapping_mul(7)));
        (0xFA..=0xFE).try_for_each(|index| same(rig.read_xr(index), index.wrapping_mul(7)))
    };

    doubled_lines: [C435], [0xF9 & 0x03], |rig| {
        planar(rig);
        rig.poke(0xA0000, &[0x80]);
        for (value, height, second) in [(0xBC, 200, BLACK), (0xBD, 200, WHITE), (0xBF, 400, WHITE)] {
            rig.xr(0xF9, value);
            same((rig.size(), rig.pixel(0, 1)), ((640, height), Some(second)))?;
        }
        // CR17 bit 4 gates every extended function.
        rig.cr(0x17, 0xE3);
        same((rig.size(), rig.pixel(0, 1)), ((640, 200), Some(BLACK)))
    };

    odd_buffer_width: [C435], [0xF9 & 0x04], |rig| {
        planar(rig);
        rig.poke(0xA0000 + 81, &[0x80]);
        same(rig.pixel(8, 1), Some(WHITE))?;
        rig.xr(0xF9, 0xB8);
        same(rig.pixel(0, 1), Some(WHITE))
    };

    horizontal_double: [C435], [0xF9 & 0x20], |rig| {
        cga(rig, 0x1A);
        rig.out(0x3D9, 0x0F);
        rig.poke(0xB8000 + 79, &[0x01]);
        rig.xr(0xF9, 0x9C);
        same(runs(&rig.row(0)), vec![(BLACK, 639), (WHITE, 1)])
    };

    mode_control_blanking_can_be_disabled: [C435], [0xF9 & 0x40], |rig| {
        cga(rig, 0x02);
        rig.out(0x3D9, 0x0F);
        same(rig.pixel(0, 0), Some(BLACK))?;
        rig.xr(0xF9, 0xFC);
        same(rig.pixel(0, 0), Some(WHITE))
    };

    alternate_reads: [C435], [0xF9 & 0x80], |rig| {
        planar(rig);
        rig.out(0x3DA, 0x02);
        rig.set(0x3D4, 0x0E, &[0x12, 0x34]);
        same([0x0E, 0x0F].map(|index| rig.get(0x3D4, index)), [0x12, 0x34])?;
        rig.xr(0xF9, 0x3C);
        same([0x0E, 0x0F, 0x10, 0x11].map(|index| rig.get(0x3D4, index)), [0x02, 0x23, 0xE0, 0x23])
    };

    emulation_in_progress: [C435], [0xFF & 0x04], |rig| {
        planar(rig);
        same(rig.card.emulation(), None)?;
        cga(rig, 0x0A);
        same(rig.card.emulation(), Some(Emulation::Cga))?;
        // In an emulation the 82A436 drives the two video feedback bits high.
        same(rig.status() & 0x30, 0x30)
    };

    hardware_palette: [C435], [0xFF & 0x08], |rig| {
        cga(rig, 0x0A);
        rig.out(0x3D9, 0x30);
        rig.poke(0xB8000, &[0xC0]);
        same(rig.pixel(0, 0), Some(WHITE))?;
        rig.xr(0xFF, 0x45);
        same(rig.pixel(0, 0), Some([0x00, 0xAA, 0xAA]))
    };

    software_asks_for_an_emulation: [C435], [0xFF & 0x13, 0xF8 & 0xF0], |rig| {
        planar(rig);
        // Conditions a, b, e and h, with each emulation allowed in turn.
        for (allowed, cga, hercules) in [(0x40, 0, 0), (0x41, 0xFF, 0), (0x42, 0, 0xFF)] {
            rig.xr(0xFF, allowed);
            same(tags_after(rig, 0x3D8, 0), [0, 0x10 & cga])?;
            same(tags_after(rig, 0x3D9, 0), [0, 0x80 & cga])?;
            same(tags_after(rig, 0x3B8, 0), [0, 0x10 & hercules])?;
            same(tags_after(rig, 0x3BF, 0), [0, 0x20 & hercules])?;
            same(rig.read_xr(0xFF) & 0x10, 0x10 & hercules)?;
        }
        // Condition i.
        same(tags_after(rig, 0x3C4, 0), [0, 0])?;
        rig.xr(0xFF, 0x45);
        same(tags_after(rig, 0x3C4, 0), [0, 0x40])
    };

    // Conditions c and g.
    only_a_change_of_mode_is_tagged_during_an_emulation: [C435], [], |rig| {
        cga(rig, 0x0A);
        rig.xr(0xFF, 0x4F);
        for (value, tag) in [(0x0A, 0), (0x2A, 0), (0x1A, 0x10), (0x1E, 0x10)] {
            same(tags_after(rig, 0x3D8, value), [0, tag])?;
        }
        same(tags_after(rig, 0x3B8, 0x1E), [0, 0x10])
    };

    each_6845_register_has_a_tag: [C435], [0xF7 & 0xFF, 0xF8 & 0x0F], |rig| {
        planar(rig);
        rig.xr(0xFF, 0x80);
        for index in 0..16 {
            rig.cr(index, 0);
            same(tags(rig), (1 << index & 0x0FFFu16).to_le_bytes())?;
        }
        Ok(())
    };

    a_tag_traps_until_it_is_read: [C435], [0xFF & 0x20], |rig| {
        planar(rig);
        for (mode, trapped) in [(0x41, false), (0x61, true)] {
            rig.xr(0xFF, mode);
            rig.out(0x3D8, 0);
            same(rig.card.pins().trap == Level::Low, trapped)?;
            tags(rig);
            same(rig.card.pins().trap == Level::Low, false)?;
        }
        Ok(())
    };

    writes_go_to_the_crtc_or_the_6845_or_both: [C435], [0xFF & 0xC0], |rig| {
        planar(rig);
        for (mode, value, crtc, mc6845) in [(0x80, 9, 0x4F, 9), (0x40, 19, 19, 9), (0xC0, 29, 29, 29)] {
            rig.xr(0xFF, mode);
            rig.cr(1, value);
            same(rig.size().0, 8 * (u16::from(crtc) + 1))?;
            for (mode, expected) in [(0x40, crtc), (0x00, mc6845)] {
                rig.xr(0xFF, mode);
                same(rig.get(0x3D4, 1), expected)?;
            }
        }
        Ok(())
    };
}
