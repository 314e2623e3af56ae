//! The three VGA chips: identity, port decoding, write protection and traps.

use crate::chips::{
    case::{Outcome, same},
    rig::Rig,
};
use chips_vga::{
    Chip::{C451, C453, C457},
    bus::{Bus, Port},
    units::Kib,
};

fn read_ar(rig: &mut Rig, index: u8) -> u8 {
    rig.status();
    rig.out(0x3C0, index);
    rig.inb(0x3C1)
}

/// The bits of CR00 to CR18 that refuse a write while XR15 has this value.
fn locked_crtc(rig: &mut Rig, groups: u8) -> Vec<(u8, u8)> {
    let locked = |index| {
        let changed = [0, groups].map(|groups| {
            rig.xr(0x15, 0);
            rig.cr(0x11, 0);
            rig.cr(index, 0);
            // CR10 and CR11 can be read only while this bit is set.
            if index != 3 {
                rig.cr(3, 0x80);
            }
            rig.xr(0x15, groups);
            rig.cr(index, 0xFF);
            rig.get(0x3D4, index)
        });
        (index, changed[0] & !changed[1])
    };
    (0..=0x18).map(locked).filter(|(_, bits)| *bits != 0).collect()
}

/// Whether the palette answers at 83C8h, with the enabling bit clear and then set.
fn high_palette(rig: &mut Rig, index: u8, bit: u8) -> Outcome {
    for (value, expected) in [(0, 0x11), (bit, 0x22)] {
        rig.xr(index, value);
        rig.out(0x3C8, 0x11);
        rig.out(0x83C8, 0x22);
        same(rig.inb(0x3C8), expected)?;
    }
    Ok(())
}

/// One access for each trap bit, and the status that it leaves when all are enabled.
const TRAPS: [(u16, u8); 7] = [
    (0x3B4, 0x01),
    (0x3B8, 0x02),
    (0x3BF, 0x02),
    (0x3C4, 0x04),
    (0x3D4, 0x08),
    (0x3D8, 0x10),
    (0x3D9, 0x10),
];

