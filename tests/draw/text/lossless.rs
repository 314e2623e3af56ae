//! No change of buffer, font or screen loses text that there is memory for.

use crate::text::font_files::psf2;
use crate::text::rig::{
    self, OnCard, Shown, canvas_console, card, framebuffer_console, framebuffer_screen, vga_console,
};
use chips_vga::font::{CP437_8X8, CP437_8X14, CP437_8X16, Font};
use chips_vga::text::{Attribute, Cell, Console, Position, Surface, Terminal};
use chips_vga::text::{TextScreen, VirtualScreen};
use chips_vga::{Chip, graphics::Canvas, mode, units::Size};
use fastrand::Rng;
use std::fmt::Write;

const LETTERS: &str = "abcXYZüßé─";

fn cells(count: usize) -> &'static mut [Cell] {
    // Garbage, which must never show.
    vec![Cell::new(0xFFFF, Attribute(0x5A)); count].leak()
}

fn font(width: u32, height: u32, count: u32, characters: &str) -> Font<'static> {
    Font::from_psf(psf2(width, height, count, characters).leak()).unwrap()
}

/// A font that has ASCII alone, in an order of its own.
fn ascii_font(height: u32) -> Font<'static> {
    font(8, height, 256, &String::from_iter((' '..='~').rev()))
}

fn text_screen(name: &str) -> rig::Screen {
    TextScreen::new(card(Chip::C453), card(Chip::C453).find_mode(name).unwrap()).unwrap()
}

fn row_text(console: &mut Console<'_, impl Surface>, row: u16) -> String {
    let mut text = String::new();
    console.copy_text(Position::new(0, row), Position::new(u16::MAX, row), &mut text).unwrap();
    text
}

/// The scrollback and the screen, without the empty rows at the end.
pub fn all_text(console: &mut Console<'_, impl Surface>) -> Vec<String> {
    let (mut rows, mut back) = (Vec::new(), console.scroll_back(usize::MAX));
    while back > 0 {
        let step = back.min(console.size().height.into());
        rows.extend((0..step as u16).map(|row| row_text(console, row)));
        back = console.scroll_forward(step);
    }
    rows.extend((0..console.size().height).map(|row| row_text(console, row)));
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    rows
}

/// Prints a line that fits the screen, and adds it to `log`.
fn print_line(console: &mut Console<'_, impl Surface>, log: &mut Vec<String>, random: &mut Rng) {
    let len = random.usize(1..=console.size().width.min(60).into());
    let line = String::from_iter(
        (0..len).map(|_| random.choice(Vec::from_iter(LETTERS.chars())).unwrap()),
    );
    writeln!(console, "\x1b[3{}m{line}\x1b[m", random.u8(1..8)).unwrap();
    log.push(line);
}

