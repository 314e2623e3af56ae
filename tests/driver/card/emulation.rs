//! Programs that know only a CGA, an MDA or a Hercules card, on each chip that can emulate one.
//!
//! The expected pictures follow from the older cards' own manuals, not from the emulator.

use crate::card::support::{
    EXTENDED, Emulated, assert_same, board_with, card, card_on, cga_color, described, dot, laptop,
    paint, quirk, showing, with_monitor, write_pair,
};
use crate::common::mc6845::*;
use chips_vga::{
    Chip,
    board::{Band, Board, Monitor, Signal},
    bus::{Address, Bus, Port},
    card::{Card, Emulation, Error},
    color::{Color, Rgb6},
    emu::{Level, Quirk, Variant},
    font::{CP437_8X8, CP437_8X14, Font},
    mode::{self, Layout},
    units::{Hertz, Millihertz, Size},
};

const CHIPS: [Chip; 4] = [Chip::C451, Chip::C453, Chip::C457, Chip::C435];

/// A PC whose kernel passes each NMI to the driver.
struct Pc(Card<Emulated>);

impl Pc {
    fn emulating(mut card: Card<Emulated>, emulation: Emulation) -> Self {
        card.emulate(emulation).unwrap();
        assert!(!card.service_trap());
        Self(card)
    }

    fn out(&mut self, port: u16, value: u8) {
        self.0.bus_mut().out8(Port(port), value);
        if self.0.chip() == Chip::C435 && self.0.bus().pins().trap == Level::Low {
            assert!(self.0.service_trap());
            assert_ne!(self.0.bus().pins().trap, Level::Low);
        }
    }

    /// Sets a mode as a BIOS does, and checks its rates.
    fn set(&mut self, ports: u16, control: u8, crtc: [u8; 12]) {
        for (port, value) in mode_set(ports, control, &[&crtc[..], &[0; 4]].concat()) {
            self.out(port, value);
        }
        let (timing, monitor) = (self.0.bus().timing(), self.0.board().monitor);
        let in_range = monitor.takes_hsync(timing.hsync()) && monitor.takes_vsync(timing.vsync());
        assert!(in_range || self.0.board().panel.is_some(), "{timing:?}");
    }

    fn write_noise(&mut self, at: Address, len: usize) -> Vec<u8> {
        let mut noise = vec![0; len];
        fastrand::Rng::with_seed(9).fill(&mut noise);
        self.0.bus_mut().write_bytes(at, &noise);
        noise
    }

    /// Compares the screen with a picture of this size, which it may show enlarged.
    #[track_caller]
    fn assert_shows(&self, size: Size, expected: impl Fn(usize, usize) -> [u8; 3]) {
        let (chip, frame) = (self.0.chip(), self.0.bus().frame());
        let (across, down) = (frame.size().width / size.width, frame.size().height / size.height);
        assert_eq!(frame.size(), Size::new(size.width * across, size.height * down), "{chip}");
        for (x, y) in
            (0..frame.size().height).flat_map(|y| (0..frame.size().width).map(move |x| (x, y)))
        {
            assert_eq!(
                dot(&frame, x, y),
                expected(usize::from(x / across), usize::from(y / down)),
                "{chip} at ({x}, {y})"
            );
        }
    }
}

fn is_lit(font: &Font<'_>, glyph: u8, x: usize, y: usize) -> bool {
    x < 8 && font.glyph(glyph.into())[y] & 0x80 >> x != 0
}

/// A card with the monitor that IBM sold for it, which takes few timings.
fn typical(chip: Chip, is_mono: bool) -> Card<Emulated> {
    let needs_mono = chip.is_ega() && is_mono;
    card_on(chip, if needs_mono { with_monitor(chip, Monitor::MONO) } else { Board::typical(chip) })
}

#[test]
fn cga_text() {
    for chip in CHIPS {
        let mut pc = Pc::emulating(typical(chip, false), Emulation::Cga);
        for (columns, control, crtc) in [(80, 0x09, CGA_80), (40, 0x08, CGA_40), (80, 0x09, CGA_80)]
        {
            pc.set(0x3D0, control, crtc);
            let cells = pc.write_noise(Address::COLOR, 4000);
            pc.assert_shows(Size::new(columns as u16 * 8, 200), |x, y| {
                let cell = &cells[(y / 8 * columns + x / 8) * 2..];
                let lit = is_lit(&CP437_8X8, cell[0], x % 8, y % 8);
                cga_color(if lit { cell[1] & 15 } else { cell[1] >> 4 })
            });
        }
    }
}

