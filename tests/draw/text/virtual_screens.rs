//! Consoles in memory that take turns on a screen, and reading cells for a selection.

use crate::text::font_files::psf2;
use crate::text::model::Model;
use crate::text::rig::{self, Counted, OnCard, Shown, card, screen, vga_console};
use chips_vga::card::Error;
use chips_vga::color::{Color, Rgb8};
use chips_vga::font::{CP437_8X8, CP437_8X16, Font};
use chips_vga::text::{Attribute, Cell, Console, Position, Terminal, TextScreen, VirtualScreen};
use chips_vga::{Chip, graphics::Canvas, units::Size};
use fastrand::Rng;
use std::fmt::Write;

fn hidden<S: chips_vga::text::Surface>(cells: usize) -> Console<'static, VirtualScreen<S>> {
    rig::hidden_console(cells, Size::new(80, 25))
}

/// Each of three consoles must look as one that has had a screen to itself.
fn take_turns<S: Shown>(new_screen: impl Fn() -> S, steps: u32) {
    let (mut random, alphabet) = (Rng::with_seed(6), Vec::from_iter(" abc─█".chars()));
    let mut consoles = [25, 26, 60].map(|rows| hidden(80 * rows));
    let mut alone = [(); 3].map(|()| (Console::new(new_screen()), Model::new(80, 25, CP437_8X16)));
    for (twin, _) in &mut alone[1..] {
        twin.set_scrollback(vec![Cell::BLANK; 80 * 26].leak()).unwrap();
    }
    let mut front = 0;
    assert!(consoles[front].show(new_screen()).unwrap().is_none());
    for step in 1..=steps {
        let which = random.usize(..3);
        let (console, (twin, model)) = (&mut consoles[which], &mut alone[which]);
        let text = model.step(&mut random, &alphabet);
        console.write_str(&text).and(twin.write_str(&text)).unwrap();
        match random.u8(..30) {
            0 => {
                console.set_status(step, Attribute(0x70));
                twin.set_status(step, Attribute(0x70));
            }
            1 => [console.remove_status(), twin.remove_status()][0],
            2 | 3 if which != front => {
                let [from, to] = consoles.get_disjoint_mut([front, which]).unwrap();
                from.switch_to(to).unwrap();
                front = which;
            }
            _ if step % 25 == 0 => {}
            _ => continue,
        }
        let shown = consoles[front].frame();
        assert!(shown == alone[front].0.frame(), "step {step}");
    }
}

#[test]
fn consoles_that_take_turns_look_as_if_each_had_the_screen() {
    take_turns(|| screen(card(Chip::Vga)), 800);
    take_turns(|| screen(rig::small_ega()), 200);
    take_turns(
        || Canvas::new(card(Chip::Vga), card(Chip::Vga).find_mode("640x200x16").unwrap()).unwrap(),
        200,
    );
}

#[test]
fn a_switch_costs_one_screenful_and_hidden_text_nothing() {
    let cycles = |console: &mut Console<'_, VirtualScreen<Counted>>| {
        rig::take_cycles(console.surface_mut().screen_mut().unwrap())
    };
    let (mut first, mut second) = (hidden(2000), hidden(4000));
    first.show(rig::counted_screen(Chip::Vga)).unwrap();
    first.set_font(&CP437_8X16).unwrap();
    (0..40).for_each(|line| writeln!(first, "{line}").unwrap());
    cycles(&mut first);
    (0..40).for_each(|line| writeln!(second, "\x1b[3{}m{line}", line % 8).unwrap());
    assert_eq!(cycles(&mut first).total(), 0);
    first.switch_to(&mut second).unwrap();
    let cost = cycles(&mut second);
    assert!(cost.memory == 2000 && cost.ports <= 6, "{cost:?}");
}

#[test]
fn each_console_keeps_its_palette_and_its_font() {
    let font = Font::from_psf(psf2(8, 16, 256, "\0ЖA ").leak()).unwrap();
    let (mut first, mut second) = (hidden(2000), hidden(2000));
    first.show(screen(card(Chip::Vga))).unwrap();
    write!(first, "A").unwrap();
    second.set_font(&font).unwrap();
    Terminal::new().write(&mut second, "\x1b]P1ffff00Ж".as_bytes(), |_| {});
    let look = |console: &rig::Virtual| {
        let card = console.emulator();
        (card.color(Color::RED), rig::dots(&card.frame(), Size::new(9, 16), (0, 0), 7))
    };
    first.switch_to(&mut second).unwrap();
    assert_eq!(look(&second), (Rgb8::new(255, 255, 0), font.glyph(1).to_vec()));
    // The first has no font of its own, so the screen's is loaded again.
    second.switch_to(&mut first).unwrap();
    assert_eq!(look(&first), (rig::standard(4), CP437_8X16.glyph(65).to_vec()));
}

