//! Reset values, reserved bits and read-back, for every index.

use crate::chips::{datasheet, rig::Rig};
use chips_vga::Chip::{self, C435, C451, C453, C457};

/// The bits that a register has and its reset value. Both are 0 where the chip has none.
fn listed(chip: Chip, index: u8) -> (u8, u8) {
    let register = datasheet::registers(chip).into_iter().find(|register| register.0 == index);
    register.map_or((0, 0), |(_, bits, reset)| (bits, reset))
}

fn indexes() -> impl Iterator<Item = (Chip, u8)> {
    let vga = [C451, C453, C457].into_iter().flat_map(|chip| (0..0x80).map(move |at| (chip, at)));
    vga.chain((0xF7..=0xFF).map(|index| (C435, index)))
}

#[test]
fn registers_have_their_reset_values() {
    for (chip, index) in indexes() {
        let value = Rig::new(chip, None).read_xr(index);
        assert_eq!(value, listed(chip, index).1, "{chip} register {index:02X}");
    }
}

#[test]
fn only_the_listed_bits_take_a_write() {
    for (chip, index) in indexes() {
        let (bits, reset) = listed(chip, index);
        let writable = bits & !datasheet::read_only(index);
        let mut rig = Rig::new(chip, None);
        for value in [0xFF, 0x55, 0xAA, 0x00] {
            rig.xr(index, value);
            let expected = value & writable | reset & !writable;
            assert_eq!(rig.read_xr(index), expected, "{chip} register {index:02X} = {value:02X}");
        }
    }
}

#[test]
fn a_write_changes_no_other_register() {
    for chip in [C451, C453, C457] {
        let mut rig = Rig::new(chip, None);
        for written in 0..0x80 {
            rig.xr(written, 0xFF);
            for (index, _, reset) in datasheet::registers(chip) {
                let same = index == written || rig.read_xr(index) == reset;
                assert!(same, "{chip}: XR{written:02X} changed XR{index:02X}");
            }
            rig.xr(written, listed(chip, written).1);
        }
    }
}

#[test]
fn the_index_has_seven_bits() {
    for chip in [C451, C453, C457] {
        let mut rig = Rig::new(chip, None);
        rig.xr(0x18, 0x5A);
        rig.out(0x3D6, 0x98);
        assert_eq!((rig.inb(0x3D6), rig.inb(0x3D7)), (0x18, 0x5A), "{chip}");
    }
}

#[test]
fn port_103_moves_and_hides_the_registers_but_leaves_them_in_force() {
    for chip in [C451, C453, C457] {
        let mut rig = Rig::new(chip, None);
        rig.xr(0x15, 0x10);
        for (enable, at_3b6, at_3d6) in [(0xC0, 0x10, 0xFF), (0x00, 0xFF, 0xFF), (0x80, 0xFF, 0x10)]
        {
            for (port, value) in [(0x46E8, 0x18), (0x103, enable), (0x46E8, 0x08), (0x3C2, 0x67)] {
                rig.out(port, value);
            }
            let reads = (rig.get(0x3B6, 0x15), rig.get(0x3D6, 0x15), rig.inb(0x3CC));
            assert_eq!(reads, (at_3b6, at_3d6, 0x63), "{chip} with 103h = {enable:02X}");
        }
    }
}
