//! The driver: detection, the board and modes.
#![cfg(not(target_family = "wasm"))]

use crate::board::{Description, cvga_board};
use crate::object::{self, Opaque, with};
use crate::pointers::{self, output, text};
use crate::status::{Result, call, cvga_status, cvga_status::*};
use chips_vga::text::{Console, TextScreen};
use chips_vga::{Chip, card::Card, graphics::Canvas, mode::Mode, units::Size};
use core::ffi::{c_char, c_void};
use core::fmt::{self, Write};

#[cfg(not(target_os = "none"))]
use crate::test::TestBus as PcBus;
#[cfg(target_os = "none")]
use chips_vga::bus::Hardware as PcBus;

/// A VGA or an EGA in this PC. The library for the host drives the card of `cvga_test_begin`.
#[repr(C)]
pub struct cvga_card {
    opaque: [u64; 192],
}

impl Opaque for cvga_card {
    type Value = Display;
    const TYPE: usize = 0xCA2D_7A31;
}
const _: () = assert!(object::fits::<cvga_card>());

/// A mode.
#[repr(C)]
#[derive(Default)]
pub struct cvga_mode {
    /// For `cvga_set_mode`, such as "80x25" or "640x480x16".
    name: [c_char; 32],
    /// In pixels, or in cells in a text mode.
    width: u32,
    height: u32,
    colors: u32,
    /// 1 or 0.
    is_text: u32,
    hsync_hz: u32,
    vsync_millihertz: u32,
}

/// What the driver knows of a card.
#[repr(C)]
pub struct cvga_card_info {
    /// As in `cvga_board`. Any other maker's VGA is "vga".
    chip: [c_char; 16],
    memory_kib: u32,
    /// The pages that `cvga_flip` can use. It needs two.
    pages: u32,
    /// All zeros until a mode is set.
    mode: cvga_mode,
}

pub struct Display {
    pub screen: Screen,
    pub mode: Option<&'static Mode>,
}

/// The card, inside whatever draws on it.
pub enum Screen {
    Plain(Card<PcBus>),
    Graphics(Canvas<Card<PcBus>>),
    TextTerminal(Console<'static, TextScreen<Card<PcBus>>>),
    GraphicsTerminal(Console<'static, Canvas<Card<PcBus>>>),
}

impl Display {
    pub fn card(&self) -> &Card<PcBus> {
        match &self.screen {
            Screen::Plain(card) => card,
            Screen::Graphics(canvas) => canvas.card(),
            Screen::TextTerminal(console) => console.surface().card(),
            Screen::GraphicsTerminal(console) => console.surface().card(),
        }
    }

    pub fn card_mut(&mut self) -> &mut Card<PcBus> {
        match &mut self.screen {
            Screen::Plain(card) => card,
            Screen::Graphics(canvas) => canvas.card_mut(),
            Screen::TextTerminal(console) => console.surface_mut().card_mut(),
            Screen::GraphicsTerminal(console) => console.surface_mut().card_mut(),
        }
    }

    pub fn canvas(&mut self) -> Result<&mut Canvas<Card<PcBus>>> {
        match &mut self.screen {
            Screen::Graphics(canvas) => Ok(canvas),
            Screen::GraphicsTerminal(console) => Ok(console.surface_mut()),
            Screen::Plain(_) | Screen::TextTerminal(_) => Err(CVGA_ERROR_WRONG_MODE),
        }
    }

    pub fn terminal_size(&self) -> Result<Size> {
        match &self.screen {
            Screen::TextTerminal(console) => Ok(console.size()),
            Screen::GraphicsTerminal(console) => Ok(console.size()),
            Screen::Plain(_) | Screen::Graphics(_) => Err(CVGA_ERROR_WRONG_MODE),
        }
    }

    /// Sets a mode, and leaves a plain card. If the mode is refused, all stays as it was.
    #[inline(never)] // A mode set needs much of the stack, and so does making a screen.
    pub fn set_mode(&mut self, mode: &'static Mode) -> Result {
        self.card().check_mode(mode)?;
        self.open(|card| Ok(Screen::Plain(card)))?;
        if let Screen::Plain(card) = &mut self.screen {
            card.set_mode(mode)?;
        }
        self.mode = Some(mode);
        Ok(())
    }

    /// Moves the card to a new screen. If `open` fails, the old screen stays.
    ///
    /// The old screen's `release` is not called. A mode set needs no tidy state, and that call
    /// would bring the code of every kind of screen into every kernel.
    #[inline(never)]
    pub fn open(&mut self, open: impl FnOnce(Card<PcBus>) -> Result<Screen>) -> Result {
        const { assert!(!core::mem::needs_drop::<Self>()) };
        // SAFETY: a card owns no memory and has no destructor. Only one of the two copies is kept.
        self.screen = open(unsafe { core::ptr::read(self.card()) })?;
        Ok(())
    }
}

/// Initialises `card` with what `find` finds on the bus.
///
/// # Safety
/// The pointers must be what `cvga_card_detect` asks for.
unsafe fn attach(
    card: *mut cvga_card,
    window: *mut c_void,
    find: impl FnOnce(PcBus) -> core::result::Result<Card<PcBus>, chips_vga::card::Error>,
) -> Result {
    const PAGE: usize = 4096;
    const WINDOW_BYTES: usize = 0x2_0000;
    pointers::check(card, 1)?;
    pointers::check(window.cast::<u8>(), WINDOW_BYTES)?;
    if !window.addr().is_multiple_of(PAGE) {
        return Err(CVGA_ERROR_ALIGNMENT);
    }
    #[cfg(target_os = "none")]
    // SAFETY: the caller has promised the mapping and ring 0, and only the driver gets the bus.
    let found = find(unsafe { PcBus::new(window.cast()) })?;
    #[cfg(not(target_os = "none"))]
    let found = find(PcBus)?;
    // SAFETY: the caller has promised it.
    unsafe { object::create(card, || Display { screen: Screen::Plain(found), mode: None }) }
}

/// Finds the card's chip, memory and clocks, and wakes it if no BIOS has. The picture stays.
///
/// Call it in ring 0. `window` is where the 128 KiB from physical A0000h are mapped, writable and
/// not cached: `(void *)0xA0000` without paging. It writes to port 46E8h, and may to 3C3h and 94h.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_card_detect(
    card: *mut cvga_card,
    window: *mut c_void,
) -> cvga_status {
    // SAFETY: the header's rules, and the comment above.
    call(|| unsafe { attach(card, window, Card::detect) })
}

/// The same for a plain VGA, without those ports. It leaves the other chips' code out of a kernel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_card_init_vga(
    card: *mut cvga_card,
    window: *mut c_void,
) -> cvga_status {
    // SAFETY: as in `cvga_card_detect`.
    call(|| unsafe { attach(card, window, |bus| Card::new(bus, Chip::Vga)) })
}

