//! The constant parts of VBE's information blocks.

use super::{Layout, MAKER, Mode, Tables, directory, far};
use crate::bios::{
    image::word_bytes,
    layout::{VBE_INFO_LEN, VBE_MODE_LEN},
};
use alloc::{collections::BTreeSet, vec::Vec};

const SIGNATURE: &[u8] = b"VESA";
const VERSION: u16 = 0x0102;
const END_OF_MODES: u16 = 0xFFFF;

impl Tables<'_> {
    /// Adds the block for function 4F00h. The ROM's code fills in the size of video memory.
    pub(super) fn add_vbe_information(&mut self) {
        let numbers: BTreeSet<u16> = self.recording.modes.iter().filter_map(|it| it.vbe).collect();
        let modes =
            self.image.add_words(&numbers.into_iter().chain([END_OF_MODES]).collect::<Vec<_>>());
        let name = self.image.add(&[MAKER.as_bytes(), &[0]].concat());
        let ([name, name_segment], [modes, modes_segment]) = (far(name), far(modes));
        let fields: [u16; (VBE_INFO_LEN as usize - SIGNATURE.len()) / 2] =
            [VERSION, name, name_segment, 0, 0, modes, modes_segment, 0];
        let block = [SIGNATURE, &word_bytes(&fields)].concat();
        self.link(directory::VBE_INFO, &block);
    }

    /// Adds a mode's number and its block for function 4F01h, and returns their offset. The ROM's
    /// code fills in whether the mode is supported, and its pages.
    pub(super) fn vbe_mode(&mut self, number: u16, mode: &Mode) -> u16 {
        /// The block has the optional fields. The mode is in colour, and the BIOS can print in it.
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
        const WORDS: usize = 12;
        let words: [u16; WORDS] = [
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
        // The cell's width and height, the planes, the bits of a pixel, one scan line bank, the
        // model, that bank's size, the pages, and a reserved byte that must be 1.
        let rest: [u8; size_of::<u16>() + VBE_MODE_LEN as usize - 2 * WORDS] =
            [8, mode.font.height(), planes, bits, 1, model, 0, 0, 1];
        self.image.add(&[&word_bytes(&words)[..], &rest].concat())
    }
}
