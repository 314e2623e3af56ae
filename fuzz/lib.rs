//! What the fuzz targets share.

use chips_vga::{
    Chip,
    emu::{Emulator, View},
    frame::{Pixel, Sink},
    units::Size,
};

/// The chip that a byte of input picks.
pub fn chip(byte: u8) -> Chip {
    Chip::ALL[usize::from(byte) % Chip::ALL.len()]
}

/// Text for a terminal must hold no control character.
pub fn assert_printable(text: impl ToString) {
    let text = text.to_string();
    assert!(text.chars().all(|c| c == '\n' || !c.is_control()), "{text:?}");
}

/// Takes the first and last lines of a frame and some between, to keep each run short.
#[derive(Default)]
pub struct Sampler {
    line: Vec<Pixel>,
    height: u16,
}

impl Sink for Sampler {
    fn begin(&mut self, size: Size) {
        self.line.resize(size.width.into(), Pixel::BLACK);
        self.height = size.height;
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        assert!(y < self.height);
        if y < 2 || y.is_multiple_of(97) || y + 1 == self.height { &mut self.line } else { &mut [] }
    }
}

/// Renders the card, and asks it all that has arithmetic behind it.
pub fn look_at(card: &Emulator<Vec<u8>>) {
    card.render(View::Frame, &mut Sampler::default());
    if card.panel().is_some() {
        card.render(View::Average, &mut Sampler::default());
        card.render(View::Crt, &mut Sampler::default());
    }
    std::hint::black_box((card.beam(), card.cursor(), card.cell(1, 1), card.timing().vsync()));
}
