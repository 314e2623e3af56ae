//! The EGA's modes, with IBM's timings, and those that the 82C435 adds.
//!
//! The monitor decides which modes can be shown. 200-line modes need a colour or an enhanced
//! monitor, 350-line colour modes an enhanced monitor, and monochrome modes a monochrome monitor. A
//! multisync monitor shows them all, and the 82C435's own modes require one.

use super::{
    Family, Layout, Mode, Modeline, Palette,
    vga::{self, BLACK_WHITE, CGA_2, CGA_4, CGA_16, ENHANCED, MONO_GRAPHICS, MONO_TEXT, Row},
};
use crate::{
    board::Clocks,
    font::{CP437_8X8, CP437_8X14, CP437_8X16},
    regs::{
        cr,
        general::Polarity::{Negative, Positive},
    },
    units::Hertz,
};

const DOTS_320: [u8; 6] = [0x37, 0x27, 0x2D, 0x37, 0x30, 0x14];
const LINES_200: [u8; 7] = [0x04, 0x11, 0xE1, 0x24, 0xC7, 0xE0, 0xF0];
const LINES_MONO: [u8; 7] = [0x70, 0x1F, 0x5E, 0x2E, 0x5D, 0x5E, 0x6E];

const TEXT: Row = Row {
    bios: 0x03,
    layout: Layout::Text,
    misc: 0xA7,
    sequencer: [0x01, 0x03, 0x03],
    horizontal: [0x5B, 0x4F, 0x53, 0x37, 0x51, 0x5B],
    vertical: [0x6C, 0x1F, 0x5E, 0x2B, 0x5D, 0x5E, 0x0A],
    addressing: [0x0D, 0x28, 0x0F, 0xA3],
    graphics: [0x10, 0x0E],
    attribute: [0x08, 0x0F, 0x00],
    colors: ENHANCED,
};

const TEXT_200: Row = Row {
    misc: 0x23,
    horizontal: [0x70, 0x4F, 0x5C, 0x2F, 0x5F, 0x07],
    vertical: LINES_200,
    addressing: [0x07, 0x28, 0x08, 0xA3],
    colors: CGA_16,
    ..TEXT
};

const PLANAR: Row = Row {
    bios: 0x10,
    layout: Layout::Planar,
    sequencer: [0x01, 0x0F, 0x06],
    horizontal: [0x5B, 0x4F, 0x53, 0x37, 0x52, 0x00],
    vertical: [0x6C, 0x1F, 0x5E, 0x2B, 0x5D, 0x5F, 0x0A],
    addressing: [0x00, 0x28, 0x0F, 0xE3],
    graphics: [0x00, 0x05],
    attribute: [0x01, 0x0F, 0x00],
    ..TEXT
};

const PLANAR_200: Row = Row {
    bios: 0x0E,
    misc: 0x23,
    horizontal: [0x70, 0x4F, 0x59, 0x2D, 0x5E, 0x06],
    vertical: [0x04, 0x11, 0xE0, 0x23, 0xC7, 0xDF, 0xEF],
    addressing: [0x00, 0x28, 0x00, 0xE3],
    colors: CGA_16,
    ..PLANAR
};

const PLANAR_320: Row = Row {
    bios: 0x0D,
    sequencer: [0x0B, 0x0F, 0x06],
    horizontal: DOTS_320,
    vertical: LINES_200,
    addressing: [0x00, 0x14, 0x00, 0xE3],
    ..PLANAR_200
};

const fn ega(row: Row) -> Mode {
    row.mode(Family::Ega)
}

/// Mode 3 on 350 lines.
pub const TEXT_80X25: Mode = ega(TEXT).with_font(&CP437_8X14);
/// Mode 2 on 350 lines: the same as mode 3.
pub const TEXT_80X25_GRAY: Mode = TEXT_80X25.named(Some(0x02), "-gray");
/// Mode 3 on 200 lines.
pub const TEXT_80X25_200: Mode = ega(TEXT_200).with_font(&CP437_8X8).named(Some(0x03), "-200");
/// Mode 2 on 200 lines: the same as mode 3.
pub const TEXT_80X25_200_GRAY: Mode = TEXT_80X25_200.named(Some(0x02), "-200-gray");

/// Mode 7: monochrome text at B0000h in 720x350 dots, with underlining.
pub const TEXT_80X25_MONO: Mode = ega(Row {
    misc: 0xA6,
    sequencer: [0x00, 0x03, 0x03],
    horizontal: [0x60, 0x4F, 0x56, 0x3A, 0x51, 0x60],
    vertical: LINES_MONO,
    addressing: [0x0D, 0x28, 0x0D, 0xA3],
    graphics: [0x10, 0x0A],
    attribute: [0x0E, 0x0F, 0x08],
    colors: MONO_TEXT,
    ..TEXT
})
.with_font(&CP437_8X14)
.named(Some(0x07), "-mono");

