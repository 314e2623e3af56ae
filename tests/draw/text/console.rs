//! The console: common mistakes in kernel consoles, and the bus cycles that printing costs.

use crate::common::{card_with_memory, with_monitor};
use crate::text::rig::{self, Counted, Emulated, OnCard, card, cards, console, vga_console};
use chips_vga::board::Monitor;
use chips_vga::bus::Cycles;
use chips_vga::card::{Card, Error};
use chips_vga::text::{Attribute, Cell, Console, Position, TextScreen};
use chips_vga::{Chip, color::Color, units::Kib};
use std::fmt::Write;

fn counted(chip: Chip) -> Console<'static, Counted> {
    let mut console = Console::new(rig::counted_screen(chip));
    cycles(&mut console);
    console
}

fn cycles(console: &mut Console<'_, Counted>) -> Cycles {
    rig::take_cycles(console.surface_mut())
}

/// The attributes of the first `N` cells after printing `text`.
fn attributes<const N: usize>(mut console: Console<'_, rig::Screen>, text: &str) -> [u8; N] {
    console.write_str(text).unwrap();
    std::array::from_fn(|x| console.emulator().cell(x as u16, 0).unwrap().attribute)
}

#[test]
fn each_character_takes_one_cell() {
    for mut console in cards().map(console) {
        write!(console, "ö─é🦀❤\u{FE0F}!").unwrap();
        let codes = (0..7).map(|x| console.emulator().cell(x, 0).unwrap().code);
        assert_eq!(codes.collect::<Vec<_>>(), [0x94, 0xC4, 0x82, 0xFE, 0xFE, b'!', b' ']);
    }
}

#[test]
fn the_cursor_never_leaves_the_screen() {
    for mut console in cards().map(console) {
        let mut print = |text: &str| {
            console.write_str(text).unwrap();
            console.emulator().cursor()
        };
        assert_eq!(print(&"x".repeat(1999)), Some((79, 24)));
        assert_eq!(print("x"), Some((79, 24)));
        assert_eq!(print("x"), Some((1, 24)));
        (0..500).for_each(|_| assert_eq!(print("\n"), Some((0, 24))));
    }
}

#[test]
fn a_full_row_and_a_new_line_leave_no_empty_row() {
    let mut console = vga_console();
    write!(console, "{:=<80}\x1b[m\na\tb\x08c\rd", "").unwrap();
    assert_eq!(console.rows()[..2], [&"=".repeat(80), "d       c"]);
}

#[test]
fn printing_is_at_the_floor_of_the_bus() {
    for &chip in Chip::ALL {
        let mut console = counted(chip);
        write!(console, "{}", ('A'..='Z').cycle().take(2000).collect::<String>()).unwrap();
        assert_eq!(cycles(&mut console), Cycles { ports: 2, memory: 2000 });

        console.set_cursor(Position::new(0, 3));
        cycles(&mut console);
        write!(console, "{:080}", 1).unwrap();
        assert_eq!(cycles(&mut console), Cycles { ports: 2, memory: 80 });
    }
}

#[test]
fn a_thousand_lines_scroll_by_the_start_address() {
    for &chip in Chip::ALL {
        let mut console = counted(chip);
        (0..1000).for_each(|line| writeln!(console, "{line:040}").unwrap());
        let total = cycles(&mut console).total();
        assert!(total <= 150_000, "{chip}: {total}");
        let lines = (976..1000).map(|line| format!("{line:040}")).chain([String::new()]);
        assert_eq!(rig::rows(console.surface().card().bus().bus()), Vec::from_iter(lines));
    }
}

#[test]
fn the_status_line_costs_a_scroll_nothing() {
    let mut console = counted(Chip::Vga);
    console.set_status(format_args!("up {} s\n", 5), Attribute(0x70));
    write!(console, "\x1b[99H").unwrap();
    cycles(&mut console);
    write!(console, "{}last", "\n".repeat(100)).unwrap();
    assert_eq!(cycles(&mut console).memory, 100 * 80 + 4);
    assert_eq!(rig::rows(console.surface().card().bus().bus())[23..], ["last", "up 5 s"]);
}

#[test]
fn the_top_bit_is_either_blink_or_a_bright_background() {
    let text = "\x1b[104ma\x1b[0;5mb\x1b[25mc\x1b[0;93;7md";
    assert_eq!(attributes(vga_console(), text), [0x97, 0x07, 0x07, 0xE0]);
    let mut blinking = vga_console();
    blinking.set_blink(true);
    assert_eq!(attributes(blinking, text), [0x17, 0x87, 0x07, 0x60]);
}

