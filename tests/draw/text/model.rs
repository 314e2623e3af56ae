//! A plain model of a terminal. It is told what each piece of text means, so it shares no parser
//! with the console, and it scrolls by moving its rows.

use chips_vga::font::Font;
use fastrand::Rng;

/// A terminal's colour order as palette indices: black, red, green, yellow, blue and so on.
const ANSI: [u8; 8] = [0, 4, 2, 6, 1, 5, 3, 7];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub character: char,
    pub foreground: u8,
    pub background: u8,
}

pub const BLANK: Cell = Cell { character: ' ', foreground: 7, background: 0 };

pub struct Model<'a> {
    pub font: Font<'a>,
    pub rows: Vec<Vec<Cell>>,
    pub scrollback: Vec<Vec<Cell>>,
    pub status: Option<Vec<Cell>>,
    /// Equal to the width while a wrap is pending.
    x: usize,
    y: usize,
    pub cursor_shown: bool,
    pub has_scrollback: bool,
    /// Whether bold is only a brighter colour. If not, the model never asks for it.
    pub is_bold_bright: bool,
    saved: (usize, usize),
    pen: Cell,
    bold: bool,
    reverse: bool,
}

impl<'a> Model<'a> {
    pub fn new(width: u16, height: u16, font: Font<'a>) -> Self {
        let rows = vec![vec![BLANK; width.into()]; height.into()];
        Self {
            font,
            rows,
            scrollback: Vec::new(),
            status: None,
            x: 0,
            y: 0,
            cursor_shown: true,
            has_scrollback: false,
            is_bold_bright: true,
            saved: (0, 0),
            pen: BLANK,
            bold: false,
            reverse: false,
        }
    }

    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub fn cursor(&self) -> (usize, usize) {
        (self.x.min(self.width() - 1), self.y)
    }

    /// The rows on the screen, looking `back` rows into the past.
    pub fn screen(&self, back: usize) -> Vec<&Vec<Cell>> {
        let past = self.scrollback[self.scrollback.len() - back..].iter();
        past.chain(&self.rows).take(self.rows.len()).chain(&self.status).collect()
    }

    fn scroll(&mut self) {
        self.rows.push(vec![self.pen; self.width()]);
        self.scrollback.push(self.rows.remove(0));
    }

    fn new_line(&mut self) {
        if self.y + 1 == self.rows.len() {
            self.scroll();
        }
        self.go(0, self.y + 1);
    }

    fn go(&mut self, x: usize, y: usize) {
        (self.x, self.y) = (x.min(self.width() - 1), y.min(self.rows.len() - 1));
    }

    pub fn print(&mut self, text: &str) {
        for character in text.chars() {
            if character == '\n' {
                self.new_line();
                continue;
            }
            if self.x == self.width() {
                self.new_line();
            }
            let Cell { foreground, background, .. } = self.pen;
            let (foreground, background) =
                if self.reverse { (background, foreground) } else { (foreground, background) };
            let foreground = if self.bold { foreground | 8 } else { foreground };
            self.rows[self.y][self.x] = Cell { character, foreground, background };
            self.x += 1;
        }
    }

    /// Erases each cell for whose row and column `inside` holds.
    fn erase(&mut self, inside: impl Fn((usize, usize)) -> bool) {
        for (y, row) in self.rows.iter_mut().enumerate() {
            let cells = row.iter_mut().enumerate().filter(|&(x, _)| inside((y, x)));
            cells.for_each(|(_, cell)| *cell = self.pen);
        }
        self.x = self.cursor().0;
    }

    pub fn set_status(&mut self, text: &str, foreground: u8, background: u8) {
        if self.status.is_none() {
            let has_text = self.rows.last().unwrap().iter().any(|cell| cell.character != ' ');
            if self.y + 1 == self.rows.len() || has_text && self.has_scrollback {
                self.scroll();
                self.y = self.y.saturating_sub(1);
            }
            self.rows.pop();
        }
        let characters = text.chars().chain(std::iter::repeat(' ')).take(self.width());
        self.status =
            Some(characters.map(|character| Cell { character, foreground, background }).collect());
    }

    pub fn remove_status(&mut self) {
        if self.status.take().is_some() {
            self.rows.push(vec![self.pen; self.width()]);
        }
    }

