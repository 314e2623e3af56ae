//! Modes for a VGA chip that drives a TTL monitor: the EGA's modes, and 132-column text.
//!
//! They have the EGA's sync rates, and need a board with the EGA's
//! [clocks](crate::board::Clocks::TTL). A [`Card`](crate::card::Card) lists them only while its
//! board has a TTL monitor.

use super::{Mode, Modeline, vga};
use crate::{
    board::Clocks,
    font::{CP437_8X8, CP437_8X14},
    regs::general::Polarity::{Negative, Positive},
    units::Hertz,
};

/// Positive vertical sync switches an enhanced monitor to 200 lines.
const fn lines_200(clock: Hertz, horizontal: [u16; 4]) -> Modeline {
    Modeline::new(clock, horizontal, [200, 224, 227, 262]).with_sync(Positive, Positive)
}

const fn enhanced(clock: Hertz, horizontal: [u16; 4], lines: u16) -> Modeline {
    Modeline::new(clock, horizontal, [lines, 350, 363, 366]).with_sync(Positive, Negative)
}

const fn mono(clock: Hertz, horizontal: [u16; 4], lines: u16) -> Modeline {
    Modeline::new(clock, horizontal, [lines, 350, 365, 370]).with_sync(Positive, Negative)
}

const fn half(clock: Hertz) -> Hertz {
    Hertz(clock.0 / 2)
}

const COLOR_640: Modeline = lines_200(Clocks::EGA_14_MHZ, [640, 752, 816, 912]);
const COLOR_320: Modeline = lines_200(half(Clocks::EGA_14_MHZ), [320, 376, 408, 456]);
const DOTS_640: [u16; 4] = [640, 656, 736, 744];
const DOTS_720: [u16; 4] = [720, 738, 873, 882];
/// The horizontal timing that the 82C451's BIOS uses for 132 columns.
const DOTS_1056: [u16; 4] = [1056, 1096, 1272, 1296];

const COLUMNS_80: Mode = vga::TEXT_80X25.with_eight_dots();
const COLUMNS_40: Mode = vga::TEXT_40X25.with_eight_dots();

/// Mode 3 on 350 lines, for an enhanced monitor.
pub const TEXT_80X25: Mode = Mode::retimed(
    COLUMNS_80.with_font(&CP437_8X14),
    enhanced(Clocks::EGA_16_MHZ, DOTS_640, 350),
    "-ttl",
);
/// Mode 3 on 200 lines, for a colour or an enhanced monitor.
pub const TEXT_80X25_200: Mode =
    Mode::retimed(COLUMNS_80.with_font(&CP437_8X8), COLOR_640, "-ttl-200");
/// Mode 7, for a monochrome monitor.
pub const TEXT_80X25_MONO: Mode = {
    let mut mode = vga::TEXT_80X25_MONO.with_font(&CP437_8X14);
    mode.registers.set_underline(13);
    Mode::retimed(mode, mono(Clocks::EGA_16_MHZ, DOTS_720, 350), "-ttl-mono")
};
/// Mode 1 on 350 lines.
pub const TEXT_40X25: Mode = Mode::retimed(
    COLUMNS_40.with_font(&CP437_8X14),
    enhanced(half(Clocks::EGA_16_MHZ), [320, 328, 368, 376], 350),
    "-ttl",
);
/// Mode 1 on 200 lines.
pub const TEXT_40X25_200: Mode =
    Mode::retimed(COLUMNS_40.with_font(&CP437_8X8), COLOR_320, "-ttl-200");
/// The 8x8 font on the timings of 350 lines, of which 344 are shown.
pub const TEXT_80X43: Mode =
    COLUMNS_80.with_font(&CP437_8X8).timed(enhanced(Clocks::EGA_16_MHZ, DOTS_640, 344), "-ttl");
/// As [`TEXT_80X43`], for a monochrome monitor.
pub const TEXT_80X43_MONO: Mode = {
    let mut mode = vga::TEXT_80X25_MONO.with_font(&CP437_8X8);
    mode.registers.set_underline(7);
    mode.timed(mono(Clocks::EGA_16_MHZ, DOTS_720, 344), "-ttl-mono")
};
/// Wide text at 28.322 MHz, for an enhanced monitor.
pub const TEXT_132X25: Mode =
    COLUMNS_80.with_font(&CP437_8X14).timed(enhanced(Clocks::VGA_28_MHZ, DOTS_1056, 350), "-ttl");
/// As [`TEXT_132X25`], in the 8x8 font.
pub const TEXT_132X43: Mode =
    COLUMNS_80.with_font(&CP437_8X8).timed(enhanced(Clocks::VGA_28_MHZ, DOTS_1056, 344), "-ttl");

/// Mode 4: the CGA's four colours.
pub const G320X200X4: Mode = Mode::retimed(vga::G320X200X4, COLOR_320, "-ttl");
/// Mode 6: the CGA's black and white.
pub const G640X200X2: Mode = Mode::retimed(vga::G640X200X2, COLOR_640, "-ttl");
/// Mode 0Dh.
pub const G320X200X16: Mode = Mode::retimed(vga::G320X200X16, COLOR_320, "-ttl");
/// Mode 0Eh.
pub const G640X200X16: Mode = Mode::retimed(vga::G640X200X16, COLOR_640, "-ttl");
/// Mode 0Fh, for a monochrome monitor.
pub const G640X350X2: Mode =
    Mode::retimed(vga::G640X350X2, mono(Clocks::EGA_14_MHZ, [640, 656, 776, 784], 350), "-ttl");
/// Mode 10h, for an enhanced monitor.
pub const G640X350X16: Mode =
    Mode::retimed(vga::G640X350X16, enhanced(Clocks::EGA_16_MHZ, DOTS_640, 350), "-ttl");
/// The picture and memory layout of a Hercules card, for a monochrome monitor.
pub const G720X348X2: Mode =
    vga::G720X348X2.timed(mono(Clocks::EGA_16_MHZ, [720, 728, 840, 880], 348), "-ttl");

pub(super) const ALL: &[Mode] = &[
    TEXT_80X25,
    TEXT_80X25_200,
    TEXT_80X25_MONO,
    TEXT_40X25,
    TEXT_40X25_200,
    TEXT_80X43,
    TEXT_80X43_MONO,
    TEXT_132X25,
    TEXT_132X43,
    G320X200X4,
    G640X200X2,
    G320X200X16,
    G640X200X16,
    G640X350X2,
    G640X350X16,
    G720X348X2,
];
