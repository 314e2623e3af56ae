//! Each fault gives one finding, and its correct twin none.

mod display;
mod memory;
mod ports;
mod settings;

use crate::strict::{Emulator, in_mode, play, set_mode};
use chips_vga::{
    Chip::{self, *},
    board::Board,
    panel,
    strict::{Kind, Kind::*, Strict},
    testing,
};

const LOCK: &str = "outb 46e8 1e; outb 103 00; outb 46e8 0e";
const UNLOCK: &str = "outb 46e8 1e; outb 103 80; outb 46e8 0e";
const UNPROTECT: &str = "outw 3d4 0c11";

fn findings(card: &Emulator, script: &str) -> Vec<(Kind, String)> {
    let mut strict = Strict::new(card.clone());
    play(&mut strict, script);
    let name = |field| Option::map_or(field, String::new(), |field| format!(".{field}"));
    strict
        .finish()
        .into_iter()
        .map(|found| (found.kind, found.register + &name(found.field)))
        .collect()
}

#[track_caller]
fn twins(card: &Emulator, kind: Kind, place: &str, faulty: &str, correct: &str) {
    assert_eq!(findings(card, faulty), [(kind, place.to_owned())], "{faulty}");
    assert_eq!(findings(card, correct), [], "{correct}");
}

fn planar(chip: Chip) -> Emulator {
    in_mode(chip, if chip.is_ega() { "640x350x16" } else { "640x480x16" })
}

#[test]
fn a_finding_names_access_register_field_cause_and_cure() {
    let mut strict = Strict::new(planar(Vga));
    play(&mut strict, "outb 3d4 01; outb 3d5 27; outb 3d5 28");
    let found: Vec<_> = strict.finish().iter().map(ToString::to_string).collect();
    let expected = "protected: CR01.character, access 2 (outb 0x3d5 0x27): the write is lost: \
                    CR11 bit 7 protects CR00 to CR07. Cure: clear CR11 bit 7 first.";
    assert_eq!(found, [expected]);
}

#[test]
#[should_panic(expected = "dac-range")]
fn assert_clean_fails_a_test() {
    let mut strict = Strict::new(planar(Vga));
    play(&mut strict, "outb 3c8 00; outb 3c9 ff");
    strict.assert_clean();
}

#[test]
#[should_panic(expected = "strict mode checked nothing")]
fn a_run_with_no_access_is_not_clean() {
    Strict::new(planar(Vga)).assert_clean();
}

#[test]
#[should_panic(expected = "strict mode checked nothing")]
fn a_run_with_no_access_is_not_harmless() {
    Strict::new(planar(Vga)).assert_harmless();
}

#[test]
fn a_fault_that_is_judged_at_the_end_keeps_its_line() {
    let mut strict = Strict::new(planar(Vga));
    for (line, script) in [(7, "outw 3c4 2101"), (9, "writeb a0000 00")] {
        strict.set_line(line);
        play(&mut strict, script);
    }
    let found: Vec<_> = strict.finish().iter().map(|found| (found.kind, found.line)).collect();
    assert_eq!(found, [(BlankScreen, Some(7))]);
}
