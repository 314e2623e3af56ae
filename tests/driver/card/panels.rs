//! Tests the driver on the 82C457's flat panels: clocks, control pins, and fitting pictures to the
//! panel's height.

use crate::card::support::{Emulated, board_with, card_on, described, peek};
use chips_vga::{
    Chip,
    board::{Board, Clocks},
    bus::{Bus, Port},
    card::{self, Card, Emulation, PowerStep},
    color::Color,
    emu::{Bank, Level, Variant},
    graphics::{Canvas, Point},
    mode::{self, Error, Mode, Span},
    panel::{self, Design, Panel},
    regs::xr::c457::{DisplayKind, PulseWidthModulation},
    text::{Attribute, Cell, TextScreen},
    units::{Hertz, Size},
};
use std::time::Duration;

fn with_clocks(panel: Panel, clocks: Clocks) -> Card<Emulated> {
    let board = board_with(Chip::C457, |board| (board.panel, board.clocks) = (Some(panel), clocks));
    described(Chip::C457, board, Variant::default())
}

fn with_panel(panel: Panel) -> Card<Emulated> {
    card_on(Chip::C457, Board::typical(Chip::C457).with_panel(panel))
}

fn of_height(lines: u16) -> Panel {
    let mut design =
        Design::new(Span::from_porches(640, 48, 56, 56), Span::from_porches(lines, 2, 3, 10));
    (design.kind, design.levels) = (DisplayKind::PlasmaOrEl, PulseWidthModulation::Levels16);
    design.build().unwrap()
}

fn lit_rows(card: &Card<Emulated>) -> Vec<u16> {
    let frame = card.bus().frame();
    (0..frame.size().height).filter(|y| frame.pixel(4, *y).unwrap().green > 0x60).collect()
}

fn fill_with_blocks(card: &mut Card<Emulated>, mode: &Mode) {
    let mut screen = TextScreen::new(card, mode).unwrap();
    screen.set_cursor(None);
    screen.fill(Cell::new(0xDB, Attribute::new(Color::WHITE, Color::BLACK)));
}

#[test]
fn a_panel_needs_a_clock_that_the_chip_can_drive_it_with() {
    // The Seiko's display file selects CLK2.
    let mut none = with_clocks(panel::SEIKO_X642G, Clocks::VGA);
    assert_eq!(none.set_mode(&mode::TEXT_80X25), Err(card::Error::Mode(Error::NoPanelClock(2))));
    assert_eq!(peek(none.bus(), Bank::Xr, 0x51) & 0x0C, 0x04, "the panel was switched on");

    let fast = with_clocks(panel::SEIKO_X642G, Clocks::VGA_AND_40_MHZ);
    let refusal = fast.check_mode(&mode::TEXT_80X25);
    assert!(matches!(refusal, Err(Error::PanelClockTooFast { found: Hertz(40_000_000), .. })));
    assert_eq!(mode::TEXT_80X25.check(Chip::C457, fast.memory_size(), fast.board()), refusal);

    let mut multiplexed = with_clocks(panel::SEIKO_X642G, Clocks::MULTIPLEXER_OF_4);
    multiplexed.set_mode(&mode::TEXT_80X25).unwrap();
    assert_eq!(multiplexed.bus().timing().dot_clock, Hertz(32_000_000));

    // A panel that is found running keeps its multiplexer, even on a board said to have none.
    let mut found =
        Card::with_board(multiplexed.release(), Chip::C457, Board::typical(Chip::C457)).unwrap();
    found.set_mode(&mode::G640X480X16).unwrap();
    assert_eq!(found.bus().timing().dot_clock, Hertz(32_000_000));
}

#[test]
fn trap_chooses_between_panel_and_crt() {
    let mut card = with_panel(panel::SHARP_LQ10D01);
    for (panel, level) in [(true, Level::Low), (false, Level::High), (true, Level::Low)] {
        card.set_panel(panel.then_some(panel::SHARP_LQ10D01)).unwrap();
        card.set_mode(&mode::TEXT_80X25).unwrap();
        assert_eq!(card.bus().pins().trap, level);
    }
}

#[test]
fn ermen_tells_the_delay_logic_the_kind_of_mode() {
    let mut card = with_panel(panel::SHARP_LQ10D01_AND_CRT);
    for (mode, level) in [(mode::G640X480X16, Level::Low), (mode::G320X200X256, Level::High)] {
        card.set_mode(&mode).unwrap();
        assert_eq!(peek(card.bus(), Bank::Xr, 0x08) & 1, 1);
        assert_eq!(card.bus().pins().ermen, level);
    }
}

