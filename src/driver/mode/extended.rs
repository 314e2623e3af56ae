//! Modes beyond the VGA's, for the 82C451, 82C453 and 82C457.
//!
//! Their BIOS numbers differ from board to board, so they have none here. Most need a faster
//! monitor than a plain VGA's, which you must name in the [`Board`](crate::board::Board).

use super::{Layout, Mode, Modeline, vga};
use crate::{
    board::Clocks,
    font::{CP437_8X8, CP437_8X14, CP437_8X16},
    regs::{
        Bits, cr,
        general::Polarity::{Negative, Positive},
    },
    units::Hertz,
};

const MHZ_40: Hertz = Hertz(40_000_000);

const LINES_400: Modeline =
    Modeline::new(Clocks::VGA_25_MHZ, [640, 672, 768, 800], [400, 412, 414, 449])
        .with_sync(Negative, Positive);
const LINES_480: Modeline =
    Modeline::new(Clocks::VGA_25_MHZ, [640, 656, 752, 800], [480, 490, 492, 525]);
const LINES_600_AT_56: Modeline =
    Modeline::new(Hertz(36_000_000), [800, 824, 896, 1024], [600, 601, 603, 625])
        .with_sync(Positive, Positive);
const LINES_600_AT_60: Modeline =
    Modeline::new(MHZ_40, [800, 840, 968, 1056], [600, 601, 605, 628])
        .with_sync(Positive, Positive);
// The 82C403 clock chip gives 50.35 MHz instead of VESA's 50, so the line is one character longer.
const LINES_600_AT_72: Modeline =
    Modeline::new(Hertz(50_350_000), [800, 864, 984, 1048], [600, 637, 643, 666])
        .with_sync(Positive, Positive);
const LINES_768_INTERLACED: Modeline =
    Modeline::new(Hertz(44_900_000), [1024, 1032, 1208, 1264], [768, 768, 776, 817])
        .with_sync(Positive, Positive)
        .with_interlace();
const LINES_768_AT_60: Modeline =
    Modeline::new(Hertz(65_000_000), [1024, 1048, 1184, 1344], [768, 771, 777, 806]);
const LINES_768_AT_70: Modeline =
    Modeline::new(Hertz(75_000_000), [1024, 1048, 1184, 1328], [768, 771, 777, 806]);

const PLANAR: Mode = vga::G640X480X16;

/// The template for the 82C453's 256-colour modes: one byte per pixel in address order, and one
/// pixel per dot clock.
///
/// AR10 and GR05 keep their 16-colour values, as XFree86 and svgalib set them on later chips of the
/// family. According to "Mode Control Register (AR10)", the VGA's 256-colour bit would halve the
/// pixel rate.
pub(super) const BANKED: Mode = {
    let mut mode = vga::G320X200X256.with_font(&CP437_8X16);
    mode.layout = Layout::Banked;
    mode.eight_bit_path = true;
    let registers = &mut mode.registers;
    registers.set_maximum_scan_line(registers.maximum_scan_line().with_last_line(Bits::low(0)));
    registers.set_underline_location(registers.underline_location().with_doubleword_mode(false));
    registers.set_attribute_mode(registers.attribute_mode().with_eight_bit_pixels(false));
    registers.set_graphics_mode(registers.graphics_mode().with_shift_256(false));
    registers.set_crtc_mode(registers.crtc_mode().with_byte_mode(true));
    mode
};

/// Wide text at 40 MHz, within the range of a plain VGA monitor.
pub const TEXT_132X25: Mode = vga::TEXT_90X60.with_font(&CP437_8X16).timed(
    Modeline::new(MHZ_40, [1056, 1088, 1240, 1272], [400, 412, 414, 449])
        .with_sync(Negative, Positive),
    "",
);
/// As [`TEXT_132X25`], in the 8x8 font.
pub const TEXT_132X50: Mode = TEXT_132X25.with_font(&CP437_8X8);

const COLUMNS_80: Mode = vga::TEXT_80X25.with_eight_dots();
const COLUMNS_40: Mode = vga::TEXT_40X25.with_eight_dots();

const fn lines_350(clock: Hertz, horizontal: [u16; 4]) -> Modeline {
    Modeline::new(clock, horizontal, [350, 387, 389, 449]).with_sync(Positive, Negative)
}

const fn lines_200(clock: Hertz, horizontal: [u16; 4]) -> Modeline {
    let line = Modeline::new(clock, horizontal, [200, 206, 207, 224]);
    line.with_sync(Negative, Positive).with_double_scan()
}

const DOTS_640: [u16; 4] = [640, 672, 768, 800];
const DOTS_320: [u16; 4] = [320, 336, 384, 400];
const HALF_25_MHZ: Hertz = Hertz(Clocks::VGA_25_MHZ.0 / 2);

