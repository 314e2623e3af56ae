//! The ratatui backend.

use crate::text::lossless::all_text;
use crate::text::rig::{self, OnCard, Shown, card, cards, vga_console};
use chips_vga::text::{Attribute, Console, RatatuiBackend};
use chips_vga::{Chip, graphics::Canvas, mode, units::Size};
use ratatui::backend::{Backend, TestBackend};
use ratatui::style::{Color, Stylize};
use ratatui::widgets::{Block, BorderType, Paragraph, Widget};
use ratatui::{Frame, Terminal, TerminalOptions, Viewport, layout::Rect, text::Line};
use std::fmt::Write;

fn greet(frame: &mut Frame<'_>) {
    let block = Block::bordered().border_type(BorderType::Rounded).title("é".light_yellow());
    frame.render_widget(Paragraph::new("hi").block(block).on_blue(), Rect::new(0, 0, 6, 3));
    frame.render_widget("z", Rect::new(79, frame.area().height - 1, 1, 1));
}

#[test]
fn widgets_show_on_each_kind_of_card_and_the_last_cell_does_not_scroll() {
    for mut console in cards().map(rig::console) {
        console.set_status("status", Attribute::NORMAL);
        let mut terminal = Terminal::new(RatatuiBackend::new(console)).unwrap();
        terminal.draw(greet).unwrap();
        let card = terminal.backend().console().emulator();
        let rows = rig::rows(card);
        assert_eq!(rows[..3], ["┌é───┐", "│hi  │", "└────┘"]);
        assert_eq!(rows[23..], [format!("{:>80}", "z"), "status".into()]);
        assert_eq!((card.cell(1, 0).unwrap().attribute, card.cursor()), (0x1E, None));

        terminal.draw(|frame| frame.set_cursor_position((4, 9))).unwrap();
        let card = terminal.backend().console().emulator();
        assert_eq!((rig::rows(card).concat(), card.cursor()), ("status".into(), Some((4, 9))));
    }
}

#[test]
fn a_graphics_mode_shows_the_same_dots_as_a_text_mode() {
    fn picture(surface: impl Shown) -> chips_vga::frame::Frame {
        let mut terminal = Terminal::new(RatatuiBackend::new(Console::new(surface))).unwrap();
        terminal.draw(greet).unwrap();
        terminal.backend().console().frame()
    }
    let canvas = Canvas::new(card(Chip::Ega), &mode::ega::G640X350X16).unwrap();
    assert_eq!(picture(canvas), picture(rig::screen(card(Chip::Ega))));
}

#[test]
fn styles_become_attributes_and_a_wide_character_covers_two_cells() {
    let mut terminal = Terminal::new(RatatuiBackend::new(vga_console())).unwrap();
    terminal.draw(|frame| frame.render_widget("xxxxxxxxxx", frame.area())).unwrap();
    let line = Line::from(vec![
        "a".red().bold(),
        "b".dim(),
        "c".green().on_white().reversed(),
        "d".on_cyan().hidden(),
        "e".fg(Color::Rgb(250, 90, 250)).bg(Color::Indexed(4)),
        "f".yellow().underlined(),
        "漢g".into(),
    ]);
    terminal.draw(|frame| frame.render_widget(line, frame.area())).unwrap();
    let card = terminal.backend().console().emulator();
    assert_eq!(rig::rows(card)[0], "abcdef■ g");
    let attributes = [0, 1, 2, 3, 4, 5].map(|x| card.cell(x, 0).unwrap().attribute);
    assert_eq!(attributes, [0x0C, 0x08, 0x2F, 0x33, 0x1D, 0x06]);
}

#[test]
fn an_inline_viewport_scrolls_lines_in_above_it() {
    let backend = RatatuiBackend::new(vga_console());
    let options = TerminalOptions { viewport: Viewport::Inline(1) };
    let mut terminal = Terminal::with_options(backend, options).unwrap();
    for line in 0..40 {
        let text = line.to_string();
        terminal.insert_before(1, |buffer| text.render(buffer.area, buffer)).unwrap();
        terminal.draw(|frame| frame.render_widget("working", frame.area())).unwrap();
    }
    let rows = terminal.backend().console().rows();
    assert_eq!([&rows[0], &rows[23], &rows[24]], ["16", "39", "working"]);
}

/// Compares the screen and the scrollback with ratatui's own `TestBackend`.
#[test]
fn regions_scroll_as_on_ratatuis_test_backend() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..60 {
        let lines = ["a", "b", "c", "d", "e", "f"];
        let mut console: rig::Virtual = rig::hidden_console(40, Size::new(1, 6));
        console.write_str(&lines.join("\n")).unwrap();
        let (mut ours, mut theirs) = (RatatuiBackend::new(console), TestBackend::with_lines(lines));
        for _ in 0..3 {
            let start = random.u16(..6) * random.u16(..2);
            let (region, count) = (start..random.u16(start + 1..=6), random.u16(..8));
            if random.bool() {
                ours.scroll_region_up(region.clone(), count).unwrap();
                theirs.scroll_region_up(region, count).unwrap();
            } else {
                ours.scroll_region_down(region.clone(), count).unwrap();
                theirs.scroll_region_down(region, count).unwrap();
            }
        }
        let cells = theirs.scrollback().content.iter().chain(&theirs.buffer().content);
        let mut expected = Vec::from_iter(cells.map(|cell| cell.symbol().trim()));
        while expected.pop_if(|row| row.is_empty()).is_some() {}
        assert_eq!(all_text(ours.console_mut()), expected);
    }
}
