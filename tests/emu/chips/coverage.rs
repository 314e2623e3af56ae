//! Every bit is either shown by a case or listed in the manual as having no visible effect.

use crate::chips::{case::Case, datasheet};
use chips_vga::Chip::{self, C435, C451, C453, C457};
use std::collections::BTreeSet;

const MANUAL: &str = include_str!("../../../docs/datasheets.md");

const CASES: &[&[Case]] = &[
    crate::chips::c435::CASES,
    crate::chips::emulation::CASES,
    crate::chips::interface::CASES,
    crate::chips::memory::CASES,
    crate::chips::panel_color::CASES,
    crate::chips::panel_geometry::CASES,
    crate::chips::panel_signals::CASES,
    crate::chips::pins::CASES,
    crate::chips::video::CASES,
];

/// Registers and masks as single bits, each with a name such as `02.7`.
fn bits(masks: impl Iterator<Item = (u8, u8)>) -> BTreeSet<String> {
    let each = |(index, mask): (u8, u8)| {
        (0..8).filter(move |bit| mask >> bit & 1 != 0).map(move |bit| format!("{index:02X}.{bit}"))
    };
    masks.flat_map(each).collect()
}

/// The rows such as `| XR03 | 6, 3-2 | .. |` under the chip's heading "No visible effect".
fn excused(chip: Chip) -> impl Iterator<Item = (u8, u8)> {
    let section = MANUAL.split("\n## ").find(|text| text.starts_with(&format!("{chip}\n")));
    let table = section.unwrap().split("\n### ").find(|text| text.starts_with("No visible effect"));
    table.unwrap().lines().filter_map(|row| {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        let [_, register, list, ..] = cells[..] else { return None };
        let index = register.strip_prefix("XR").or(register.strip_prefix("CR"))?;
        let index = u8::from_str_radix(index, 16).unwrap();
        let range = |range: &str| {
            let (high, low) = range.split_once('-').unwrap_or((range, range));
            (low.parse::<u8>().unwrap()..=high.parse().unwrap()).map(|bit| 1 << bit).sum::<u8>()
        };
        let extension = register.starts_with("XR") || index >= 0xF7;
        extension.then(|| (index, list.split(", ").map(range).sum()))
    })
}

#[test]
fn every_bit_is_shown_or_excused() {
    for chip in [C451, C453, C457, C435] {
        let cases = CASES.iter().copied().flatten().filter(|case| case.chips.contains(&chip));
        let shown = bits(cases.flat_map(|case| case.shows).copied());
        let all = bits(datasheet::registers(chip).into_iter().map(|(index, has, _)| (index, has)));
        assert!(shown.is_subset(&all), "{chip} lacks {:?}", &shown - &all);
        assert_eq!(&all - &shown, bits(excused(chip)), "{chip}: the bits that no case shows");
    }
}
