//! Tests the built-in panels, and panels built from their timings.

use crate::regs::display_files::assert_round_trip;
use chips_vga::{
    mode::Span,
    panel::{self, Design, DesignError, Panel, Simultaneous, Warning},
    regs::{general::ClockSelect, xr::c457::*},
    units::Size,
};

const LINE: Span = Span::from_porches(640, 48, 16, 8);
const FRAME: Span = Span::from_porches(480, 0, 1, 1);

fn value(panel: &Panel, index: u8) -> u8 {
    panel.registers().find(|(known, _)| *known == index).unwrap().1
}

#[test]
fn sizes_and_colors_are_the_datasheets() {
    for (panel, height, colors, dithered) in [
        (panel::HITACHI_TM26D05VC, 480, 27, 729),
        (panel::SHARP_LM64C02P, 400, 4096, 226_981),
        (panel::SHARP_LQ10D01, 480, 4096, 226_981),
    ] {
        assert_eq!(panel.size(), Size::new(640, height));
        assert_eq!((panel.colors(), panel.dithered_colors()), (colors, dithered));
    }
    let mut design = Design::new(LINE, FRAME);
    design.levels = PulseWidthModulation::Levels8;
    let eight_levels = design.build().unwrap();
    assert_eq!((eight_levels.colors(), eight_levels.dithered_colors()), (512, 24_389));
}

#[test]
fn panels_are_found_by_any_of_their_names() {
    for name in ["LM64C02P", "lm64c02p", "Sharp LM64C02P", "sharp-lm64c02p"] {
        assert_eq!(panel::find(name).unwrap().panel, panel::SHARP_LM64C02P);
    }
    assert_eq!(panel::find("LM64C0"), None);
    assert_eq!(panel::find(""), None);
}

#[test]
fn only_the_misprinted_file_has_a_warning() {
    for known in panel::BUILT_IN {
        let expected = (known.name == "LM64C02P").then_some(Warning::EndsBelowPanel(400));
        assert_eq!(Vec::from_iter(panel::warnings(&known.panel)), Vec::from_iter(expected));
    }
}

#[test]
fn an_stn_panel_is_built_as_the_datasheet_has_it() {
    let mut design = Design::new(LINE, FRAME);
    design.frame_rate_control = FrameRateControl::Levels16;
    design.data_format = DataFormat::FourBitPacked;
    design.clock_divide = ClockDivide::Four;
    design.mask_shift_clock = true;
    design.clock = ClockSelect::Clock2;
    assert_eq!(design.build(), Ok(panel::OPTREX_DMF6121));
    design.data_format = DataFormat::ExtendedFourBitPacked;
    assert_eq!(design.build(), Ok(panel::SEIKO_X642G));
}

#[test]
fn a_design_that_the_chip_cannot_drive_is_refused() {
    let build = |horizontal, vertical| Design::new(horizontal, vertical).build().unwrap_err();
    assert_eq!(build(Span { active: 800, ..LINE }, FRAME), DesignError::Width(800));
    assert_eq!(build(LINE, Span { active: 600, ..FRAME }), DesignError::Height(600));
    assert_eq!(
        build(Span::from_porches(640, 48, 20, 8), FRAME),
        DesignError::NotWholeCharacters(20)
    );
    assert_eq!(build(Span { sync_start: 632, ..LINE }, FRAME), DesignError::Order);
    assert_eq!(build(LINE, Span { total: 480, ..FRAME }), DesignError::Order);
    let rule = DesignError::Rule;
    assert_eq!(
        build(Span::from_porches(640, 48, 16, 0), FRAME),
        rule(Warning::HorizontalBlanking(72))
    );
    assert_eq!(build(Span::from_porches(640, 56, 8, 8), FRAME), rule(Warning::HorizontalSync(16)));
    assert_eq!(build(LINE, Span::from_porches(480, 0, 1, 0)), rule(Warning::VerticalBlanking));
    assert_eq!(build(LINE, Span::from_porches(480, 1, 0, 1)), rule(Warning::VerticalSync));
    let long = build(LINE, Span::from_porches(480, 0, 16, 1));
    assert_eq!(long.to_string(), "vertical sync can be at most 15");
}

#[test]
fn any_design_is_refused_or_keeps_its_timings() {
    let mut random = fastrand::Rng::with_seed(411);
    let mut built = 0;
    for _ in 0..5000 {
        let width = random.choice([640, 720]).unwrap();
        let height = random.choice([200, 350, 400, 480]).unwrap();
        let mut part = |max: u16, step: u16| match random.u8(..20) {
            0 => random.u16(..),
            _ => random.u16(..max) * step,
        };
        let line = Span::from_porches(width, part(120, 8), part(34, 8), part(120, 8));
        let frame = Span::from_porches(height, part(400, 1), part(17, 1), part(400, 1));
        if let Ok(panel) = Design::new(line, frame).build() {
            built += 1;
            assert_eq!(panel::timing(&panel), (line, frame));
            assert_eq!(panel::warnings(&panel.stretched()).next(), None);
            assert_round_trip(panel);
        }
    }
    assert!(built > 500, "{built} designs were built");
}

#[test]
fn stretching_fills_480_lines_from_400() {
    let panel = panel::SHARP_LQ10D01.stretched();
    // Every fifth line twice; the start is XR64 + 1 (205h), and the end line 479.
    assert_eq!([0x59, 0x5A, 0x5B].map(|index| value(&panel, index)), [0x15, 0x05, 0xDF]);
    // Every third of 350 lines twice makes 466, with 7 lines above and below.
    assert_eq!([0x58, 0x69, 0x6A].map(|index| value(&panel, index)), [0x13, 0x06, 0xD8]);
    assert_eq!(value(&panel, 0x6B), 0x58);
    assert_eq!(panel.centered(), panel::SHARP_LQ10D01);
}

#[test]
fn the_settings_for_a_crt_beside_the_panel_are_recognized() {
    assert!(!panel::SHARP_LQ10D01.drives_crt());
    let both = panel::SHARP_LQ10D01_AND_CRT.with_crt(Simultaneous::Dots320);
    assert!(both.drives_crt());
    assert_eq!([0x09, 0x19, 0x1C].map(|index| value(&both, index)), [1, 0x58, 0x60]);
}
