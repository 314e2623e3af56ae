//! Tests reading and writing display files, which hold a flat panel's register values.

use crate::common::shared;
use chips_vga::{
    Chip,
    panel::{self, Cause, Panel},
    regs::{self, Location},
};

/// What the first release wrote for the Sharp LQ10D01. It must always load.
const SAMPLE: &str = include_str!("lq10d01.dis");

fn refusal(file: &str) -> (u32, Cause) {
    let error = Panel::parse(file.as_bytes()).unwrap_err();
    (error.line, error.cause)
}

/// Writes the panel as a display file, and asserts that it reads back the same.
#[track_caller]
pub fn assert_round_trip(panel: Panel) {
    assert_eq!(Panel::parse(panel::display_file(&panel).to_string().as_bytes()), Ok(panel));
}

#[test]
fn every_built_in_panel_survives_writing_and_reading() {
    assert_eq!(Panel::parse(SAMPLE.as_bytes()), Ok(panel::SHARP_LQ10D01));
    panel::BUILT_IN.iter().for_each(|known| assert_round_trip(known.panel));
}

#[test]
#[ignore = "needs ../shared"]
fn the_datasheets_files_are_the_built_in_panels() {
    let datasheet = std::fs::read_to_string(shared("datasheets/82c457.txt")).unwrap();
    let mut found = 0;
    for section in datasheet.split("\n## ") {
        let (title, body) = section.split_once('\n').unwrap();
        let Some((name, _)) = title.split_once(" Display File") else { continue };
        // One file is followed by the next panel's wiring, under a lesser heading.
        let body = body.split("### SHARP").next().unwrap();
        let known = panel::find(name.trim_end_matches(" TFT")).expect(name);
        assert_eq!(Panel::parse(body.as_bytes()), Ok(known.panel), "{name}");
        found += 1;
    }
    assert_eq!(found, 8);
}

#[test]
fn the_way_a_file_is_saved_does_not_matter() {
    let utf16 = |bom: &str, order: fn(u16) -> [u8; 2]| {
        format!("{bom}{SAMPLE}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let variants: [Vec<u8>; 19] = [
        SAMPLE.to_lowercase().into(),
        SAMPLE.replace('\n', "\r\n").into(),
        SAMPLE.replace('\n', "\r").into(),
        SAMPLE.replace('\n', "\n\n \t\n").into(),
        SAMPLE.replace(' ', "\t").into(),
        SAMPLE.replace(' ', "\u{a0}").into(),
        SAMPLE.replace(' ', "").into(),
        SAMPLE.replace(' ', &" ".repeat(100)).into(),
        SAMPLE.replace("= ", "= 0x").into(),
        SAMPLE.replace(" ;", "h ;").into(),
        SAMPLE.trim_end().into(),
        format!("\u{feff}{SAMPLE}").into(),
        format!("{SAMPLE}\x1aXR18 = 00 and other litter").into(),
        format!("{}\x1a", SAMPLE.trim_end()).into(),
        format!("# A title\n; XR18 = 00\n{SAMPLE}{SAMPLE}").into(),
        [b"; f\x81r code page 437\n", SAMPLE.as_bytes()].concat(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ];
    for (number, file) in variants.iter().enumerate() {
        assert_eq!(Panel::parse(file), Ok(panel::SHARP_LQ10D01), "variant {number}");
    }
}

#[test]
fn a_bad_line_gets_its_number_and_cause() {
    for (line, cause) in [
        ("XR18 4F", Cause::Syntax),
        ("CR18 = 4F", Cause::Name),
        ("XR118 = 4F", Cause::Name),
        ("XR10 = 00", Cause::UnknownRegister(0x10)),
        ("XR99 = 00", Cause::UnknownRegister(0x99)),
        ("XR15 = 00", Cause::NotForPanels(0x15)),
        ("XR18 =", Cause::Value(0x18)),
        ("XR18 = 14F", Cause::Value(0x18)),
        ("XR18 = 4G", Cause::Value(0x18)),
        ("XR18 = +4", Cause::Value(0x18)),
        ("XR18 = 4F XR19 = 56 XR1A = 18 XR1B = 54", Cause::Value(0x18)),
        ("XR67 = 11", Cause::ReservedBits { index: 0x67, bits: 0x10 }),
        ("XR1A = 38", Cause::ReservedBits { index: 0x1A, bits: 0x20 }),
        ("XR50 = 30", Cause::ReservedCode { index: 0x50, field: "clock_divide" }),
        ("XR52 = 61", Cause::ReservedCode { index: 0x52, field: "height" }),
        ("XR51 = 04", Cause::Crt),
        ("XR08 = 06", Cause::Conflict { index: 0x08, earlier: 2 }),
    ] {
        assert_eq!(refusal(&format!("XR08 = 02\r\n\r\n{line}\r\n{SAMPLE}")), (3, cause), "{line}");
    }
}

/// The parser cannot import the register maps, so it has its own list of what is reserved.
#[test]
fn the_parser_reserves_what_the_register_maps_reserve() {
    let mut settable = 0;
    for index in 0..=0xFF {
        let info = regs::all(Chip::C457).filter(|it| it.location == Location::Extension(index));
        let cause = |value: u8| refusal(&format!("XR{index:02X} = {value:02X}")).1;
        let Some(info) = info.last() else {
            assert_eq!(cause(0), Cause::UnknownRegister(index));
            continue;
        };
        if cause(0) == Cause::NotForPanels(index) {
            continue;
        }
        settable += 1;
        for value in 0..=0xFF {
            // XR1A's top bits have a meaning on a CRT only.
            let bits = value & if index == 0x1A { 0xE0 } else { info.reserved() };
            let expected = match info.fields.iter().find(|field| field.is_reserved(value)) {
                _ if bits != 0 => Cause::ReservedBits { index, bits },
                Some(field) => Cause::ReservedCode { index, field: field.name },
                None if index == 0x52 && (value >> 3).count_ones() != 1 => {
                    Cause::ReservedCode { index, field: "height" }
                }
                None if index == 0x51 && value & 0x0C == 0x04 => Cause::Crt,
                // The line is accepted, and the file then lacks the first required register.
                None => Cause::Missing(if index == 0x18 { 0x19 } else { 0x18 }),
            };
            assert_eq!(cause(value), expected, "XR{index:02X} = {value:02X}");
        }
    }
    assert_eq!(settable, 42);
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    assert_eq!(refusal(""), (1, Cause::Missing(0x18)));
    let (start, _) = SAMPLE.split_once("XR6B").unwrap();
    assert_eq!(refusal(start), (start.lines().count() as u32, Cause::Missing(0x6B)));
}

#[test]
fn a_damaged_file_is_refused_or_reads_back_the_same() {
    let mut random = fastrand::Rng::with_seed(457);
    let mut accepted = 0;
    for _ in 0..4000 {
        let mut file = SAMPLE.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..file.len());
            match random.u8(..4) {
                0 => file[at] = random.u8(..),
                1 => file.insert(at, random.choice(*b"\r\n=; X\0\x1a").unwrap()),
                2 => _ = file.remove(at),
                _ => file[at] = random.digit(16) as u8,
            }
        }
        match Panel::parse(&file) {
            Ok(panel) => {
                accepted += 1;
                assert_round_trip(panel);
                assert!(panel::explain(&panel.stretched()).to_string().is_ascii());
            }
            Err(error) => {
                let breaks = file.iter().filter(|byte| b"\r\n".contains(byte)).count() as u32;
                assert!((1..=breaks + 1).contains(&error.line), "{error}");
            }
        }
    }
    assert!((100..3900).contains(&accepted), "{accepted} files were accepted");
}
