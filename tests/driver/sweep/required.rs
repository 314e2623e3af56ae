//! The modes that each card must be able to show, so that refusing one counts as a failure. They
//! are derived from the card's parts and the tables in `docs/chips.md`, independently of the
//! driver.

use crate::sweep::bios;
use chips_vga::{
    Chip,
    board::{Monitor, Signal, Slot},
    card::Emulation,
    emu::{Quirk, Wiring},
    mode::{Layout, Mode, ega, extended, ttl},
    testing::TestCard,
    units::Kib,
};

/// How the driver learned about the board.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Knowledge {
    Described,
    DetectedCold,
    DetectedAfterBios,
}

/// The substitute modes for a card that cannot show the standard ones.
pub fn stand_ins(card: &TestCard) -> &'static [Mode] {
    const TTL: &[Mode] = &[
        ttl::TEXT_80X25,
        ttl::TEXT_80X25_200,
        ttl::TEXT_80X25_MONO,
        ttl::TEXT_40X25,
        ttl::TEXT_40X25_200,
        ttl::TEXT_80X43,
        ttl::TEXT_80X43_MONO,
        ttl::TEXT_132X25,
        ttl::TEXT_132X43,
        ttl::G320X200X4,
        ttl::G640X200X2,
        ttl::G320X200X16,
        ttl::G640X200X16,
        ttl::G640X350X2,
        ttl::G640X350X16,
        ttl::G720X348X2,
    ];
    const LOW_PANELS: &[Mode] = &[
        extended::TEXT_80X25_350,
        extended::TEXT_40X25_350,
        extended::TEXT_80X25_200,
        extended::TEXT_40X25_200,
    ];
    match card.board.panel {
        Some(panel) if panel.size().height < 400 => LOW_PANELS,
        None if card.wiring == Wiring::Ttl => TTL,
        None if card.memory == Kib(64) => &[ega::G640X350X4, ega::G640X350X2_64K],
        _ => &[],
    }
}

/// Whether the card must show anything at all.
pub fn any_mode(card: &TestCard, knowledge: Knowledge) -> bool {
    match card.board.panel {
        Some(_) => bios::panel_clock(&card.board).is_some(),
        None => !clocks(card, knowledge).is_empty(),
    }
}

pub fn mode(card: &TestCard, knowledge: Knowledge, mode: &Mode) -> bool {
    let is_near = |khz: &u32| mode.dot_clock().0.abs_diff(khz * 1000) <= khz * 5;
    let has_clock = clocks(card, knowledge).iter().any(is_near);
    let has_memory = mode.memory_size() <= card.memory;
    any_mode(card, knowledge) && has_clock && has_memory && fits_display(card, mode)
}

pub fn emulation(card: &TestCard, knowledge: Knowledge, emulation: Emulation) -> bool {
    let is_shown = |text| mode(card, knowledge, text);
    match (card.chip, emulation) {
        (Chip::Vga | Chip::Ega, _) | (Chip::C435, Emulation::Ega) => false,
        (Chip::C435, Emulation::Cga) => is_shown(&ega::TEXT_80X25_200),
        (Chip::C435, _) => is_shown(&ega::TEXT_80X25_MONO),
        // An EGA's program can halve the clock, which no CRT of the sweep takes.
        (_, Emulation::Ega) if card.board.panel.is_none() => false,
        (_, Emulation::Cga) => is_shown(&chips_vga::mode::G640X200X16),
        _ => is_shown(&chips_vga::mode::G640X350X16),
    }
}

/// Whether a new detection that finds the card in this mode must lead to a screen of text.
pub fn panic_screen(card: &TestCard, found_in: &Mode) -> bool {
    let texts = [ttl::TEXT_80X25, ttl::TEXT_80X25_200, ttl::TEXT_80X25_MONO];
    !lacks_switches(card) || texts.contains(found_in)
}