    /// Makes a random change to the model, and returns the text that should make the same change.
    pub fn step(&mut self, random: &mut Rng, alphabet: &[char]) -> String {
        let (x, y) = self.cursor();
        let given = [0, 1, random.usize(..8), random.usize(..200), 70_000][random.usize(..5)];
        let n = given.max(1);
        let number = if given == 0 && random.bool() { String::new() } else { given.to_string() };
        let mut go = |x, y, text: String| {
            self.go(x, y);
            text
        };
        match random.u8(..48) {
            0 => go(x, y.saturating_sub(n), format!("\x1b[{number}A")),
            1 | 2 => go(x, y + n, format!("\x1b[{number}B")),
            3 => go(x + n, y, format!("\x1b[{number}C")),
            4 => go(x.saturating_sub(n), y, format!("\x1b[{number}D")),
            5 => go(0, y + n, format!("\x1b[{number}E")),
            6 => go(0, y.saturating_sub(n), format!("\x1b[{number}F")),
            7 => go(n - 1, y, format!("\x1b[{number}G")),
            8 => go(x, n - 1, format!("\x1b[{number}d")),
            9 => {
                let column = random.usize(1..140);
                go(column - 1, n - 1, format!("\x1b[{number};{column}H"))
            }
            10 => go(0, y, "\r".into()),
            11 => go(x.saturating_sub(1), y, "\x08".into()),
            12 | 13 => {
                if self.x < self.width() {
                    self.go((x + 1).next_multiple_of(8), y);
                }
                "\t".into()
            }
            14 | 15 => {
                let (part, whole) = (random.usize(..3), random.u8(..4) == 0);
                self.erase(|at| (whole || at.0 == y) && [at >= (y, x), at <= (y, x), true][part]);
                format!("\x1b[{}{}", ["", "1", "2"][part], if whole { 'J' } else { 'K' })
            }
            16 => {
                self.erase(|at| at.0 == y && (x..x + n).contains(&at.1));
                format!("\x1b[{number}X")
            }
            17 => {
                (0..n.min(self.rows.len())).for_each(|_| self.scroll());
                format!("\x1b[{number}S")
            }
            18 => {
                self.saved = (x, y);
                "\x1b[s".into()
            }
            19 => {
                self.go(self.saved.0, self.saved.1);
                "\x1b[u".into()
            }
            20 => {
                self.cursor_shown = random.u8(..4) > 0;
                format!("\x1b[?25{}", if self.cursor_shown { 'h' } else { 'l' })
            }
            21 => {
                let idle = ["\x07", "\0", "\x7f", "\x1b(B", "\x1b]0;title\x07", "\x1b]8;;x\x1b\\"];
                let more = ["\x1b[?1049h", "\x1b[>4;2m", "\x1b[4:3m", "\x1b[12\x18", "\u{FE0F}"];
                random.choice([&idle[..], &more].concat()).unwrap().into()
            }
            22..28 => {
                let codes: Vec<_> = (0..random.u8(1..4)).map(|_| self.restyle(random)).collect();
                format!("\x1b[{}m", codes.join(";"))
            }
            _ => {
                let to_the_edge = self.width() - x;
                let len = [to_the_edge, random.usize(..9), random.usize(..170)][random.usize(..3)];
                let mut text: String = (0..len).map(|_| random.choice(alphabet).unwrap()).collect();
                text += &"\n".repeat(random.usize(..4));
                self.print(&text);
                text
            }
        }
    }

    fn restyle(&mut self, random: &mut Rng) -> String {
        let (hue, bright, on) = (random.usize(..8), random.u8(..2), random.bool());
        let color = ANSI[hue] + 8 * bright;
        let code = match random.u8(..9) {
            0 => {
                (self.pen, self.bold, self.reverse) = (BLANK, false, false);
                return if on { "0" } else { "" }.into();
            }
            1 => {
                self.bold = on && self.is_bold_bright;
                if self.bold { 1 } else { 22 }
            }
            2 => {
                self.reverse = on;
                if on { 7 } else { 27 }
            }
            3 => {
                (self.pen.foreground, self.pen.background) = (7, 0);
                return "39;49".into();
            }
            4 => {
                *if on { &mut self.pen.foreground } else { &mut self.pen.background } = color;
                return format!("{};5;{}", if on { 38 } else { 48 }, hue as u8 + 8 * bright);
            }
            5 | 6 => {
                self.pen.foreground = color;
                30 + 60 * bright + hue as u8
            }
            _ => {
                self.pen.background = color;
                40 + 60 * bright + hue as u8
            }
        };
        code.to_string()
    }
}
