//! Recognises the type of an existing file by its contents, so that an output never overwrites a
//! different type of file, such as a disk image.

use crate::{font::cp437, panel::Panel, trace};
use core::fmt;
use std::{
    format,
    fs::{self, File},
    io::{self, Read},
    path::Path,
    vec::Vec,
};

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";
const SNAPSHOT_SIGNATURE: &[u8] = b"CVGASNAP";
/// How much of a file is examined. The text of any screen is shorter.
const SAMPLE_LEN: usize = 256 << 10;

/// What an [`OutputFile`](super::OutputFile) holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A picture or an animation.
    Png,
    /// A [trace](crate::trace). A log from QEMU's `-trace` does not count as one.
    Trace,
    /// An emulated card's [snapshot](crate::emu::Emulator::snapshot).
    Snapshot,
    /// The [characters of a screen](super::screen_text), and a line feed.
    ScreenText,
    /// A video BIOS that [`bios`](crate::bios) built. Another maker's ROM is not one.
    Rom,
}

impl FileKind {
    /// Checks that a file of this kind may replace whatever is at `path`.
    ///
    /// # Errors
    /// If `path` is a block device, a non-empty file of another kind, or unreadable.
    pub fn check_replaceable(self, path: impl AsRef<Path>) -> io::Result<()> {
        let metadata = match fs::metadata(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            result => result?,
        };
        #[cfg(unix)]
        if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
            return Err(io::Error::new(io::ErrorKind::AlreadyExists, "this is a disk"));
        }
        let mut sample = Vec::new();
        if metadata.is_file() {
            File::open(path)?.take(SAMPLE_LEN as u64).read_to_end(&mut sample)?;
        }
        if sample.is_empty() || self.matches(&sample) {
            return Ok(());
        }
        let cause =
            format!("the file that is there is not {self}; remove it, or choose another name");
        Err(io::Error::new(io::ErrorKind::AlreadyExists, cause))
    }

    fn matches(self, sample: &[u8]) -> bool {
        match self {
            Self::Png => sample.starts_with(PNG_SIGNATURE),
            Self::Snapshot => sample.starts_with(SNAPSHOT_SIGNATURE),
            Self::Rom => crate::bios::is_ours(sample),
            Self::Trace => trace::is_trace(sample),
            Self::ScreenText => {
                is_screen_text(sample) && !trace::is_trace(sample) && Panel::parse(sample).is_err()
            }
        }
    }
}

/// Text has no signature, so this checks whether a text screen could have produced it.
fn is_screen_text(sample: &[u8]) -> bool {
    const MAX_COLUMNS: usize = 256;
    const MAX_ROWS: usize = 128;
    let Some(text) = str::from_utf8(sample).ok().and_then(|text| text.strip_suffix('\n')) else {
        return false;
    };
    let glyphs: Vec<_> = (1..=u8::MAX).map(cp437::to_char).collect();
    let is_row = |row: &str| {
        !row.ends_with(' ')
            && row.chars().count() <= MAX_COLUMNS
            && row.chars().all(|character| glyphs.contains(&character))
    };
    text.split('\n').count() <= MAX_ROWS && text.split('\n').all(is_row)
}

impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Png => "a PNG",
            Self::Trace => "a trace",
            Self::Rom => "a ROM of ours",
            Self::Snapshot => "a snapshot",
            Self::ScreenText => "the text of a screen",
        })
    }
}
