//! Draws the card's planes, fonts and palette as pictures, for `--view`.

use crate::board::EmulatedCard;
use chips_vga::{
    color::{Color, Rgb8},
    emu::{Bank, Register},
    frame::{Frame, MAX_PNG_SIDE, Pixel},
    regs::{self, Location, cr, gr, xr::c453},
    units::Size,
};

const BLACK: Rgb8 = Rgb8::new(0, 0, 0);
const WHITE: Rgb8 = Rgb8::new(255, 255, 255);
/// The colour of the gaps between planes, glyphs and colour swatches.
const GUTTER: Rgb8 = Rgb8::new(40, 48, 72);

/// Builds a picture from a function of (x, y). `None` gives the gutter colour.
fn paint(width: usize, height: usize, color: impl Fn(usize, usize) -> Option<Rgb8>) -> Frame {
    let [width, height] = [width, height].map(|side| side.min(MAX_PNG_SIDE.into()));
    let mut frame = Frame::new(Size::new(width as u16, height as u16));
    for (at, pixel) in frame.pixels_mut().iter_mut().enumerate() {
        *pixel = Pixel::new(color(at % width, at / width).unwrap_or(GUTTER));
    }
    frame
}

/// An indexed register, or all zeros if the chip lacks it.
pub fn peek<R: regs::Register>(card: &EmulatedCard) -> R {
    let place = match R::LOCATION {
        Location::Crtc(index) => Register::Indexed(Bank::Cr, index),
        Location::Graphics(index) => Register::Indexed(Bank::Gr, index),
        Location::Attribute(index) => Register::Indexed(Bank::Ar, index),
        Location::Extension(index) => Register::Indexed(Bank::Xr, index),
        _ => return R::from_bits(0),
    };
    R::from_bits(card.peek(place).unwrap_or(0))
}

/// White if bit `x` of `byte` is set, counting from the most significant.
fn dot(byte: u8, x: usize) -> Rgb8 {
    if byte << x & 0x80 == 0 { BLACK } else { WHITE }
}

/// Whole planes side by side, with the screen's row length. Each set bit is a white dot. In a
/// 256-colour mode, each byte is a dot of its colour.
pub fn planes(card: &EmulatedCard, planes: &[usize]) -> Frame {
    const GAP: usize = 8;
    let vga = !card.chip().is_ega();
    // The other chips do not implement that bit of the 82C453's.
    let packed = vga && peek::<gr::GraphicsMode>(card).shift_256()
        || peek::<c453::VideoInterface>(card).eight_bit_path();
    // The bytes of a plane from one CRTC address to the next.
    let step = match peek::<cr::ModeControl>(card).byte_mode() {
        _ if vga && peek::<cr::UnderlineLocation>(card).doubleword_mode() => 4,
        true => 1,
        false => 2,
    };
    let addresses = match peek::<cr::Offset>(card).character_pairs() {
        0 => 80,
        pairs => 2 * usize::from(pairs),
    };
    let (stride, memory) = (addresses * step, card.memory());
    let width = if packed { addresses } else { 8 * stride };
    paint(planes.len() * (width + GAP) - GAP, (memory.len() / 4).div_ceil(stride), |x, y| {
        let (plane, x) = (planes[x / (width + GAP)], x % (width + GAP));
        let offset = y * stride + if packed { x * step } else { x / 8 };
        let byte = *memory.get(4 * offset + plane).filter(|_| x < width)?;
        Some(if packed { card.color(Color(byte)) } else { dot(byte, x % 8) })
    })
}

/// Font 0, and each other font that is not empty, in rows of 32 glyphs.
pub fn fonts(card: &EmulatedCard) -> Frame {
    const FONT_LEN: usize = 256 * 32;
    let plane: Vec<u8> = card.plane(2).collect();
    // In memory, fonts 4 to 7 are interleaved with fonts 0 to 3.
    let all = [0, 2, 4, 6, 1, 3, 5, 7].iter().filter_map(|slot| plane.chunks(FONT_LEN).nth(*slot));
    let used = |(number, font): &(usize, &[u8])| *number == 0 || font.iter().any(|row| *row != 0);
    let fonts: Vec<_> = all.enumerate().filter(used).map(|(_, font)| font).collect();
    let glyphs = fonts.iter().flat_map(|font| font.chunks(32));
    let last_row = glyphs.filter_map(|glyph| glyph.iter().rposition(|row| *row != 0)).max();
    let height = last_row.map_or(16, |row| (row + 1).max(8));
    let sheet_height = 8 * (height + 1) + 8;
    paint(32 * 9 + 1, fonts.len() * sheet_height - 7, |x, y| {
        let (font, x, y) =
            (fonts[y / sheet_height], x.checked_sub(1)?, (y % sheet_height).checked_sub(1)?);
        let (glyph, row) = (y / (height + 1) * 32 + x / 9, y % (height + 1));
        let byte = font.get(glyph * 32 + row).filter(|_| x % 9 < 8 && row < height)?;
        Some(dot(*byte, x % 9))
    })
}

/// The colours of pixel values 0 to 15 and, below them, the DAC's entries in rows of 16.
pub fn palette(card: &EmulatedCard) -> Frame {
    const PITCH: usize = 24;
    let rows = if card.chip().is_ega() { 1 } else { 18 };
    paint(16 * PITCH + 2, rows * PITCH + 2, |x, y| match (x / PITCH, y / PITCH) {
        _ if x % PITCH < 2 || y % PITCH < 2 => None,
        (column, 0) => Some(card.color(Color(column as u8))),
        (column, row) => Some(card.dac_entry((row.checked_sub(2)? * 16 + column) as u8).to_rgb8()),
    })
}