#[test]
fn the_text_and_the_scrollback_outlast_a_change_of_mode() {
    let mut console = hidden(80 * 120);
    (0..300).for_each(|line| writeln!(console, "line {line}").unwrap());
    let mut card = card(Chip::C453);
    let mut oldest = 0;
    for name in ["80x50", "40x25", "132x25", "80x25"] {
        let mode = card.find_mode(name).unwrap();
        console.show(TextScreen::new(card, mode).unwrap()).unwrap();
        write!(console, "\rin {name}\x1b[K").unwrap();
        let Position { row, .. } = console.cursor();
        assert_eq!(
            console.rows()[usize::from(row) - 1..][..2],
            ["line 299".into(), format!("in {name}")]
        );
        oldest = oldest.max(300 - usize::from(row) - console.scroll_back(usize::MAX));
        assert_eq!(console.rows()[..2], [oldest, oldest + 1].map(|line| format!("line {line}")));
        card = console.hide().unwrap().release();
    }
    // 132 columns left room for 72 rows.
    assert_eq!(oldest, 300 - 71);
}

#[test]
fn a_screen_that_does_not_suit_comes_back_and_nothing_changes() {
    let (mut first, mut second) = (hidden(4000), hidden(2000));
    assert!(first.switch_to(&mut second).is_err());
    let tall = card(Chip::Vga).find_mode("80x50").unwrap();
    let refused = second.show(TextScreen::new(card(Chip::Vga), tall).unwrap()).err().unwrap();
    assert_eq!(refused.cause, Error::BufferTooSmall(4000 * size_of::<Cell>()));
    first.show(refused.screen).unwrap();
    write!(first, "still here").unwrap();
    assert_eq!(first.switch_to(&mut second), Err(refused.cause));
    assert_eq!(first.rows()[0], "still here");
    for size in [Size::new(0, 5), Size::new(5, 0), Size::new(3, 2)] {
        assert!(rig::Virtual::in_memory(vec![Cell::BLANK; 5].leak(), size).is_err());
    }
}

#[test]
fn a_font_that_would_end_the_scrollback_is_refused() {
    let (mut small, mut large) = ([Cell::BLANK; 80 * 50], [Cell::BLANK; 80 * 51]);
    let mut console = vga_console();
    console.set_scrollback(&mut small).unwrap();
    (0..30).for_each(|line| writeln!(console, "{line}").unwrap());
    let before = console.frame();
    assert_eq!(
        console.set_font(&CP437_8X8),
        Err(Error::BufferTooSmall(80 * 51 * size_of::<Cell>()))
    );
    assert_eq!((console.frame(), console.scroll_back(99)), (before, 6));

    console.set_scrollback(&mut large).unwrap();
    console.set_font(&CP437_8X8).unwrap();
    (0..60).for_each(|line| writeln!(console, "{line}").unwrap());
    assert_eq!(console.scroll_back(99), 1);
}

#[test]
fn a_selection_is_the_text_that_shows() {
    let mut cells = [Cell::BLANK; 80 * 30];
    let mut console = vga_console();
    console.set_status("status", Attribute::NORMAL);
    (0..30).for_each(|line| writeln!(console, "größe  {line}").unwrap());
    let copy = |console: &mut Console<'_, _>, from: (u16, u16), to: (u16, u16)| {
        let mut text = String::new();
        console
            .copy_text(Position::new(from.0, from.1), Position::new(to.0, to.1), &mut text)
            .unwrap();
        text
    };
    assert_eq!(copy(&mut console, (2, 0), (3, 1)), "öße  7\ngröß");
    assert_eq!(copy(&mut console, (999, 999), (7, 22)), "29\n\nstatus");
    assert_eq!(console.cell(Position::new(80, 0)), None);

    console.set_scrollback(&mut cells).unwrap();
    write!(console, "\n\n").unwrap();
    console.scroll_back(1);
    assert_eq!(copy(&mut console, (7, 0), (79, 0)), "8");
    assert_eq!(copy(&mut console, (0, 24), (79, 24)), "status");
}
