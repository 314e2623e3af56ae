//! The mouse pointer, judged by the frame.

use crate::text::rig::{Screen, card, screen};
use chips_vga::text::{Attribute, Cell, Console, Pointer, Position};
use chips_vga::{Chip, frame::Frame};
use std::{collections::BTreeSet, fmt::Write};

/// The cells of 80x25 in which the screen differs from an earlier frame.
fn changed(screen: &Screen, before: &Frame) -> Vec<(usize, usize)> {
    let (now, size) = (screen.card().bus().frame(), before.size());
    let (width, height) = (usize::from(size.width), usize::from(size.height));
    // On IBM's EGA the last line above the status line belongs to that.
    let is_doubled = |at| screen.card().chip() == Chip::Ega && at / width + 1 == height * 24 / 25;
    let dots = (0..width * height)
        .filter(|&at| now.pixels()[at] != before.pixels()[at] && !is_doubled(at));
    Vec::from_iter(BTreeSet::from_iter(
        dots.map(|at| (at % width * 80 / width, at / width * 25 / height)),
    ))
}

#[test]
fn it_marks_one_cell_of_a_console_that_has_scrolled() {
    for chip in [Chip::Vga, Chip::Ega] {
        let mut console = Console::new(screen(card(chip)));
        console.set_status("status", Attribute(0x1F));
        (0..40).for_each(|line| writeln!(console, "line {line}").unwrap());
        let screen = console.surface_mut();
        let before = screen.card().bus().frame();
        for mut pointer in [Pointer::new(), Pointer::with_glyph(0x18)] {
            for (column, row) in [(0, 0), (5, 7), (79, 23), (2, 24), (79, 24)] {
                pointer.show(screen, Position::new(column, row));
                assert_eq!(pointer.position(), Some(Position::new(column, row)));
                assert_eq!(changed(screen, &before), [(column.into(), row.into())], "{chip}");
            }
            pointer.show(screen, Position::new(80, 0));
            assert_eq!((pointer.position(), changed(screen, &before)), (None, vec![]), "{chip}");
        }
    }
}

#[test]
fn it_keeps_what_was_written_over_it() {
    let (mut screen, mut pointer) = (screen(card(Chip::Vga)), Pointer::with_glyph(0x18));
    let (at, new) = (Position::new(3, 4), Cell::new(b'x'.into(), Attribute(0x4E)));
    pointer.show(&mut screen, at);
    assert_eq!(screen.get(at), Some(Cell::new(0x18, Attribute(0x70))));
    screen.set(at, new);
    pointer.hide(&mut screen);
    assert_eq!(screen.get(at), Some(new));
}
