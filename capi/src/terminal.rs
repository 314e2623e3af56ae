//! The terminal, on a framebuffer or a card.
#![cfg(not(target_family = "wasm"))]

use crate::board::flag;
use crate::card::{Screen, cvga_card};
use crate::object::{self, Opaque, with};
use crate::pointers::{self, array, array_mut, input, output, string};
use crate::status::{Result, call, cvga_status, cvga_status::*, in_range};
use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::graphics::{Canvas, Point, Rect};
use chips_vga::text::{Console, Event, FramebufferScreen, Surface, Terminal, TextScreen};
use chips_vga::units::Size;
use core::ffi::{c_char, c_void};
use core::ptr;

/// A terminal that behaves as Linux's console (TERM=linux), in the glyphs of code page 437.
#[repr(C)]
pub struct cvga_terminal {
    opaque: [u64; 192],
}

impl Opaque for cvga_terminal {
    type Value = State;
    const TYPE: usize = 0x7E2B_91C5;
}
const _: () = assert!(object::fits::<cvga_terminal>());

/// A linear framebuffer, as a boot loader describes it.
#[repr(C)]
pub struct cvga_framebuffer {
    address: *mut c_void,
    /// In pixels, up to 65535.
    width: usize,
    height: usize,
    /// The bytes from one row to the next. UEFI counts pixels instead.
    pitch: usize,
    /// 15, 16, 24 or 32.
    bits_per_pixel: u32,
    /// The bits of each channel, such as 0xFF0000 for red. `CVGA_MASK` takes a size and a shift.
    red_mask: u32,
    green_mask: u32,
    blue_mask: u32,
    /// Glyphs are 8 by 16 pixels, times this. 0 counts as 1.
    scale: u32,
}

/// Is given the terminal's answers, such as the cursor's position, to pass on to the program as if
/// they were typed. For the bell, `bytes` is null and `size` is 0.
pub type cvga_reply_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, bytes: *const c_char, size: usize)>;

pub struct State {
    parser: Parser,
    target: Target,
    size: Size,
    /// A function pointer and not a `match`, so that the linker drops the code of unused targets.
    write: fn(&mut Self, &[u8]) -> Result,
}

/// What does not depend on the target.
struct Parser {
    terminal: Terminal<'static>,
    reply: cvga_reply_fn,
    user: *mut c_void,
}

#[expect(clippy::large_enum_variant, reason = "there is no heap")]
enum Target {
    Framebuffer(Console<'static, FramebufferScreen<'static>>),
    /// The console is in the card's object, so that other calls can reach the card through it.
    Card(*mut cvga_card),
}

impl Parser {
    fn write(&mut self, console: &mut Console<'_, impl Surface>, bytes: &[u8]) -> Result {
        self.terminal.write(console, bytes, |event| {
            let (bytes, size) = match event {
                Event::Reply(bytes) => (bytes.as_ptr().cast(), bytes.len()),
                Event::Bell => (ptr::null(), 0),
                _ => return,
            };
            if let Some(reply) = self.reply {
                // SAFETY: the user gave this function and its argument for this purpose.
                unsafe { reply(self.user, bytes, size) };
            }
        });
        Ok(())
    }
}

impl State {
    fn new(card: *mut cvga_card, size: Size, write: fn(&mut Self, &[u8]) -> Result) -> Self {
        let parser = Parser { terminal: Terminal::new(), reply: None, user: ptr::null_mut() };
        let mut state = Self { parser, target: Target::Card(card), size, write };
        state.parser.terminal.set_auto_return(true);
        state
    }

    fn with_screen(&mut self, work: impl FnOnce(&mut Parser, &mut Screen) -> Result) -> Result {
        let Target::Card(card) = self.target else { return Err(CVGA_ERROR_WRONG_MODE) };
        // SAFETY: the header says that the `cvga_card` must last as long as the terminal.
        unsafe { object::borrow(card, |display| work(&mut self.parser, &mut display.screen)) }
    }

    fn write_on_framebuffer(&mut self, bytes: &[u8]) -> Result {
        match &mut self.target {
            Target::Framebuffer(console) => self.parser.write(console, bytes),
            Target::Card(_) => Err(CVGA_ERROR_WRONG_MODE),
        }
    }

    fn write_in_text(&mut self, bytes: &[u8]) -> Result {
        self.with_screen(|parser, screen| match screen {
            Screen::TextTerminal(console) => parser.write(console, bytes),
            _ => Err(CVGA_ERROR_WRONG_MODE),
        })
    }

    fn write_in_graphics(&mut self, bytes: &[u8]) -> Result {
        self.with_screen(|parser, screen| match screen {
            Screen::GraphicsTerminal(console) => parser.write(console, bytes),
            _ => Err(CVGA_ERROR_WRONG_MODE),
        })
    }
}

impl cvga_framebuffer {
    /// # Safety
    /// The pixels must be there, and last as long as the result.
    unsafe fn pixels(&self) -> Result<Framebuffer<'static>> {
        pointers::check(self.address.cast::<u8>(), 1)?;
        let depth = self.bits_per_pixel.try_into().map_err(|_| CVGA_ERROR_PIXEL_FORMAT)?;
        let format =
            PixelFormat::from_masks(depth, self.red_mask, self.green_mask, self.blue_mask)?;
        let size = Size::new(in_range(self.width)?, in_range(self.height)?);
        // SAFETY: the caller has promised it.
        Ok(unsafe { Framebuffer::from_raw(self.address.cast(), size, self.pitch, format) }?)
    }
}