/// Turns off the framebuffer that a boot loader set in QEMU, Bochs or VirtualBox. No VGA mode shows
/// while it is on. Set a mode next. It uses ports 1CEh and 1CFh, where ATI's cards have registers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_card_leave_vbe(card: *mut cvga_card) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            display.card_mut().leave_bochs_vbe();
            Ok(())
        })
    }
}

/// Describes what cannot be detected, from the next mode set on. Until then, an analogue monitor
/// counts as a plain VGA monitor, and faster modes are refused.
///
/// The driver trusts you: a wrong description can damage the monitor or the card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_card_set_board(
    card: *mut cvga_card,
    board: *const cvga_board,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            let card = display.card();
            let board = Description::read(board)?.apply(card.chip(), *card.board())?;
            display.card_mut().set_board(board);
            Ok(())
        })
    }
}

/// Gives the card's chip, memory and present mode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_card_get_info(
    card: *mut cvga_card,
    info: *mut cvga_card_info,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            output(info)?.write(cvga_card_info {
                chip: c_string(display.card().chip().name()),
                memory_kib: display.card().memory_size().0.into(),
                pages: match &display.screen {
                    Screen::Graphics(canvas) => canvas.pages().into(),
                    _ => 1,
                },
                mode: display.mode.map(describe).unwrap_or_default(),
            });
            Ok(())
        })
    }
}

/// Ends the use of a card, so that other code can write video memory. The picture stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_card_release(card: *mut cvga_card) -> cvga_status {
    call(|| {
        // SAFETY: the header's rules.
        match unsafe { object::take(card) }?.screen {
            Screen::Plain(card) => card,
            Screen::Graphics(canvas) => canvas.release(),
            Screen::TextTerminal(console) => console.release().release(),
            Screen::GraphicsTerminal(console) => console.release().release(),
        };
        Ok(())
    })
}

/// Lists the modes that the card and its display can show, from `index` 0 until CVGA_ERROR_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_get_mode(
    card: *mut cvga_card,
    index: usize,
    mode: *mut cvga_mode,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            output(mode)?
                .write(describe(display.card().modes().nth(index).ok_or(CVGA_ERROR_RANGE)?));
            Ok(())
        })
    }
}

/// Sets a mode by its name or BIOS number, such as "320x240x256" or "12h", with its usual palette
/// and a clear screen. That ends a terminal on the card. A mode that could harm the display is
/// refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_set_mode(card: *mut cvga_card, name: *const c_char) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            let mode = display.card().find_mode(text(name)?)?;
            display.set_mode(mode)?;
            if mode.is_text() {
                return Ok(());
            }
            display.open(|card| Ok(Screen::Graphics(Canvas::resume(card, mode)?)))
        })
    }
}

fn describe(mode: &Mode) -> cvga_mode {
    cvga_mode {
        name: c_string(mode),
        width: mode.size().width.into(),
        height: mode.size().height.into(),
        colors: mode.colors().into(),
        is_text: mode.is_text().into(),
        hsync_hz: mode.hsync().0,
        vsync_millihertz: mode.vsync().0,
    }
}

/// A name, with zeros after it.
fn c_string<const N: usize>(name: impl fmt::Display) -> [c_char; N] {
    struct Rest<'a>(core::slice::IterMut<'a, c_char>);

    impl Write for Rest<'_> {
        fn write_str(&mut self, part: &str) -> fmt::Result {
            part.bytes().zip(&mut self.0).for_each(|(byte, place)| *place = byte as c_char);
            Ok(())
        }
    }

    let mut string = [0; N];
    // `Rest` never fails.
    let _ = write!(Rest(string[..N - 1].iter_mut()), "{name}");
    string
}