/// Mode 1 on 350 lines.
pub const TEXT_40X25: Mode = ega(Row {
    bios: 0x01,
    sequencer: [0x0B, 0x03, 0x03],
    horizontal: [0x2D, 0x27, 0x2B, 0x2D, 0x28, 0x6D],
    addressing: [0x0D, 0x14, 0x0F, 0xA3],
    ..TEXT
})
.with_font(&CP437_8X14);
/// Mode 0 on 350 lines: the same as mode 1.
pub const TEXT_40X25_GRAY: Mode = TEXT_40X25.named(Some(0x00), "-gray");

/// Mode 1 on 200 lines.
pub const TEXT_40X25_200: Mode = ega(Row {
    sequencer: [0x0B, 0x03, 0x03],
    horizontal: [0x37, 0x27, 0x2D, 0x37, 0x31, 0x15],
    addressing: [0x07, 0x14, 0x08, 0xA3],
    ..TEXT_200
})
.with_font(&CP437_8X8)
.named(Some(0x01), "-200");
/// Mode 0 on 200 lines: the same as mode 1.
pub const TEXT_40X25_200_GRAY: Mode = TEXT_40X25_200.named(Some(0x00), "-200-gray");

/// The 8x8 font on the timings of 350 lines, of which 344 are shown.
pub const TEXT_80X43: Mode = rows_43(TEXT_80X25).named(None, "");
/// As [`TEXT_80X43`], for a monochrome monitor.
pub const TEXT_80X43_MONO: Mode = {
    let mut mode = rows_43(TEXT_80X25_MONO).named(None, "-mono");
    mode.registers.set_underline(7);
    mode
};

const fn rows_43(mut mode: Mode) -> Mode {
    mode.registers
        .set_vertical_display_end(cr::VerticalDisplayEnd::from_bits((43 * 8_u16 - 1) as u8));
    mode.with_font(&CP437_8X8)
}

/// Mode 4: the CGA's four colours.
pub const G320X200X4: Mode = ega(Row {
    bios: 0x04,
    layout: Layout::Cga4,
    sequencer: [0x0B, 0x03, 0x02],
    addressing: [0x01, 0x14, 0x00, 0xA2],
    graphics: [0x30, 0x0F],
    attribute: [0x01, 0x03, 0x00],
    colors: CGA_4,
    ..PLANAR_320
});
/// Mode 5: the same as mode 4.
pub const G320X200X4_GRAY: Mode = G320X200X4.named(Some(0x05), "-gray");

/// Mode 6: the CGA's black and white.
pub const G640X200X2: Mode = ega(Row {
    bios: 0x06,
    layout: Layout::Cga2,
    sequencer: [0x01, 0x01, 0x06],
    addressing: [0x01, 0x28, 0x00, 0xC2],
    graphics: [0x00, 0x0D],
    attribute: [0x01, 0x01, 0x00],
    colors: CGA_2,
    ..PLANAR_200
});

/// Mode 0Dh.
pub const G320X200X16: Mode = ega(PLANAR_320);
/// Mode 0Eh.
pub const G640X200X16: Mode = ega(PLANAR_200);

/// Mode 0Fh, for a monochrome monitor and 128 KB.
pub const G640X350X2: Mode = ega(Row {
    bios: 0x0F,
    layout: Layout::Mono,
    misc: 0xA2,
    horizontal: [0x60, 0x4F, 0x56, 0x3A, 0x50, 0x60],
    vertical: LINES_MONO,
    addressing: [0x00, 0x28, 0x0D, 0xE3],
    attribute: [0x0B, 0x05, 0x00],
    colors: MONO_GRAPHICS,
    ..PLANAR
})
.with_font(&CP437_8X14);

/// The builder's template for black and white on an EGA.
pub(super) const G640X350X2_COLOR: Mode =
    ega(Row { layout: Layout::Mono, colors: BLACK_WHITE, ..PLANAR }).with_font(&CP437_8X14);

/// Mode 10h, for 128 KB.
pub const G640X350X16: Mode = ega(PLANAR).with_font(&CP437_8X14);

/// For 64 KB cards: each pair of planes is chained into one plane of twice the size.
const CHAINED: Row = Row {
    layout: Layout::Chained,
    sequencer: [0x05, 0x0F, 0x00],
    horizontal: [0x5B, 0x4F, 0x53, 0x17, 0x50, 0xBA],
    addressing: [0x00, 0x14, 0x0F, 0x8B],
    graphics: [0x10, 0x07],
    attribute: [0x01, 0x05, 0x00],
    colors: ([0, 1, 0, 0, 4, 7, 0, 0, 0, 1, 0, 0, 4, 7, 0, 0], Palette::Enhanced),
    ..PLANAR
};

