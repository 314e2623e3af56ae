//! Collects a sequence of frames and saves it as an animated PNG (APNG).

use super::{FileKind, OutputFile};
use crate::{
    frame::{
        Frame, Sink,
        png_file::{encoder, rgb_bytes, to_io_error},
    },
    units::Size,
};
use core::time::Duration;
use std::{
    io::{self, Cursor, Write},
    path::Path,
    vec::Vec,
};

/// The longest delay that an APNG frame can have: 16 bits, in units of 0.1 ms.
const MAX_APNG_DELAY: Duration = Duration::from_micros(100 * u16::MAX as u64);
/// The longest time that [`Animation::push`] accepts.
const MAX_TIME: Duration = Duration::from_secs(3600);

/// A sequence of frames that can be saved as a looping animated PNG.
///
/// Frames are kept compressed, and a repeat of the previous frame takes no memory. If the frames
/// differ in size, the smaller ones are placed at the top left of the largest.
#[derive(Clone, Debug, Default)]
pub struct Animation {
    /// Each distinct picture as a PNG, and how long it is shown.
    pictures: Vec<(Vec<u8>, Duration)>,
    last: Frame,
    size: Size,
}

impl Animation {
    /// An animation with no frames.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a frame that is shown for `time`.
    ///
    /// # Errors
    /// If the frame has no pixels, or the time is more than an hour.
    pub fn push(&mut self, frame: &Frame, mut time: Duration) -> io::Result<()> {
        if time > MAX_TIME {
            let cause = "a frame cannot stay up for more than an hour";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        while time > MAX_APNG_DELAY {
            self.push_picture(frame, MAX_APNG_DELAY)?;
            time -= MAX_APNG_DELAY;
        }
        self.push_picture(frame, time)
    }

    fn push_picture(&mut self, frame: &Frame, time: Duration) -> io::Result<()> {
        match self.pictures.last_mut() {
            Some((_, shown)) if *frame == self.last && *shown + time <= MAX_APNG_DELAY => {
                *shown += time
            }
            _ => {
                let mut png = Vec::new();
                frame.write_png(&mut png)?;
                self.pictures.push((png, time));
                self.last.clone_from(frame);
                self.size.width = self.size.width.max(frame.size().width);
                self.size.height = self.size.height.max(frame.size().height);
            }
        }
        Ok(())
    }

    /// Saves the animation. An existing PNG is replaced atomically.
    ///
    /// # Errors
    /// If the file cannot be written, the existing file is not a PNG, or there are no frames.
    pub fn save_png(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let mut file = OutputFile::create(path, FileKind::Png)?;
        self.write_png(&mut file)?;
        file.commit()
    }

    /// Writes the animation to a stream.
    ///
    /// # Errors
    /// If the stream fails, or there are no frames.
    pub fn write_png(&self, output: impl Write) -> io::Result<()> {
        let mut encoder = encoder(output, self.size);
        encoder.set_animated(self.pictures.len() as u32, 0).map_err(to_io_error)?;
        let mut writer = encoder.write_header().map_err(to_io_error)?;
        for (png, time) in &self.pictures {
            let (frame, mut canvas) = (Frame::read_png(Cursor::new(png))?, Frame::new(self.size));
            for (y, row) in (0..).zip(frame.pixels().chunks(frame.size().width.into())) {
                canvas.line(y).iter_mut().zip(row).for_each(|(to, from)| *to = *from);
            }
            let delay = ((time.as_micros() + 50) / 100) as u16;
            writer.set_frame_delay(delay, 10_000).map_err(to_io_error)?;
            writer.write_image_data(&rgb_bytes(&canvas)).map_err(to_io_error)?;
        }
        writer.finish().map_err(to_io_error)
    }
}
