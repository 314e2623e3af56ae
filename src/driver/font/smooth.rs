//! Smooth fonts, which have soft (anti-aliased) edges, from the `noto-sans-mono-bitmap` crate.
//!
//! They have the characters of [`UNICODE_8X16`], in its order. That crate has only Latin letters,
//! so the others, and the box-drawing glyphs, are that font's glyphs scaled to the cell.

use super::levels::Smooth;
use super::psf::{Lookup, Table, by_table, search};
use super::{Font, UNICODE_8X16, accents, unicode};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

/// Declares each font with a table of its own, so that a kernel links only the sizes it uses.
macro_rules! fonts {
    ($($NAME:ident = $Size:ident,)*) => {$(
        /// Noto Sans Mono, with soft edges and a true bold on a framebuffer. Other surfaces show it
        /// with hard edges. Needs the feature `fonts`.
        ///
        /// It has the characters of [`UNICODE_8X16`]. Those beyond Latin are that font's, scaled.
        pub const $NAME: Font<'static> = {
            const SIZE: RasterHeight = RasterHeight::$Size;
            const WIDTH: usize = get_raster_width(FontWeight::Regular, SIZE);
            static RASTERS: Rasters<{ WIDTH * SIZE.val() }> = rasters(SIZE);
            fn raster(character: u16, bold: bool) -> Option<&'static [u8]> {
                let [regular, heavy] = RASTERS.get(usize::from(character))?;
                Some((*if bold { heavy } else { regular })?)
            }
            static LOOKUP: Lookup = Lookup {
                index_of: by_table,
                search,
                accented: accents::by_table,
                smooth: Some(&Smooth {
                    levels: |font, index, bold, y, row| levels(raster, font, index, bold, y, row),
                    byte,
                }),
            };
            Font {
                table: Table { lookup: &LOOKUP, ..UNICODE_8X16.table },
                width: WIDTH as u8,
                height: SIZE.val() as u8,
                ..UNICODE_8X16
            }
        };
    )*};
}

fonts! {
    SMOOTH_7X16 = Size16,
    SMOOTH_9X20 = Size20,
    SMOOTH_11X24 = Size24,
    SMOOTH_14X32 = Size32,
}

/// The regular and the bold pixels of each character up to the end of Latin Extended-A.
type Rasters<const PIXELS: usize> = [[Option<&'static [u8; PIXELS]>; 2]; 0x180];

/// Looks the pixels up at compile time, because the crate's own lookup has a panic path.
#[expect(clippy::indexing_slicing, clippy::unwrap_used, reason = "runs only at compile time")]
const fn rasters<const PIXELS: usize>(size: RasterHeight) -> Rasters<PIXELS> {
    let mut rasters: Rasters<PIXELS> = [[None; 2]; 0x180];
    let mut at = 0;
    while at < 2 * rasters.len() {
        let weight = [FontWeight::Regular, FontWeight::Bold][at % 2];
        if let Some(raster) = get_raster(char::from_u32(at as u32 / 2).unwrap(), weight, size) {
            rasters[at / 2][at % 2] = raster.pixels().first_chunk();
        }
        at += 1;
    }
    rasters
}

/// The level from which a pixel is set, where there are no soft edges. Thin strokes that straddle
/// two pixels cover less than half of each.
const THRESHOLD: u8 = 100;

fn levels(
    raster: fn(u16, bool) -> Option<&'static [u8]>,
    font: &Font<'_>,
    index: u16,
    bold: bool,
    y: u8,
    levels: &mut [u8],
) {
    levels.fill(0);
    let Some(&[low, high, ..]) = unicode::TABLE.get(usize::from(index)) else { return };
    let width = usize::from(font.width);
    match raster(u16::from_le_bytes([low, high]), bold) {
        Some(pixels) => {
            let row = pixels.get(usize::from(y) * width..).unwrap_or_default().iter().take(width);
            levels.iter_mut().zip(row).for_each(|(level, &pixel)| *level = pixel);
        }
        None => {
            for (level, x) in levels.iter_mut().zip(0..font.width) {
                *level = scaled_level(font, index, x, y);
            }
        }
    }
}

/// How much of a pixel the 8x16 glyph covers, when it is stretched over the cell of `font`.
fn scaled_level(font: &Font<'_>, index: u16, x: u8, y: u8) -> u8 {
    let mut covered = 0;
    for (row, height) in overlaps(y, font.height, 16) {
        let dots = u32::from(UNICODE_8X16.byte(index, row as usize));
        let columns = overlaps(x, font.width, 8).filter(|(column, _)| dots << column & 0x80 != 0);
        covered += height * columns.map(|(_, width)| width).sum::<u32>();
    }
    (covered * u32::from(u8::MAX) / (8 * 16)) as u8
}

/// Scales one axis from `dots` source dots to `pixels` pixels. Yields each dot that `pixel`
/// overlaps, with the length of the overlap. The lengths add up to `dots`.
fn overlaps(pixel: u8, pixels: u8, dots: u32) -> impl Iterator<Item = (u32, u32)> {
    let (start, pixels) = (u32::from(pixel) * dots, u32::from(pixels));
    let (first, end) = (start.checked_div(pixels).unwrap_or(0), start + dots);
    let touched = (first..dots).take_while(move |dot| dot * pixels < end);
    touched.map(move |dot| (dot, end.min((dot + 1) * pixels) - start.max(dot * pixels)))
}

fn byte(font: &Font<'_>, index: u16, at: usize) -> u8 {
    // No font here is wider than two bytes.
    let (y, column) = if font.width > 8 { (at / 2, at % 2) } else { (at, 0) };
    let mut levels = [0; 16];
    font.levels(index, false, y as u8, &mut levels);
    let levels = levels.iter().skip(8 * column).take(8);
    levels.fold(0, |dots, &level| dots << 1 | u8::from(level >= THRESHOLD))
}
