//! A backend for the ratatui user interface library, which draws its cells on a [`Console`].

use super::cell::BRIGHT;
use super::console::pen::{Pen, PenColor};
use super::console::{edit::Toward, printer::Part};
use super::style::{Effects, Style};
use super::surface::Run;
use super::{Console, Position, Surface};
use crate::color::{Color, Rgb8};
use core::{convert::Infallible, ops::Range};
use ratatui::backend::{Backend, ClearType, WindowSize};
use ratatui::style::{self, Modifier};
use ratatui::{buffer, layout, text::Span};

/// Lets [ratatui](https://ratatui.rs) draw on a [`Console`], whatever its surface.
/// ratatui needs a heap.
///
/// Needs the feature `ratatui`.
///
/// ```
/// use chips_vga::{Chip, card::Card, mode, testing, text::{Console, RatatuiBackend, TextScreen}};
/// use ratatui::{Terminal, widgets::Block};
///
/// let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
/// let console = Console::new(TextScreen::new(card, &mode::TEXT_80X25)?);
/// let mut terminal = Terminal::new(RatatuiBackend::new(console))?;
/// terminal.draw(|frame| frame.render_widget(Block::bordered().title("Hello"), frame.area()))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A framebuffer shows every colour and style. Elsewhere each colour becomes the nearest of the 16
/// standard ones, bold is bright, dim is dark, and blinking needs [`Console::set_blink`]. Italic,
/// underlined and crossed-out text is shown plain there.
#[derive(Debug)]
pub struct RatatuiBackend<'a, S: Surface> {
    console: Console<'a, S>,
}

impl<'a, S: Surface> RatatuiBackend<'a, S> {
    /// A backend that draws on all of `console` but its status line.
    pub fn new(console: Console<'a, S>) -> Self {
        Self { console }
    }

    /// The console.
    pub fn console(&self) -> &Console<'a, S> {
        &self.console
    }

    /// The console, mutably. ratatui does not see what you print through it.
    pub fn console_mut(&mut self) -> &mut Console<'a, S> {
        &mut self.console
    }

    /// Gives the console back.
    pub fn release(self) -> Console<'a, S> {
        self.console
    }
}

