//! A card as a BIOS leaves it, the separation of the BIOS's findings from the program's, and the
//! source line of an access.

use crate::diagnosis::{play, print, write_table};
use chips_vga::{
    Chip,
    bus::{Address, Bus, Port},
    decode::Decoder,
    emu::{FlipFlop, Register},
    mode,
    strict::{Finding, Kind, Strict},
    testing,
};

#[test]
fn a_kernel_that_expects_mode_3_finds_it_on_every_chip() {
    for &chip in Chip::ALL {
        let mut card = Strict::new(testing::after_bios(chip));
        assert_eq!(card.emulator().flip_flop(), FlipFlop::Index);
        assert_eq!(card.emulator().peek(Register::ExtensionEnable).unwrap_or(0) & 0x80, 0);
        assert_eq!(card.read16(Address(0xB_FFFE)), 0x0720);
        print(&mut card, "Hi", 0x1F);
        play(&mut card, "outb 3d4 0f; outb 3d5 02");
        card.assert_clean();
        let summary = card.diagnosis().to_string();
        assert!(summary.contains("like BIOS mode 03h") && summary.ends_with("shows a picture\n"));
        assert_eq!(testing::screen_text(card.emulator()).unwrap(), "Hi");
    }
}

#[test]
#[should_panic(expected = "testing::after_bios")]
fn on_a_fresh_card_that_kernel_is_told_so() {
    let mut card = Strict::new(testing::emulator(Chip::Vga));
    print(&mut card, "Hi", 0x1F);
    card.assert_clean();
}

#[test]
fn a_finding_gives_the_callers_file_and_line() {
    fn set_color(bus: &mut impl Bus) -> u32 {
        bus.out8(Port(0x3C9), 0xFF);
        line!() - 1
    }
    let mut card = Strict::new(testing::after_bios(Chip::Vga));
    let first = line!() + 1;
    card.write16(Address::GRAPHICS, 0);
    card.out16(Port(0x3C4), 0x2001);
    let lines = [first, set_color(&mut card), first + 1];
    let found = card.finish();
    for (kind, line) in
        [Kind::OutsideWindow, Kind::DacRange, Kind::BlankScreen].into_iter().zip(lines)
    {
        let finding = found.iter().find(|finding| finding.kind == kind).unwrap();
        let caller = finding.caller.as_ref().unwrap();
        assert_eq!((caller.file.as_str(), caller.line), (file!(), line));
        assert!(finding.to_string().contains(&format!(" at {}:{line}: ", file!())));
    }
}

#[test]
fn a_finding_never_blames_a_line_of_this_crates_driver() {
    let mut card = Strict::new(testing::after_bios(Chip::Vga));
    chips_vga::card::Card::detect(&mut card).unwrap().set_screen_on(false).unwrap();
    let finding = card.finish().remove(0);
    assert_eq!(finding.kind, Kind::BlankScreen);
    // Without debug information there is no caller at all.
    assert!(
        finding.caller.as_ref().is_none_or(|caller| !caller.file.starts_with("src")),
        "{finding}"
    );
}

/// A mode set with a BIOS's own order of writes and its own faults: a register that no VGA has,
/// and a change of clock with no reset.
fn bios_mode_set(bus: &mut impl Bus, mode: &mode::Mode) {
    play(bus, "outw 3ce 0009; outb 3c6 ff; outb 3c8 01; outb 3c9 3f; outb 3c9 3f; outb 3c9 3f");
    let mut table = mode.registers;
    table.misc ^= 0x04;
    write_table(bus, &table, "", false);
    bus.out8(Port(0x3C2), mode.registers.misc);
}

fn teletype(bus: &mut impl Bus, text: &str) {
    for (cell, code) in (0..).zip(text.bytes()) {
        if code >= b' ' {
            bus.write8(Address::COLOR.offset(2 * cell), code);
        }
        play(bus, &format!("outw 3d4 000e; outw 3d4 {:02x}0f", cell + 1));
    }
}

fn boot(bus: &mut impl Bus) {
    play(bus, "outb 3c2 c3; outw 3c4 0204");
    bios_mode_set(bus, &mode::TEXT_80X25);
    teletype(bus, "SeaBIOS (version 1.16.2)\r\nBooting from Hard Disk...\r\n");
}

fn sides(findings: &[Finding]) -> [Vec<Kind>; 2] {
    let side = |bios| findings.iter().filter(|it| it.from_bios == bios).map(|it| it.kind).collect();
    [side(true), side(false)]
}

#[test]
fn the_bioss_findings_are_set_apart_and_hide_none_of_the_programs() {
    let of_bios = vec![Kind::ClockChange, Kind::NoSuchRegister];
    let mut card = Strict::new(testing::after_bios(Chip::Vga)).with_bios_detection();
    boot(&mut card);
    assert_eq!(sides(&card.take_findings()), [of_bios.clone(), vec![]]);
    let first_boot = card.diagnosis().boot.unwrap();

    bios_mode_set(&mut card, &mode::TEXT_80X25);
    teletype(&mut card, "a mode set by int 10h");
    assert_eq!((card.take_findings(), card.diagnosis().boot), (vec![], Some(first_boot)));

    play(&mut card, "outb 3c2 63; outw 3ce 0009; outb 3c2 67; writeb b8000 41");
    assert_eq!(sides(&card.take_findings()), [vec![], of_bios]);

    boot(&mut card);
    card.assert_clean();
    assert_eq!((first_boot.restarts, card.diagnosis().boot.unwrap().restarts), (0, 1));
    assert!(card.diagnosis().to_string().contains("reset 1 time, as by a triple fault"));
}

#[test]
#[should_panic(expected = "strict mode checked nothing")]
fn a_run_of_the_bios_alone_is_not_clean() {
    let mut card = Strict::new(testing::after_bios(Chip::Vga)).with_bios_detection();
    boot(&mut card);
    card.assert_clean();
}

#[test]
fn with_no_bios_all_findings_are_the_programs() {
    let mut card = Strict::new(testing::after_bios(Chip::Vga)).with_bios_detection();
    bios_mode_set(&mut card, &mode::TEXT_80X25);
    teletype(&mut card, "My loader\r\nBooting from Hard Disk...\r\n");
    assert_eq!(sides(&card.finish()), [vec![], vec![Kind::NoSuchRegister, Kind::ClockChange]]);
    assert_eq!(card.diagnosis().boot, None);
}

#[test]
fn a_caller_may_say_which_accesses_are_the_bioss() {
    let mut card = Strict::new(testing::after_bios(Chip::Vga));
    for from_bios in [true, false, true, false] {
        card.set_from_bios(from_bios);
        play(&mut card, "outw 3ce 0009");
    }
    card.set_from_bios(true);
    play(&mut card, "outw 3c4 0001; inb 3da; outb 3c0 33; outb 3c0 0f");
    card.set_from_bios(false);
    print(&mut card, "The odd panning is the BIOS's", 0x07);
    let [of_bios, of_program] = sides(&card.finish());
    assert_eq!(of_bios, [Kind::NoSuchRegister, Kind::Illegal]);
    assert_eq!(of_program, [Kind::NoSuchRegister]);
}

#[test]
fn the_decoder_shows_where_the_bios_ends() {
    let mut decoder = Decoder::new(testing::after_bios(Chip::Vga));
    boot(&mut decoder);
    let lines = decoder.take_lines();
    assert_eq!(
        lines.iter().position(|it| it.contains("the BIOS ends here")),
        Some(lines.len() - 1)
    );
}