/// # Safety
/// `terminal` must keep the header's rules.
unsafe fn start(
    terminal: *mut cvga_terminal,
    card: *mut cvga_card,
    size: Size,
    write: fn(&mut State, &[u8]) -> Result,
) -> Result {
    // SAFETY: the caller has promised it.
    unsafe { object::create(terminal, || State::new(card, size, write)) }
}

/// Clears a framebuffer and starts a terminal on it, which never reads the pixels.
///
/// `words` is an array of `count` numbers, in which the terminal keeps its cells. For full colour
/// it needs `CVGA_TERMINAL_WORDS` of the screen's size. A third of that is the least, and gives 16
/// colours and no styles. The array and the pixels must last as long as the terminal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_init_framebuffer(
    terminal: *mut cvga_terminal,
    framebuffer: *const cvga_framebuffer,
    words: *mut u32,
    count: usize,
) -> cvga_status {
    // SAFETY: the header's rules, and the comment above.
    call(|| unsafe {
        pointers::check(terminal, 1)?;
        let it = input(framebuffer)?;
        let (scale, words) = (in_range(it.scale.max(1))?, array_mut(words, count)?);
        let screen = FramebufferScreen::new(it.pixels()?, scale, words)?;
        // The null card is a placeholder. The console replaces it in a second step, so that the
        // stack never holds a `State` and a `Console` at once.
        start(terminal, ptr::null_mut(), Size::default(), State::write_on_framebuffer)?;
        object::borrow(terminal, |state| {
            let console = Console::new(screen);
            state.size = console.size();
            state.target = Target::Framebuffer(console);
            Ok(())
        })
    })
}

/// Starts a terminal in the text mode that you last set on the card, or else in 80x25. It sets that
/// mode afresh, which clears the screen. The `cvga_card` must last as long as the terminal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_init_text(
    terminal: *mut cvga_terminal,
    card: *mut cvga_card,
) -> cvga_status {
    // SAFETY: the header's rules.
    call(|| unsafe {
        pointers::check(terminal, 1)?;
        let size = object::borrow(card, |display| {
            let last = display.mode.filter(|mode| mode.is_text());
            display.set_mode(last.unwrap_or_else(|| display.card().text_mode()))?;
            display
                .open(|card| Ok(Screen::TextTerminal(Console::new(TextScreen::resume(card)?))))?;
            display.terminal_size()
        })?;
        start(terminal, card, size, State::write_in_text)
    })
}

/// The same in the graphics mode that you last set. You can still draw, and what you draw scrolls
/// with the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_init_graphics(
    terminal: *mut cvga_terminal,
    card: *mut cvga_card,
) -> cvga_status {
    // SAFETY: the header's rules.
    call(|| unsafe {
        pointers::check(terminal, 1)?;
        let size = object::borrow(card, |display| {
            let mode = display.mode.filter(|mode| !mode.is_text()).ok_or(CVGA_ERROR_WRONG_MODE)?;
            display.set_mode(mode)?;
            display.open(|card| {
                // With a text area, the console scrolls by copying and not by panning. So (0, 0)
                // stays the corner of the screen.
                let area = Some(Rect::at(Point::ORIGIN, mode.size()));
                let canvas = Canvas::resume(card, mode)?.with_text_area(area);
                Ok(Screen::GraphicsTerminal(Console::new(canvas)))
            })?;
            display.terminal_size()
        })?;
        start(terminal, card, size, State::write_in_graphics)
    })
}

/// Shows `size` bytes of UTF-8 and escape sequences. They may end anywhere, even inside a character
/// or a sequence. Malformed bytes show as a square. "\n" starts a new line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_write(
    terminal: *mut cvga_terminal,
    bytes: *const c_char,
    size: usize,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe { with(terminal, |state| (state.write)(state, array(bytes.cast(), size)?)) }
}

/// The same for a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_print(
    terminal: *mut cvga_terminal,
    text: *const c_char,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe { with(terminal, |state| (state.write)(state, string(text)?)) }
}

/// With 1, "\n" only moves down, for a kernel whose tty adds the "\r". The default is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_set_raw(
    terminal: *mut cvga_terminal,
    raw: u32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(terminal, |state| flag(raw).map(|raw| state.parser.terminal.set_auto_return(!raw)))
    }
}

/// Sets the function that a write calls with each reply. Without one, replies are dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_on_reply(
    terminal: *mut cvga_terminal,
    reply: cvga_reply_fn,
    user: *mut c_void,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(terminal, |state| {
            (state.parser.reply, state.parser.user) = (reply, user);
            Ok(())
        })
    }
}

/// Gives the size in cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_get_size(
    terminal: *mut cvga_terminal,
    columns: *mut u32,
    rows: *mut u32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(terminal, |state| {
            pointers::check(rows, 1)?;
            output(columns)?.write(state.size.width.into());
            output(rows)?.write(state.size.height.into());
            Ok(())
        })
    }
}

/// Ends a terminal, so that its words and pixels are yours again. The text stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_terminal_release(terminal: *mut cvga_terminal) -> cvga_status {
    // SAFETY: the header's rules.
    call(|| unsafe { object::take(terminal) }.map(drop))
}
