//! The EGA, CGA, MDA and Hercules emulations of the 82C451, 82C453 and 82C457. Unlike the 82C435's,
//! they run in hardware alone once set up.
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
    text.registers.misc = 0xA6; // mono ports, 28 MHz, sync polarities for 350 lines
    text.registers.sequencer = mode::TEXT_80X25_MONO.registers.sequencer;
    text.registers.attribute = mode::TEXT_80X25_MONO.registers.attribute;
    text.registers.crtc[0x14] = 0x0D; // underline on the last of 14 lines
    text
};

/// Combines the timing and colours of a graphics mode with the addressing of a text mode.
const fn text_in(mut timing: Mode, text: Mode) -> Mode {
    let (to, from) = (&mut timing.registers, &text.registers);
    to.sequencer = from.sequencer;
    to.sequencer[1] = 0x01; // 8-dot characters
    to.graphics = from.graphics;
    to.attribute[0x10] = 0x08; // text, with blinking
    to.crtc[0x14] = from.crtc[0x14];
    to.crtc[0x17] = from.crtc[0x17];
    timing.layout = text.layout;
    timing
}

/// XR18 to XR1E for 40 columns and 320 dots.
const CGA_ALTERNATE: [u8; 7] = [0x27, 0x2B, 0xA0, 0x2D, 0x28, 0x10, 0x14];
/// XR18 to XR1E for 720 dots of graphics. The BIOS's line is three characters longer, which gives
/// 30.8 kHz: below the stated range of a VGA monitor.
const HERCULES_ALTERNATE: [u8; 7] = [0x59, 0x5E, 0x8A, 0x6B, 0x5A, 0x8E, 0x16];

/// The emulation features that differ between the three chips.
pub(in crate::driver::card::chips) struct Features {
    /// Makes the chip report the DIP switches of an EGA with an enhanced monitor, if it can.
    pub show_ega_switches: fn(&mut Driver<'_>),
    /// The chip has XR1D bit 7, which the datasheets say to set for Hercules graphics.
    pub has_hercules_bit: bool,
}

impl Features {
    pub const NONE: Self = Self { show_ega_switches: |_| {}, has_hercules_bit: false };
}

pub(in crate::driver::card::chips) fn enter(
    driver: &mut Driver<'_>,
    emulation: Emulation,
    features: Features,
) -> Result<(), Error> {
    if emulation == Emulation::Ega {
        check_any_clocking(driver)?;
    }
    driver.set_mode(base_mode(emulation))?;
    // For Hercules, the sync rates are wrong between the write to SR01 and the write to XR14.
    driver.without_interrupts(|driver| set_up(driver, emulation, features));
    Ok(())
}

/// The text mode that is set before the chip starts to emulate this card.
pub(in crate::driver::card) fn base_mode(emulation: Emulation) -> &'static Mode {
    match emulation {
        Emulation::Ega => &EGA_TEXT,
        Emulation::Cga => &CGA_TEXT,
        Emulation::Mda | Emulation::Hercules => &MDA_TEXT,
    }
}

/// An EGA program must be able to write SR02, and the chips can protect SR01 only together with
/// SR02. The monitor must therefore accept every setting of SR01. The worst is half the clock with
/// 9-dot characters.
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

fn set_up(driver: &mut Driver<'_>, emulation: Emulation, features: Features) {
    // Protect the horizontal timing (group 0) even though CR11 bit 7 covers the same registers. A
    // program may be able to clear that bit: "Write Protect Register (XR15)" of the 82C451 and
    // 82C453 does not list it with the vertical timing (group 4).
    let protect_timing = xr::WriteProtect::default()
        .with_horizontal_timing(true)
        .with_vertical_timing(true)
        .with_outputs(true);
    let mut xr14 = xr::EmulationMode::default();
    match emulation {
        Emulation::Ega => {
            enter_ega(driver);
            (features.show_ega_switches)(driver);
            driver.write(xr14.with_drive_interrupt(driver.state.board.slot == Slot::Isa));
            return driver.write(protect_timing);
        }
        Emulation::Cga => {
            write_alternate_timing(driver, CGA_ALTERNATE);
            driver.update(|r: cr::ModeControl| r.with_keep_bit13(false));
            driver.update(|r: gr::Miscellaneous| r.with_graphics(true));
            driver.write(cga::ModeControl::from_bits(TEXT_MODE_CONTROL));
            driver.write(COLOR_SELECT);
            xr14 = xr14.with_emulation(xr::Emulation::Cga);
        }
        Emulation::Mda | Emulation::Hercules => {
            driver.write(xr::CgaColorSelect::default().with_color(Bits::MAX));
            driver.write(hercules::ModeControl::from_bits(TEXT_MODE_CONTROL));
            xr14 = xr14
                .with_status_hsync(true)
                .with_status_vsync(true)
                .with_emulation(xr::Emulation::Mda);
            if emulation == Emulation::Hercules {
                enter_hercules(driver, features.has_hercules_bit);
                xr14 = xr14.with_emulation(xr::Emulation::Hercules);
            }
        }
    }
    driver.write(xr14);
    driver.write(protect_timing.with_controllers(true).with_addressing(true));
    // The 6845 responds at all eight of its ports, as on the older cards, only while the extension
    // registers are locked.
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
        timing[5] &= !0x80; // XR1D bit 7
    } else {
        // XR1D bit 7 requires line compare on the last of the 348 lines, which is line 15Bh.
        driver.update(|r: cr::MaximumScanLine| r.with_line_compare_bit9(false));
        driver.write(cr::LineCompare::from_bits(0x5B));
    }
    write_alternate_timing(driver, timing);
    driver.write(xr::AuxiliaryOffset::default().with_alternate_half_step(true));
    super::set_eight_dots(driver, true);
    driver.update(|r: cr::ModeControl| r.with_keep_bit13(false).with_keep_bit14(false));
    driver.update(|r: gr::Miscellaneous| r.with_graphics(true));
    driver.write(
        hercules::Configuration::default().with_allow_graphics(true).with_allow_second_page(true),
    );
}

/// Writes XR18 to XR1E. With a flat panel, XR18 to XR1D hold the panel's timing and are skipped.
fn write_alternate_timing(driver: &mut Driver<'_>, values: [u8; 7]) {
    let first = if driver.state.board.panel.is_some() { 0x1E } else { 0x18 };
    for (index, value) in (0x18..=0x1E).zip(values).filter(|(index, _)| *index >= first) {
        driver.write_at(Location::Extension(index), value);
    }
}
