//! The driver's BIOS modes against SeaVGABIOS's.

use crate::common::standard_registers;
use crate::corpus::shared;
use chips_vga::{
    Chip,
    card::Card,
    emu::{Emulator, Register},
    testing, trace,
};

pub fn bios_modes() -> impl Iterator<Item = u8> + Clone {
    (0..=7).chain(0x0D..=0x13)
}

/// The driver sets the mode of this number as `bios` has it.
pub fn assert_same_mode(bios: &Emulator<Vec<u8>>, number: u8) {
    let mut ours = Card::new(testing::emulator(Chip::Vga), Chip::Vga).unwrap();
    let mode = ours.find_mode(&format!("{number:x}h")).unwrap();
    ours.set_mode(mode).unwrap();
    let ours = ours.bus();

    let others = [Register::Misc, Register::FeatureControl, Register::PelMask];
    for register in standard_registers().chain(others) {
        assert_eq!(ours.peek(register), bios.peek(register), "{mode}: {register:x?}");
    }
    for entry in 0..=255 {
        assert_eq!(ours.dac_entry(entry), bios.dac_entry(entry), "{mode}: DAC entry {entry}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn registers_and_palette_end_as_the_bios_leaves_them() {
    for number in bios_modes() {
        let path = shared(&format!("corpus/sea-mode-{number:02x}.trace"));
        let text = std::fs::read_to_string(path).unwrap();
        let (second_call, _) = text.match_indices("# int 10h").nth(1).unwrap();
        let mut bios = testing::emulator(Chip::Vga);
        let report = trace::play(&text.as_bytes()[..second_call], &mut bios).unwrap();
        assert_eq!(report.mismatch_count, 0);
        assert_same_mode(&bios, number);
    }
}