#[test]
fn cga_four_colors_in_each_palette() {
    for chip in CHIPS {
        let mut pc = Pc::emulating(typical(chip, false), Emulation::Cga);
        pc.set(0x3D0, 0x0A, CGA_GRAPHICS);
        let bytes = pc.write_noise(Address::COLOR, 0x4000);
        for (select, colors) in [
            (0x00, [0, 2, 4, 6]),
            (0x11, [1, 10, 12, 14]),
            (0x2C, [12, 3, 5, 7]),
            (0x30, [0, 11, 13, 15]),
        ] {
            pc.out(0x3D9, select);
            pc.assert_shows(Size::new(320, 200), |x, y| {
                let byte = bytes[y % 2 * 0x2000 + y / 2 * 80 + x / 4];
                cga_color(colors[usize::from(byte >> (6 - x % 4 * 2) & 3)])
            });
        }
    }
}

#[test]
fn cga_two_colors() {
    for chip in CHIPS {
        let mut pc = Pc::emulating(typical(chip, false), Emulation::Cga);
        pc.set(0x3D0, 0x1E, CGA_GRAPHICS);
        let bytes = pc.write_noise(Address::COLOR, 0x4000);
        for color in [15, 2] {
            pc.out(0x3D9, color);
            pc.assert_shows(Size::new(640, 200), |x, y| {
                let byte = bytes[y % 2 * 0x2000 + y / 2 * 80 + x / 8];
                cga_color(color * (byte >> (7 - x % 8) & 1))
            });
        }
    }
}

fn assert_mda_text(pc: &mut Pc) {
    pc.set(0x3B0, 0x09, MDA_TEXT);
    // Normal, bright, reversed and underlined.
    let cell = |index: usize| [b'A' + (index % 26) as u8, [0x07, 0x0F, 0x70, 0x01][index / 7 % 4]];
    pc.0.bus_mut().write_bytes(Address::MONO, &(0..2000).flat_map(cell).collect::<Vec<_>>());
    pc.assert_shows(Size::new(720, 350), |x, y| {
        let [glyph, attribute] = cell(y / 14 * 80 + x / 9);
        // An EGA or a VGA leaves a gap in the underline at each ninth dot.
        let underline = attribute == 0x01 && y % 14 == 13 && x % 9 < 8;
        let lit = is_lit(&CP437_8X14, glyph, x % 9, y % 14) || underline;
        let level = if attribute == 0x0F { 63 } else { 42 };
        let is_reversed = attribute == 0x70;
        if lit == is_reversed { [0; 3] } else { [level; 3] }
    });
}

#[test]
fn mda_text() {
    for chip in CHIPS {
        assert_mda_text(&mut Pc::emulating(typical(chip, true), Emulation::Mda));
    }
}

#[test]
fn hercules_text_and_both_pages_of_graphics() {
    for chip in CHIPS {
        let mut pc = Pc::emulating(typical(chip, true), Emulation::Hercules);
        assert_mda_text(&mut pc);
        pc.out(0x3BF, 3);
        pc.set(0x3B0, 0x0A, HERCULES_GRAPHICS);
        let bytes = pc.write_noise(Address::MONO, 0x1_0000);
        for (page, control) in [(0, 0x0A), (0x8000, 0x8A)] {
            pc.out(0x3B8, control);
            let frame = pc.0.bus().frame();
            let white = (0..720).map(|x| dot(&frame, x, 0)).max().unwrap();
            assert!(white == [42; 3] || white == [63; 3], "{chip}: {white:?}");
            pc.assert_shows(Size::new(720, 348), |x, y| {
                let byte = bytes[page + y % 4 * 0x2000 + y / 4 * 90 + x / 8];
                if byte >> (7 - x % 8) & 1 != 0 { white } else { [0; 3] }
            });
        }
        assert_mda_text(&mut pc);
    }
}

