//! A text user interface with ratatui: browse the card's modes. Up and Down choose, Escape ends.
#![cfg_attr(target_os = "none", no_std, no_main)]

extern crate alloc;

use alloc::{format, string::ToString, vec, vec::Vec};
use chips_vga::text::{Console, RatatuiBackend, TextScreen};
use chips_vga::{Chip, mode::Mode, units::Kib};
use core::mem::ManuallyDrop;
use ratatui::style::{Color, Style, Stylize};
use ratatui::widgets::{Block, BorderType, Gauge, List, ListState, Padding, Paragraph, Sparkline};
use ratatui::{Frame, Terminal, layout::Rect, symbols, text::Line};
use runtime::Key;

runtime::main!(run);

struct Browser {
    chip: Chip,
    memory: Kib,
    modes: Vec<&'static Mode>,
    list: ListState,
}

fn run() -> runtime::Result {
    let card = runtime::card()?;
    let mut browser = Browser {
        chip: card.chip(),
        memory: card.memory_size(),
        modes: card.modes().collect(),
        list: ListState::default().with_selected(Some(0)),
    };
    let mode = card.text_mode();
    let console = Console::new(TextScreen::new(card, mode)?);
    // Dropping the terminal would bring the cursor back on the last screen.
    let mut terminal = ManuallyDrop::new(Terminal::new(RatatuiBackend::new(console))?);

    let mut script = [Key::Down; 20].into_iter().chain([Key::Up]);
    loop {
        terminal.draw(|frame| browser.draw(frame))?;
        runtime::show();
        let key = match runtime::unattended() {
            true => script.next(),
            false => core::iter::repeat_with(runtime::key).flatten().next(),
        };
        match key {
            Some(Key::Up) => browser.list.select_previous(),
            Some(Key::Down) => browser.list.select_next(),
            Some(Key::Escape) | None => return Ok(()),
            Some(_) => {}
        }
    }
}

fn panel(title: &str) -> Block<'_> {
    Block::bordered().title(title.light_yellow()).padding(Padding::horizontal(1)).gray().on_blue()
}

impl Browser {
    // The places are fixed because ratatui's `Layout` uses instructions that a 386 lacks.
    fn draw(&mut self, frame: &mut Frame<'_>) {
        let title = format!("The modes of the {}, with {}", self.chip, self.memory);
        frame.render_widget(Line::from(title).centered().black().on_gray(), Rect::new(0, 0, 80, 1));
        let keys = vec![" ↑↓".red(), " Choose   ".into(), "Esc".red(), " End".into()];
        frame.render_widget(Line::from(keys).black().on_gray(), Rect::new(0, 24, 80, 1));

        let list = List::new(self.modes.iter().map(ToString::to_string))
            .block(panel(" Modes ").border_type(BorderType::Double))
            .highlight_symbol("► ")
            .highlight_style(Style::new().black().on_cyan());
        frame.render_stateful_widget(list, Rect::new(0, 1, 30, 23), &mut self.list);
        let Some(mode) = self.list.selected().and_then(|at| self.modes.get(at)) else { return };

        let fact =
            |name, value| Line::from(vec![format!("{name:14}").into(), Stylize::white(value)]);
        let facts = vec![
            fact("Layout", format!("{:?}", mode.layout)),
            fact("Colours", mode.colors().to_string()),
            fact("Raster", mode.frame_size().to_string()),
            fact("Dot clock", mode.dot_clock().to_string()),
            fact("Line rate", mode.hsync().to_string()),
            fact("Refresh rate", mode.vsync().to_string()),
            fact("BIOS number", mode.bios.map_or("none".into(), |number| format!("{number:02X}h"))),
        ];
        frame
            .render_widget(Paragraph::new(facts).block(panel(" Timing ")), Rect::new(30, 1, 50, 9));

        let used = u32::from(mode.memory_size().0) * 100 / u32::from(self.memory.0);
        let gauge = Gauge::default()
            .block(panel(" Memory for one screen "))
            .gauge_style(Style::new().fg(Color::LightGreen).bg(Color::Black))
            .percent(used.min(100) as u16)
            .label(mode.memory_size().to_string());
        frame.render_widget(gauge, Rect::new(30, 10, 50, 3));

        let sizes = self.modes.iter().flat_map(|mode| [mode.memory_size().0.into(), 0_u64]);
        let bars = Sparkline::default()
            .block(panel(" Memory of each mode "))
            .bar_set(symbols::bar::THREE_LEVELS)
            .data(sizes)
            .light_cyan();
        frame.render_widget(bars, Rect::new(30, 13, 50, 11));
    }
}
