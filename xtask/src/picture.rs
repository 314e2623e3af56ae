//! Screenshots and frames, and how they are compared.

use crate::shell;
use anyhow::{Context, Result, bail, ensure};
use std::{io::Cursor, path::Path};

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// What a screenshot can be trusted with.
#[derive(Clone, Copy)]
pub struct Precision {
    /// The bits of each channel.
    bits: Rgb,
    /// How many lines of a cursor may lack their ninth dot.
    narrow_cursor_lines: usize,
}

impl Precision {
    /// All that a VGA's DAC has.
    pub const DAC: Self = Self::of_bits([6; 3]);
    pub const EXACT: Self = Self::of_bits([8; 3]);
    /// 5, 6 and 5 bits. DOSBox draws the cursor 8 dots wide in a cell of 9, which QEMU fills.
    pub const DOSBOX: Self = Self { bits: [0xF8, 0xFC, 0xF8], narrow_cursor_lines: 2 };

    /// So many of the top bits of each channel.
    pub const fn of_bits([red, green, blue]: [u8; 3]) -> Self {
        let bits = [0xFF << (8 - red), 0xFF << (8 - green), 0xFF << (8 - blue)];
        Self { bits, narrow_cursor_lines: 0 }
    }

    /// Written out, since this tool is built without the optimiser.
    fn same(self, one: Rgb, other: Rgb) -> bool {
        (one[0] ^ other[0]) & self.bits[0] == 0
            && (one[1] ^ other[1]) & self.bits[1] == 0
            && (one[2] ^ other[2]) & self.bits[2] == 0
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pixels: Vec<Rgb>,
}

impl Picture {
    pub fn from_fn(width: usize, height: usize, pixel: impl Fn(usize, usize) -> Rgb) -> Self {
        let pixels = (0..width * height).map(|at| pixel(at % width, at / width)).collect();
        Self { width, height, pixels }
    }

    fn from_bytes(width: usize, height: usize, bytes: &[u8], step: usize) -> Result<Self> {
        let pixels: Vec<_> = bytes.chunks_exact(step).map(|at| [at[0], at[1], at[2]]).collect();
        ensure!(pixels.len() == width * height && width * height > 0, "the picture is cut short");
        Ok(Self { width, height, pixels })
    }

    /// Reads a PPM file as QEMU writes it.
    pub fn from_ppm(file: &[u8]) -> Result<Self> {
        let parts: Vec<_> = file.splitn(5, u8::is_ascii_whitespace).collect();
        let [b"P6", width, height, b"255", bytes] = parts[..] else { bail!("not a PPM file") };
        Self::from_bytes(
            str::from_utf8(width)?.parse()?,
            str::from_utf8(height)?.parse()?,
            bytes,
            3,
        )
    }

