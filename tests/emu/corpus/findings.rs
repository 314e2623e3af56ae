//! What real BIOSes do is no fault.

use crate::corpus::{card_for, own_chip, traces};
use chips_vga::{
    Chip,
    diagnosis::Screen,
    strict::{Kind, Strict},
    testing, trace,
};
use std::fs;

/// The traces that break a rule on purpose, to show what the hardware then does.
fn expected(name: &str) -> &'static [Kind] {
    match name {
        "bit-mask" | "set-reset" | "write-mode-2" | "write-mode-3" => &[Kind::StaleLatches],
        "cr11-protect" => &[Kind::Protected],
        "dac-read-back" => &[Kind::DacHalfWritten],
        "attribute-flip-flop" | "mono-colour-ports" => &[Kind::WrongPorts],
        "82c453-locked" => &[Kind::Locked],
        "82c453-cold-wake" => &[Kind::ReservedBits],
        _ => &[],
    }
}

#[test]
#[ignore = "needs ../shared"]
fn recorded_traces_have_only_the_faults_that_they_set_out_to_show() {
    let mut wrong = Vec::new();
    for (name, path) in ["corpus", "corpus-chips"].into_iter().flat_map(traces) {
        for chip in own_chip(&name).map_or(vec![Chip::Vga, Chip::C453], |chip| vec![chip]) {
            let mut strict = Strict::new(card_for(&name, chip));
            let _ = trace::play(fs::File::open(&path).unwrap(), &mut strict).unwrap();
            let findings = strict.finish();
            let mut kinds: Vec<_> = findings.iter().map(|finding| finding.kind).collect();
            kinds.dedup();
            if kinds != expected(&name) {
                let findings: Vec<_> = findings.iter().map(ToString::to_string).collect();
                wrong.push(format!("{name} on the {chip}:\n  {}", findings.join("\n  ")));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Two traces have text in the colour of its background, and get a note of that.
fn expected_note(name: &str) -> Option<&'static str> {
    matches!(name, "odd-even" | "sea-mode-07").then_some("attribute")
}

#[test]
#[ignore = "needs ../shared"]
fn recorded_traces_get_no_false_note() {
    let mut wrong = Vec::new();
    for (name, path) in traces("corpus") {
        let mut strict = Strict::new(card_for(&name, Chip::Vga));
        let _ = trace::play(fs::File::open(&path).unwrap(), &mut strict).unwrap();
        let diagnosis = strict.diagnosis();
        if !diagnosis.notes.iter().map(|note| &note.register[..]).eq(expected_note(&name)) {
            wrong.push(format!("{name}: {:?}", diagnosis.notes));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[ignore = "needs ../shared"]
fn the_traces_of_public_reports_get_what_their_first_lines_ask_for() {
    let all = traces("faults/reports");
    let played = |name: &str| {
        let text = fs::read_to_string(&all.iter().find(|it| it.0 == name).unwrap().1).unwrap();
        let after_bios = text.contains("--after-bios");
        let mut strict =
            Strict::new(if after_bios { testing::after_bios } else { testing::emulator }(
                Chip::Vga,
            ));
        let _ = trace::play(text.as_bytes(), &mut strict).unwrap();
        strict
    };
    for (name, words) in [
        ("below-last-row", "text runs on past the last row"),
        ("early-blanking", "hides dots 576 to 639"),
        ("or-across-planes", "GR04 makes a read"),
        ("signed-char-or", "signed char"),
    ] {
        let diagnosis = played(name).diagnosis();
        assert!(
            diagnosis.screen == Screen::Picture && diagnosis.to_string().contains(words),
            "{diagnosis}"
        );
    }
    for (name, step, colors) in [
        ("graphics-blink", 8, &[0x5555FF, 0x5555FF, 0x555555][..]),
        ("half-shifted-bytes", 1, &[0xFF0000, 0x00FF00, 0x0000FF]),
        ("text-256-colours", 2, &[0xFF0000, 0x00FF00, 0x0000FF, 0xFFFFFF]),
    ] {
        let frame = played(name).emulator().frame();
        let dots = frame.pixels().iter().step_by(step).take(colors.len()).map(|pixel| pixel.rgb());
        let dots = dots.map(|it| u32::from_be_bytes([0, it.red, it.green, it.blue]));
        assert_eq!(Vec::from_iter(dots), colors, "{name}");
    }
}
