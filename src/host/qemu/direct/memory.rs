//! The RAM of the direct window, which this process shares with QEMU, and the copying between it and
//! the card's video memory.

use crate::{
    bus::Address,
    emu::PlainWindow,
    qemu::{card::OwnedEmulator, host::system},
};
use core::ops::Range;
use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    vec,
    vec::Vec,
};

const BLOCK_LEN: usize = PlainWindow::BLOCK_LEN;
type Block = [u8; BLOCK_LEN];

/// The pieces of RAM, each of which is mapped on its own. Every window that the graphics controller
/// can select is made of whole pieces.
pub const PIECES: [Range<Address>; 3] = [
    Address::GRAPHICS..Address::MONO,
    Address::MONO..Address::COLOR,
    Address::COLOR..Address(0xC_0000),
];

pub const ALL_PIECES: Range<Address> = PIECES[0].start..PIECES[2].end;

/// Whether a window is made of whole pieces.
pub fn fits(window: Range<Address>) -> bool {
    PIECES.iter().any(|piece| piece.start == window.start)
        && PIECES.iter().any(|piece| piece.end == window.end)
}

/// One piece of the RAM.
struct Piece {
    range: Range<Address>,
    file: File,
    /// The file's contents when this process last read or wrote it.
    last_seen: Vec<Block>,
}

impl Piece {
    /// The blocks that hold addresses of both `window` and `wanted`.
    fn blocks(&self, window: &PlainWindow, wanted: &Range<Address>) -> Range<usize> {
        let ranges = [&self.range, &window.range(), wanted];
        let start = ranges.iter().map(|range| range.start.0).max().unwrap_or(0);
        let end = ranges.iter().map(|range| range.end.0).min().unwrap_or(0);
        if start >= end {
            return 0..0;
        }
        let offset = |address: u32| (address - self.range.start.0) as usize;
        offset(start) / BLOCK_LEN..offset(end).div_ceil(BLOCK_LEN)
    }

    fn file_at(&self, block: usize) -> io::Result<&File> {
        (&self.file).seek(SeekFrom::Start((block * BLOCK_LEN) as u64)).map(|_| &self.file)
    }

    /// The addresses of the blocks from `first` on.
    fn addresses(&self, first: usize) -> impl Iterator<Item = Address> + use<> {
        let start = self.range.start;
        (first..).map(move |block| start.offset((block * BLOCK_LEN) as u32))
    }
}

pub struct SharedMemory {
    pieces: Vec<Piece>,
    /// The part of video memory that the RAM mirrors, while the direct window is open.
    pub window: Option<PlainWindow>,
    buffer: Vec<Block>,
}

impl SharedMemory {
    pub fn new() -> io::Result<Self> {
        let piece = |range: Range<Address>| {
            let last_seen =
                vec![[0; BLOCK_LEN]; (range.end.0 - range.start.0) as usize / BLOCK_LEN];
            Ok(Piece { range, file: system::memory_file(last_seen.as_flattened())?, last_seen })
        };
        let pieces = PIECES.into_iter().map(piece).collect::<io::Result<_>>()?;
        Ok(Self { pieces, window: None, buffer: Vec::new() })
    }

    /// The file of each of the [`PIECES`].
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.pieces.iter().map(|piece| &piece.file)
    }

    /// Copies what the guest has changed at these addresses to the card. Returns whether there was
    /// anything.
    pub fn copy_to_card(
        &mut self,
        card: &mut OwnedEmulator,
        wanted: Range<Address>,
    ) -> io::Result<bool> {
        let (Some(window), mut changed) = (self.window, false) else { return Ok(false) };
        for piece in &mut self.pieces {
            let blocks = piece.blocks(&window, &wanted);
            if blocks.is_empty() {
                continue;
            }
            self.buffer.resize(blocks.len(), [0; BLOCK_LEN]);
            piece.file_at(blocks.start)?.read_exact(self.buffer.as_flattened_mut())?;
            let found = piece.addresses(blocks.start).zip(&self.buffer);
            for (last_seen, (at, block)) in piece.last_seen.iter_mut().skip(blocks.start).zip(found)
            {
                if last_seen != block {
                    *last_seen = *block;
                    card.write_plain(&window, at, block);
                    changed = true;
                }
            }
        }
        Ok(changed)
    }

    /// Copies the card's video memory at these addresses to the RAM. The guest must be stalled, and
    /// its own changes must have been copied to the card.
    pub fn copy_to_ram(&mut self, card: &OwnedEmulator, wanted: Range<Address>) -> io::Result<()> {
        let Some(window) = self.window else { return Ok(()) };
        for piece in &mut self.pieces {
            let blocks = piece.blocks(&window, &wanted);
            if blocks.is_empty() {
                continue;
            }
            let addresses = piece.addresses(blocks.start);
            let last_seen = piece.last_seen.get_mut(blocks.clone()).unwrap_or_default();
            addresses.zip(last_seen).for_each(|(at, block)| card.read_plain(&window, at, block));
            let last_seen = piece.last_seen.get(blocks.clone()).unwrap_or_default();
            piece.file_at(blocks.start)?.write_all(last_seen.as_flattened())?;
        }
        Ok(())
    }

    /// Whether the guest has written to the RAM since it was last copied to the card.
    pub fn has_lost_writes(&mut self) -> io::Result<bool> {
        for piece in &self.pieces {
            self.buffer.resize(piece.last_seen.len(), [0; BLOCK_LEN]);
            piece.file_at(0)?.read_exact(self.buffer.as_flattened_mut())?;
            if self.buffer != piece.last_seen {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
