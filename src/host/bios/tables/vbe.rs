//! The constant parts of VBE's information blocks.

use super::{Layout, MAKER, Mode, Tables, directory, far};
use crate::bios::layout::{VBE_INFO_LEN, VBE_MODE_LEN};
use alloc::{collections::BTreeSet, vec::Vec};

const VERSION: u16 = 0x0102;
const END_OF_MODES: u16 = 0xFFFF;

fn bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

impl Tables<'_> {
    /// The ROM's code fills in the memory.
    pub(super) fn add_vbe_information(&mut self) {
        let numbers: BTreeSet<u16> = self.recording.modes.iter().filter_map(|it| it.vbe).collect();
        let modes =
            self.image.add_words(&numbers.into_iter().chain([END_OF_MODES]).collect::<Vec<_>>());
        let name = self.image.add(&[MAKER.as_bytes(), &[0]].concat());
        let fields = [&[VERSION][..], &far(name), &[0, 0], &far(modes), &[0]].concat();
        let block = [b"VESA", &bytes(&fields)[..]].concat();
        debug_assert_eq!(block.len(), VBE_INFO_LEN.into());
        self.link(directory::VBE_INFO, &block);
    }

    /// The ROM's code fills in whether the mode can be set, and its pages.
    pub(super) fn vbe_mode(&mut self, number: u16, mode: &Mode) -> u16 {
        /// It has the optional fields, the BIOS can print in it, and it is in colour.
        const ATTRIBUTES: u16 = 0x0E;
        const GRAPHICS: u16 = 0x10;
        /// Window A exists, and can be read and written. There is no window B.
        const WINDOWS: u16 = 0x0007;
        // The attributes, the window's size in KB, the planes, the bits of a pixel and the model.
        let (attributes, window, planes, bits, model) = match mode.layout {
            Layout::Text => (ATTRIBUTES, 32, 1, 4, 0),
            Layout::Planar => (ATTRIBUTES | GRAPHICS, 64, 4, 4, 3),
            _ => (ATTRIBUTES | GRAPHICS, 64, 1, 8, 4),
        };
        let (at, size) = (usize::from(directory::WINDOW_ENTRY.range().0), mode.size());
        let function = self.image.bytes.get(at..).and_then(|rest| rest.first_chunk());
        let [offset, segment] = far(function.map_or(0, |word| u16::from_le_bytes(*word)));
        let base = (mode.base().0 >> 4) as u16;
        let words = [
            number,
            attributes,
            WINDOWS,
            window,
            window,
            base,
            0,
            offset,
            segment,
            mode.stride(),
            size.width,
            size.height,
        ];
        // Then the cell, one bank of no size, the pages, and a reserved byte that must be 1.
        let rest = [8, mode.font.height(), planes, bits, 1, model, 0, 0, 1];
        let block = [&bytes(&words)[..], &rest].concat();
        debug_assert_eq!(block.len(), usize::from(VBE_MODE_LEN) + 2);
        self.image.add(&block)
    }
}
