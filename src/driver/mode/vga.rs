//! The table of VGA modes. Modes with a BIOS number have the register values that a BIOS sets.

use super::{Family, Layout, Mode, Modeline, Palette, Registers};
use crate::{
    board::Clocks,
    font::{CP437_8X8, CP437_8X14, CP437_8X16},
    units::Hertz,
};

/// The values of AR00 to AR0F, and the palette that they index.
pub(super) type Colors = ([u8; 16], Palette);

pub(super) const ENHANCED: Colors = (
    [0, 1, 2, 3, 4, 5, 0x14, 7, 0x38, 0x39, 0x3A, 0x3B, 0x3C, 0x3D, 0x3E, 0x3F],
    Palette::Enhanced,
);
pub(super) const CGA_16: Colors =
    ([0, 1, 2, 3, 4, 5, 6, 7, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17], Palette::Cga);
pub(super) const CGA_4: Colors = (
    [0, 0x13, 0x15, 0x17, 2, 4, 6, 7, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17],
    Palette::Cga,
);
pub(super) const CGA_2: Colors = {
    let mut white = [0x17; 16];
    white[0] = 0;
    (white, Palette::Cga)
};
pub(super) const MONO_TEXT: Colors =
    ([0, 8, 8, 8, 8, 8, 8, 8, 0x10, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18, 0x18], Palette::Mono);
pub(super) const MONO_GRAPHICS: Colors =
    ([0, 8, 0, 0, 0x18, 0x18, 0, 0, 0, 8, 0, 0, 0, 0x18, 0, 0], Palette::Mono);
pub(super) const BLACK_WHITE: Colors =
    ([0, 63, 0, 63, 0, 63, 0, 63, 0, 63, 0, 63, 0, 63, 0, 63], Palette::Enhanced);
const IDENTITY: Colors = ([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], Palette::Vga);

/// A compact mode definition, like a row of a BIOS's mode table. It holds only the registers that
/// differ between modes.
pub(super) struct Row {
    pub bios: u8,
    pub layout: Layout,
    pub misc: u8,
    /// SR01, SR02 and SR04.
    pub sequencer: [u8; 3],
    /// CR00 to CR05.
    pub horizontal: [u8; 6],
    /// CR06, CR07, CR10, CR11, CR12, CR15 and CR16.
    pub vertical: [u8; 7],
    /// CR09, CR13, CR14 and CR17.
    pub addressing: [u8; 4],
    /// GR05 and GR06.
    pub graphics: [u8; 2],
    /// AR10, AR12 and AR13.
    pub attribute: [u8; 3],
    pub colors: Colors,
}

impl Row {
    pub(super) const fn mode(self, family: Family) -> Mode {
        let [sr01, sr02, sr04] = self.sequencer;
        let [cr00, cr01, cr02, cr03, cr04, cr05] = self.horizontal;
        let [cr06, cr07, cr10, cr11, cr12, cr15, cr16] = self.vertical;
        let [cr09, cr13, cr14, cr17] = self.addressing;
        let [gr05, gr06] = self.graphics;
        let mut attribute = [0; 21];
        if let Some(palette) = attribute.first_chunk_mut() {
            *palette = self.colors.0;
        }
        [attribute[0x10], attribute[0x12], attribute[0x13]] = self.attribute;
        let registers = Registers {
            misc: self.misc,
            sequencer: [0x03, sr01, sr02, 0, sr04],
            crtc: [
                cr00, cr01, cr02, cr03, cr04, cr05, cr06, cr07, 0, cr09, 0, 0, 0, 0, 0, 0, cr10,
                cr11, cr12, cr13, cr14, cr15, cr16, cr17, 0xFF,
            ],
            graphics: [0, 0, 0, 0, 0, gr05, gr06, 0x0F, 0xFF],
            attribute,
        };
        Mode {
            family,
            layout: self.layout,
            registers,
            special_clock: Hertz(0),
            font: &CP437_8X8,
            palette: self.colors.1,
            eight_bit_path: false,
            interlaced: false,
            bios: Some(self.bios),
            variant: "",
        }
    }
}

const DOTS_320: [u8; 6] = [0x2D, 0x27, 0x28, 0x90, 0x2B, 0x80];
const DOTS_640: [u8; 6] = [0x5F, 0x4F, 0x50, 0x82, 0x54, 0x80];
const DOTS_720: [u8; 6] = [0x6B, 0x59, 0x5A, 0x8E, 0x5E, 0x8A];
const LINES_350: [u8; 7] = [0xBF, 0x1F, 0x83, 0x85, 0x5D, 0x63, 0xBA];
const LINES_400: [u8; 7] = [0xBF, 0x1F, 0x9C, 0x8E, 0x8F, 0x96, 0xB9];
const LINES_480: [u8; 7] = [0x0B, 0x3E, 0xEA, 0x8C, 0xDF, 0xE7, 0x04];

