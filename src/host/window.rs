//! A desktop window that shows the emulated card's frames and reports keys and the mouse.
//!
//! Needs the feature `window`.
//!
//! ```no_run
//! use chips_vga::{Chip, testing, window::Window};
//!
//! let card = testing::emulator(Chip::Vga);
//! let mut window = Window::open("My card")?;
//! while window.is_open() {
//!     window.show(&card.frame())?;
//!     for event in window.take_keys() {
//!         println!("{event:?}");
//!     }
//!     std::thread::sleep(std::time::Duration::from_millis(16));
//! }
//! # Ok::<(), chips_vga::window::Error>(())
//! ```

use crate::{
    frame::Frame,
    keyboard::{Button, Key},
    units::Size,
};
use core::{cell::RefCell, fmt};
use minifb::{InputCallback, MouseButton, MouseMode, ScaleMode, WindowOptions};
use std::{
    boxed::Box,
    env,
    rc::Rc,
    string::{String, ToString},
    vec::Vec,
};

/// Every standard mode fits without being scaled.
const INITIAL_SIZE: Size = Size::new(720, 480);

/// Why a window could not be opened or updated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The environment names no X11 display.
    #[error("there is no display for a window: DISPLAY is not set")]
    NoDisplay,
    /// The window system returned this error.
    #[error("the display gives no window: {0}")]
    Refused(String),
}

impl Error {
    fn of(error: minifb::Error) -> Self {
        Self::Refused(match error {
            minifb::Error::WindowCreate(cause) | minifb::Error::UpdateFailed(cause) => cause,
            other => other.to_string(),
        })
    }
}

/// A key went down or came up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyEvent {
    /// The key.
    pub key: Key,
    /// `true` for a press, `false` for a release. A held key repeats its press.
    pub pressed: bool,
}

/// The mouse moved over the window, or a button went down or came up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseEvent {
    /// A move, in pixels of the host's screen.
    Moved {
        /// How far to the right.
        right: i16,
        /// How far down.
        down: i16,
    },
    /// A press or a release.
    Button {
        /// The button.
        button: Button,
        /// `true` for a press.
        pressed: bool,
    },
}

/// A window, which closes when dropped. On macOS it must be opened on the main thread.
pub struct Window {
    native: minifb::Window,
    /// The size at which the window was opened. A larger frame reopens it.
    opened_size: Size,
    title: String,
    keys: Keys,
    /// Where the pointer last was in the window, and which of [`Button::ALL`] were down.
    pointer: Option<(f32, f32)>,
    buttons: [bool; 3],
    pixels: Vec<u32>,
}

impl Window {
    /// Opens a black window.
    ///
    /// # Errors
    /// If there is no display. Linux needs X11 or XWayland.
    pub fn open(title: &str) -> Result<Self, Error> {
        let uses_x11 = cfg!(all(unix, not(target_os = "macos")));
        if uses_x11 && env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
            return Err(Error::NoDisplay);
        }
        let (title, keys) = (title.replace('\0', ""), Keys::default());
        let native = open_native(&title, INITIAL_SIZE, &keys)?;
        Ok(Self {
            native,
            opened_size: INITIAL_SIZE,
            title,
            keys,
            pointer: None,
            buttons: [false; 3],
            pixels: Vec::new(),
        })
    }

    /// `false` once the user has closed the window.
    pub fn is_open(&self) -> bool {
        self.native.is_open()
    }

    /// Shows a frame, and collects the keys. Call it many times a second; it does not wait.
    ///
    /// The frame is centred and unscaled, until the user resizes the window.
    ///
    /// # Errors
    /// If the window system reports an error.
    pub fn show(&mut self, frame: &Frame) -> Result<(), Error> {
        let size = frame.size();
        let resized = self.native.get_size()
            != (self.opened_size.width.into(), self.opened_size.height.into());
        let opened_size = Size::new(
            self.opened_size.width.max(size.width),
            self.opened_size.height.max(size.height),
        );
        if opened_size != self.opened_size && !resized {
            self.native = open_native(&self.title, opened_size, &self.keys)?;
            (self.opened_size, self.pointer) = (opened_size, None);
            self.keys.release_all();
        }
        let canvas = if resized && !frame.pixels().is_empty() { size } else { opened_size };
        let (width, height) = (usize::from(canvas.width), usize::from(canvas.height));
        let (left, top) = ((canvas.width - size.width) / 2, (canvas.height - size.height) / 2);
        self.pixels.clear();
        self.pixels.resize(width * height, 0);
        let rows = self.pixels.chunks_mut(width).skip(top.into());
        for (row, line) in rows.zip(frame.pixels().chunks(size.width.max(1).into())) {
            for (dot, pixel) in row.iter_mut().skip(left.into()).zip(line) {
                let color = pixel.rgb();
                *dot = u32::from_be_bytes([0, color.red, color.green, color.blue]);
            }
        }
        let was_active = self.native.is_active();
        self.native.update_with_buffer(&self.pixels, width, height).map_err(Error::of)?;
        // After losing focus, as with Alt+Tab, the window never sees the releases of held keys.
        if was_active && !self.native.is_active() {
            self.keys.release_all();
        }
        Ok(())
    }

    /// The key events since the last call, oldest first.
    pub fn take_keys(&mut self) -> Vec<KeyEvent> {
        core::mem::take(&mut self.keys.0.borrow_mut().events)
    }

    /// How the mouse has changed since the last call, as of the last [`show`](Self::show).
    pub fn take_mouse(&mut self) -> Vec<MouseEvent> {
        let mut events = Vec::new();
        if let Some((x, y)) = self.native.get_unscaled_mouse_pos(MouseMode::Discard)
            && let Some((old_x, old_y)) = self.pointer.replace((x, y))
            && (x, y) != (old_x, old_y)
        {
            events.push(MouseEvent::Moved { right: (x - old_x) as i16, down: (y - old_y) as i16 });
        }
        let down = [MouseButton::Left, MouseButton::Middle, MouseButton::Right]
            .map(|button| self.native.get_mouse_down(button));
        let before = core::mem::replace(&mut self.buttons, down);
        for ((button, pressed), was_pressed) in Button::ALL.into_iter().zip(down).zip(before) {
            if pressed != was_pressed {
                events.push(MouseEvent::Button { button, pressed });
            }
        }
        events
    }
}

