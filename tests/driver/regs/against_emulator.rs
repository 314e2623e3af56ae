//! Compares the register maps with the emulator. Each was written from the datasheets
//! independently, so a wrong bit in either shows up as a difference.

use crate::common::{Emulated, driver_for, emulator_with_panel};
use chips_vga::{
    Chip,
    bus::{Bus, Port},
    color::Color,
    emu::{self, Bank},
    graphics::Canvas,
    mode, panel,
    regs::{self, Info, Location, Rights},
    testing,
};

/// A card with its CRT controller at 3D4h and nothing locked.
fn open(chip: Chip) -> Emulated {
    let mut card = testing::emulator(chip);
    for (port, value) in [(0x46E8, 0x1E), (0x103, 0x80), (0x46E8, 0x0E), (0x3C2, 0x03)] {
        card.out8(Port(port), value);
    }
    // With this bit clear, a VGA's CR10 and CR11 read as the light pen.
    card.out16(Port(0x3D4), if chip.is_ega() { 0x0003 } else { 0x8003 });
    card
}

/// Every index of every bank.
fn places() -> impl Iterator<Item = (Location, Bank, u8)> {
    let bank = |bank, at: fn(u8) -> Location, indexes: std::ops::RangeInclusive<u8>| {
        indexes.map(move |index| (at(index), bank, index))
    };
    (bank(Bank::Sr, Location::Sequencer, 0..=6))
        .chain(bank(Bank::Gr, Location::Graphics, 0..=0x0F))
        .chain(bank(Bank::Ar, Location::Attribute, 0..=0x1F))
        .chain(bank(Bank::Cr, Location::Crtc, 0..=0x1F))
        .chain(bank(Bank::Cr, Location::Crtc, 0xF9..=0xFF))
        .chain(bank(Bank::Xr, Location::Extension, 0..=0x7F))
}

/// Writes a register through the ports. Returns the value stored, and the value read back.
fn write(chip: Chip, bank: Bank, index: u8, value: u8) -> (Option<u8>, u8) {
    let mut card = open(chip);
    let (index_port, write_port, read_port) = match bank {
        Bank::Sr => (0x3C4, 0x3C5, 0x3C5),
        Bank::Gr => (0x3CE, 0x3CF, 0x3CF),
        Bank::Cr => (0x3D4, 0x3D5, 0x3D5),
        Bank::Ar => (0x3C0, 0x3C0, if chip.is_ega() { 0x3C0 } else { 0x3C1 }),
        _ => (0x3D6, 0x3D7, 0x3D7),
    };
    card.out8(Port(index_port), index);
    card.out8(Port(write_port), value);
    card.out8(Port(index_port), index);
    (card.peek(emu::Register::Indexed(bank, index)), card.in8(Port(read_port)))
}

/// Whether this field of a writable register reports the chip's state and ignores writes.
fn is_status(info: &Info, field: &str) -> bool {
    info.name == "TrapStatus"
        || matches!(field, "attribute_expects_data" | "hercules_configuration" | "wants_hercules")
}

/// Reserved bits that the emulator stores on purpose.
fn kept_though_reserved(chip: Chip, location: Location) -> u8 {
    match (chip, location) {
        // The plain VGA keeps whole bytes in its CRT controller, as QEMU's does.
        (Chip::Vga, Location::Crtc(0x08 | 0x0B | 0x14)) => 0x80,
        (Chip::Vga, Location::Crtc(0x0A)) => 0xC0,
        (Chip::Vga, Location::Crtc(0x17)) => 0x10,
        // An EGA's read map select has a third bit, which must be 0.
        (Chip::Ega | Chip::C435, Location::Graphics(4)) => 0x04,
        _ => 0,
    }
}

