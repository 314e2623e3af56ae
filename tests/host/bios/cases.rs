//! Calls that were recorded on IBM's VGA BIOS and on Chips & Technologies', with what both gave.

use super::{
    made_up_font,
    pc::{Call, Pc},
};
use crate::common::{VGAS, board_with, emulator_on, shared_files};
use chips_vga::{board::Monitor, frame::Frame};
use serde_json::Value;
use std::{fs, path::Path};

const NAMES: [&str; 8] = ["ax", "bx", "cx", "dx", "si", "di", "bp", "es"];

fn hex(text: &str) -> usize {
    usize::from_str_radix(text, 16).unwrap()
}

/// A dot is a digit on which the two BIOSes differ.
fn check(found: &str, pattern: &str, what: &str) -> Result<(), String> {
    let is_same =
        found.chars().zip(pattern.chars()).all(|(found, wanted)| wanted == '.' || found == wanted);
    if is_same { Ok(()) } else { Err(format!("{what} is {found}, not {pattern}")) }
}

fn entries(object: &Value) -> impl Iterator<Item = (usize, &str)> {
    object.as_object().into_iter().flatten().map(|(at, text)| (hex(at), text.as_str().unwrap()))
}

fn play(pc: &Pc, path: &Path) -> Result<(), String> {
    let case: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    for (height, at) in [(8, 0x1_0000), (14, 0x1_1000), (16, 0x1_2000)] {
        pc.poke(at, &made_up_font(height));
    }
    for step in case["steps"].as_array().unwrap() {
        for (at, text) in entries(&step["poke"]) {
            pc.poke(
                at,
                &(0..text.len() / 2).map(|at| hex(&text[2 * at..][..2]) as u8).collect::<Vec<_>>(),
            );
        }
        let call =
            Call::from_words(NAMES.map(|name| step["call"][name].as_str().map_or(0, hex) as u16));
        for (name, value) in NAMES.into_iter().zip(pc.call(call).words()) {
            let pattern = step["gives"][name].as_str().unwrap_or("");
            check(&format!("{value:04X}"), pattern, &format!("{name} after {:04X}", call.ax))?;
        }
    }
    for (at, pattern) in entries(&case["memory"]) {
        let found: String =
            pc.peek(at, pattern.len() / 2).iter().map(|byte| format!("{byte:02X}")).collect();
        check(&found, pattern, &format!("the memory at {at:X}"))?;
    }
    let picture = path.with_extension("png");
    let difference =
        picture.exists().then(|| pc.frame().difference(&Frame::load_png(picture).unwrap()));
    difference.flatten().map_or(Ok(()), |difference| Err(difference.to_string()))
}

#[test]
#[ignore = "needs ../shared"]
fn each_vga_answers_as_the_genuine_bioses_do() {
    let cases = shared_files("bios/cases", "json");
    let mut faults = Vec::new();
    for chip in VGAS {
        let board = board_with(chip, |board| board.monitor = Monitor::VGA);
        let card = emulator_on(chip, board, chip.max_memory());
        let rom = chips_vga::bios::Builder::new(chip, board).build().unwrap();
        for path in &cases {
            let fault = play(&Pc::with_rom(card.clone(), rom.clone()), path).err();
            faults.extend(fault.map(|fault| format!("{chip}, {}: {fault}", path.display())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