    /// Reads a colour PNG file.
    pub fn load(path: &Path) -> Result<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(shell::read(path)?));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let mut bytes = vec![0; reader.output_buffer_size().context("the picture is too large")?];
        let info = reader.next_frame(&mut bytes)?;
        let step = info.color_type.samples();
        ensure!(step >= 3, "{} is not in colour", path.display());
        Self::from_bytes(info.width as usize, info.height as usize, &bytes, step)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(self.pixels.as_flattened())?;
        shell::write(path, &file)
    }

    pub fn pixel(&self, x: usize, y: usize) -> Rgb {
        self.pixels[y * self.width + x]
    }

    /// The bytes of the row that is at `y` once the picture is stretched to `height`.
    fn stretched_row(&self, y: usize, height: usize) -> &[u8] {
        self.pixels[y * self.height / height * self.width..][..self.width].as_flattened()
    }

    /// Enlarged by the largest whole number that fits, in the middle of a black screen.
    pub fn centered(&self, width: usize, height: usize) -> Self {
        let scale = (width / self.width).min(height / self.height).max(1);
        let source = |at: usize, screen: usize, extent: usize| {
            let margin = screen.saturating_sub(extent * scale) / 2;
            Some(at.checked_sub(margin)? / scale).filter(|&inside| inside < extent)
        };
        Self::from_fn(width, height, |x, y| {
            let place = source(x, width, self.width).zip(source(y, height, self.height));
            place.map_or([0; 3], |(x, y)| self.pixel(x, y))
        })
    }

    pub fn is_blank(&self) -> bool {
        self.pixels.iter().all(|pixel| *pixel == self.pixels[0])
    }

    /// Fails unless this shows `frame`. An emulator may leave out a mode's doubling of pixels or
    /// lines, or add its own, so the smaller of the two is enlarged by whole numbers.
    pub fn shows(&self, frame: &Self, precision: Precision) -> Result<()> {
        let (width, height) = (self.width.max(frame.width), self.height.max(frame.height));
        let fits = |picture: &Self| width % picture.width == 0 && height % picture.height == 0;
        ensure!(
            fits(self) && fits(frame),
            "the screen is {}x{}, but our frame is {}x{}",
            self.width,
            self.height,
            frame.width,
            frame.height
        );
        let at = |picture: &Self, (x, y): (usize, usize)| {
            picture.pixel(x * picture.width / width, y * picture.height / height)
        };
        let places = (0..height)
            .filter(|&y| self.stretched_row(y, height) != frame.stretched_row(y, height))
            .flat_map(|y| (0..width).map(move |x| (x, y)));
        let ends_a_cursor = |(x, y): (usize, usize)| {
            let cursor_color = at(frame, (x, y));
            x % 9 == 8 && (x - 8..x).all(|x| precision.same(at(self, (x, y)), cursor_color))
        };
        let mut excuses = 0..precision.narrow_cursor_lines;
        let mut wrong = places
            .filter(|&place| !precision.same(at(self, place), at(frame, place)))
            .filter(|&place| !(ends_a_cursor(place) && excuses.next().is_some()));
        let Some(first) = wrong.next() else { return Ok(()) };
        bail!(
            "{} pixels differ: at {first:?} the screen has {:02X?} and our frame {:02X?}",
            wrong.count() + 1,
            at(self, first),
            at(frame, first)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ramp(width: usize, height: usize, scale: usize) -> Picture {
        Picture::from_fn(width, height, |x, y| [(x / scale * 8) as u8, (y / scale * 8) as u8, 0])
    }

    #[test]
    fn one_wrong_dac_step_is_found() {
        let mut screen = ramp(8, 4, 1);
        screen.pixels[13][2] = 3;
        screen.shows(&ramp(8, 4, 1), Precision::DAC).unwrap();
        screen.pixels[13][2] = 4;
        let error = screen.shows(&ramp(8, 4, 1), Precision::DAC).unwrap_err().to_string();
        assert!(error.starts_with("1 pixels differ: at (5, 1)"), "{error}");
    }

    #[test]
    fn only_dosbox_may_draw_the_cursor_narrow() {
        let bar = |dots, lines| {
            Picture::from_fn(18, 4, |x, y| [if x < dots && y < lines { 0xAA } else { 0 }; 3])
        };
        bar(8, 2).shows(&bar(9, 2), Precision::DOSBOX).unwrap();
        assert!(bar(8, 2).shows(&bar(9, 2), Precision::DAC).is_err());
        assert!(bar(7, 2).shows(&bar(9, 2), Precision::DOSBOX).is_err());
        assert!(bar(8, 3).shows(&bar(9, 3), Precision::DOSBOX).is_err());
    }

    #[test]
    fn only_whole_numbers_scale() {
        ramp(4, 2, 1).shows(&ramp(8, 4, 2), Precision::DAC).unwrap();
        assert!(ramp(4, 2, 1).shows(&ramp(8, 4, 1), Precision::DAC).is_err());
        assert!(ramp(8, 4, 1).shows(&ramp(9, 4, 1), Precision::DAC).is_err());
    }
}
