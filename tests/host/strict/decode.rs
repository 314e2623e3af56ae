//! What the decoder says.

use crate::strict::{Emulator, in_mode, play};
use chips_vga::{Chip, decode::Decoder};

fn lines(card: Emulator, script: &str) -> Vec<String> {
    let mut decoder = Decoder::new(card);
    play(&mut decoder, script);
    decoder.take_lines()
}

fn summary(card: Emulator, script: &str) -> String {
    let mut decoder = Decoder::new(card);
    play(&mut decoder, script);
    decoder.diagnosis().to_string()
}

#[test]
fn accesses_are_explained_by_register_and_field() {
    let script = "outb 3ce 03; outb 3cf 18; inb 3cf; outb 3c0 33; outb 3c0 02; outb 3c8 05; outb 3c9 3f; \
                  readb a0050; outw 3ce 8008; writeb a0050 ff; outb 80 00";
    assert_eq!(
        lines(in_mode(Chip::Vga, "640x480x16"), script),
        [
            "GR index <- 03",
            "GR03 <- 18  DataRotate { count: 0, function: Xor }",
            "GR03 -> 18  DataRotate { count: 0, function: Xor }",
            "AR index <- 33  AR13, video on",
            "AR13 <- 02  PelPanning { dots: 2 }",
            "DACWX <- 05  WriteIndex { entry: 5 }",
            "DACDATA <- 3F  Data { level: 63 }, red of entry 5",
            "read 1 byte at A0050h: offset 50h, plane 0; latches [00, 00, 00, 00]",
            "GR08 <- 80  BitMask { mask: 128 }",
            "write 1 byte at A0050h: offset 50h, planes [0, 1, 2, 3], write mode 0, Xor with the latches, bit mask 80",
            "80h <- 00  nothing of the VGA is there",
        ]
    );
}

#[test]
fn one_access_means_different_things_on_different_chips() {
    let first = |chip, script| lines(in_mode(chip, "80x25"), script).remove(0);
    assert_eq!(first(Chip::C451, "outw 3d6 010b"), "XR0B <- 01  CpuPaging { page: 1 }");
    assert!(first(Chip::C453, "outw 3d6 010b").contains("paging: true, dual: false"));
    assert!(first(Chip::Vga, "inb 3cc").starts_with("MSR -> 67"));
    assert!(first(Chip::Ega, "outb 3cc 00").starts_with("GPOS1 <- 00"));
    assert!(first(Chip::C435, "outw 3d4 55fa").starts_with("CRFA <- 55"));
}

#[test]
fn a_lost_write_is_marked_each_time_and_warned_of_once() {
    let said = lines(in_mode(Chip::Vga, "80x25"), "outw 3d4 2701; outw 3d4 2701");
    let lost = "CR01 <- 27  HorizontalDisplayEnd { character: 39 }, but protection leaves it at 4F";
    assert_eq!([&said[0], &said[2]], [lost; 2]);
    assert!(said[1].starts_with("warning: protected: CR01") && said.len() == 3);
}

#[test]
fn the_summary_says_why_the_screen_is_black() {
    let (dot, word) = ("writeb a0000 ff", "write b8000 4 48076907");
    let no_font = "outw 3c4 0402; outw 3c4 0604; outw 3ce 0406; memset a0000 10000 00; \
                   outw 3c4 0302; outw 3c4 0204; outw 3ce 0e06";
    for (mode, script, reason) in [
        ("640x480x16", format!("{dot}; outb 3c0 11"), "bit 5 of the attribute index"),
        ("640x480x16", format!("{dot}; outw 3c4 2101"), "SR01 bit 5"),
        ("640x480x16", format!("{dot}; outb 3c6 00"), "PEL mask"),
        (
            "640x480x16",
            format!("{dot}; outw 3d4 0c11; outw 3d4 7004"),
            "horizontal sync never comes",
        ),
        ("640x480x16", format!("{dot}; outw 3d4 100c"), "off the screen"),
        ("640x480x16", format!("outw 3c4 0002; {dot}"), "map mask"),
        ("640x480x16", word.into(), "Video memory is empty"),
        ("80x25", dot.into(), "No cell"),
        ("80x25", "write b8000 4 48006900".into(), "colour is black"),
        ("80x25", format!("{no_font}; {word}"), "font in plane 2 is empty"),
    ] {
        let said = summary(in_mode(Chip::Vga, mode), &script);
        let reasons = said.split_once("Why is the screen black?\n").expect(&script).1;
        assert!(reasons.contains(reason) && reasons.lines().count() == 1, "{script}: {said}");
    }
    for (mode, script) in [("640x480x16", dot), ("80x25", word)] {
        assert!(summary(in_mode(Chip::Vga, mode), script).ends_with("Screen: shows a picture\n"));
    }
}
