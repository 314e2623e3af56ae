//! Whole panels: the datasheet's display files, and registers set at random.

use crate::chips::rig::{BLUE, Rig};
use chips_vga::{Chip, emu::View, panel::BUILT_IN};

/// The driver's side reads the same registers apart from the emulator, so each checks the other.
#[test]
fn each_display_file_gives_its_size_and_colors_and_centres_the_picture() {
    for file in BUILT_IN {
        let mut rig = Rig::new(Chip::C457, None);
        rig.numbered_graphics(350);
        file.panel.registers().for_each(|(index, value)| rig.xr(index, value));
        let output = rig.card.panel().unwrap();
        assert_eq!(output.size, file.panel.size(), "{}", file.name);
        assert_eq!(u32::from(output.shades).pow(3), file.panel.colors(), "{}", file.name);

        let rows = rig.numbers();
        let top = rows.iter().position(Option::is_some).unwrap();
        assert!(rows.iter().flatten().copied().eq(0..350), "{}", file.name);
        assert!(top.abs_diff((rows.len() - 350) / 2) <= 1, "{} starts at row {top}", file.name);
        assert_eq!(rig.pixel(639, 0), Some(BLUE), "{}", file.name);

        rig.packed();
        let shades = u32::from(rig.card.panel().unwrap().shades);
        assert_eq!(shades.pow(3), file.panel.dithered_colors(), "{}", file.name);
    }
}

#[test]
fn any_registers_give_a_whole_frame_of_the_panels_size() {
    let mut random = fastrand::Rng::with_seed(457);
    let mut rig = Rig::new(Chip::C457, None);
    for round in 0..600 {
        rig.numbered_text(400, 16);
        rig.tft();
        for _ in 0..random.u8(1..24) {
            let any = random.u8(..);
            let value = random.choice([0, 0xFF, any, any]).unwrap();
            match random.u8(..8) {
                0 => rig.cr(random.u8(..0x19), value),
                1 => rig.sr(1, value & 0x1F),
                2 | 3 => rig.xr(random.u8(0x18..0x1F), value),
                _ => rig.xr(random.u8(0x50..0x6F), value),
            }
        }
        let Some(panel) = rig.card.panel() else { continue };
        assert_eq!(rig.size(), (panel.size.width, panel.size.height), "round {round}");
        let view = random.choice([View::Frame, View::Average, View::Crt]).unwrap();
        let rows = [rig.corner(view, 20, usize::MAX), rig.next_corner(usize::MAX, 2)].concat();
        assert!(!rows.concat().contains(&crate::chips::rig::STALE), "round {round}");
    }
}

#[test]
fn a_stretched_picture_fills_the_panel_and_loses_no_line() {
    for (file, lines) in BUILT_IN.iter().flat_map(|file| [(file, 350), (file, 400)]) {
        let mut rig = Rig::new(Chip::C457, None);
        rig.numbered_graphics(lines);
        file.panel.stretched().registers().for_each(|(index, value)| rig.xr(index, value));
        let rows = rig.numbers();
        let mut shown: Vec<_> = rows.iter().flatten().copied().collect();
        assert!(shown.len() * 100 >= rows.len() * 95, "{}: {} rows", file.name, shown.len());
        shown.dedup();
        assert!(shown.into_iter().eq(0..lines), "{} with {lines} lines", file.name);
    }
}
