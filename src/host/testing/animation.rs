//! A run of frames as an animated PNG.

use super::{
    FileKind, OutputFile,
    image::{encoder, rgb_bytes, unwritten},
};
use crate::{
    frame::{Frame, Sink},
    units::Size,
};
use core::time::Duration;
use std::{
    io::{self, Cursor, Write},
    path::Path,
    vec::Vec,
};

/// The longest that one picture of an APNG stays up, with its time in tenths of a millisecond.
const LONGEST: Duration = Duration::from_micros(100 * u16::MAX as u64);
/// The longest that a frame may be given.
const MAX_TIME: Duration = Duration::from_secs(3600);

/// A run of frames, kept compressed, to be saved as an animated PNG that loops.
///
/// A frame that repeats the one before it costs nothing. If the size changes on the way, the
/// smaller frames sit at the top left of the largest.
#[derive(Clone, Debug, Default)]
pub struct Animation {
    /// Each picture as a PNG, and how long it stays up.
    pictures: Vec<(Vec<u8>, Duration)>,
    last: Frame,
    size: Size,
}

impl Animation {
    /// An animation with no frames.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a frame that stays up for `time`.
    ///
    /// # Errors
    /// If the frame has no pixels, or the time is more than an hour.
    pub fn push(&mut self, frame: &Frame, mut time: Duration) -> io::Result<()> {
        if time > MAX_TIME {
            let cause = "a frame cannot stay up for more than an hour";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        while time > LONGEST {
            self.push_picture(frame, LONGEST)?;
            time -= LONGEST;
        }
        self.push_picture(frame, time)
    }

    fn push_picture(&mut self, frame: &Frame, time: Duration) -> io::Result<()> {
        match self.pictures.last_mut() {
            Some((_, shown)) if *frame == self.last && *shown + time <= LONGEST => *shown += time,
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

    /// Saves the animation. A PNG that is there is replaced whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written, one of another kind is there, or there are no frames.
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
        encoder.set_animated(self.pictures.len() as u32, 0).map_err(unwritten)?;
        let mut writer = encoder.write_header().map_err(unwritten)?;
        for (png, time) in &self.pictures {
            let (frame, mut canvas) = (Frame::read_png(Cursor::new(png))?, Frame::new(self.size));
            for (y, row) in (0..).zip(frame.pixels().chunks(frame.size().width.into())) {
                canvas.line(y).iter_mut().zip(row).for_each(|(to, from)| *to = *from);
            }
            let tenths = ((time.as_micros() + 50) / 100) as u16;
            writer.set_frame_delay(tenths, 10_000).map_err(unwritten)?;
            writer.write_image_data(&rgb_bytes(&canvas)).map_err(unwritten)?;
        }
        writer.finish().map_err(unwritten)
    }
}