#[test]
fn an_ega_program_cannot_disturb_the_timing() {
    let ega = mode::ega::G640X350X16.registers;
    // Only a monitor that also takes half the clock is given the emulation.
    const LINES: &[Band<Hertz>] = &[Band { min: Hertz(13_000), max: Hertz(32_000) }];
    let refresh = Band { min: Millihertz(30_000), max: Millihertz(71_000) };
    let wide_range = Monitor::new(Signal::Analog, LINES, refresh);
    for chip in EXTENDED {
        let board = board_with(chip, |board| board.monitor = wide_range);
        let open_bit = Quirk::of(chip).iter().find(|it| **it == Quirk::ProtectBitWritable);
        let variant = open_bit.map_or(Variant::default(), |it| quirk(*it));
        let mut pc = Pc::emulating(described(chip, board, variant), Emulation::Ega);
        let bus = pc.0.bus_mut();
        bus.out8(Port(0x3C2), ega.misc);
        // The first pass may clear CR11 bit 7. The second must still be unable to change the
        // timing.
        let crtc = (0x3D4, &ega.crtc[..]);
        for (port, bank) in [(0x3C4, &ega.sequencer[..]), crtc, crtc, (0x3CE, &ega.graphics)] {
            (0..).zip(bank).for_each(|(index, value)| write_pair(bus, port, index, *value));
        }
        // An EGA takes an index and its data as one word.
        bus.in8(Port(0x3DA));
        (0..20).zip(ega.attribute).for_each(|(index, value)| write_pair(bus, 0x3C0, index, value));
        bus.out8(Port(0x3C0), 0x20);
        bus.fill(Address::GRAPHICS, 28_000, 0);
        paint(bus, &mode::G640X350X16);
        assert_eq!(
            (bus.timing().hsync(), bus.timing().size()),
            (mode::G640X350X16.hsync(), Size::new(640, 350))
        );
        assert_same(&bus.frame(), &showing(Chip::Vga, "640x350x16").bus().frame(), chip);
    }
}

#[test]
fn the_82c435_follows_programs_from_card_to_card() {
    let mut pc = Pc::emulating(card(Chip::C435), Emulation::Cga);
    pc.set(0x3D0, 0x0A, CGA_GRAPHICS);
    assert_mda_text(&mut pc);

    let ega = mode::ega::G640X350X16.registers;
    pc.out(0x3C2, ega.misc);
    for (port, bank) in [(0x3C4, &ega.sequencer[..]), (0x3D4, &ega.crtc), (0x3CE, &ega.graphics)] {
        for (index, value) in (0..).zip(bank) {
            pc.out(port, index);
            // A BIOS for this chip keeps its extensions on.
            pc.out(port + 1, if (port, index) == (0x3D4, 0x17) { value | 0x10 } else { *value });
        }
    }
    assert_eq!(pc.0.bus().timing().hsync(), mode::ega::G640X350X16.hsync());

    pc.set(0x3D0, 0x1E, CGA_GRAPHICS);
    assert_eq!(pc.0.bus().frame().size(), Size::new(640, 200));
}

#[test]
fn leaving_gives_the_cards_own_text_mode() {
    for chip in CHIPS {
        for emulation in [Emulation::Cga, Emulation::Mda, Emulation::Hercules, Emulation::Ega] {
            let mut card = card(chip);
            if card.emulate(emulation).is_err() {
                assert_eq!(emulation, Emulation::Ega);
                continue;
            }
            assert_eq!(card.set_color(Color::RED, Rgb6::WHITE), Err(Error::Emulating));
            // A kernel that starts while the chip emulates must cope too.
            let mut card = Card::detect(card.release()).unwrap();
            assert_eq!(card.chip(), chip);
            card.leave_emulation().unwrap();
            let text = card.text_mode();
            assert_eq!(text.layout, Layout::Text);
            paint(card.bus_mut(), text);
            let expected = showing(chip, "80x25").bus().frame();
            assert_same(&card.bus().frame(), &expected, format_args!("{chip} after {emulation:?}"));
        }
    }
}

#[test]
fn an_emulation_keeps_the_panel() {
    let mut pc = Pc::emulating(card_on(Chip::C457, laptop()), Emulation::Cga);
    let timing = pc.0.bus().timing();
    pc.set(0x3D0, 0x0A, CGA_GRAPHICS);
    assert_eq!(pc.0.bus().timing().hsync(), timing.hsync());
    assert_eq!(pc.0.bus().frame().size(), Size::new(640, 480));
}

#[test]
fn what_cannot_be_emulated_is_refused() {
    assert!(matches!(card(Chip::Vga).emulate(Emulation::Cga), Err(Error::Unsupported(_))));
    let error = typical(Chip::C435, true).emulate(Emulation::Cga);
    assert!(matches!(error, Err(Error::Mode(mode::Error::Hsync(_)))));
}
