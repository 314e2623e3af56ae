//! Typed access, and the protocols behind it.

use crate::card::support::{VGAS, assert_same, peek, showing};
use chips_vga::{
    Chip,
    card::Error,
    emu::{Bank, Register},
    regs::{
        Bits, C435, C451, C453, Ega, ar, cr,
        ega::{self, c435},
        general::{CrtcPorts, MiscOutput},
        mc6845, setup, sr,
        xr::{self, AttributeMapping},
    },
};

#[test]
fn a_write_passes_cr11s_protection_and_leaves_it_on() {
    for chip in VGAS {
        let mut card = showing(chip, "80x25");
        card.modify(|r: cr::HorizontalTotal| r.with_characters(0x60)).unwrap();
        assert_eq!(peek(card.bus(), Bank::Cr, 0), 0x60);
        assert!(card.read::<cr::VerticalSyncEnd>().unwrap().protect());
    }
}

#[test]
fn the_crt_controller_is_followed_to_its_other_ports() {
    let mut card = showing(Chip::Vga, "80x25");
    card.modify(|r: MiscOutput| r.with_crtc_ports(CrtcPorts::Mono)).unwrap();
    card.write(cr::Offset::from_bits(50)).unwrap();
    card.write(ar::Overscan::from_bits(5)).unwrap();
    assert_eq!((peek(card.bus(), Bank::Cr, 0x13), peek(card.bus(), Bank::Ar, 0x11)), (50, 5));
}

#[test]
fn attribute_registers_are_reached_in_every_mapping_and_the_picture_stays() {
    for mapping in [AttributeMapping::Vga, AttributeMapping::Word, AttributeMapping::Ega] {
        let mut card = showing(Chip::C451, "80x25");
        let mut regs = card.regs::<C451>().unwrap();
        regs.modify(|r: xr::c451::CpuInterface| r.with_attribute_mapping(mapping));
        regs.write(ar::Palette3::from_bits(0x2A));
        assert_eq!(regs.read::<ar::Palette3>().bits(), 0x2A, "{mapping:?}");
        assert_eq!(
            (peek(card.bus(), Bank::Ar, 3), card.bus().blank()),
            (0x2A, None),
            "{mapping:?}"
        );
    }
}

#[test]
fn locked_or_moved_extension_registers_are_still_reached() {
    let mut card = showing(Chip::C453, "80x25");
    let mut regs = card.regs::<C453>().unwrap();
    regs.modify(|r: setup::ExtensionEnable| {
        r.with_unlocked(false).with_ports(setup::ExtensionPorts::At3B6)
    });
    regs.write(xr::c453::Foreground::from_bits(0x5A));
    assert_eq!(regs.read::<setup::GlobalId>(), setup::GlobalId::CHIPS);
    assert_eq!(peek(card.bus(), Bank::Xr, 0x45), 0x5A);
}

#[test]
fn a_write_lost_to_xr15_is_not_remembered_once_that_is_lifted() {
    let mut card = showing(Chip::C451, "640x480x16");
    let mut regs = card.regs::<C451>().unwrap();
    regs.write(xr::WriteProtect::default().with_controllers(true));
    regs.write(sr::MapMask::from_bits(1));
    regs.write(xr::WriteProtect::default());
    regs.modify(|r: sr::MapMask| r);
    assert_eq!(peek(card.bus(), Bank::Sr, 2), 0x0F);
}

#[test]
fn modify_works_on_an_egas_write_only_registers() {
    let mut card = showing(Chip::Ega, "80x25");
    card.regs::<Ega>().unwrap().modify(|r: ega::MiscOutput| r.with_memory_enabled(false));
    assert_eq!(card.bus().peek(Register::Misc), Some(0xA5));
    assert_eq!(card.read::<sr::MapMask>(), Err(Error::WrongChip(Chip::Vga)));
    assert_eq!(card.regs::<C435>().err(), Some(Error::WrongChip(Chip::C435)));
}

#[test]
fn the_82c435s_hidden_registers_are_read_without_a_trace() {
    let mut card = showing(Chip::C435, "80x25");
    let before = card.bus().frame();
    let mut regs = card.regs::<C435>().unwrap();
    regs.write(mc6845::HorizontalTotal::from_bits(0x38));
    assert_eq!(regs.read::<mc6845::HorizontalTotal>().bits(), 0x38);
    assert_eq!(regs.read::<ega::HorizontalTotal>().bits(), 0x5B);
    assert_eq!(regs.read::<c435::MiscOutputReadback>().bits(), 0xA7);
    assert_eq!(regs.read::<c435::VerticalSyncEndReadback>().line(), Bits::low(0xB));
    assert_eq!(regs.read::<cr::CursorLocationLow>().bits(), 0);
    assert_eq!(regs.read::<ar::Palette6>().bits(), 0x14);
    assert_same(&card.bus().frame(), &before, "after the reads");
}