const TEXT: Row = Row {
    bios: 0x03,
    layout: Layout::Text,
    misc: 0x67,
    sequencer: [0x00, 0x03, 0x03],
    horizontal: [0x5F, 0x4F, 0x50, 0x82, 0x55, 0x81],
    vertical: LINES_400,
    addressing: [0x4F, 0x28, 0x1F, 0xA3],
    graphics: [0x10, 0x0E],
    attribute: [0x0C, 0x0F, 0x08],
    colors: ENHANCED,
};

const PLANAR: Row = Row {
    bios: 0x12,
    layout: Layout::Planar,
    misc: 0xE3,
    sequencer: [0x01, 0x0F, 0x06],
    horizontal: DOTS_640,
    vertical: LINES_480,
    addressing: [0x40, 0x28, 0x00, 0xE3],
    graphics: [0x00, 0x05],
    attribute: [0x01, 0x0F, 0x00],
    colors: ENHANCED,
};

const PLANAR_200: Row = Row {
    bios: 0x0E,
    misc: 0x63,
    vertical: LINES_400,
    addressing: [0xC0, 0x28, 0x00, 0xE3],
    colors: CGA_16,
    ..PLANAR
};

const PLANAR_350: Row = Row {
    bios: 0x10,
    misc: 0xA3,
    vertical: LINES_350,
    addressing: [0x40, 0x28, 0x0F, 0xE3],
    ..PLANAR
};

const PACKED: Row = Row {
    bios: 0x13,
    layout: Layout::Packed,
    sequencer: [0x01, 0x0F, 0x0E],
    addressing: [0x41, 0x28, 0x40, 0xA3],
    graphics: [0x40, 0x05],
    attribute: [0x41, 0x0F, 0x00],
    colors: IDENTITY,
    ..PLANAR_200
};

const UNCHAINED: Row = Row {
    layout: Layout::Unchained,
    sequencer: [0x01, 0x0F, 0x06],
    addressing: [0x41, 0x28, 0x00, 0xE3],
    ..PACKED
};

const fn vga(row: Row) -> Mode {
    row.mode(Family::Vga)
}

/// Mode 3: colour text in 720x400 dots.
pub const TEXT_80X25: Mode = vga(TEXT).with_font(&CP437_8X16);

/// Mode 2: the same as mode 3 on a VGA. A CGA showed it without colour on a television.
pub const TEXT_80X25_GRAY: Mode = TEXT_80X25.named(Some(0x02), "-gray");

/// Mode 7: monochrome text at B0000h, with underlining.
pub const TEXT_80X25_MONO: Mode = vga(Row {
    misc: 0x66,
    addressing: [0x4F, 0x28, 0x0F, 0xA3],
    graphics: [0x10, 0x0A],
    attribute: [0x0E, 0x0F, 0x08],
    colors: MONO_TEXT,
    ..TEXT
})
.with_font(&CP437_8X16)
.named(Some(0x07), "-mono");

/// Mode 1: colour text with wide cells.
pub const TEXT_40X25: Mode = vga(Row {
    bios: 0x01,
    sequencer: [0x08, 0x03, 0x03],
    horizontal: [0x2D, 0x27, 0x28, 0x90, 0x2B, 0xA0],
    addressing: [0x4F, 0x14, 0x1F, 0xA3],
    ..TEXT
})
.with_font(&CP437_8X16);

/// Mode 0: the same as mode 1 on a VGA.
pub const TEXT_40X25_GRAY: Mode = TEXT_40X25.named(Some(0x00), "-gray");

/// The 8x8 font on the timings of 350 lines, of which 344 are shown.
pub const TEXT_80X43: Mode =
    vga(Row { misc: 0xA7, vertical: [0xBF, 0x1F, 0x83, 0x85, 0x57, 0x63, 0xBA], ..TEXT })
        .with_font(&CP437_8X8)
        .named(None, "");

/// The 8x8 font on 400 lines.
pub const TEXT_80X50: Mode = TEXT_80X25.with_font(&CP437_8X8).named(None, "");

/// The 8x16 font on 480 lines.
pub const TEXT_80X30: Mode =
    vga(Row { misc: 0xE7, vertical: LINES_480, ..TEXT }).with_font(&CP437_8X16).named(None, "");

/// The 8x8 font on 480 lines.
pub const TEXT_80X60: Mode = TEXT_80X30.with_font(&CP437_8X8);

/// The 8x8 font in 8-dot cells on 720x480 dots.
pub const TEXT_90X60: Mode = vga(Row {
    misc: 0xE7,
    sequencer: [0x01, 0x03, 0x03],
    horizontal: DOTS_720,
    vertical: LINES_480,
    addressing: [0x47, 0x2D, 0x1F, 0xA3],
    attribute: [0x08, 0x0F, 0x00],
    ..TEXT
})
.with_font(&CP437_8X8)
.named(None, "");

