//! The BIOS modes against traces of SeaVGABIOS, which are read from `../shared/corpus` if it is there.

use crate::support::{card, peek};
use chips_vga::{
    Chip,
    emu::{Bank, Register},
    testing, trace,
};
use std::path::Path;

#[test]
fn registers_and_palette_end_as_the_bios_leaves_them() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    if !corpus.exists() {
        return eprintln!("skipped: there is no {}", corpus.display());
    }
    for number in (0..=7).chain(0x0D..=0x13) {
        let text =
            std::fs::read_to_string(corpus.join(format!("sea-mode-{number:02x}.trace"))).unwrap();
        let (second_call, _) = text.match_indices("# int 10h").nth(1).unwrap();
        let mut bios = testing::emulator(Chip::Vga);
        let report = trace::play(&text.as_bytes()[..second_call], &mut bios).unwrap();
        assert_eq!(report.mismatch_count, 0);

        let mut ours = card(Chip::Vga);
        let mode = ours.find_mode(&format!("{number:x}h")).unwrap();
        ours.set_mode(mode).unwrap();
        let ours = ours.bus();

        for register in [Register::Misc, Register::FeatureControl, Register::PelMask] {
            assert_eq!(ours.peek(register), bios.peek(register), "{mode}: {register:?}");
        }
        for (bank, count) in [(Bank::Sr, 5), (Bank::Cr, 25), (Bank::Gr, 9), (Bank::Ar, 21)] {
            for index in 0..count {
                assert_eq!(
                    peek(ours, bank, index),
                    peek(&bios, bank, index),
                    "{mode}: {bank:?} {index:#x}"
                );
            }
        }
        for entry in 0..=255 {
            assert_eq!(ours.dac_entry(entry), bios.dac_entry(entry), "{mode}: DAC entry {entry}");
        }
    }
}
