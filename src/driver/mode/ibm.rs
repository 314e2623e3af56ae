//! The modes in which IBM's VGA BIOS differs from this library's own, for the video BIOS.

use super::{Mode, vga};
use crate::{
    font::{CP437_8X8, CP437_8X14, Font},
    regs::general::CrtcPorts,
};

/// A text mode with the vertical timing and sync polarities of a graphics mode.
const fn on_lines_of(text: Mode, graphics: Mode, font: &'static Font<'static>) -> Mode {
    let mut mode = text;
    let (to, from) = (&mut mode.registers, &graphics.registers);
    let polarities = from.misc_output();
    to.set_misc_output(
        to.misc_output().with_hsync(polarities.hsync()).with_vsync(polarities.vsync()),
    );
    to.set_maximum_scan_line(from.maximum_scan_line());
    to.set_vertical_sync_start(from.vertical_sync_start());
    to.set_vertical_display_end(from.vertical_display_end());
    to.set_vertical_blank_start(from.vertical_blank_start());
    // The ends of vertical sync and blanking.
    (to.crtc[0x11], to.crtc[0x16]) = (from.crtc[0x11], from.crtc[0x16]);
    mode.with_font(font)
}

/// As [`on_lines_of`], and also with the graphics mode's colours, and 8-dot characters at 25 MHz.
const fn color_text(text: Mode, graphics: Mode, font: &'static Font<'static>) -> Mode {
    let mut mode = on_lines_of(text, graphics, font).with_eight_dots();
    mode.registers.misc = graphics.registers.misc;
    mode.palette = graphics.palette;
    match graphics.registers.attribute.first_chunk() {
        Some(palette) => with_palette(mode, *palette),
        None => mode,
    }
}

const fn with_palette(mut mode: Mode, palette: [u8; 16]) -> Mode {
    if let Some(registers) = mode.registers.attribute.first_chunk_mut() {
        *registers = palette;
    }
    mode
}

pub(crate) const TEXT_80X25_350: Mode = color_text(vga::TEXT_80X25, vga::G640X350X16, &CP437_8X14);
pub(crate) const TEXT_40X25_350: Mode = color_text(vga::TEXT_40X25, vga::G640X350X16, &CP437_8X14);
pub(crate) const TEXT_80X25_200: Mode = color_text(vga::TEXT_80X25, vga::G640X200X16, &CP437_8X8);
pub(crate) const TEXT_40X25_200: Mode = color_text(vga::TEXT_40X25, vga::G640X200X16, &CP437_8X8);
pub(crate) const TEXT_80X25_MONO_350: Mode = {
    let mut mode = on_lines_of(vga::TEXT_80X25_MONO, vga::G640X350X16, &CP437_8X14);
    mode.registers.set_underline(13);
    mode
};

/// Mode 11h, in which every colour but 0 is white.
pub(crate) const G640X480X2: Mode = {
    let mut white = [0x3F; 16];
    white[0] = 0;
    with_palette(vga::G640X480X2, white)
};

/// Makes mode 0Fh as IBM has it: at the monochrome ports, with intensity and blinking in plane 2.
pub(crate) const fn mode_0f(mut mode: Mode) -> Mode {
    let (to, ega) = (&mut mode.registers, &super::ega::G640X350X2.registers);
    to.set_misc_output(to.misc_output().with_crtc_ports(CrtcPorts::Mono));
    to.attribute = ega.attribute;
    mode
}