/// Mode 4: the CGA's four colours.
pub const G320X200X4: Mode = vga(Row {
    bios: 0x04,
    layout: Layout::Cga4,
    sequencer: [0x09, 0x03, 0x02],
    horizontal: DOTS_320,
    addressing: [0xC1, 0x14, 0x00, 0xA2],
    graphics: [0x30, 0x0F],
    attribute: [0x01, 0x03, 0x00],
    colors: CGA_4,
    ..PLANAR_200
});

/// Mode 5: the same as mode 4 on a VGA.
pub const G320X200X4_GRAY: Mode = G320X200X4.named(Some(0x05), "-gray");

/// Mode 6: the CGA's black and white.
pub const G640X200X2: Mode = vga(Row {
    bios: 0x06,
    layout: Layout::Cga2,
    sequencer: [0x01, 0x01, 0x06],
    addressing: [0xC1, 0x28, 0x00, 0xC2],
    graphics: [0x00, 0x0D],
    attribute: [0x01, 0x01, 0x00],
    colors: CGA_2,
    ..PLANAR_200
});

/// Mode 0Dh.
pub const G320X200X16: Mode = vga(Row {
    bios: 0x0D,
    sequencer: [0x09, 0x0F, 0x06],
    horizontal: DOTS_320,
    addressing: [0xC0, 0x14, 0x00, 0xE3],
    ..PLANAR_200
});

/// Mode 0Eh.
pub const G640X200X16: Mode = vga(PLANAR_200);

/// Mode 0Fh.
pub const G640X350X2: Mode = vga(Row {
    bios: 0x0F,
    layout: Layout::Mono,
    attribute: [0x01, 0x01, 0x00],
    colors: MONO_GRAPHICS,
    ..PLANAR_350
})
.with_font(&CP437_8X14);

/// Mode 10h.
pub const G640X350X16: Mode = vga(PLANAR_350).with_font(&CP437_8X14);

/// Mode 11h.
pub const G640X480X2: Mode =
    vga(Row { bios: 0x11, layout: Layout::Mono, colors: BLACK_WHITE, ..PLANAR })
        .with_font(&CP437_8X16);

/// Mode 12h.
pub const G640X480X16: Mode = vga(PLANAR).with_font(&CP437_8X16);

/// Mode 13h.
pub const G320X200X256: Mode = vga(PACKED);

/// Mode Y: the picture of mode 13h, unchained, which gives four pages.
pub const G320X200X256_Y: Mode = vga(UNCHAINED).named(None, "-y");

/// Mode X: square pixels and three pages.
pub const G320X240X256: Mode =
    vga(Row { misc: 0xE3, vertical: LINES_480, ..UNCHAINED }).named(None, "");

/// The most pixels in 256 colours that a plain VGA monitor shows.
pub const G360X480X256: Mode = vga(Row {
    misc: 0xE7,
    horizontal: DOTS_720,
    vertical: LINES_480,
    addressing: [0x40, 0x2D, 0x00, 0xE3],
    ..UNCHAINED
})
.with_font(&CP437_8X16)
.named(None, "");

/// The picture and memory layout of a Hercules card, at B0000h. Any real VGA can show it, but
/// QEMU cannot, so [`all`](super::all) lists it only for the Chips & Technologies chips.
pub const G720X348X2: Mode = {
    use crate::regs::general::Polarity::{Negative, Positive};
    let timing = Modeline::new(Clocks::VGA_28_MHZ, [720, 752, 848, 896], [348, 386, 388, 449]);
    vga(hercules(Row { misc: 0x22, ..PLANAR }))
        .with_font(&CP437_8X14)
        .timed(timing.with_sync(Positive, Negative), "")
};

/// Changes a mode definition to a Hercules card's memory layout: four banks in one plane.
pub(super) const fn hercules(row: Row) -> Row {
    let mut colors = [0x18; 16];
    colors[0] = 0;
    Row {
        layout: Layout::Hercules,
        sequencer: [0x01, 0x01, 0x06],
        addressing: [0x03, 0x2D, 0x00, 0xE0],
        graphics: [0x00, 0x09],
        attribute: [0x01, 0x01, 0x00],
        colors: (colors, Palette::Mono),
        ..row
    }
}

pub(super) const ALL: &[Mode] = &[
    TEXT_80X25,
    TEXT_80X25_GRAY,
    TEXT_80X25_MONO,
    TEXT_40X25,
    TEXT_40X25_GRAY,
    TEXT_80X30,
    TEXT_80X43,
    TEXT_80X50,
    TEXT_80X60,
    TEXT_90X60,
    G320X200X4,
    G320X200X4_GRAY,
    G640X200X2,
    G320X200X16,
    G640X200X16,
    G640X350X2,
    G640X350X16,
    G640X480X2,
    G640X480X16,
    G320X200X256,
    G320X200X256_Y,
    G320X240X256,
    G360X480X256,
];