/// Mode 10h with 64 KB: black, blue, red and white.
pub const G640X350X4: Mode = ega(CHAINED).with_font(&CP437_8X14);

/// Mode 0Fh with 64 KB.
pub const G640X350X2_64K: Mode = ega(Row {
    misc: 0xA2,
    horizontal: [0x60, 0x4F, 0x56, 0x1A, 0x50, 0xE0],
    vertical: LINES_MONO,
    addressing: [0x00, 0x14, 0x0D, 0x8B],
    attribute: [0x0B, 0x05, 0x00],
    colors: MONO_GRAPHICS,
    ..CHAINED
})
.with_font(&CP437_8X14)
.named(Some(0x0F), "-64k");

/// The picture and memory layout of a Hercules card, for a monochrome monitor and 128 KB.
pub const G720X348X2: Mode =
    ega(vga::hercules(Row { misc: 0x22, ..PLANAR })).with_font(&CP437_8X14).timed(
        Modeline::new(Clocks::EGA_16_MHZ, [720, 728, 840, 880], [348, 350, 365, 370])
            .with_sync(Positive, Negative),
        "",
    );

// The 82C435's modes. Vertical sync is negative, so that a TTL monitor shows 64 colours.
const MHZ_25: Hertz = Hertz(25_000_000);
const LINES_400: Modeline = Modeline::new(MHZ_25, [640, 688, 784, 848], [400, 406, 414, 440]);

/// The 8x16 font on 400 lines, for the 82C435.
pub const TEXT_80X25_400: Mode = {
    let mut mode = TEXT_80X25.with_font(&CP437_8X16).timed(LINES_400, "-400");
    mode.registers.set_underline(31);
    mode
};

/// Mode 0Dh with each line scanned twice, for the 82C435.
pub const G320X200X16_400: Mode = {
    let timing = Modeline::new(Hertz(MHZ_25.0 / 2), [320, 344, 392, 424], [400, 406, 414, 440]);
    let row = Row { sequencer: [0x09, 0x0F, 0x06], colors: ENHANCED, ..PLANAR_320 };
    double_scanned(ega(row).timed(timing, "-400"))
};
/// Mode 0Eh with each line scanned twice, for the 82C435.
pub const G640X200X16_400: Mode = double_scanned(ega(PLANAR).timed(LINES_400, "-400"));

/// Requests double scan with the VGA's bit in CR09. The 82C435's driver translates it to CRF9.
const fn double_scanned(mut mode: Mode) -> Mode {
    let cr09 = mode.registers.maximum_scan_line();
    mode.registers.set_maximum_scan_line(cr09.with_double_scan(true));
    mode
}

/// 67 Hz at 25 MHz, for the 82C435.
pub const G640X400X16: Mode = ega(PLANAR).with_font(&CP437_8X16).timed(LINES_400, "");
/// 60 Hz at 25 MHz, for the 82C435.
pub const G640X480X16: Mode =
    G640X400X16.timed(Modeline::new(MHZ_25, [640, 672, 768, 832], [480, 483, 495, 501]), "");
/// 58 Hz at 38 MHz, for the 82C435 of the fast grade with 80 ns memory.
pub const G800X600X16: Mode = G640X400X16
    .timed(Modeline::new(Hertz(38_000_000), [800, 840, 952, 1040], [600, 602, 606, 628]), "");

pub(super) const ALL: &[Mode] = &[
    TEXT_80X25,
    TEXT_80X25_GRAY,
    TEXT_80X25_200,
    TEXT_80X25_200_GRAY,
    TEXT_80X25_MONO,
    TEXT_40X25,
    TEXT_40X25_GRAY,
    TEXT_40X25_200,
    TEXT_40X25_200_GRAY,
    TEXT_80X43,
    TEXT_80X43_MONO,
    G320X200X4,
    G320X200X4_GRAY,
    G640X200X2,
    G320X200X16,
    G640X200X16,
    G640X350X2,
    G640X350X16,
    G720X348X2,
];

pub(super) const SMALL_MEMORY: &[Mode] = &[G640X350X2_64K, G640X350X4];

/// For an EGA with double scan and faster clocks.
pub(super) const MULTISYNC: &[Mode] =
    &[TEXT_80X25_400, G320X200X16_400, G640X200X16_400, G640X400X16, G640X480X16, G800X600X16];
