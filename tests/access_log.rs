//! How the access log names registers. The log itself links only into a kernel, so this takes the
//! part that knows nothing of defmt. `cargo xtask test defmt` checks the rest.

#[path = "../src/access_log/ports.rs"]
mod ports;

use chips_vga::{
    Chip,
    bus::{self, Port},
    regs,
};
use ports::{
    Direction::{self, *},
    Ports, Target,
};

fn names(chip: Chip, accesses: &[(Direction, u16, u8)]) -> String {
    let mut ports = Ports::new(chip);
    let name = |&(direction, port, value)| match ports.follow(direction, Port(port), value) {
        Target::Index(bank) => format!("{}.index", bank.name()),
        Target::Register(info) => info.mnemonic.into(),
        Target::Unnamed(bank, index) => format!("{}{index:02X}?", bank.name()),
        Target::Unknown => "?".into(),
    };
    accesses.iter().map(name).collect::<Vec<_>>().join(" ")
}

#[test]
fn data_is_named_by_the_last_index() {
    let accesses = [(Read, 0x3D7, 0), (Write, 0x3D6, 0x45), (Write, 0x3C4, 2), (Read, 0x3D7, 0)];
    assert_eq!(names(Chip::C453, &accesses), "? XR.index SR.index XR45");
    assert_eq!(names(Chip::C451, &accesses), "? XR.index SR.index XR45?");
}

#[test]
fn a_status_read_resets_the_flip_flop() {
    let (index, status) = ((Write, 0x3C0, 0x33), (Read, 0x3DA, 0));
    let accesses = [index, status, index, (Read, 0x3C1, 0), (Write, 0x3C0, 0), index];
    assert_eq!(names(Chip::Vga, &accesses), "AR.index ST01 AR.index AR13 AR13 AR.index");
}

#[test]
fn direction_and_chip_choose_the_register() {
    let accesses = [(Write, 0x3C2, 0), (Read, 0x3C2, 0), (Write, 0x3D4, 0x10), (Read, 0x3D5, 0)];
    assert_eq!(names(Chip::Vga, &accesses), "MSR ST00 CR.index CR10");
    assert_eq!(names(Chip::Ega, &accesses), "MSR ST00 CR.index LPENH");
}