/// Makes random changes that should erase nothing, and then checks that each line is still there.
fn shuffle_and_read_back<S: Surface>(
    new_screen: impl Fn(usize) -> S,
    fonts: &[Font<'static>],
    seed: u64,
) {
    let (mut random, mut log) = (Rng::with_seed(seed), Vec::new());
    let [mut console, mut other]: [Console<'_, VirtualScreen<S>>; 2] =
        [(); 2].map(|()| Console::in_memory(cells(30_000), Size::new(80, 25)).unwrap());
    other.set_font(&ascii_font(16)).unwrap();
    console.show(new_screen(0)).unwrap();
    let (mut has_letters, mut has_status) = (true, false);
    for _ in 0..40 {
        match random.u8(..12) {
            0 => console.set_scrollback(cells(random.usize(30_000..40_000))).unwrap(),
            1 | 2 => {
                let font = random.choice(fonts).unwrap();
                console.set_font(font).unwrap();
                has_letters = font.index_of('ü').is_some();
            }
            3 | 4 => drop(console.show(new_screen(random.usize(..))).unwrap()),
            5 => {
                console.switch_to(&mut other).and_then(|()| other.switch_to(&mut console)).unwrap()
            }
            6 if has_letters => {
                console.set_status("Grüße", Attribute(0x70));
                has_status = true;
            }
            7 => {
                console.remove_status();
                has_status = false;
            }
            8 => drop(console.scroll_back(random.usize(..30))),
            _ if has_letters => {
                (0..random.u8(..12)).for_each(|_| print_line(&mut console, &mut log, &mut random));
            }
            _ => {}
        }
    }
    console.set_font(&CP437_8X16).unwrap();
    console.show(new_screen(0)).unwrap();
    assert_eq!(all_text(&mut console), log, "seed {seed}");
    if has_status {
        let row = console.size().height;
        assert_eq!(row_text(&mut console, row), "Grüße", "seed {seed}");
    }
}

#[test]
fn any_mix_of_buffers_fonts_and_screens_keeps_each_line() {
    let shuffled = format!("?{LETTERS}Gr ");
    let mut fonts = vec![CP437_8X8, CP437_8X14, CP437_8X16, ascii_font(8), ascii_font(32)];
    fonts.extend([
        font(8, 11, 512, &format!("{shuffled:\u{1}>400}e")),
        font(6, 24, 99, &format!("e{shuffled}")),
    ]);
    let names = ["80x25", "40x25", "80x50", "132x25"];
    for seed in 0..12 {
        shuffle_and_read_back(|any| text_screen(names[any % 4]), &fonts, seed);
    }
    fonts.push(font(16, 32, 99, &format!("{shuffled}e")));
    let sizes = [Size::new(640, 96), Size::new(200, 300), Size::new(400, 64)];
    for seed in 20..32 {
        shuffle_and_read_back(|any| framebuffer_screen(sizes[any % 3], 1), &fonts, seed);
    }
}

#[test]
fn a_visit_to_any_other_screen_leaves_the_same_picture() {
    let mut random = Rng::with_seed(8);
    for (home, away) in [("80x50", "40x25"), ("132x25", "80x50"), ("80x25", "132x25")].repeat(4) {
        let mut console = Console::in_memory(cells(132 * 100), Size::new(80, 25)).unwrap();
        console.show(text_screen(home)).unwrap();
        if random.bool() {
            console.set_status("status ".repeat(random.usize(..20)), Attribute(0x1E));
        }
        for line in 0..random.u8(..90) {
            writeln!(console, "\x1b[3{}m{line:=>1$}", line % 8, random.usize(..80)).unwrap();
        }
        console.set_cursor(Position::new(random.u16(..132), random.u16(..50)));
        let look =
            |console: &mut rig::Virtual| (all_text(console), console.cursor(), console.frame());
        let before = look(&mut console);
        console.show(text_screen(away)).unwrap();
        console.show(text_screen(home)).unwrap();
        assert!(look(&mut console) == before, "{home} to {away} and back");
    }
}

#[test]
fn printing_on_a_small_screen_keeps_hidden_text_and_clearing_leaves_nothing() {
    let mut console = Console::in_memory(cells(80 * 60), Size::new(80, 50)).unwrap();
    write!(console, "\x1b[50Hbottom\x1b[H{:x<60}", "").unwrap();
    console.show(text_screen("40x25")).unwrap();
    write!(console, "next{}", "\n".repeat(24)).unwrap();
    console.show(text_screen("80x50")).unwrap();
    let mut text = all_text(&mut console);
    text.retain(|row| !row.is_empty());
    assert_eq!(text, [&"x".repeat(60), "next", "bottom"]);

    write!(console, "\x1b[3J\x1b[H{:x<60}", "").unwrap();
    console.show(text_screen("40x25")).unwrap();
    console.clear();
    console.show(text_screen("80x50")).unwrap();
    assert_eq!(all_text(&mut console), [""; 0]);
}

#[test]
fn another_buffer_takes_over_the_newest_rows_that_it_holds() {
    let mut console = vga_console();
    console.set_scrollback(cells(80 * 45)).unwrap();
    (0..100).for_each(|line| writeln!(console, "{line}").unwrap());
    let lines = |first| Vec::from_iter((first..100).map(|line: u8| line.to_string()));
    for (rows, first) in [(200, 56), (45, 56), (30, 71)] {
        console.set_scrollback(cells(80 * rows)).unwrap();
        assert_eq!(all_text(&mut console), lines(first));
    }
}

/// Changes the font of a console whose text is only on its surface.
fn keeps_what_fits(mut console: Console<'_, impl Surface>) {
    console.set_status("status", Attribute(0x70));
    (0..40).for_each(|line| writeln!(console, "\x1b[93mGrüße {line}\x1b[m").unwrap());
    write!(console, "$").unwrap();
    let wide = font(8, 16, 512, &format!("{:\u{1}>300}", " ?$Grüße0123456789stau"));
    let mut first = 17;
    for font in [CP437_8X16, wide, CP437_8X8, font(8, 32, 99, "$Grüße0123456789stau "), CP437_8X14]
    {
        console.set_font(&font).unwrap();
        let rows = console.size().height;
        first = first.max(41_u16.saturating_sub(rows));
        let lines = (first..40).map(|line| format!("Grüße {line}")).chain(["$".into()]);
        assert_eq!(all_text(&mut console), Vec::from_iter(lines), "{font:?}");
        assert_eq!(row_text(&mut console, rows), "status");
        assert_eq!(console.cursor(), Position::new(1, 40 - first));
    }
}

#[test]
fn a_font_keeps_the_screen_without_scrollback() {
    keeps_what_fits(vga_console());
    keeps_what_fits(framebuffer_console(Size::new(120, 400), 1));
}

#[test]
fn a_font_gives_the_picture_of_text_that_was_printed_in_it() {
    fn check<S: Shown>(new_surface: impl Fn() -> S, font: Font<'static>, scrollback: bool) {
        let [changed, direct] = [false, true].map(|font_first| {
            let mut console = Console::new(new_surface());
            if scrollback {
                console.set_scrollback(cells(8000)).unwrap();
            }
            if font_first {
                console.set_font(&font).unwrap();
            }
            console.set_status("status", Attribute(0x1E));
            write!(console, "\x1b[92mGrüße\n\x1b[44m┌─┐\x1b[m").unwrap();
            if !font_first {
                console.set_font(&font).unwrap();
            }
            console.frame()
        });
        assert!(changed == direct, "{font:?}, scrollback: {scrollback}");
    }
    for font in [CP437_8X8, ascii_font(13), font(8, 16, 512, &format!("{:\u{1}>300}", " Grüße┌─┐"))]
    {
        check(|| text_screen("80x25"), font, false);
        check(|| text_screen("80x25"), font, true);
        check(|| Canvas::new(card(Chip::Vga), &mode::G640X480X16).unwrap(), font, true);
    }
}

#[test]
fn a_canvas_without_scrollback_keeps_its_pixels_and_goes_on_below_them() {
    let mut console = canvas_console(&mode::G640X480X16);
    write!(console, "\x1b[?25l{}A", "\n".repeat(40)).unwrap();
    let before = console.frame();
    console.set_font(&ascii_font(16)).unwrap();
    assert!(console.frame() == before);
    console.set_font(&CP437_8X8).unwrap();
    write!(console, "B").unwrap();
    let frame = console.frame();
    assert_eq!(rig::dots(&frame, Size::new(8, 16), (0, 28), 7), *CP437_8X16.glyph(65));
    assert_eq!(rig::dots(&frame, Size::new(8, 8), (0, 58), 7), *CP437_8X8.glyph(66));
}

#[test]
fn scrollback_on_a_canvas_finds_the_text_that_is_there() {
    for name in ["640x200x16", "320x200x256", "320x200x4", "640x200x2"] {
        let mode = card(Chip::Vga).find_mode(name).unwrap();
        let mut console = canvas_console(mode);
        let lines = Vec::from_iter((0..30).map(|line| format!("Grüße ┌─┐ {line}")));
        (0..27).for_each(|line| writeln!(console, "\x1b[7m{}\x1b[m", lines[line]).unwrap());
        let before = console.frame();
        console.set_scrollback(cells(8000)).unwrap();
        console.set_font(mode.font).unwrap();
        assert!(console.frame() == before, "{name}");
        (27..30).for_each(|line| writeln!(console, "{}", lines[line]).unwrap());
        assert_eq!(all_text(&mut console), lines[3..], "{name}");
    }
}

#[test]
fn a_canvas_is_reversed_with_or_without_scrollback() {
    let [without, with] = [false, true].map(|scrollback| {
        let mut console = canvas_console(&mode::G320X200X256);
        if scrollback {
            console.set_scrollback(cells(2000)).unwrap();
        }
        Terminal::new().write(
            &mut console,
            "\x1b[32;44mGrüße\x1b[m ┌─┐\x1b[?5h!".as_bytes(),
            |_| {},
        );
        console.frame()
    });
    assert!(without == with);
    assert_eq!(with.pixel(600, 300), Some(rig::standard(7)));
}

#[test]
fn a_console_with_no_font_of_its_own_gets_the_screens_back() {
    let [mut plain, mut own] =
        [(); 2].map(|()| Console::in_memory(cells(4000), Size::new(80, 25)).unwrap());
    own.set_font(&ascii_font(8)).unwrap();
    plain.show(text_screen("80x25")).unwrap();
    write!(plain, "Grüße ┌─┐").unwrap();
    let before = plain.frame();
    plain.switch_to(&mut own).and_then(|()| own.switch_to(&mut plain)).unwrap();
    assert!(plain.frame() == before);
    plain.switch_to(&mut own).unwrap();
    plain.show(own.hide().unwrap()).unwrap();
    assert!(plain.frame() == before);
}

#[test]
fn the_normal_screen_outlasts_changes_while_a_program_has_the_alternate_one() {
    let lines = Vec::from_iter((0..45).map(|line| format!("Grüße {line:>60}")));
    for enters_on in ["80x50", "40x25"] {
        let mut console = Console::in_memory(cells(8000), Size::new(80, 50)).unwrap();
        let mut terminal = Terminal::new();
        terminal.set_alternate_screen(&mut console, cells(4000)).unwrap();
        lines.iter().for_each(|line| writeln!(console, "{line}").unwrap());
        console.show(text_screen(enters_on)).unwrap();
        terminal.write(&mut console, b"\x1b[?5h\x1b[?1049hvim", |_| {});
        console.show(text_screen("40x25")).unwrap();
        console.set_font(&ascii_font(16)).unwrap();
        terminal.write(&mut console, b"\x1b[?1049l\x1b[?5l$", |_| {});
        console.show(text_screen("80x25")).unwrap();
        console.set_font(&CP437_8X8).unwrap();
        assert_eq!(all_text(&mut console), [&lines[..], &["$".into()]].concat(), "{enters_on}");
    }
}

#[test]
fn a_status_line_takes_no_text_from_a_console_with_scrollback() {
    let mut console = vga_console();
    console.set_scrollback(cells(80 * 26)).unwrap();
    write!(console, "top\x1b[25Hbottom\x1b[5H").unwrap();
    let before = all_text(&mut console);
    console.set_status("status", Attribute::NORMAL);
    assert_eq!(all_text(&mut console), before);
}

#[test]
fn bright_cells_keep_their_glyphs_under_a_font_of_512() {
    let mut screen = text_screen("80x25");
    screen.put_str(Position::new(0, 0), "A", Attribute(0x0E));
    let font = font(8, 16, 512, " ");
    screen.set_font(&font).unwrap();
    screen.set_cursor(None);
    assert_eq!(rig::dots(&screen.emulator().frame(), Size::new(9, 16), (0, 0), 6), *font.glyph(65));
}

#[test]
fn no_unfinished_sequence_takes_anything_from_the_next_line() {
    let sequences = [
        "\x1b[?25;1h",
        "\x1b[38;5;1 q",
        "\x1b(B",
        "\x1b]P1aa0000",
        "\x1b]0;x\x1b\\",
        "\x1bPq\x07",
        "\x1b[[A",
    ];
    let starts = sequences.iter().flat_map(|whole| (1..whole.len()).map(|len| &whole[..len]));
    let mut console = vga_console();
    for (start, ending) in starts.flat_map(|start| [(start, "\n"), (start, "\r\n")]) {
        write!(console, "\x1bcone{start}{ending}cat 25h").unwrap();
        assert_eq!(console.rows()[..2], ["one", "cat 25h"], "{start:?}");
    }
    // Linux 6.1 does swallow the letter, and a terminal must match Linux.
    Terminal::new().write(&mut console, b"\x1bca\x1b[3\r\nxyz", |_| {});
    assert_eq!(console.rows()[..2], ["a", "yz"]);
}