cases! {
    version: [C451, C453, C457], [0x00 & 0xFF], |rig| {
        let version = match rig.chip {
            C451 => 0x04,
            C453 => 0x30,
            _ => 0x60,
        };
        same(rig.read_xr(0x00), version)
    };

    seven_switches: [C451, C457], [0x01 & 0x7F], |rig| {
        rig.refit(Kib(256), |board| board.switches = 0xD5);
        same(rig.read_xr(0x01), 0x55)
    };

    three_switches: [C453], [0x01 & 0x07], |rig| {
        rig.refit(Kib(256), |board| board.switches = 0xD5);
        same(rig.read_xr(0x01), 0x05)
    };

    flip_flop_status: [C451, C453, C457], [0x02 & 0x80], |rig| {
        rig.status();
        same(rig.read_xr(0x02), 0x00)?;
        rig.out(0x3C0, 0x11);
        same(rig.read_xr(0x02), 0x80)
    };

    attribute_mappings: [C451, C453, C457], [0x02 & 0x18], |rig| {
        // VGA: 3C1h takes no write.
        rig.xr(0x02, 0x00);
        rig.ar(0x11, 0x15);
        rig.card.out16(Port(0x3C0), 0x2A11);
        same(read_ar(rig, 0x11), 0x15)?;
        // 16 bits: 3C0h is always the index.
        rig.xr(0x02, 0x08);
        rig.out(0x3C0, 0x12);
        rig.card.out16(Port(0x3C0), 0x2A11);
        same(read_ar(rig, 0x11), 0x2A)?;
        // EGA: either port takes index and data in turn.
        rig.xr(0x02, 0x10);
        rig.status();
        for (port, value) in [(0x3C1, 0x11), (0x3C0, 0x33), (0x3C0, 0x12), (0x3C1, 0x05)] {
            rig.out(port, value);
        }
        same((read_ar(rig, 0x11), read_ar(rig, 0x12)), (0x33, 0x05))
    };

    ten_bit_decoding: [C451, C453, C457], [0x02 & 0x20], |rig| {
        for (value, index) in [(0x00, 1), (0x20, 2)] {
            rig.xr(0x02, value);
            for port in [0x3C4, 0x3CE, 0x3D4] {
                rig.out(port, 1);
                rig.out(port + 0x7400, 2);
                same(rig.inb(port), index)?;
            }
            // The palette is not among the ports that the bit affects.
            same(rig.inb(0x7C8), 0xFF)?;
        }
        Ok(())
    };

    high_palette_on_the_451: [C451], [0x02 & 0x40], |rig| high_palette(rig, 0x02, 0x40);

    high_palette_on_the_453: [C453], [0x25 & 0x04], |rig| high_palette(rig, 0x25, 0x04);

    crtc_protection: [C451, C453, C457], [0x15 & 0x4E], |rig| {
        same(locked_crtc(rig, 0x02), vec![(0x09, 0x1F), (0x0A, 0x3F), (0x0B, 0x7F)])?;
        let group_3 =
            [(0x07, 0x10), (0x08, 0x7F), (0x11, 0x30), (0x13, 0xFF), (0x14, 0x7F), (0x17, 0xEB), (0x18, 0xFF)];
        same(locked_crtc(rig, 0x04), group_3.to_vec())?;
        let group_4 =
            [(0x09, 0xE0), (0x10, 0xFF), (0x11, 0xCF), (0x12, 0xFF), (0x15, 0xFF), (0x16, 0xFF), (0x17, 0x04)];
        same(locked_crtc(rig, 0x08), group_4.to_vec())?;
        same(locked_crtc(rig, 0x40), (0..7).map(|index| (index, 0xFF)).chain([(7, 0xEF)]).collect())
    };

    other_protection: [C451, C453, C457], [0x15 & 0x31], |rig| {
        for groups in [0x01, 0x10, 0x20] {
            for (protect, on) in [(0, 0), (groups, 1)] {
                rig.xr(0x15, protect);
                rig.sr(2, on);
                rig.gr(8, on);
                rig.ar(0x11, on);
                rig.misc(0x63 | on << 2);
                rig.out(0x3DA, on << 3);
                rig.out(0x3C6, on);
                rig.dac(7, [on; 3]);
            }
            rig.xr(0x15, 0);
            let [one, five, six] = [0x01, 0x10, 0x20].map(|group| u8::from(group != groups));
            same([rig.get(0x3C4, 2), rig.get(0x3CE, 8), read_ar(rig, 0x11)], [one; 3])?;
            same([rig.inb(0x3CC) >> 2 & 1, rig.inb(0x3CA) >> 3], [five; 2])?;
            rig.out(0x3C7, 7);
            same([rig.inb(0x3C6), rig.inb(0x3C9)], [six; 2])?;
        }
        Ok(())
    };

    port_traps: [C451, C453, C457], [0x16 & 0x1F, 0x17 & 0x1F], |rig| {
        for (port, bit) in TRAPS {
            for (enabled, status) in [(0x1F & !bit, 0), (0x1F, bit)] {
                rig.xr(0x16, enabled);
                rig.out(port, 0);
                same(rig.read_xr(0x17), status)?;
            }
            rig.xr(0x17, !bit);
            same(rig.read_xr(0x17), bit)?;
            rig.xr(0x17, bit);
        }
        Ok(())
    };

    crtc_traps: [C451, C453, C457], [0x16 & 0x20, 0x17 & 0x20], |rig| {
        rig.xr(0x16, 0x20);
        for index in 0..=0x19 {
            rig.cr(index, 0);
            let trapped = matches!(index, 0x00..=0x0B | 0x10..=0x18);
            same(rig.read_xr(0x17), if trapped { 0x20 } else { 0 })?;
            rig.xr(0x17, 0x20);
        }
        Ok(())
    };
}

#[test]
fn only_the_82c457_decodes_three_bits_in_setup_mode() {
    for (chip, id, enable) in [(C451, 0xFF, 0x80), (C453, 0xFF, 0x80), (C457, 0xA5, 0xC0)] {
        let mut rig = Rig::new(chip, None);
        assert_eq!(rig.inb(0x10C), 0xFF);
        rig.out(0x46E8, 0x18);
        rig.out(0x103, 0x80);
        rig.out(0x20B, 0xC0);
        assert_eq!([0x10C, 0x3CC, 0x105, 0x103].map(|port| rig.inb(port)), [id, id, 0xFF, enable]);
    }
}
