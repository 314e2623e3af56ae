//! A test card for every mode, to check a card, a monitor or an emulator by eye.
//!
//! Needs the feature `test-card`. In the manual: [Graphics](crate::manual::graphics).
//!
//! ```
//! use chips_vga::{Chip, card::Card, mode, test_card, testing};
//!
//! let mut card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
//! test_card::draw(&mut card, &mode::G640X480X16)?;
//! let frame = card.bus().frame();
//! # assert_eq!(frame.size(), mode::G640X480X16.size());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod graphics;
mod text;

use crate::{
    bus::Bus,
    card::{Card, Error},
    color::Color,
    graphics::Canvas,
    mode::Mode,
};
use core::fmt::{self, Write};

/// Colour bars, from the brightest to the darkest.
const BARS: [Color; 6] = [
    Color::YELLOW,
    Color::LIGHT_CYAN,
    Color::LIGHT_GREEN,
    Color::LIGHT_MAGENTA,
    Color::LIGHT_RED,
    Color::LIGHT_BLUE,
];

/// Sets `mode` and draws a test card. Its captions name the mode, the chip, and the sync rates or
/// the size of the flat panel.
///
/// In graphics it shows a grid, a circle, the palette, grey steps and gratings down to single
/// pixels. In text it shows every colour on every background, and the font. Both reach the very
/// edges of the picture, and leave the registers as the mode has them.
///
/// # Errors
/// If the card or its monitor does not support `mode`.
pub fn draw<B: Bus>(card: &mut Card<B>, mode: &Mode) -> Result<(), Error> {
    // A flat panel runs at its own rates, whatever the mode's are.
    let rates = match card.board().panel {
        Some(panel) => Label::new(format_args!("{} panel", panel.size())),
        None => Label::new(format_args!("{}  {}", mode.hsync(), mode.vsync())),
    };
    let caption = Caption {
        mode: Label::new(format_args!("{mode}")),
        rates,
        chip: Label::new(format_args!("{}", card.chip())),
    };
    if mode.is_text() {
        card.set_mode(mode)?;
        text::draw(&mut card.driver(), mode, &caption);
    } else {
        let mut canvas = Canvas::new(card, mode)?;
        graphics::draw(&mut canvas, &caption);
        canvas.release();
    }
    Ok(())
}

struct Caption {
    mode: Label,
    rates: Label,
    chip: Label,
}

/// A short line of text in a fixed buffer. Text that does not fit is dropped.
struct Label {
    bytes: [u8; 28],
    len: usize,
}

impl Label {
    fn new(text: fmt::Arguments<'_>) -> Self {
        let mut label = Self { bytes: [0; 28], len: 0 };
        // Writing to a label never fails.
        let _ = label.write_fmt(text);
        label
    }

    fn as_str(&self) -> &str {
        str::from_utf8(self.bytes.get(..self.len).unwrap_or_default()).unwrap_or_default()
    }
}

impl Write for Label {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for (slot, byte) in self.bytes.iter_mut().skip(self.len).zip(text.bytes()) {
            *slot = byte;
            self.len += 1;
        }
        Ok(())
    }
}
