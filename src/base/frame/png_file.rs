//! Reads and writes frames as PNG.

use crate::{
    color::Rgb8,
    frame::{Frame, Pixel},
    units::Size,
};
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Seek, Write},
    path::Path,
    vec::Vec,
};

/// The largest width or height of a PNG that can be loaded. No chip can produce a larger frame.
pub const MAX_PNG_SIDE: u16 = 16384;
/// The most pixels in a PNG that is loaded.
const MAX_PNG_PIXELS: u32 = 1 << 26;

impl Frame {
    /// Writes the frame to a stream as an RGB PNG. `testing::save_png` writes it to a file.
    ///
    /// # Errors
    /// If the stream fails, or the frame has no pixels.
    pub fn write_png(&self, output: impl Write) -> io::Result<()> {
        let mut writer = encoder(output, self.size()).write_header().map_err(to_io_error)?;
        writer.write_image_data(&rgb_bytes(self)).map_err(to_io_error)?;
        writer.finish().map_err(to_io_error)
    }

    /// Loads a PNG of any colour type. Transparency is ignored.
    ///
    /// # Errors
    /// If the file cannot be read or is not a PNG, or the picture has more than [`MAX_PNG_SIDE`]
    /// pixels on a side or 2^26 in all.
    pub fn load_png(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::read_png(BufReader::new(File::open(path)?))
    }

    /// Reads a PNG from a stream.
    ///
    /// # Errors
    /// As for [`load_png`](Self::load_png).
    pub fn read_png(input: impl BufRead + Seek) -> io::Result<Self> {
        let mut decoder = png::Decoder::new(input);
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let (width, height) = reader.info().size();
        if width.max(height) > MAX_PNG_SIDE.into() || width * height > MAX_PNG_PIXELS {
            let cause = std::format!(
                "a picture of {width}x{height} is past the limit of {MAX_PNG_SIDE} pixels a side \
                 and {MAX_PNG_PIXELS} in all"
            );
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        let mut bytes = std::vec![0; reader.output_buffer_size().unwrap_or(0)];
        let samples = reader.next_frame(&mut bytes)?.color_type.samples();
        let mut frame = Self::new(Size::new(width as u16, height as u16));
        for (pixel, source) in frame.pixels_mut().iter_mut().zip(bytes.chunks_exact(samples)) {
            *pixel = match *source {
                [red, green, blue, ..] => Pixel::new(Rgb8::new(red, green, blue)),
                [gray, ..] => Pixel::new(Rgb8::new(gray, gray, gray)),
                [] => Pixel::BLACK,
            };
        }
        Ok(frame)
    }
}

pub(crate) fn encoder<W: Write>(output: W, size: Size) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(output, size.width.into(), size.height.into());
    encoder.set_color(png::ColorType::Rgb);
    // Most rows repeat the one above, or nearly.
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    encoder
}

pub(crate) fn rgb_bytes(frame: &Frame) -> Vec<u8> {
    let channels = |pixel: &Pixel| {
        let Rgb8 { red, green, blue } = pixel.rgb();
        [red, green, blue]
    };
    frame.pixels().iter().map(channels).collect::<Vec<_>>().into_flattened()
}

/// Converts an encoder error. I/O errors keep their kind, so that callers can recognise a closed pipe.
pub(crate) fn to_io_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::new(io::ErrorKind::InvalidInput, other),
    }
}