#[test]
fn a_panel_of_200_lines_shows_each_row_of_the_200_line_modes_once() {
    let mut card = with_panel(of_height(200));
    for mode in [mode::G320X200X4, mode::G640X200X2, mode::G640X200X16, mode::G320X200X256] {
        let mut canvas = Canvas::new(&mut card, &mode).unwrap();
        let color = Color((mode.colors().min(16) - 1) as u8);
        [0, 1, 100, 199].into_iter().for_each(|y| canvas.span(Point::new(0, y), 8, color));
        canvas.release();
        assert_eq!(lit_rows(&card), [0, 1, 100, 199], "{mode}");
    }
    let text = card.text_mode();
    assert_eq!(text.size(), Size::new(80, 25));
    fill_with_blocks(&mut card, text);
    assert_eq!(lit_rows(&card), Vec::from_iter(0..200));
    for mode in [mode::TEXT_80X25, mode::G640X350X16, mode::G320X240X256] {
        assert_eq!(card.check_mode(&mode), Err(Error::LargerThanPanel(Size::new(640, 200))));
    }
}

#[test]
fn a_panel_of_350_lines_has_text_and_loses_no_row_of_200() {
    let mut card = with_panel(of_height(350));
    let text = card.find_mode("80x25").unwrap();
    assert_eq!((text, text.font.height()), (card.text_mode(), 14));
    fill_with_blocks(&mut card, text);
    assert_eq!(lit_rows(&card), Vec::from_iter(0..350));

    // Every second row is lit, so a lost row would join two bands.
    let mut canvas = Canvas::new(&mut card, &mode::G320X200X256).unwrap();
    (0..200).skip(1).step_by(2).for_each(|y| canvas.span(Point::new(0, y), 8, Color::WHITE));
    canvas.release();
    let rows = lit_rows(&card);
    assert_eq!(rows.chunk_by(|a, b| a + 1 == *b).count(), 100);
    assert_eq!(rows.last(), Some(&349));
}

#[test]
fn blank_lines_spread_text_over_the_panel() {
    let mut card = with_panel(panel::SHARP_LQ10D01.spaced());
    // 25 rows of 19 lines, 50 of 9 and 43 of 11, in the middle of 480.
    for (mode, top, pitch) in
        [(mode::TEXT_80X25, 2, 19), (mode::TEXT_80X50, 15, 9), (mode::TEXT_80X43, 3, 11)]
    {
        fill_with_blocks(&mut card, &mode);
        let height = u16::from(mode.font.height());
        let rows =
            (0..mode.size().height).flat_map(|row| top + row * pitch..top + row * pitch + height);
        assert_eq!(lit_rows(&card), Vec::from_iter(rows), "{mode}");
    }
    Canvas::new(&mut card, &mode::G320X200X256).unwrap().clear(Color::WHITE);
    assert_eq!(lit_rows(&card), Vec::from_iter(40..440));
}

#[test]
fn waking_waits_for_the_longest_cycle_of_refresh() {
    let mut card = with_panel(panel::SHARP_LQ10D01);
    card.set_mode(&mode::TEXT_80X25).unwrap();
    let mut times = Vec::new();
    let board = |bus: &mut Emulated, step| times.push((step, bus.elapsed()));
    card.retire(board).unwrap().wake();
    let [.., (PowerStep::LowerPowerDown, lowered), (_, enabled)] = times[..] else { panic!() };
    // 4 x 255 + 8 clocks at 25.175 MHz.
    assert!(enabled - lowered >= Duration::from_micros(41));
}

#[test]
fn reserved_bits_stay_clear() {
    let mut card = card_on(Chip::C457, Board::typical(Chip::C457));
    card.emulate(Emulation::Hercules).unwrap();
    assert_eq!(peek(card.bus(), Bank::Xr, 0x1D) & 0x80, 0);

    let mut bus = card.release();
    assert!(Card::detect_at(&mut bus, chips_vga::board::Slot::Isa, Some(9)).is_err());
    bus.out8(Port(0x46E8), 0x1E);
    assert_eq!(bus.in8(Port(0x103)) & 0x1F, 0);
}
