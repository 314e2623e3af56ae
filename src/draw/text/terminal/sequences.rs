//! What each control character and escape sequence does in a `Terminal`. The reference is Linux
//! 6.1's console: see `console_codes(4)`.

use super::modes::{Modes, MouseReports, TabStops};
use super::{Event, SavedCursor, Terminal, charset::Charset, interpreter::Interpreter};
use crate::color::Color;
use crate::text::console::{edit::Toward, printer::Part};
use crate::text::escape::parser::{BEL, BS, CR, Command, ESC, FF, HT, LF, SI, SO};
use crate::text::escape::sgr::{Requests, Sgr, from_ansi};
use crate::text::surface::{Grid, standard_color};
use crate::text::{CursorShape, Position, RgbCell};

/// "I am a VT102."
const IDENTITY: &[u8] = b"\x1b[?6c";
const NO_MALFUNCTION: &[u8] = b"\x1b[0n";
/// Linux mutes the bell if its duration is set to this or more.
const MAX_BELL_MS: u32 = 2000;
/// In `CSI ? n c`, the low four bits of n give the cursor's size: 0 default, 1 none, 2 underline,
/// 3 lower third, 4 lower half, 5 two thirds, 6 block.
const CURSOR_SIZE_MASK: u32 = 0x0F;
const NO_CURSOR: u32 = 1;

