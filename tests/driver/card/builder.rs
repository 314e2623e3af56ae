//! Tests `mode::Builder`, which makes modes from modelines.

use crate::card::support::{card, dot, with_monitor};
use chips_vga::{
    Chip,
    board::{Clocks, Monitor},
    bus::Bus,
    font::CP437_8X14,
    mode::{Builder, Depth, Error, Flaw, Layout, Modeline},
    units::{Hertz, Size},
};

const VGA_480: Modeline =
    Modeline::new(Hertz(25_200_000), [640, 656, 752, 800], [480, 490, 492, 525]);
const VESA_600: Modeline =
    Modeline::new(Hertz(40_000_000), [800, 840, 968, 1056], [600, 601, 605, 628]);
const WIDE: Modeline = Modeline::new(Hertz(14_161_000), [360, 376, 424, 448], [480, 490, 492, 525]);

#[test]
fn a_built_mode_has_the_timings_that_were_asked_for() {
    let low = Modeline::new(Hertz(12_587_500), [320, 328, 376, 400], [240, 245, 246, 262])
        .with_double_scan();
    let text = Modeline::new(Clocks::VGA_28_MHZ, [720, 738, 846, 900], [392, 412, 414, 449]);
    let ega = Modeline::new(Clocks::EGA_16_MHZ, [640, 648, 728, 744], [340, 350, 363, 366]);
    for (chip, line, depth, name, layout) in [
        (Chip::Vga, VGA_480, Depth::Colors16, "640x480x16", Layout::Planar),
        (Chip::Vga, VGA_480, Depth::Colors2, "640x480x2", Layout::Mono),
        (Chip::Vga, WIDE, Depth::Colors256, "360x480x256", Layout::Unchained),
        (Chip::Vga, low, Depth::Colors16, "320x240x16", Layout::Planar),
        (Chip::Vga, text, Depth::Text9(&CP437_8X14), "80x28", Layout::Text),
        (Chip::C453, VESA_600, Depth::Colors256, "800x600x256", Layout::Banked),
        (Chip::Ega, ega, Depth::Colors16, "640x340x16", Layout::Planar),
    ] {
        let mut card = card(chip);
        let mode = Builder::new(line, depth).chip(chip).board(*card.board()).build().unwrap();
        assert_eq!((mode.to_string().as_str(), mode.layout), (name, layout));
        card.set_mode(&mode).unwrap();

        let timing = card.bus().timing();
        let lines = 1 + u16::from(line.double_scan);
        let hsync = line.clock.0 / u32::from(line.horizontal.total);
        assert!(timing.hsync().0.abs_diff(hsync) <= hsync / 200, "{name}");
        assert_eq!(timing.size().height, line.vertical.active * lines, "{name}");
        assert_eq!(timing.vertical.total, line.vertical.total * lines, "{name}");
    }
}

#[test]
fn a_built_mode_can_be_drawn_in_to_its_last_pixel() {
    let mode = Builder::new(WIDE, Depth::Colors256).build().unwrap();
    let mut card = card(Chip::Vga);
    card.set_mode(&mode).unwrap();
    card.bus_mut().write8(mode.base().offset(90 * 480 - 1), 15);
    let frame = card.bus().frame();
    assert_eq!(frame.size(), Size::new(720, 480));
    assert_eq!([711, 712, 719].map(|x| dot(&frame, x, 479)), [[0; 3], [63; 3], [63; 3]]);
}

#[test]
fn impossible_timings_are_named() {
    let (h, v) = ([640, 656, 752, 800], [480, 490, 492, 525]);
    for (horizontal, vertical, flaw) in [
        ([640, 632, 752, 800], v, Flaw::HorizontalOrder),
        ([0, 656, 752, 800], v, Flaw::HorizontalOrder),
        ([640, 660, 752, 800], v, Flaw::PartCharacter(8)),
        ([640, 656, 752, 2088], v, Flaw::LineLength),
        ([320, 328, 584, 800], v, Flaw::HsyncLength),
        (h, [480, 490, 490, 525], Flaw::VerticalOrder),
        (h, [480, 490, 506, 525], Flaw::VsyncLength),
        (h, [480, 490, 492, 2100], Flaw::FrameLength),
    ] {
        let line = Modeline::new(Clocks::VGA_25_MHZ, horizontal, vertical);
        assert_eq!(Builder::new(line, Depth::Colors16).build(), Err(Error::Timing(flaw)));
    }
}

#[test]
fn the_default_is_a_plain_vga_and_a_plain_monitor() {
    let builder = Builder::new(VESA_600, Depth::Colors16);
    assert_eq!(builder.build(), Err(Error::NoClock(Hertz(40_000_000))));
    assert_eq!(builder.chip(Chip::C451).build(), Err(Error::Hsync(Hertz(37_879))));
    let multisync = with_monitor(Chip::C451, Monitor::MULTISYNC);
    assert!(builder.chip(Chip::C451).board(multisync).build().is_ok());
    let slow = Modeline::new(Clocks::VGA_25_MHZ, [640, 656, 752, 800], [600, 601, 603, 700]);
    assert!(matches!(Builder::new(slow, Depth::Colors16).build(), Err(Error::Vsync(_))));
    let interlaced = Builder::new(VGA_480.with_interlace(), Depth::Colors16).build();
    assert!(interlaced.unwrap_err().to_string().contains("has no interlace"));
}

#[test]
fn no_modeline_panics() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut built = 0;
    for _ in 0..200_000 {
        let mut span = |step: u16| {
            let max = [4, 120, 1100, u16::MAX / 8][rng.usize(..4)];
            let mut span = [rng.u16(..max); 4];
            let slack = [2, 16, 200][rng.usize(..3)];
            for index in 1..4 {
                span[index] = span[index - 1] + rng.u16(..slack);
            }
            span.map(|count| count.saturating_mul(step))
        };
        let (horizontal, vertical) = (span(8), span(1));
        let clock = [0, 12_587_500, 16_257_000, 25_175_000, 40_000_000, u32::MAX][rng.usize(..6)];
        let mut line = Modeline::new(Hertz(clock), horizontal, vertical);
        (line.double_scan, line.interlaced) = (rng.u8(..4) == 0, rng.u8(..4) == 0);
        let depths = [
            Depth::Text8(&CP437_8X14),
            Depth::Text9(&CP437_8X14),
            Depth::Colors2,
            Depth::Colors16,
            Depth::Colors256,
        ];
        let depth = depths[rng.usize(..5)];
        let chip = Chip::ALL[rng.usize(..6)];
        let board = with_monitor(chip, Monitor::MULTISYNC);
        if let Ok(mode) = Builder::new(line, depth).chip(chip).board(board).build() {
            built += 1;
            assert!(Monitor::MULTISYNC.takes_vsync(mode.vsync()), "{line:?}");
        }
    }
    assert!(built > 20, "{built}");
}