#[test]
fn colours_beyond_the_sixteen_become_the_nearest() {
    let text = "\x1b[38;2;255;255;80ma\x1b[38;2;160;90;10mb\x1b[38;5;21mc\x1b[38;5;240md\
                \x1b[48;5;231;32me\x1b[0;58;5;1mf\x1b[38;7;31mg\x1b[38mh";
    let expected = [0x0E, 0x06, 0x01, 0x08, 0xF2, 0x07, 0x04, 0x04];
    assert_eq!(attributes(vga_console(), text), expected);
}

#[test]
fn a_monochrome_screen_keeps_any_two_colours_apart() {
    keeps_colours_apart(card_with_memory(
        Chip::Ega,
        with_monitor(Chip::Ega, Monitor::MONO),
        Kib(64),
    ));
    keeps_colours_apart(card(Chip::Vga));
}

fn keeps_colours_apart(card: Card<Emulated>) {
    let mode = card.find_mode("7h").unwrap();
    let mut console = Console::new(TextScreen::new(card, mode).unwrap());
    for pair in 0..=255 {
        console.set_colors(Color(pair % 16), Color(pair / 16));
        write!(console, "▌").unwrap();
    }
    let frame = console.frame();
    let cell = rig::cell_size(&frame);
    for pair in 0..256 {
        let dot = |x| frame.pixel(pair % 80 * cell.width + x, pair / 80 * cell.height + 4);
        assert_eq!(dot(1) == dot(6), pair % 16 == pair / 16, "{pair:#04x}");
    }
}

#[test]
fn escapes_save_restore_and_reset() {
    let mut console = vga_console();
    write!(console, "gone\x1b[44m\x1b[?25l\x1bc\x1b[31m\x1b7\x1b[32m\x1bEb\x1bDc\x1b8a").unwrap();
    let card = console.emulator();
    assert_eq!(rig::rows(card)[..3], ["a", "b", " c"]);
    assert_eq!(
        [(0, 0), (0, 1), (9, 9)].map(|(x, y)| card.cell(x, y).unwrap().attribute),
        [4, 2, 7]
    );
    assert_eq!(card.cursor(), Some((1, 0)));
    write!(console, "\x1b[2 q").unwrap();
    let frame = console.frame();
    assert_eq!(rig::dots(&frame, rig::cell_size(&frame), (1, 0), 7), [0xFF; 16]);
}

#[test]
fn a_broken_sequence_does_not_swallow_the_log() {
    let mut console = vga_console();
    write!(console, "\x1b]0;stray\none\x1b[é\n\x1b[{}31mtwo\x1b\x1b[mthree", "1;".repeat(300))
        .unwrap();
    assert_eq!(console.rows()[..3], ["", "oneé", "twothree"]);
}

#[test]
fn any_bytes_leave_a_console_that_works() {
    let mut random = fastrand::Rng::with_seed(7);
    let alphabet: Vec<_> =
        "\x1b\x1b\x1b[[[]?;;: 0123999ABCDEFGHJKSXdfhlmqsuc78\n\t\x08\x18é".chars().collect();
    let mut buffer = vec![Cell::BLANK; 80 * 30];
    let mut console = console(rig::small_ega());
    console.set_scrollback(&mut buffer).unwrap();
    console.set_status("status", Attribute::NORMAL);
    for _ in 0..100_000 {
        console.write_char(*random.choice(&alphabet).unwrap()).unwrap();
    }
    write!(console, "\x1bcwell").unwrap();
    let rows = console.rows();
    assert_eq!([&rows[0], &rows[1], &rows[24]], ["well", "", "status"]);
}

#[test]
fn scrollback_starts_from_the_screen_and_stops_at_what_the_buffer_holds() {
    let (mut small, mut buffer) = (vec![Cell::BLANK; 80 * 26 - 1], vec![Cell::BLANK; 80 * 28 + 7]);
    let mut console = vga_console();
    writeln!(console, "before").unwrap();
    let needed = 80 * 26 * size_of::<Cell>();
    assert_eq!(console.set_scrollback(&mut small), Err(Error::BufferTooSmall(needed)));
    assert_eq!(console.scroll_back(5), 0);
    console.set_scrollback(&mut buffer).unwrap();

    (1..=25).for_each(|line| writeln!(console, "{line}").unwrap());
    assert_eq!((console.scroll_back(usize::MAX), console.rows().remove(0)), (2, "before".into()));
    assert_eq!(console.emulator().cursor(), None);
    (26..=40).for_each(|line| writeln!(console, "{line}").unwrap());
    assert_eq!(console.rows()[0], "17");
    assert_eq!((console.scroll_back(9), console.rows().remove(0)), (3, "14".into()));
    assert_eq!((console.scroll_forward(1), console.rows().remove(0)), (2, "15".into()));
    write!(console, "\x1b[3J").unwrap();
    assert_eq!((console.scroll_back(1), console.rows().remove(0)), (0, "17".into()));
}