impl fmt::Debug for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Window").field("title", &self.title).finish_non_exhaustive()
    }
}

fn open_native(title: &str, size: Size, keys: &Keys) -> Result<minifb::Window, Error> {
    let scale_mode = ScaleMode::AspectRatioStretch;
    let options = WindowOptions { resize: true, scale_mode, ..WindowOptions::default() };
    let mut native = minifb::Window::new(title, size.width.into(), size.height.into(), options)
        .map_err(Error::of)?;
    native.set_target_fps(0);
    native.set_input_callback(Box::new(keys.clone()));
    Ok(native)
}

#[derive(Clone, Default)]
struct Keys(Rc<RefCell<KeyLog>>);

#[derive(Default)]
struct KeyLog {
    events: Vec<KeyEvent>,
    held: Vec<Key>,
}

impl Keys {
    fn release_all(&self) {
        let KeyLog { events, held } = &mut *self.0.borrow_mut();
        events.extend(held.drain(..).map(|key| KeyEvent { key, pressed: false }));
    }
}

impl InputCallback for Keys {
    fn add_char(&mut self, _: u32) {}

    fn set_key_state(&mut self, native: minifb::Key, pressed: bool) {
        let Some(key) = translate(native) else { return };
        let mut log = self.0.borrow_mut();
        log.held.retain(|&held| held != key);
        if pressed {
            log.held.push(key);
        }
        log.events.push(KeyEvent { key, pressed });
    }
}

/// Maps `minifb`'s keys to ours: first by character, then by name, then by scan code.
fn translate(native: minifb::Key) -> Option<Key> {
    macro_rules! table {
        ($($Typing:ident $character:literal)+; $($Named:ident $KEY:ident)+; $($Other:ident $code:literal)+) => {
            match native {
                $(minifb::Key::$Typing => Key::for_char($character).map(|(key, _)| key),)+
                $(minifb::Key::$Named => Some(Key::$KEY),)+
                $(minifb::Key::$Other => Some(Key::from_scan_code($code)),)+
                _ => None,
            }
        };
    }
    table! {
        Key0 '0' Key1 '1' Key2 '2' Key3 '3' Key4 '4' Key5 '5' Key6 '6' Key7 '7' Key8 '8' Key9 '9'
        A 'a' B 'b' C 'c' D 'd' E 'e' F 'f' G 'g' H 'h' I 'i' J 'j' K 'k' L 'l' M 'm'
        N 'n' O 'o' P 'p' Q 'q' R 'r' S 's' T 't' U 'u' V 'v' W 'w' X 'x' Y 'y' Z 'z'
        Apostrophe '\'' Backquote '`' Backslash '\\' Comma ',' Equal '=' LeftBracket '['
        Minus '-' Period '.' RightBracket ']' Semicolon ';' Slash '/' Space ' ';

        F1 F1 F2 F2 F3 F3 F4 F4 F5 F5 F6 F6 F7 F7 F8 F8 F9 F9 F10 F10 F11 F11 F12 F12
        Up UP Down DOWN Left LEFT Right RIGHT Home HOME End END PageUp PAGE_UP PageDown PAGE_DOWN
        Insert INSERT Delete DELETE Backspace BACKSPACE Enter ENTER Escape ESCAPE Tab TAB
        NumLock NUM_LOCK CapsLock CAPS_LOCK ScrollLock SCROLL_LOCK LeftShift SHIFT LeftCtrl CTRL
        LeftAlt ALT RightShift RIGHT_SHIFT RightCtrl RIGHT_CTRL RightAlt RIGHT_ALT;

        NumPad0 0x52 NumPad1 0x4F NumPad2 0x50 NumPad3 0x51 NumPad4 0x4B NumPad5 0x4C
        NumPad6 0x4D NumPad7 0x47 NumPad8 0x48 NumPad9 0x49 NumPadDot 0x53 NumPadSlash 0xB5
        NumPadAsterisk 0x37 NumPadMinus 0x4A NumPadPlus 0x4E NumPadEnter 0x9C
        Pause 0xC6 LeftSuper 0xDB RightSuper 0xDC Menu 0xDD
    }
}
