//! The emulations of the 82C451, 82C453 and 82C457, which need no help once they are set up.
//!
//! The settings are those of the 82C451's BIOS.

use crate::{
    board::Slot,
    card::{
        Driver, Emulation, Error,
        emulation::{COLOR_SELECT, TEXT_MODE_CONTROL},
    },
    font::{CP437_8X8, CP437_8X14},
    mode::{self, Mode},
    regs::{
        Bits, Location, cga, cr, gr, hercules,
        xr::{self, AttributeMapping, shared},
    },
};

/// Text of 8x8 cells in the timings and colours of mode 0Eh: 200 lines, each scanned twice.
const CGA_TEXT: Mode = text_in(mode::G640X200X16, mode::TEXT_80X25).with_font(&CP437_8X8);
/// Text of 8x14 cells in the timings of mode 10h.
const EGA_TEXT: Mode = text_in(mode::G640X350X16, mode::TEXT_80X25).with_font(&CP437_8X14);
/// Mode 7 on 350 lines.
const MDA_TEXT: Mode = {
    let mut text = text_in(mode::G640X350X2, mode::TEXT_80X25_MONO).with_font(&CP437_8X14);
    let (registers, mono) = (&mut text.registers, mode::TEXT_80X25_MONO.registers);
    (registers.misc, registers.sequencer, registers.attribute) =
        (0xA6, mono.sequencer, mono.attribute);
    registers.crtc[0x14] = 0x0D;
    text
};

/// The addressing of a text mode with the timings and colours of a graphics mode.
const fn text_in(mut timing: Mode, text: Mode) -> Mode {
    let (to, from) = (&mut timing.registers, &text.registers);
    (to.sequencer, to.graphics) = (from.sequencer, from.graphics);
    (to.sequencer[1], to.attribute[0x10]) = (0x01, 0x08);
    (to.crtc[0x14], to.crtc[0x17]) = (from.crtc[0x14], from.crtc[0x17]);
    timing.layout = text.layout;
    timing
}

/// XR18 to XR1E for 40 columns and 320 dots.
const CGA_ALTERNATE: [u8; 7] = [0x27, 0x2B, 0xA0, 0x2D, 0x28, 0x10, 0x14];
/// XR18 to XR1E for 720 dots of graphics. The BIOS's line is three characters longer, which gives
/// 30.8 kHz: below the stated range of a VGA monitor.
const HERCULES_ALTERNATE: [u8; 7] = [0x59, 0x5E, 0x8A, 0x6B, 0x5A, 0x8E, 0x16];