#[test]
fn each_register_keeps_the_bits_that_its_map_names() {
    let mut differences = Vec::new();
    let mut compared = 0;
    for &chip in Chip::ALL {
        for (location, bank, index) in places() {
            // At these places, other chips have only aliases of the CRT controller.
            if bank == Bank::Cr && index >= 0xF9 && chip != Chip::C435
                || bank == Bank::Xr && chip.is_ega()
            {
                continue;
            }
            let infos: Vec<_> = regs::all(chip).filter(|info| info.location == location).collect();
            let rights =
                |wanted: Rights| infos.iter().filter(move |info| info.rights(chip) == Some(wanted));
            let named = |info: &&Info| {
                let stored = info.fields.iter().filter(|field| !is_status(info, field.name));
                stored.fold(0, |bits, field| bits | field.mask())
            };
            let bits = |wanted| rights(wanted).map(named).fold(0, |all, bits| all | bits);
            let [(held_0, read_0), (held_1, read_1)] =
                [0, u8::MAX].map(|value| write(chip, bank, index, value));
            let kept = held_0.zip(held_1).map_or(0, |(zeros, ones)| zeros ^ ones);
            let expected =
                (bits(Rights::ReadWrite) | bits(Rights::WriteOnly), bits(Rights::ReadWrite));
            compared += infos.len();
            let unnamed = kept_though_reserved(chip, location);
            if (kept & !unnamed, (read_0 ^ read_1) & !unnamed) != expected {
                differences.push(format!(
                    "{chip} {location:02X?}: the map has (kept, read) = {expected:02X?}, the emulator {:02X?}",
                    (kept, read_0 ^ read_1)
                ));
            }
        }
    }
    assert!(compared > 400, "{compared} registers were compared");
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn each_register_with_a_port_of_its_own_reads_back_the_bits_that_its_map_names() {
    let mut compared = 0;
    for &chip in Chip::ALL {
        for info in regs::all(chip).filter(|info| info.rights(chip) == Some(Rights::ReadWrite)) {
            let (write, read) = match info.location {
                Location::MiscOutput => (0x3C2, 0x3CC),
                Location::Setup(port) | Location::Direct(port @ Port(0x3C6 | 0x3C8 | 0x3D9)) => {
                    (port.0, port.0)
                }
                _ => continue,
            };
            // The plain VGA is always awake, and has no setup mode.
            if chip == Chip::Vga && write == 0x102 {
                continue;
            }
            // A card number would deselect the only card there is.
            let tried = match (write, chip) {
                (0x103, Chip::C451) => 0xF0,
                (0x103, _) => 0xE0,
                _ => 0xFF,
            };
            let [zeros, ones] = [0, tried].map(|value| {
                let mut card = open(chip);
                card.out8(Port(0x46E8), if write < 0x200 { 0x1E } else { 0x0E });
                card.out8(Port(write), value);
                card.in8(Port(read))
            });
            assert_eq!(zeros ^ ones, !info.reserved() & tried, "{} on the {chip}", info.mnemonic);
            compared += 1;
        }
    }
    assert!(compared >= 20, "{compared} registers were compared");
}

#[test]
fn the_emulator_shows_pictures_where_a_panel_places_them() {
    let stretched = panel::SHARP_LQ10D01.stretched();
    let shorter = panel::SHARP_LM64C02P.stretched();
    for (panel, mode, lit) in [
        (panel::SHARP_LQ10D01, mode::G320X200X256, 40..=439),
        (stretched, mode::G320X200X256, 0..=479),
        (stretched, mode::G640X350X16, 7..=472),
        (shorter, mode::G320X200X256, 0..=399),
        (shorter, mode::G640X350X16, 0..=399),
    ] {
        let mut card = driver_for(emulator_with_panel(panel));
        Canvas::new(&mut card, &mode).unwrap().clear(Color::WHITE);
        let frame = card.bus().frame();
        assert_eq!(frame.size(), panel.size());
        let white = |y: &u16| frame.pixel(320, *y).unwrap().green > 0xF0;
        assert_eq!(
            Vec::from_iter((0..frame.size().height).filter(white)),
            Vec::from_iter(lit),
            "{mode}"
        );
    }
}
