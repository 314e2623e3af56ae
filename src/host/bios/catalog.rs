//! Gives the library's modes their BIOS numbers. Those beyond IBM's are Chips & Technologies'.

use super::BiosMode;
use crate::{
    Chip,
    board::Board,
    mode::{self, Mode, ega, extended, ibm, ttl},
};
use alloc::vec::Vec;

/// A BIOS mode number, its VBE number or 0, and the modes that can serve it, best first.
type Entry = (u8, u16, &'static [Mode]);

/// Modes 0, 2 and 5 are the same as 1, 3 and 4. Mode 3 is first, since the ROM searches in order.
const VGA: &[Entry] = &[
    (0x03, 0, &[mode::TEXT_80X25]),
    (0x03, 0, &[ibm::TEXT_80X25_350]),
    (0x03, 0, &[ibm::TEXT_80X25_200]),
    (0x07, 0, &[mode::TEXT_80X25_MONO]),
    (0x07, 0, &[ibm::TEXT_80X25_MONO_350]),
    (0x01, 0, &[mode::TEXT_40X25]),
    (0x01, 0, &[ibm::TEXT_40X25_350]),
    (0x01, 0, &[ibm::TEXT_40X25_200]),
    (0x04, 0, &[mode::G320X200X4]),
    (0x06, 0, &[mode::G640X200X2]),
    (0x0D, 0, &[mode::G320X200X16]),
    (0x0E, 0, &[mode::G640X200X16]),
    (0x0F, 0, &[ibm::mode_0f(mode::G640X350X2)]),
    (0x10, 0, &[mode::G640X350X16]),
    (0x11, 0, &[ibm::G640X480X2]),
    (0x12, 0, &[mode::G640X480X16]),
    (0x13, 0, &[mode::G320X200X256]),
];

const G800X600X16: &[Mode] = &[extended::G800X600X16, extended::G800X600X16_56];
const G800X600X256: &[Mode] = &[extended::G800X600X256, extended::G800X600X256_56];

const EXTENDED: &[Entry] = &[
    (0x60, 0x109, &[extended::TEXT_132X25]),
    (0x61, 0x10B, &[extended::TEXT_132X50]),
    (0x6A, 0x102, G800X600X16),
    (0x70, 0x102, G800X600X16),
    (0x72, 0x104, &[extended::G1024X768X16, extended::G1024X768X16_INTERLACED]),
    (0x78, 0x100, &[extended::G640X400X256]),
    (0x79, 0x101, &[extended::G640X480X256]),
    (0x7B, 0x103, G800X600X256),
    (0x7C, 0x103, G800X600X256),
    (0x7E, 0x105, &[extended::G1024X768X256, extended::G1024X768X256_INTERLACED]),
];

const TTL: &[Entry] = &[
    (0x03, 0, &[ttl::TEXT_80X25]),
    (0x03, 0, &[ttl::TEXT_80X25_200]),
    (0x07, 0, &[ttl::TEXT_80X25_MONO]),
    (0x01, 0, &[ttl::TEXT_40X25]),
    (0x01, 0, &[ttl::TEXT_40X25_200]),
    (0x04, 0, &[ttl::G320X200X4]),
    (0x06, 0, &[ttl::G640X200X2]),
    (0x0D, 0, &[ttl::G320X200X16]),
    (0x0E, 0, &[ttl::G640X200X16]),
    (0x0F, 0, &[ibm::mode_0f(ttl::G640X350X2)]),
    (0x10, 0, &[ttl::G640X350X16]),
    (0x60, 0x109, &[ttl::TEXT_132X25]),
    (0x62, 0x10A, &[ttl::TEXT_132X43]),
];

const EGA: &[Entry] = &[
    (0x03, 0, &[ega::TEXT_80X25]),
    (0x03, 0, &[ega::TEXT_80X25_200]),
    (0x07, 0, &[ega::TEXT_80X25_MONO]),
    (0x01, 0, &[ega::TEXT_40X25]),
    (0x01, 0, &[ega::TEXT_40X25_200]),
    (0x04, 0, &[ega::G320X200X4]),
    (0x06, 0, &[ega::G640X200X2]),
    (0x0D, 0, &[ega::G320X200X16]),
    (0x0E, 0, &[ega::G640X200X16]),
    (0x0F, 0, &[ega::G640X350X2]),
    (0x10, 0, &[ega::G640X350X16]),
];

/// For an EGA with 64 KB. The ROM takes the first mode that fits in memory, so these come later.
const SMALL_EGA: &[Entry] = &[(0x0F, 0, &[ega::G640X350X2_64K]), (0x10, 0, &[ega::G640X350X4])];

/// No source gives the 82C435's numbers. These are the VGA chips' for the same sizes, and the one
/// that AT&T's cards made usual for 640x400.
const C435: &[Entry] = &[
    (0x12, 0, &[ega::G640X480X16]),
    (0x42, 0, &[ega::G640X400X16]),
    (0x6A, 0x102, &[ega::G800X600X16]),
    (0x70, 0x102, &[ega::G800X600X16]),
];

/// For each mode that the chip could have with this kind of monitor, the candidates, best first.
pub fn candidates(chip: Chip, board: &Board) -> Vec<Vec<BiosMode>> {
    let chip_has_mode = |entry: &&Entry| mode::all(chip).any(|mode| entry.2.contains(mode));
    let entries: Vec<&Entry> = if chip.is_ega() {
        let small = SMALL_EGA.iter().filter(|_| chip.chains_planes());
        EGA.iter().chain(small).chain(C435.iter().filter(chip_has_mode)).collect()
    } else if board.is_ttl() {
        TTL.iter().collect()
    } else {
        VGA.iter().chain(EXTENDED.iter().filter(chip_has_mode)).collect()
    };
    let numbered = |&(number, vbe, modes): &Entry| {
        let vbe = (vbe != 0).then_some(vbe);
        modes.iter().map(|&mode| BiosMode { number, vbe, mode }).collect()
    };
    entries.into_iter().map(numbered).collect()
}
