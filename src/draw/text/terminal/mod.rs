//! [`Terminal`]: emulates Linux's console (`TERM=linux`) on top of a [`Console`], for the output of
//! programs such as shells and editors.

mod alternate;
mod charset;
mod interpreter;
mod modes;
mod rendition;
mod sequences;
mod utf8;
mod width;

use super::console::batch::MAX_RUN_GLYPHS;
use super::escape::parser::Parser;
use super::{AnyCell, Console, Error, Position, RgbCell, Surface, buffer::Buffer};
use crate::units::Size;
use alternate::Alternate;
use charset::Charsets;
use core::{fmt, ops::Range};
use interpreter::Interpreter;
pub use modes::{InputModes, MouseReports};
use modes::{Modes, TabStops};
use rendition::{Rendition, Scheme};

/// How a [`Terminal`] reads bytes from 80h on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8. Malformed bytes show as `■`.
    #[default]
    Utf8,
    /// Code page 437, as in DOS programs and ANSI art.
    Cp437,
}

/// Something that a [`Terminal`] needs its caller to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event<'a> {
    /// The answer to a request for the cursor's position, or the terminal's status or identity.
    /// Give it to the program as if it had been typed.
    Reply(&'a [u8]),
    /// The bell.
    Bell,
}

/// Shows the output of programs on a [`Console`], as Linux's console does: run them with
/// `TERM=linux`.
///
/// ```
/// use chips_vga::text::{Console, Event, Terminal, TextScreen};
/// use chips_vga::{Chip, card::Card, mode, testing};
///
/// let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
/// let mut console = Console::new(TextScreen::new(card, &mode::TEXT_80X25)?);
/// let (mut terminal, mut typed) = (Terminal::new(), Vec::new());
/// terminal.write(&mut console, b"$ ct\x08\x1b[@a\x1b[6n", |event| {
///     if let Event::Reply(bytes) = event {
///         typed.extend_from_slice(bytes);
///     }
/// });
/// assert_eq!(testing::screen_text(console.surface().card().bus()).unwrap(), "$ cat");
/// assert_eq!(typed, b"\x1b[1;5R");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The terminal holds modes and colours, and the console holds the text and the cursor. Keep each
/// terminal with one console. `write!` and the console's other methods still work as usual.
///
/// | Bytes | Effect |
/// | --- | --- |
/// | `BEL`, `BS`, `HT`, `LF`, `VT`, `FF`, `CR` | As on a VT100. A line feed only moves down, unless [`set_auto_return`](Self::set_auto_return) or `CSI 20 h` |
/// | `CSI` *n* `A` to `H`, `` ` ``, `a`, `d`, `e`, `f`; `ESC D`, `E`, `M` | Move the cursor |
/// | `CSI` *n* `J`, `K`, `X`; `@`, `P`; `L`, `M` | Erase; insert and delete characters; rows |
/// | `CSI` *top* `;` *bottom* `r`; `ESC H`, `CSI 3 g` | Scroll region; tab stops |
/// | `CSI` … `m` | Colours, bold, blink and reverse. Dim, italic and underlined text is grey, green and cyan. A [framebuffer](super::FramebufferScreen) shows true styles and 24-bit colours |
/// | `CSI` *n* `h`, `l` | 3 show controls; 4 insert; 20 new line |
/// | `CSI ?` *n* `h`, `l` | 5 reverse screen; 6 origin; 7 wrap; 25 cursor; 47, 1047, 1049 [alternate screen](Self::set_alternate_screen); 1, 9, 1000 [input](Self::input_modes) |
/// | `SO`, `SI`; `ESC (`, `ESC )`; `ESC % @`, `G`; `CSI 10`, `11`, `12 m` | Character sets: Latin-1, the VT100's lines, code page 437, the font's own order |
/// | `ESC 7`, `8`; `CSI s`, `u` | Save and restore the cursor, its colours and character sets |
/// | `ESC ] P` *nrrggbb*, `ESC ] R`; `CSI 1`, `2`, `8 ]` | Set and reset the palette; choose the colours of underlined, dim and normal text |
/// | `CSI ?` *n* `c`; `ESC # 8`; `ESC c` | The cursor's shape; fill with `E`; reset |
/// | `CSI 5 n`, `CSI 6 n`, `CSI c`, `ESC Z` | A [reply](Event::Reply) |
///
/// A wide character takes two cells, and an accent none. A canvas cannot be read as text, so the
/// alternate screen needs [scrollback](Console::set_scrollback) there.
///
/// # Differences from Linux
/// The tests compare the screen with what Linux 6.1 showed for the same bytes. The terminal copies
/// Linux's oddities: deleting more rows than there are leaves one, a sequence continues after a
/// line feed, and in UTF-8 `ESC ( 0` draws lines only after `SO`. These things differ:
///
/// | Bytes | Linux 6.1 | Here |
/// | --- | --- | --- |
/// | A combining accent, or another character of no width | `■` in a cell of its own | Joins its letter, or is dropped |
/// | An emoji | One cell | Two, as programs count it |
/// | `╭`, `’`, Braille and others that the font lacks | `■` | A similar glyph |
/// | `CSI ? 1049 h` | Dropped | The alternate screen, if it has a buffer |
/// | `CSI ?` *n* `c` | Six cursor sizes, and a software cursor | None, underline, half and block |
/// | Keyboard lights, blanking, switching consoles | Obeyed | Dropped |
pub struct Terminal<'a> {
    encoding: Encoding,
    auto_return: bool,
    parser: Parser,
    decoder: utf8::Decoder,
    modes: Modes,
    charsets: Charsets,
    rendition: Rendition,
    scheme: Scheme,
    saved: SavedCursor,
    /// The console's size at the last write.
    size: Size,
    /// The scroll region.
    region: Range<u16>,
    tab_stops: TabStops,
    alternate: Alternate<'a>,
    last_printed: Option<LastPrinted>,
    /// The glyphs that are not yet drawn. The buffer is here to keep it off the stack.
    glyphs: [u16; MAX_RUN_GLYPHS],
}

