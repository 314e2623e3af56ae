//! The tables that IBM's BIOS shows to programs: mode parameters, save pointers, display
//! combinations and static functionality.

use super::{Emulation, Family, Record, Signal, Tables, directory, far, register_bytes};
use crate::mode::{Layout, Palette};
use alloc::vec::Vec;

const ENTRY_LEN: usize = 64;
/// The mode and its lines for each entry of the parameter table. An EGA's ends after 23 entries.
#[rustfmt::skip]
const ENTRIES: [Option<(u8, u16)>; 29] = [
    Some((1, 200)), Some((1, 200)), Some((3, 200)), Some((3, 200)),
    Some((4, 200)), Some((4, 200)), Some((6, 200)), Some((7, 350)),
    None, None, None, None, None,
    Some((0x0D, 200)), Some((0x0E, 200)),
    Some((0x0F, 350)), Some((0x10, 350)), Some((0x0F, 350)), Some((0x10, 350)),
    Some((1, 350)), Some((1, 350)), Some((3, 350)), Some((3, 350)),
    Some((1, 400)), Some((3, 400)), Some((7, 400)),
    Some((0x11, 480)), Some((0x12, 480)), Some((0x13, 200)),
];
const EGA_ENTRIES: usize = 23;
/// The entries for modes 0Fh and 10h with 64 KB, which only IBM's EGA uses.
const SMALL_MEMORY: core::ops::Range<usize> = 15..17;

/// The pairs of displays that can be in one machine. 1 is an MDA, 2 a CGA, 4 and 5 an EGA in colour
/// and in monochrome, 6 a PGA, and 7 and 8 a VGA in monochrome and in colour.
#[rustfmt::skip]
const COMBINATIONS: [[u8; 2]; 16] = [
    [0, 0], [0, 1], [0, 2], [2, 1], [0, 4], [4, 1], [0, 5], [2, 5],
    [0, 6], [6, 1], [6, 5], [0, 8], [8, 1], [0, 7], [2, 7], [6, 7],
];

/// The grey level of a palette entry on a monochrome monitor.
///
/// The CGA's 16 colours each get their own one of mode 13h's 16
/// greys, so that no two look alike. Any other colour gets its brightness.
pub(super) fn gray(palette: Palette, entry: u8) -> u8 {
    const GRAY_OF_COLOR: [u8; 16] = [0, 1, 5, 8, 2, 3, 6, 11, 4, 7, 12, 13, 9, 10, 14, 15];
    const FIRST_GRAY: u8 = 16;
    let color = palette.color(entry);
    let mut grays = (0..).zip(GRAY_OF_COLOR).filter(|_| palette != Palette::Mono);
    if let Some((_, gray)) = grays.find(|(number, _)| Palette::Vga.color(*number) == color) {
        return Palette::Vga.color(FIRST_GRAY + gray).channels()[0];
    }
    let [red, green, blue] = color.channels().map(u16::from);
    ((30 * red + 59 * green + 11 * blue + 49) / 100) as u8
}

impl Tables<'_> {
    /// The records that apply when no older card is emulated.
    fn native_modes(&self) -> impl Iterator<Item = &Record> {
        self.recording.records.iter().filter(|it| it.emulations & Emulation::Off.bit() != 0)
    }

    pub(super) fn add_ibm_tables(&mut self) {
        let parameters = self.add_parameters();
        // A far pointer to the secondary save pointer table, which only a VGA has.
        let mut second = [0; 2];
        if self.family.is_vga() {
            // Its length, its version and the highest code.
            let header = [COMBINATIONS.len() as u8, 1, 8, 0];
            let combinations = self.image.add(&[&header[..], COMBINATIONS.as_flattened()].concat());
            self.image.set(directory::DISPLAY_CODES, combinations);
            self.image.set(directory::DISPLAY_CODE, self.display_code());
            const SECOND_LEN: u16 = 26;
            second = far(self
                .image
                .add_words(&[&[SECOND_LEN][..], &far(combinations), &[0; 10]].concat()));
            self.link(directory::FUNCTIONALITY, &self.functionality());
        }
        // The save pointers: the parameters, three overrides, the secondary table and two spares.
        let pointers =
            self.image.add_words(&[&far(parameters)[..], &[0; 6], &second, &[0; 4]].concat());
        self.image.set(directory::SAVE_POINTERS, pointers);
    }

    fn add_parameters(&mut self) -> u16 {
        let start = self.image.end();
        let count = if self.family.is_vga() { ENTRIES.len() } else { EGA_ENTRIES };
        for (index, entry) in ENTRIES.into_iter().enumerate().take(count) {
            let is_small = SMALL_MEMORY.contains(&index);
            let Some((number, lines)) = entry.filter(|_| !is_small || self.family == Family::Ega)
            else {
                self.image.append_gap(ENTRY_LEN);
                continue;
            };
            let is_wanted = |it: &&Record| {
                let mode = &it.mode.mode;
                (it.mode.number, self.geometry(mode).lines, mode.layout == Layout::Chained)
                    == (number, lines, is_small)
            };
            // A program may load an entry itself, so a missing mode's entry holds 80x25 text.
            let Some(record) = self.native_modes().find(is_wanted).or(self.native_modes().next())
            else {
                continue;
            };
            let geometry = self.geometry(&record.mode.mode);
            let [low, high] = geometry.page_size.to_le_bytes();
            let header = [geometry.columns, geometry.rows - 1, geometry.font.height(), low, high];
            self.image.append(&[&header[..], &register_bytes(&record.registers)].concat());
        }
        start
    }

    /// A VGA chip with a TTL monitor has an EGA's modes, and so reports an EGA.
    fn display_code(&self) -> u8 {
        let code = match self.builder.board.monitor.signal {
            _ if !self.builder.board.is_ttl() => 8,
            Signal::TtlMono => 5,
            _ => 4,
        };
        COMBINATIONS.iter().position(|pair| *pair == [0, code]).unwrap_or(0) as u8
    }

    /// The static functionality table, which function 1Bh points to.
    fn functionality(&self) -> Vec<u8> {
        /// Font blocks, and how many can be shown at once.
        const FONT_BLOCKS: [u8; 2] = [8, 2];
        /// All modes on all monitors, greys, fonts, palettes, the cursor's scaling and colour pages.
        /// Then save and restore, blinking and display combinations, but no light pen.
        const ABILITIES: [u8; 2] = [0xFF, 0x0E];
        /// 512 glyphs, the palette's copy, and the overrides of both fonts and the palette.
        const SAVE_POINTER_USES: u8 = 0x1F;
        let (mut modes, mut text_lines) = (0_u32, 0);
        for record in self.native_modes().filter(|it| it.mode.number <= 0x13) {
            // The records of modes 1, 3 and 4 also serve modes 0, 2 and 5.
            modes |= match record.mode.number {
                number @ (1 | 3) => 0b11 << (number - 1),
                4 => 0b11 << 4,
                number => 1 << number,
            };
            let lines = self.geometry(&record.mode.mode).lines;
            let bit =
                [200, 350, 400].iter().position(|it| *it == lines && record.mode.mode.is_text());
            text_lines |= bit.map_or(0, |bit| 1 << bit);
        }
        [
            &modes.to_le_bytes()[..],
            &[0, 0, 0, text_lines],
            &FONT_BLOCKS,
            &ABILITIES,
            &[0, 0, SAVE_POINTER_USES, 0],
        ]
        .concat()
    }
}