/// What the chips do in their own ways.
pub(in crate::driver::card::chips) struct Ways {
    /// Shows a program the switches of an EGA with an enhanced monitor, if the chip can.
    pub show_ega_switches: fn(&mut Driver<'_>),
    /// XR1D bit 7 can be used for Hercules graphics.
    pub has_hercules_bit: bool,
}

pub(in crate::driver::card::chips) fn enter(
    driver: &mut Driver<'_>,
    emulation: Emulation,
    ways: Ways,
) -> Result<(), Error> {
    if emulation == Emulation::Ega {
        check_any_clocking(driver)?;
    }
    driver.set_mode(match emulation {
        Emulation::Ega => &EGA_TEXT,
        Emulation::Cga => &CGA_TEXT,
        Emulation::Mda | Emulation::Hercules => &MDA_TEXT,
    })?;
    // The rates are off between the change of SR01 for Hercules and the write to XR14.
    driver.without_interrupts(|driver| set_up(driver, emulation, ways));
    Ok(())
}

/// An EGA's program has to write SR02, and the chips protect SR01 only together with it. So the
/// monitor must take whatever SR01 can do: the worst is half the clock with characters of 9 dots.
fn check_any_clocking(driver: &Driver<'_>) -> Result<(), Error> {
    if driver.has_panel() {
        return Ok(());
    }
    for (half_dot_clock, eight_dots) in [(true, false), (true, true), (false, false)] {
        let mut mode = EGA_TEXT;
        let clocking = mode.registers.clocking_mode().with_half_dot_clock(half_dot_clock);
        mode.registers.set_clocking_mode(clocking.with_eight_dots(eight_dots));
        driver.state.check(&mode)?;
    }
    Ok(())
}

fn set_up(driver: &mut Driver<'_>, emulation: Emulation, ways: Ways) {
    // Group 0 repeats what CR11 bit 7 does. That bit may be writable: the 82C451's and 82C453's
    // "Write Protect Register (XR15)" leave it out of group 4.
    let timing = xr::WriteProtect::default()
        .with_horizontal_timing(true)
        .with_vertical_timing(true)
        .with_outputs(true);
    let mut kind = xr::EmulationMode::default();
    match emulation {
        Emulation::Ega => {
            enter_ega(driver);
            (ways.show_ega_switches)(driver);
            driver.write(kind.with_drive_interrupt(driver.state.board.slot == Slot::Isa));
            return driver.write(timing);
        }
        Emulation::Cga => {
            alternate(driver, CGA_ALTERNATE);
            driver.update(|r: cr::ModeControl| r.with_keep_bit13(false));
            driver.update(|r: gr::Miscellaneous| r.with_graphics(true));
            driver.write(cga::ModeControl::from_bits(TEXT_MODE_CONTROL));
            driver.write(COLOR_SELECT);
            kind = kind.with_emulation(xr::Emulation::Cga);
        }
        Emulation::Mda | Emulation::Hercules => {
            driver.write(xr::CgaColorSelect::default().with_color(Bits::MAX));
            driver.write(hercules::ModeControl::from_bits(TEXT_MODE_CONTROL));
            kind = kind
                .with_status_hsync(true)
                .with_status_vsync(true)
                .with_emulation(xr::Emulation::Mda);
            if emulation == Emulation::Hercules {
                enter_hercules(driver, ways.has_hercules_bit);
                kind = kind.with_emulation(xr::Emulation::Hercules);
            }
        }
    }
    driver.write(kind);
    driver.write(timing.with_controllers(true).with_addressing(true));
    // Only then does the 6845 answer at all eight of its ports, as on the older cards.
    super::lock(driver);
}

fn enter_ega(driver: &mut Driver<'_>) {
    // An EGA program knows nothing of the tenth bit of line compare.
    driver.update(|r: cr::MaximumScanLine| r.with_line_compare_bit9(false));
    driver.update(|r: shared::CpuInterface| r.with_attribute_mapping(AttributeMapping::Ega));
}

fn enter_hercules(driver: &mut Driver<'_>, has_hercules_bit: bool) {
    let mut timing = HERCULES_ALTERNATE;
    if !has_hercules_bit {
        timing[5] &= !0x80;
    } else {
        // XR1D bit 7 wants line compare on the last of the 348 lines.
        driver.update(|r: cr::MaximumScanLine| r.with_line_compare_bit9(false));
        driver.write(cr::LineCompare::from_bits(0x5B));
    }
    alternate(driver, timing);
    driver.write(xr::AuxiliaryOffset::default().with_alternate_half_step(true));
    super::set_eight_dots(driver, true);
    driver.update(|r: cr::ModeControl| r.with_keep_bit13(false).with_keep_bit14(false));
    driver.update(|r: gr::Miscellaneous| r.with_graphics(true));
    driver.write(
        hercules::Configuration::default().with_allow_graphics(true).with_allow_second_page(true),
    );
}

/// Writes XR18 to XR1E. On a flat panel all but the last are the panel's timing, and stay.
fn alternate(driver: &mut Driver<'_>, values: [u8; 7]) {
    let first = if driver.state.board.panel.is_some() { 0x1E } else { 0x18 };
    for (index, value) in (0x18..=0x1E).zip(values).filter(|(index, _)| *index >= first) {
        driver.write_at(Location::Extension(index), value);
    }
}
