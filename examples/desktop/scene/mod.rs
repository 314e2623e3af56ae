//! The desktop itself. It knows only a framebuffer and its input, so the same code runs on Bochs
//! VBE, on UEFI's framebuffer and on the host.
//!
//! Each window keeps its contents in a framebuffer in ordinary memory. When something changes, that
//! rectangle is composed again in the back buffer, from the wallpaper up.

mod contents;
mod shell;
mod wallpaper;
mod window;

use alloc::{vec, vec::Vec};
use chips_vga::framebuffer::{self, Framebuffer, PixelFormat, Pointer, RgbImage, pointer_bytes};
use chips_vga::graphics::{Point, Rect};
use chips_vga::{card, units::Size};
use core::fmt;
use shell::Shell;
use window::{Contents, Window};

/// How far an arrow key moves a window.
const NUDGE: i32 = 16;

pub enum Input {
    Mouse {
        right: i32,
        down: i32,
        is_pressed: bool,
    },
    /// Moves the top window.
    Arrow {
        right: i32,
        down: i32,
    },
    /// A tab raises the next window. Anything else goes to the terminal.
    Type(char),
}

pub struct Desktop {
    screen: Framebuffer<'static>,
    wallpaper: Framebuffer<'static>,
    /// From the bottom to the top.
    windows: Vec<Window>,
    pointer: Pointer<'static, [u8; pointer_bytes(RgbImage::ARROW.size())]>,
    mouse: Point,
    /// While the button is down: whether it holds the top window.
    grip: Option<bool>,
}

impl Desktop {
    pub fn new(mut screen: Framebuffer<'static>) -> Result<Self, Error> {
        let (size, format) = (screen.size(), screen.format());
        screen.set_back_buffer(vec![0; Framebuffer::back_buffer_bytes(size, format)].leak())?;
        let mut wallpaper = in_memory(size, format)?;
        wallpaper::draw(&mut wallpaper);
        let windows = vec![
            Window::new("embedded-graphics", Point::new(676, 408), contents::chart(format)?),
            Window::new("Alpha", Point::new(470, 330), contents::discs(format)?),
            Window::new("Terminal", Point::new(48, 84), Contents::Shell(Shell::new(format)?)),
        ];
        let pointer = Pointer::new(
            &RgbImage::ARROW,
            Point::ORIGIN,
            [0; pointer_bytes(RgbImage::ARROW.size())],
        )?;
        let mouse = Point::new(700, 300);
        let mut desktop = Self { screen, wallpaper, windows, pointer, mouse, grip: None };
        desktop.compose(desktop.screen.bounds());
        Ok(desktop)
    }

    /// The framebuffer, to present.
    pub fn screen(&mut self) -> &mut Framebuffer<'static> {
        &mut self.screen
    }

    pub fn handle(&mut self, input: Input) {
        match input {
            Input::Mouse { right, down, is_pressed } => self.follow_mouse(right, down, is_pressed),
            Input::Arrow { right, down } => self.move_top_window(right * NUDGE, down * NUDGE),
            Input::Type('\t') => self.raise(0),
            Input::Type(character) => {
                let mut windows = self.windows.iter_mut();
                if let Some(changed) = windows.find_map(|window| window.type_in(character)) {
                    self.compose(changed);
                }
            }
        }
    }

    fn follow_mouse(&mut self, right: i32, down: i32, is_pressed: bool) {
        let (size, before) = (self.screen.size(), self.mouse);
        self.mouse.x = (before.x + right).clamp(0, i32::from(size.width) - 1);
        self.mouse.y = (before.y + down).clamp(0, i32::from(size.height) - 1);
        match (self.grip, is_pressed) {
            (_, false) => self.grip = None,
            (None, true) => {
                let under = self.windows.iter().rposition(|window| window.contains(self.mouse));
                self.grip = Some(under.is_some());
                under.into_iter().for_each(|index| self.raise(index));
            }
            (Some(true), true) => {
                self.move_top_window(self.mouse.x - before.x, self.mouse.y - before.y);
            }
            (Some(false), true) => {}
        }
        self.pointer.show(&mut self.screen, self.mouse);
    }

    fn raise(&mut self, index: usize) {
        let window = self.windows.remove(index);
        let changed = window.extent();
        self.windows.push(window);
        self.compose(changed);
    }

    fn move_top_window(&mut self, right: i32, down: i32) {
        let Some(window) = self.windows.last_mut() else { return };
        let Rect { x, y, width, height } = window.extent();
        window.move_by(right, down);
        let (width, height) = (width + right.unsigned_abs(), height + down.unsigned_abs());
        self.compose(Rect::new(x + right.min(0), y + down.min(0), width, height));
    }

    /// Draws everything that shows in `rect`.
    fn compose(&mut self, rect: Rect) {
        let screen = &mut self.screen;
        self.pointer.hide(screen);
        screen.set_clip(Some(rect));
        screen.copy_from(&self.wallpaper, self.wallpaper.bounds(), Point::ORIGIN);
        self.windows.iter().for_each(|window| window.draw(screen));
        self.pointer.show(screen, self.mouse);
    }
}

/// What a visitor might do: drag a window to the side, and run a command.
pub fn tour() -> impl Iterator<Item = Input> {
    let mouse = |right, down, is_pressed| Input::Mouse { right, down, is_pressed };
    let drag = [
        mouse(-20, 50, false),
        mouse(0, 0, true),
        mouse(120, -100, true),
        mouse(110, -130, true),
        mouse(0, 0, false),
    ];
    drag.into_iter().chain("fonts\r".chars().map(Input::Type))
}

/// A black framebuffer in ordinary memory.
fn in_memory(size: Size, format: PixelFormat) -> Result<Framebuffer<'static>, framebuffer::Error> {
    let bytes = vec![0; Framebuffer::back_buffer_bytes(size, format)].leak();
    Framebuffer::new(bytes, size, usize::from(size.width) * format.bytes_per_pixel(), format)
}

#[derive(Debug)]
pub enum Error {
    Framebuffer(framebuffer::Error),
    Console(card::Error),
}

impl From<framebuffer::Error> for Error {
    fn from(error: framebuffer::Error) -> Self {
        Self::Framebuffer(error)
    }
}

impl From<card::Error> for Error {
    fn from(error: card::Error) -> Self {
        Self::Console(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Framebuffer(error) => error.fmt(f),
            Self::Console(error) => error.fmt(f),
        }
    }
}