/// The cell last printed, which a combining accent may still change.
struct LastPrinted {
    at: Position,
    cell: RgbCell,
    cursor_after: Position,
}

/// What `ESC 7` (DECSC) saves.
#[derive(Clone, Copy)]
struct SavedCursor {
    cursor: Position,
    rendition: Rendition,
    charsets: Charsets,
}

impl SavedCursor {
    const fn at_reset(scheme: &Scheme, encoding: Encoding) -> Self {
        Self {
            cursor: Position::new(0, 0),
            rendition: scheme.plain(),
            charsets: Charsets::of(encoding),
        }
    }
}

impl<'a> Terminal<'a> {
    /// A UTF-8 terminal in its reset state. It continues from its console's cursor.
    pub const fn new() -> Self {
        Self::with_encoding(Encoding::Utf8)
    }

    /// A terminal that starts in `encoding`, and returns to it at each reset.
    pub const fn with_encoding(encoding: Encoding) -> Self {
        let saved = SavedCursor::at_reset(&Scheme::NORMAL, encoding);
        Self {
            encoding,
            auto_return: false,
            parser: Parser::NEW,
            decoder: utf8::Decoder::NEW,
            modes: Modes::of(encoding),
            charsets: saved.charsets,
            rendition: saved.rendition,
            scheme: Scheme::NORMAL,
            saved,
            size: Size::new(0, 0),
            region: 0..0,
            tab_stops: TabStops::EVERY_EIGHTH,
            alternate: Alternate::NONE,
            last_printed: None,
            glyphs: [0; MAX_RUN_GLYPHS],
        }
    }

    /// Puts a carriage return before each line feed, as a tty does unless it is raw (`ONLCR`).
    /// It starts off, and no sequence changes it.
    pub fn set_auto_return(&mut self, on: bool) {
        self.auto_return = on;
    }

    /// Supplies a buffer that saves the screen while a program uses the alternate screen. The
    /// sequences for that are ignored without a buffer, or if the console has outgrown it. Use
    /// [`RgbCell`]s on a framebuffer.
    ///
    /// # Errors
    /// If `cells` cannot hold the console's screen, or the screen [cannot be read](Console::cell),
    /// or a program is on the alternate screen now.
    pub fn set_alternate_screen<S: Surface>(
        &mut self,
        console: &mut Console<'_, S>,
        cells: &'a mut [impl AnyCell],
    ) -> Result<(), Error> {
        console.printer.follow_card();
        self.alternate.set_buffer(&mut console.printer.view, Buffer::of(cells))
    }

    /// The keyboard and mouse modes that programs have set.
    pub fn input_modes(&self) -> InputModes {
        self.modes.input
    }

    /// Shows `bytes` on `console`. They may end anywhere, even inside a character or a sequence.
    pub fn write<S: Surface>(
        &mut self,
        console: &mut Console<'_, S>,
        bytes: &[u8],
        mut on_event: impl FnMut(Event<'_>),
    ) {
        console.printer.follow_card();
        let size = console.size();
        if core::mem::replace(&mut self.size, size) != size {
            self.region = 0..size.height;
            self.last_printed = None;
        }
        console.change(|printer| {
            printer.last_glyph = None;
            Interpreter::new(self, printer, &mut on_event).write(bytes);
        });
    }
}

impl Default for Terminal<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Terminal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terminal").field("encoding", &self.encoding).finish_non_exhaustive()
    }
}
