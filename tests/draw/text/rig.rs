//! Cards to print on, and ways to see what they show.

use crate::common::{driver_for, pixels::STANDARD_COLORS, with_exact_split};
use chips_vga::bus::{Counting, Cycles};
use chips_vga::color::Color;
use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::graphics::{Canvas, Rect};
use chips_vga::text::{Cell, Console, FramebufferScreen, Surface, TextScreen, VirtualScreen};
use chips_vga::{Chip, card::Card, color::Rgb8, frame::Frame, units::Size};
use chips_vga::{board::Board, bus::Bus, mode::Mode, units::Kib};

pub use crate::common::Emulated;
pub type Counted = TextScreen<Card<Counting<Emulated>>>;
pub type Virtual = Console<'static, VirtualScreen<Screen>>;
pub type Screen = TextScreen<Card<Emulated>>;

/// A surface on an emulated card.
pub trait Shown: Surface {
    fn emulator(&self) -> &Emulated;

    /// Puts garbage in the memory beyond the screen, as another program might have.
    fn fill_spare_memory(&mut self, mode: &Mode);
}

impl Shown for Screen {
    fn emulator(&self) -> &Emulated {
        self.card().bus()
    }

    fn fill_spare_memory(&mut self, mode: &Mode) {
        let (bus, rows) = (self.card_mut().bus_mut(), mode.size().height);
        let rows = mode.frame_size().height.div_ceil(mode.frame_size().height / rows);
        let shown = u32::from(mode.stride() * rows);
        let all = (bus.memory_size().bytes() / 4).min(0x8000);
        bus.fill(mode.base().offset(shown), all - shown, 0x5A);
    }
}

impl Shown for Canvas<Card<Emulated>> {
    fn emulator(&self) -> &Emulated {
        self.card().bus()
    }

    fn fill_spare_memory(&mut self, mode: &Mode) {
        if self.arrange(Size::new(mode.size().width, self.rows_in_memory()), 0).is_ok() {
            self.fill(Rect::new(0, mode.size().height.into(), 9999, 9999), Color(5));
        }
    }
}

impl<S: Shown> Shown for VirtualScreen<S> {
    fn emulator(&self) -> &Emulated {
        self.screen().unwrap().emulator()
    }

    fn fill_spare_memory(&mut self, mode: &Mode) {
        self.screen_mut().unwrap().fill_spare_memory(mode);
    }
}

/// What the card under a console displays.
pub trait OnCard {
    fn emulator(&self) -> &Emulated;

    fn frame(&self) -> Frame {
        self.emulator().frame()
    }

    fn rows(&self) -> Vec<String> {
        rows(self.emulator())
    }
}

impl<S: Shown> OnCard for Console<'_, S> {
    fn emulator(&self) -> &Emulated {
        S::emulator(self.surface())
    }
}

/// A card with every clock, and a monitor that takes every mode.
pub fn card(chip: Chip) -> Card<Emulated> {
    driver_for(with_exact_split(chip, Board::fully_fitted(chip), chip.max_memory()))
}

/// An EGA with 64 KB.
pub fn small_ega() -> Card<Emulated> {
    driver_for(with_exact_split(Chip::Ega, Board::typical(Chip::Ega), Kib(64)))
}

/// Each kind of card, and the small EGA.
pub fn cards() -> impl Iterator<Item = Card<Emulated>> {
    Chip::ALL.iter().map(|&chip| card(chip)).chain([small_ega()])
}

pub fn screen(card: Card<Emulated>) -> Screen {
    let mode = card.text_mode();
    TextScreen::new(card, mode).unwrap()
}

pub fn console<'a>(card: Card<Emulated>) -> Console<'a, Screen> {
    Console::new(screen(card))
}

pub fn vga_console<'a>() -> Console<'a, Screen> {
    console(card(Chip::Vga))
}

pub fn canvas_console<'a>(mode: &Mode) -> Console<'a, Canvas<Card<Emulated>>> {
    Console::new(Canvas::new(card(Chip::Vga), mode).unwrap())
}

pub fn hidden_console<S: Surface>(cells: usize, size: Size) -> Console<'static, VirtualScreen<S>> {
    Console::in_memory(vec![Cell::BLANK; cells].leak(), size).unwrap()
}

/// A text screen whose bus counts its cycles.
pub fn counted_screen(chip: Chip) -> Counted {
    let card = Card::new(Counting::counting(chips_vga::testing::emulator(chip)), chip).unwrap();
    let mode = card.text_mode();
    TextScreen::new(card, mode).unwrap()
}

pub fn take_cycles(screen: &mut Counted) -> Cycles {
    screen.card_mut().bus_mut().take_cycles()
}

/// A framebuffer of red, green, blue and an unused byte, with words enough for 4x4 glyphs.
pub fn framebuffer_screen(size: Size, scale: u8) -> FramebufferScreen<'static> {
    let stride = usize::from(size.width) * 4;
    let bytes = vec![0x5A; stride * usize::from(size.height)].leak();
    let words = FramebufferScreen::words_needed(size, &chips_vga::font::CP437_8X8, scale) * 4;
    let framebuffer = Framebuffer::new(bytes, size, stride, PixelFormat::RGB32).unwrap();
    FramebufferScreen::new(framebuffer, scale, vec![0; words].leak()).unwrap()
}

pub fn framebuffer_console(size: Size, scale: u8) -> Console<'static, FramebufferScreen<'static>> {
    Console::new(framebuffer_screen(size, scale))
}

/// A pixel of a [`framebuffer_screen`].
pub fn pixel(screen: &FramebufferScreen<'_>, x: u16, y: u16) -> Rgb8 {
    let width = usize::from(screen.framebuffer().size().width);
    let bytes = &screen.framebuffer().bytes()[(usize::from(y) * width + usize::from(x)) * 4..];
    Rgb8::new(bytes[0], bytes[1], bytes[2])
}

/// The rows that the card displays, without the spaces at their ends.
pub fn rows(card: &Emulated) -> Vec<String> {
    let size = card.text_size().unwrap();
    let character = |x, y| chips_vga::font::cp437::to_char(card.cell(x, y).unwrap().code);
    let row = |y| (0..size.width).map(|x| character(x, y)).collect::<String>();
    (0..size.height).map(|y| row(y).trim_end().to_owned()).collect()
}

/// One of the 16 standard colours.
pub fn standard(color: u8) -> Rgb8 {
    let [_, red, green, blue] = STANDARD_COLORS[usize::from(color)].to_be_bytes();
    Rgb8::new(red, green, blue)
}

/// The lines of a cell, with a set bit for each of its first 8 dots that has the colour
/// `foreground`.
pub fn dots(frame: &Frame, cell: Size, (column, row): (u16, u16), foreground: u8) -> Vec<u8> {
    let (left, top) = (column * cell.width, row * cell.height);
    let lit = |x, y| u8::from(frame.pixel(left + x, top + y) == Some(standard(foreground)));
    (0..cell.height).map(|y| (0..8).fold(0, |bits, x| bits << 1 | lit(x, y))).collect()
}

/// The size of a cell in the frame of an 80x25 screen.
pub fn cell_size(frame: &Frame) -> Size {
    Size::new(frame.size().width / 80, frame.size().height / 25)
}