impl<G: Grid> Interpreter<'_, '_, '_, G> {
    pub(super) fn act(&mut self, command: Command) {
        match command {
            Command::Control(code) => self.act_on_control(code),
            Command::Escape(final_byte) => self.act_on_escape(final_byte),
            Command::LongEscape(set @ (b'(' | b')'), name) => {
                self.terminal.charsets.designate(set == b')', name);
            }
            Command::LongEscape(b'%', final_byte @ (b'@' | b'G' | b'8')) => {
                self.terminal.modes.utf8 = final_byte != b'@';
            }
            // DECALN, the screen alignment test.
            Command::LongEscape(b'#', b'8') => {
                let cell = RgbCell::new(
                    self.printer.view.layout.font.index_or_stand_in('E'),
                    self.erase_style(),
                );
                self.change_each_cell(&|_| Some(cell));
                self.printer.wrap_pending = false;
            }
            Command::Sequence(final_byte @ (b'h' | b'l')) => {
                self.set_modes(Self::set_mode, final_byte == b'h')
            }
            Command::Private(final_byte @ (b'h' | b'l')) => {
                self.set_modes(Self::set_private_mode, final_byte == b'h')
            }
            Command::Private(b'c') => self.set_cursor_size(),
            Command::Sequence(final_byte) => self.act_on_sequence(final_byte),
            Command::SetColor(index, rgb) => {
                self.printer.view.grid.set_color(from_ansi(index), rgb)
            }
            Command::ResetColors => (0..16)
                .map(Color)
                .for_each(|color| self.printer.view.grid.set_color(color, standard_color(color))),
            Command::LongEscape(..) | Command::Private(_) | Command::CursorStyle => {}
        }
    }

    fn act_on_control(&mut self, code: u8) {
        let Terminal { modes, charsets, tab_stops, .. } = &mut *self.terminal;
        let printer = &mut *self.printer;
        let column = &mut printer.cursor.column;
        match code {
            BEL if modes.bell => (self.on_event)(Event::Bell),
            BS if *column > 0 => {
                *column -= 1;
                printer.wrap_pending = false;
            }
            HT => *column = tab_stops.next(*column, printer.view.columns() - 1),
            LF..=FF => {
                if modes.input.new_line {
                    *column = 0;
                }
                self.line_feed();
            }
            CR => {
                *column = 0;
                printer.wrap_pending = false;
            }
            SO | SI => {
                charsets.shift(code == SO);
                modes.shows_controls = code == SO;
            }
            _ => {}
        }
    }

    fn act_on_escape(&mut self, final_byte: u8) {
        match final_byte {
            b'D' => self.line_feed(),
            b'E' => {
                self.printer.cursor.column = 0;
                self.line_feed();
            }
            b'M' => self.reverse_line_feed(),
            b'H' => self.terminal.tab_stops.set(self.printer.cursor.column),
            b'Z' => (self.on_event)(Event::Reply(IDENTITY)),
            b'7' => self.terminal.saved = self.cursor_to_save(),
            b'8' => self.restore_cursor(self.terminal.saved),
            b'c' => self.reset(),
            b'=' | b'>' => self.terminal.modes.input.application_keypad = final_byte == b'=',
            _ => {}
        }
    }

    fn act_on_sequence(&mut self, final_byte: u8) {
        let [first, second] = self.terminal.parser.first_two();
        let Position { column, row } = self.printer.cursor;
        let (x, y) = (i32::from(column), i32::from(row));
        let count = first.max(1);
        // Parameters have 32 bits and wrap around, as in Linux.
        let distance = count as i32;
        let zero_based = |number: u32| number.saturating_sub(1) as i32;
        let part = [Part::After, Part::Before, Part::All].get(first as usize).copied();
        match (final_byte, part) {
            (b'A', _) => self.move_to(x, y.wrapping_sub(distance)),
            (b'B' | b'e', _) => self.move_to(x, y.wrapping_add(distance)),
            (b'C' | b'a', _) => self.move_to(x.wrapping_add(distance), y),
            (b'D', _) => self.move_to(x.wrapping_sub(distance), y),
            (b'E', _) => self.move_to(0, y.wrapping_add(distance)),
            (b'F', _) => self.move_to(0, y.wrapping_sub(distance)),
            (b'G' | b'`', _) => self.move_to(zero_based(first), y),
            (b'd', _) => self.move_from_origin(x, zero_based(first)),
            (b'H' | b'f', _) => self.move_from_origin(zero_based(second), zero_based(first)),

            (b'J', Some(part)) => self.erase_screen(part),
            (b'J', _) if first == 3 => {
                self.printer.view.history.scrollback = 0;
                self.erase_screen(Part::All);
            }
            (b'K', Some(part)) => self.printer.erase_row(part, self.erase_style()),
            (b'X', _) => self.erase_cells(count),
            (b'@', _) => self.shift(Toward::End, count),
            (b'P', _) => self.shift(Toward::Start, count),
            (b'L', _) => self.scroll(row, Toward::End, count),
            (b'M', _) => self.scroll(row, Toward::Start, count),
            (b'r', _) => self.set_region(count, second),

            (b'c', _) if first == 0 => (self.on_event)(Event::Reply(IDENTITY)),
            (b'n', _) if first == 5 => (self.on_event)(Event::Reply(NO_MALFUNCTION)),
            (b'n', _) if first == 6 => self.report_cursor(),
            // A VT100 clears the stop here, but Linux sets it.
            (b'g', _) if first == 0 => self.terminal.tab_stops.set(column),
            (b'g', _) if first == 3 => self.terminal.tab_stops = TabStops::NONE,
            (b'm', _) => self.select_rendition(),
            (b's', _) => self.act_on_escape(b'7'),
            (b'u', _) => self.act_on_escape(b'8'),
            (b']', _) => self.set_option(first, second),
            _ => {}
        }
    }

    /// Sets the scroll region. Rows count from 1, and a `bottom` of 0 means the last.
    fn set_region(&mut self, top: u32, bottom: u32) {
        let rows = u32::from(self.printer.view.rows());
        let bottom = if bottom == 0 { rows } else { bottom };
        if top < bottom && bottom <= rows {
            self.terminal.region = top as u16 - 1..bottom as u16;
            self.move_from_origin(0, 0);
        }
    }

    fn set_modes(&mut self, set: fn(&mut Self, u32, bool), on: bool) {
        let mut next = 0;
        while let Some(&mode) = self.terminal.parser.parameters().get(next) {
            set(self, mode, on);
            next += 1;
        }
    }

    fn set_mode(&mut self, mode: u32, on: bool) {
        let modes = &mut self.terminal.modes;
        match mode {
            3 => modes.shows_controls = on,
            4 => modes.insert = on,
            20 => modes.input.new_line = on,
            _ => {}
        }
    }

    fn set_private_mode(&mut self, mode: u32, on: bool) {
        let modes = &mut self.terminal.modes;
        match (mode, on) {
            (1, _) => modes.input.application_cursor_keys = on,
            (5, _) => self.set_reverse_screen(on),
            (6, _) => {
                modes.origin = on;
                self.move_from_origin(0, 0);
            }
            (7, _) => modes.wrap = on,
            (9, true) => modes.input.mouse = MouseReports::Presses,
            (1000, true) => modes.input.mouse = MouseReports::PressesAndReleases,
            (9 | 1000, false) => modes.input.mouse = MouseReports::Off,
            (25, _) => {
                modes.cursor_on = on;
                self.printer.cursor_shown = on && modes.cursor_has_size;
            }
            (47 | 1047 | 1049, true) => self.enter_alternate(),
            (47 | 1047 | 1049, false) => self.leave_alternate(mode == 1049),
            _ => {}
        }
    }

    fn set_cursor_size(&mut self) {
        let [size, _] = self.terminal.parser.first_two();
        let modes = &mut self.terminal.modes;
        modes.cursor_has_size = size & CURSOR_SIZE_MASK != NO_CURSOR;
        self.printer.cursor_shown = modes.cursor_on && modes.cursor_has_size;
        self.printer.shape = match (size, size & CURSOR_SIZE_MASK) {
            (0, _) | (_, NO_CURSOR | 2) => CursorShape::Underline,
            (_, 3 | 4) => CursorShape::HalfBlock,
            _ => CursorShape::Block,
        };
    }

    fn select_rendition(&mut self) {
        let Terminal { parser, rendition, scheme, modes, charsets, .. } = &mut *self.terminal;
        let mut pen = rendition.pen;
        for request in Requests(parser.parameters()) {
            match request {
                Sgr::PrimaryFont => {
                    charsets.reactivate();
                    modes.shows_controls = false;
                    modes.upper_half = false;
                }
                Sgr::AlternateFont { upper_half } => {
                    charsets.active = Charset::Cp437;
                    modes.shows_controls = true;
                    modes.upper_half = upper_half;
                }
                _ => rendition.apply(request, scheme),
            }
        }
        let view = &mut self.printer.view;
        if view.grid.has_full_color() {
            // Linux takes the parameters of an underline colour (58) for requests, and a 0 among
            // them for a reset. So the pen parses the sequence itself.
            pen.apply_sgr(parser.parameters(), scheme.normal);
            pen.apply_sgr_effects(parser.parameters());
            rendition.pen = pen;
        }
        if rendition.blink && !view.layout.blink {
            view.layout.blink = view.grid.use_blink(true);
        }
    }

    /// Acts on `CSI ]`, which `setterm` sends: 1 and 2 set the colours of underlined and dim text,
    /// 8 makes the current colours the default, and 11 sets the bell's duration.
    fn set_option(&mut self, option: u32, value: u32) {
        let attribute = self.attribute();
        let Terminal { parser, rendition, scheme, modes, .. } = &mut *self.terminal;
        match (option, value) {
            (1, ..16) => scheme.underline = from_ansi(value as u8),
            (2, ..16) => scheme.dim = from_ansi(value as u8),
            (8, _) => {
                scheme.normal = attribute;
                *rendition = scheme.plain();
            }
            (11, _) => {
                modes.bell = parser.parameters().len() < 2 || (1..MAX_BELL_MS).contains(&value);
            }
            _ => {}
        }
    }

    /// Replies `ESC [` row `;` column `R`. It is built from the end, to avoid linking `core::fmt`.
    fn report_cursor(&mut self) {
        let Position { column, row } = self.printer.cursor;
        // Linux adds the origin, whereas a VT100 subtracts it.
        let row = u32::from(row) + u32::from(self.origin());
        let mut reply = [0; 16];
        let mut places = reply.iter_mut().rev();
        let mut prepend = |byte| places.next().into_iter().for_each(|place| *place = byte);
        for (mut number, after) in [(u32::from(column) + 1, b'R'), (row + 1, b';')] {
            prepend(after);
            while number > 0 {
                prepend(b'0' + (number % 10) as u8);
                number /= 10;
            }
        }
        [b'[', ESC].into_iter().for_each(prepend);
        let unused = places.len();
        (self.on_event)(Event::Reply(reply.get(unused..).unwrap_or_default()));
    }

    pub(super) fn cursor_to_save(&self) -> SavedCursor {
        let Terminal { rendition, charsets, .. } = *self.terminal;
        SavedCursor { cursor: self.printer.cursor, rendition, charsets }
    }

    pub(super) fn restore_cursor(&mut self, saved: SavedCursor) {
        (self.terminal.rendition, self.terminal.charsets) = (saved.rendition, saved.charsets);
        self.terminal.charsets.reactivate();
        self.move_to(saved.cursor.column.into(), saved.cursor.row.into());
    }

    fn reset(&mut self) {
        let terminal = &mut *self.terminal;
        terminal.modes = Modes::of(terminal.encoding);
        terminal.saved = SavedCursor::at_reset(&terminal.scheme, terminal.encoding);
        terminal.region = 0..terminal.size.height;
        terminal.tab_stops = TabStops::EVERY_EIGHTH;
        terminal.alternate.normal = None;
        self.printer.reset_cursor_style();
        self.restore_cursor(self.terminal.saved);
        self.erase_screen(Part::All);
    }
}