/// Whether the card must show text when treated as a plain VGA.
pub fn plain_text(card: &TestCard, found_in: &Mode) -> bool {
    card.wiring != Wiring::Ttl && found_in.bios.is_some()
}

fn fits_display(card: &TestCard, mode: &Mode) -> bool {
    if let Some(panel) = card.board.panel {
        // A panel shows 8 dots of a text cell, and drops the repeated lines of 200-line modes.
        let (size, frame) = (mode.size(), mode.frame_size());
        let (width, rows) = match mode.layout {
            Layout::Text => (size.width * 8, size.height * u16::from(mode.font.height())),
            _ => (size.width, size.height),
        };
        let width = width * (frame.width / width);
        let lines = if (rows, frame.height) == (200, 400) { rows } else { frame.height };
        return width <= panel.size().width && lines <= panel.size().height;
    }
    let monitor = card.board.monitor;
    let has_dac = matches!(monitor.signal, Signal::Analog | Signal::AnalogMono);
    let is_in_range = monitor.takes_hsync(mode.hsync()) && monitor.takes_vsync(mode.vsync());
    is_in_range && (has_dac || mode.colors() <= 16)
}

fn lacks_switches(card: &TestCard) -> bool {
    card.wiring == Wiring::Ttl && card.variant.quirks.contains(Quirk::NoMonitorSwitches)
}

/// The dot clocks, in kHz, that the driver must use on this card.
fn clocks(card: &TestCard, knowledge: Knowledge) -> Vec<u32> {
    const EGA: [u32; 2] = [14_318, 16_257];
    const VGA: [u32; 2] = [25_175, 28_322];
    let is_described = knowledge == Knowledge::Described;
    let (standard, more): (_, &[u32]) = match (card.wiring, knowledge) {
        (_, Knowledge::DetectedCold) if lacks_switches(card) => return Vec::new(),
        // Only the clock that the BIOS has left running is known.
        (_, Knowledge::DetectedAfterBios) if lacks_switches(card) => {
            return vec![if card.board.monitor == Monitor::COLOR { EGA[0] } else { EGA[1] }];
        }
        // A running TTL monitor must keep its sync, so the third clock is not timed.
        (Wiring::Ttl, Knowledge::DetectedAfterBios) => (EGA, &[]),
        // Only the 82C451 has both outputs of Feature Control, which that clock needs.
        (Wiring::Ttl, _) if card.chip == Chip::C451 => (EGA, &[28_322]),
        (Wiring::EgaFourOscillators, _) if is_described => (EGA, &[25_000, 38_000]),
        (Wiring::Ttl | Wiring::Ega | Wiring::EgaFourOscillators, _) => (EGA, &[]),
        (Wiring::PanelOscillator, _) => (VGA, &[32_000]),
        (Wiring::ThreeOscillators, _) => (VGA, &[40_000]),
        (Wiring::FeatureControl, Knowledge::Described) => (VGA, &[40_000, 36_000]),
        (Wiring::FeatureControl, _) => (VGA, &[40_000]),
        (Wiring::Multiplexer, _) => (VGA, &[32_000, 40_000]),
        // After power-on, if CLK1 and CLK2 carry clocks, nothing shows that they may be driven.
        (Wiring::C403, Knowledge::DetectedCold)
            if !card.variant.quirks.contains(Quirk::SelectsFloatHigh) =>
        {
            (VGA, &[36_000])
        }
        (Wiring::C403, _) if card.board.slot == Slot::MicroChannel => (VGA, &[36_000, 44_900]),
        (Wiring::C403, _) => (VGA, &[36_000, 44_900, 50_350, 40_000, 65_000]),
        _ => (VGA, &[]),
    };
    // Detection assumes 120 ns memory, which limits an 82C457 to 30 MHz.
    let limit = match card.chip {
        Chip::Vga => VGA[1],
        Chip::C457 if !is_described => 30_000,
        _ => u32::MAX,
    };
    standard.iter().chain(more).copied().filter(|khz| *khz <= limit).collect()
}