/// Mode 3 in the 8x14 font, for a flat panel of 350 lines.
pub const TEXT_80X25_350: Mode = Mode::retimed(
    COLUMNS_80.with_font(&CP437_8X14),
    lines_350(Clocks::VGA_25_MHZ, DOTS_640),
    "-350",
);
/// Mode 1 in the 8x14 font, for a flat panel of 350 lines.
pub const TEXT_40X25_350: Mode =
    Mode::retimed(COLUMNS_40.with_font(&CP437_8X14), lines_350(HALF_25_MHZ, DOTS_320), "-350");
/// Mode 3 in the 8x8 font with each line scanned twice, for a flat panel of 200 lines.
pub const TEXT_80X25_200: Mode = Mode::retimed(
    COLUMNS_80.with_font(&CP437_8X8),
    lines_200(Clocks::VGA_25_MHZ, DOTS_640),
    "-200",
);
/// Mode 1 in the 8x8 font with each line scanned twice, for a flat panel of 200 lines.
pub const TEXT_40X25_200: Mode =
    Mode::retimed(COLUMNS_40.with_font(&CP437_8X8), lines_200(HALF_25_MHZ, DOTS_320), "-200");

/// 60 Hz, at 40 MHz.
pub const G800X600X16: Mode = PLANAR.timed(LINES_600_AT_60, "");
/// 56 Hz, at 36 MHz.
pub const G800X600X16_56: Mode = PLANAR.timed(LINES_600_AT_56, "-56");
/// 72 Hz, at 50.35 MHz, for the 82C453.
pub const G800X600X16_72: Mode = PLANAR.timed(LINES_600_AT_72, "-72");

/// The timings of [`G800X600X16`] in the quad mode of the 82C451 and 82C457, which pages memory.
pub const G400X300X256: Mode = {
    let mut mode = vga::G320X200X256;
    mode.layout = Layout::Banked;
    mode.registers.set_maximum_scan_line(cr::MaximumScanLine::from_bits(0));
    let timing = Modeline::new(Hertz(20_000_000), [400, 420, 484, 528], [300, 301, 303, 314]);
    mode.timed(timing.with_sync(Positive, Positive).with_double_scan(), "")
};

/// 70 Hz on a plain VGA monitor. Any VGA can show it.
pub const G640X400X16: Mode = PLANAR.timed(LINES_400, "");
/// 60 Hz, for the 82C453 with 512 KB.
pub const G1024X768X16: Mode = PLANAR.timed(LINES_768_AT_60, "");
/// 70 Hz, for the 82C453 with 512 KB. Its 75 MHz need [`Grade::Fast`](crate::board::Grade::Fast).
pub const G1024X768X16_70: Mode = PLANAR.timed(LINES_768_AT_70, "-70");
/// 87 fields a second, as on an IBM 8514, for the 82C453 with 512 KB.
pub const G1024X768X16_INTERLACED: Mode = PLANAR.timed(LINES_768_INTERLACED, "-i");

/// 70 Hz on a plain VGA monitor, for the 82C453.
pub const G640X400X256: Mode = BANKED.timed(LINES_400, "");
/// 60 Hz on a plain VGA monitor, for the 82C453 with 512 KB.
pub const G640X480X256: Mode = BANKED.timed(LINES_480, "");
/// 60 Hz, for the 82C453 with 512 KB.
pub const G800X600X256: Mode = BANKED.timed(LINES_600_AT_60, "");
/// 56 Hz, for the 82C453 with 512 KB.
pub const G800X600X256_56: Mode = BANKED.timed(LINES_600_AT_56, "-56");
/// 72 Hz, for the 82C453 with 512 KB.
pub const G800X600X256_72: Mode = BANKED.timed(LINES_600_AT_72, "-72");
/// 60 Hz, for the 82C453 with 1 MB.
pub const G1024X768X256: Mode = BANKED.timed(LINES_768_AT_60, "");
/// 70 Hz, for the 82C453 with 1 MB. Its 75 MHz need [`Grade::Fast`](crate::board::Grade::Fast).
pub const G1024X768X256_70: Mode = BANKED.timed(LINES_768_AT_70, "-70");
/// 87 fields a second, as on an IBM 8514, for the 82C453 with 1 MB.
pub const G1024X768X256_INTERLACED: Mode = BANKED.timed(LINES_768_INTERLACED, "-i");

pub(super) const COMMON: &[Mode] =
    &[TEXT_132X25, TEXT_132X50, vga::G720X348X2, G800X600X16, G800X600X16_56];

pub(super) const SHORT_PANELS: &[Mode] =
    &[TEXT_80X25_350, TEXT_40X25_350, TEXT_80X25_200, TEXT_40X25_200];

pub(super) const QUAD: &[Mode] = &[G400X300X256];

/// For a chip with a sliding window, the 8-bit path and interlace.
pub(super) const HIGH_RESOLUTION: &[Mode] = &[
    G640X400X16,
    G800X600X16_72,
    G1024X768X16,
    G1024X768X16_70,
    G1024X768X16_INTERLACED,
    G640X400X256,
    G640X480X256,
    G800X600X256,
    G800X600X256_56,
    G800X600X256_72,
    G1024X768X256,
    G1024X768X256_70,
    G1024X768X256_INTERLACED,
];