impl<S: Surface> Backend for RatatuiBackend<'_, S> {
    type Error = Infallible;

    fn draw<'c, I>(&mut self, content: I) -> Result<(), Infallible>
    where
        I: Iterator<Item = (u16, u16, &'c buffer::Cell)>,
    {
        self.console.change(|printer| {
            let view = &mut printer.view;
            for (column, row, cell) in content {
                if row >= view.rows() {
                    continue;
                }
                let attribute = in_16_colors(pen_of(cell)).attribute(view.layout.blink);
                let style = match view.grid.has_full_color() {
                    true => pen_of(cell).style(attribute),
                    false => Style::of(attribute),
                };
                // ratatui never draws the cell that the right half of a wide character covers.
                let width = Span::raw(cell.symbol()).width().clamp(1, 2);
                let font = &view.layout.font;
                // A symbol is a letter followed by its combining accents.
                let mut symbol = cell.symbol().chars();
                let letter = font.index_or_block(symbol.next().unwrap_or(' '));
                let glyph = symbol.fold(letter, |glyph, accent| font.accented(glyph, accent));
                let glyphs = [glyph, view.layout.space];
                for (column, glyph) in (column..view.columns()).zip(glyphs).take(width) {
                    view.draw(Run::new(Position::new(column, row), &[glyph], style));
                }
            }
        });
        Ok(())
    }

    fn append_lines(&mut self, lines: u16) -> Result<(), Infallible> {
        self.console.change(|printer| {
            (0..lines).for_each(|_| printer.line_feed(printer.cursor.column.into()));
        });
        Ok(())
    }

    fn scroll_region_up(&mut self, region: Range<u16>, lines: u16) -> Result<(), Infallible> {
        self.console.change(|printer| {
            let view = &mut printer.view;
            let rows = view.rows();
            let end = region.end.min(rows);
            if region.start == 0 && end > 0 {
                // ratatui wants these rows in the scrollback. So the whole screen scrolls, and the
                // rows below the region move back down.
                for _ in 0..lines {
                    view.scroll(Style::NORMAL);
                    view.shift_rows(end - 1..rows, Toward::End, 1, Style::NORMAL);
                }
            } else if lines > 0 {
                view.shift_rows(region.start..end, Toward::Start, lines, Style::NORMAL);
            }
        });
        Ok(())
    }

    fn scroll_region_down(&mut self, region: Range<u16>, lines: u16) -> Result<(), Infallible> {
        self.console.change(|printer| {
            let rows = region.start..region.end.min(printer.view.rows());
            if lines > 0 {
                printer.view.shift_rows(rows, Toward::End, lines, Style::NORMAL);
            }
        });
        Ok(())
    }

    fn hide_cursor(&mut self) -> Result<(), Infallible> {
        self.console.show_cursor(false);
        Ok(())
    }

    fn show_cursor(&mut self) -> Result<(), Infallible> {
        self.console.show_cursor(true);
        Ok(())
    }

    fn get_cursor_position(&mut self) -> Result<layout::Position, Infallible> {
        let Position { column, row } = self.console.cursor();
        Ok(layout::Position::new(column, row))
    }

    fn set_cursor_position<P: Into<layout::Position>>(&mut self, at: P) -> Result<(), Infallible> {
        let layout::Position { x, y } = at.into();
        self.console.set_cursor(Position::new(x, y));
        Ok(())
    }

    fn clear(&mut self) -> Result<(), Infallible> {
        self.clear_region(ClearType::All)
    }

    fn clear_region(&mut self, region: ClearType) -> Result<(), Infallible> {
        self.console.change(|printer| {
            // ratatui takes a cleared cell to have the default colours.
            printer.pen = Pen::NORMAL;
            match region {
                ClearType::All => printer.erase_screen(Part::All, Style::NORMAL),
                ClearType::AfterCursor => printer.erase_screen(Part::After, Style::NORMAL),
                ClearType::BeforeCursor => printer.erase_screen(Part::Before, Style::NORMAL),
                ClearType::CurrentLine => printer.erase_row(Part::All, Style::NORMAL),
                ClearType::UntilNewLine => printer.erase_row(Part::After, Style::NORMAL),
            }
        });
        Ok(())
    }

    fn size(&self) -> Result<layout::Size, Infallible> {
        let size = self.console.size();
        Ok(layout::Size::new(size.width, size.height))
    }

    fn window_size(&mut self) -> Result<WindowSize, Infallible> {
        // Like other terminals, report 0 pixels rather than a wrong size: a text mode has none.
        Ok(WindowSize { columns_rows: self.size()?, pixels: layout::Size::ZERO })
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

fn pen_of(cell: &buffer::Cell) -> Pen {
    let has = |modifier| cell.modifier.intersects(modifier);
    let background = color_of(cell.bg).unwrap_or(Pen::NORMAL.background);
    let foreground = color_of(cell.fg).unwrap_or(Pen::NORMAL.foreground);
    let effects = Effects::NONE
        .with(Effects::BOLD, has(Modifier::BOLD))
        .with(Effects::DIM, has(Modifier::DIM))
        .with(Effects::ITALIC, has(Modifier::ITALIC))
        .with(Effects::UNDERLINE, has(Modifier::UNDERLINED))
        .with(Effects::STRIKE, has(Modifier::CROSSED_OUT));
    let pen = Pen {
        foreground,
        background,
        bold: has(Modifier::BOLD),
        blink: has(Modifier::SLOW_BLINK | Modifier::RAPID_BLINK),
        reverse: has(Modifier::REVERSED),
        effects,
    };
    let behind = if has(Modifier::REVERSED) { foreground } else { background };
    if has(Modifier::HIDDEN) { Pen::new(behind, behind) } else { pen }
}

/// Approximates dim text by the dark form of its colour, unless that equals the background and
/// would hide the text.
fn in_16_colors(pen: Pen) -> Pen {
    let Pen { foreground, background, .. } = pen;
    let foreground = match foreground.color {
        _ if !pen.effects.has(Effects::DIM) => foreground,
        Color::LIGHT_GRAY | Color::DARK_GRAY => PenColor::of(Color::DARK_GRAY),
        color if foreground != background && (color.0 & !BRIGHT) == background.color.0 => {
            foreground
        }
        color => PenColor::of(Color(color.0 & !BRIGHT)),
    };
    Pen { foreground, ..pen }
}

fn color_of(color: style::Color) -> Option<PenColor> {
    Some(PenColor::of(match color {
        style::Color::Reset => return None,
        style::Color::Black => Color::BLACK,
        style::Color::Red => Color::RED,
        style::Color::Green => Color::GREEN,
        style::Color::Yellow => Color::BROWN,
        style::Color::Blue => Color::BLUE,
        style::Color::Magenta => Color::MAGENTA,
        style::Color::Cyan => Color::CYAN,
        style::Color::Gray => Color::LIGHT_GRAY,
        style::Color::DarkGray => Color::DARK_GRAY,
        style::Color::LightRed => Color::LIGHT_RED,
        style::Color::LightGreen => Color::LIGHT_GREEN,
        style::Color::LightYellow => Color::YELLOW,
        style::Color::LightBlue => Color::LIGHT_BLUE,
        style::Color::LightMagenta => Color::LIGHT_MAGENTA,
        style::Color::LightCyan => Color::LIGHT_CYAN,
        style::Color::White => Color::WHITE,
        style::Color::Rgb(red, green, blue) => {
            return Some(PenColor::nearest(Rgb8::new(red, green, blue)));
        }
        style::Color::Indexed(index) => return Some(PenColor::indexed(index)),
    }))
}
