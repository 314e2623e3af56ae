//! Questions on what the screen shows. Each comes with a control, which is the same on any card.

use super::{
    Answer, Outcome, Untested,
    probe::{FRAME, Probe, Sensor},
};
use crate::disk::rig::DISPLAY_ON;
use chips_vga::{
    bus::Bus,
    mode::{self, Mode},
    regs::{
        Bits, Register, ar, cr,
        xr::{self, SignalLevel, c451, c457},
    },
    units::Micros,
};

/// Longer than the 8 frames for which a cursor stays dark.
const BLINK: Micros = Micros(200_000);
pub const WINDOW: u32 = 0x1_0000;

/// Looks at a picture twice. It is `lit` without the setting on trial, on any card. Gives whether
/// the setting leaves it so.
pub fn stays(
    probe: &mut Probe<'_, '_>,
    time: Micros,
    lit: bool,
    draw: impl Fn(&mut Probe<'_, '_>, bool) -> Result<(), Untested>,
) -> Result<bool, Untested> {
    if probe.is_lit(time, |probe| draw(probe, false))? != lit {
        return Err(Untested::NO_CONTROL);
    }
    Ok(probe.is_lit(time, |probe| draw(probe, true))? == lit)
}

/// A text screen of spaces, white on black but for one row that is white throughout.
pub fn blank_text(
    probe: &mut Probe<'_, '_>,
    mode: &Mode,
    lit_row: Option<u32>,
) -> Result<(), Untested> {
    // An empty font, in case the mode set loads none.
    probe.fill(0, WINDOW, 0);
    probe.set_mode(mode)?;
    probe.black_and_white(mode);
    let columns = u32::from(mode.size().width);
    for cell in 0..columns * u32::from(mode.size().height) {
        let attribute = if Some(cell / columns) == lit_row { 0x77 } else { 0x07 };
        probe
            .rig
            .bus()
            .write16(mode.base().offset(2 * cell), u16::from_le_bytes([b' ', attribute]));
    }
    probe.rig.write_register(cr::CursorStart::default().with_hidden(true));
    Ok(())
}

/// A cursor from line 1 to line 0 has a line only if it ends one later.
pub fn cursor_ends_later(probe: &mut Probe<'_, '_>) -> Outcome {
    let shows = stays(probe, BLINK, true, |probe, on_trial| {
        let mode = probe.rig.card.text_mode();
        blank_text(probe, mode, None)?;
        // Rows of two lines, all at one address, have a cursor each.
        let cell = probe.read::<cr::MaximumScanLine>().with_last_line(Bits::low(1));
        probe.rig.write_register(cell);
        probe.rig.write_register(cr::Offset::default());
        probe.rig.write_register(cr::CursorLocationHigh::default());
        probe.rig.write_register(cr::CursorLocationLow::from_bits(mode.size().width as u8 / 2));
        probe.rig.write_register(cr::CursorStart::from_bits(1));
        probe.rig.write_register(cr::CursorEnd::from_bits((!on_trial).into()));
        Ok(())
    });
    shows.map(Answer::yes_if)
}

/// With an offset of 0, only the half step takes later lines to the memory that is lit.
pub fn half_step_not_in_byte_mode(probe: &mut Probe<'_, '_>) -> Outcome {
    let dark = stays(probe, FRAME, false, |probe, half_step| {
        probe.black_and_white(probe.planar);
        probe.fill(0, 128, 0x00);
        probe.fill(128, 1024, 0xFF);
        probe.rig.write_register(cr::Offset::default());
        probe.change(|r: xr::AuxiliaryOffset| r.with_half_step(half_step));
        Ok(())
    });
    dark.map(Answer::yes_if)
}

/// Mode 13h with no line scanned twice runs on into the second page.
pub fn quad_mode_wraps(probe: &mut Probe<'_, '_>) -> Outcome {
    let dark = stays(probe, FRAME, false, |probe, lit| {
        probe.set_mode(&mode::G320X200X256)?;
        probe.rig.write_register(cr::MaximumScanLine::default().with_line_compare_bit9(true));
        // The 82C457 has the bit in the same place.
        probe.change(|r: c451::MemoryMode| r.with_quad_mode(true));
        for (page, value) in [(0, 0x00), (1, if lit { 0x0F } else { 0x00 })] {
            probe.change(|r: xr::CpuPaging| r.with_page(Bits::low(page)));
            probe.fill(0, WINDOW, value);
        }
        Ok(())
    });
    dark.map(Answer::yes_if)
}

/// At half the rate, a line holds neither the right half of the bytes nor the odd ones.
pub fn eight_bit_path_halved(probe: &mut Probe<'_, '_>) -> Outcome {
    let lit = stays(probe, FRAME, true, |probe, eight_bit_pixels| {
        let mode = &mode::extended::G640X400X256;
        probe.set_mode(mode)?;
        probe.fill(0, 1024, 0x00);
        (329..640).step_by(2).for_each(|x| probe.fill(x, 1, 0x0F));
        probe.rig.write_register(cr::Offset::default());
        let control = probe.read::<ar::ModeControl>().with_eight_bit_pixels(eight_bit_pixels);
        probe.rig.write_register(control);
        probe.rig.select_attribute(DISPLAY_ON);
        Ok(())
    });
    lit.map(|lit| Answer::yes_if(!lit))
}

/// The split is moved up from the bottom, until the first row below it shows, and then the second.
pub fn split_starts_at_once(probe: &mut Probe<'_, '_>) -> Outcome {
    if probe.sensor() != Sensor::Feedback {
        return Err(Untested("the picture does not show in Input Status 1"));
    }
    let mode = probe.planar;
    let (height, row_bytes) = (mode.size().height, u32::from(mode.size().width) / 8);
    let mut lines_needed = |row: u32| {
        for lines in 0..10 {
            let [high, low] = (height + 2 - lines).to_be_bytes();
            let lit = probe.is_lit(FRAME, |probe| {
                probe.black_and_white(mode);
                probe.fill(0, WINDOW, 0x00);
                // Where planes are chained, the odd bytes belong to rows further down.
                (0..row_bytes).step_by(2).for_each(|x| probe.fill(row * row_bytes + x, 1, 0xFF));
                probe.rig.write(cr::StartAddressHigh::LOCATION, 0x01);
                let overflow: cr::Overflow = mode.registers.get().unwrap_or_default();
                probe.rig.write_register(overflow.with_line_compare_bit8(high != 0));
                probe.rig.write(cr::LineCompare::LOCATION, low);
                Ok(())
            });
            if lit? {
                return if lines == 0 { Err(Untested::NO_CONTROL) } else { Ok(lines) };
            }
        }
        Err(Untested::NO_CONTROL)
    };
    let (first, second) = (lines_needed(0)?, lines_needed(1)?);
    Ok(Answer::of(second.wrapping_sub(first), 2, 1))
}

fn needs_eye(probe: &mut Probe<'_, '_>) -> Result<(), Untested> {
    (probe.sensor() == Sensor::Eye).then_some(()).ok_or(Untested::NEEDS_EYE)
}

/// Display enable that is active low blanks the DAC just where the picture is.
pub fn blank_pin_swapped(probe: &mut Probe<'_, '_>) -> Outcome {
    let board = probe.rig.card.board();
    if board.panel.is_some() || probe.planar.size().height < 480 {
        return Err(Untested("it needs an analogue monitor"));
    }
    needs_eye(probe)?;
    let mut is_lit = |bit| {
        probe.is_lit(FRAME, |probe| {
            probe.black_and_white(probe.planar);
            probe.fill(0, WINDOW, 0xFF);
            probe.change(|r: c457::VideoInterface| {
                r.with_blank_level(SignalLevel::Low).with_blank_on_pin(bit)
            });
            Ok(())
        })
    };
    Ok(Answer::of(u8::from(is_lit(false)?) << 4 | u8::from(is_lit(true)?), 0x01, 0x10))
}

/// Whether the eighth row of a stretched text screen starts within 165 lines. Each caller's
/// stretch puts it at line 168 as the emulator reads the datasheet, and at most at 161 otherwise.
fn eighth_row_comes_early(probe: &mut Probe<'_, '_>, stretch: fn(&mut Probe<'_, '_>)) -> Outcome {
    if probe.rig.card.board().panel.is_none() {
        return Err(Untested("it needs a flat panel"));
    }
    probe.rig.card.check_mode(&mode::TEXT_80X25).map_err(|_| Untested::NO_MODE)?;
    needs_eye(probe)?;
    let lit = stays(probe, FRAME, true, |probe, on_trial| {
        blank_text(probe, &mode::TEXT_80X25, Some(7))?;
        probe.change(|r: c457::DisplayType| r.with_compensate(true));
        probe.change(|_| c457::DisplayOverflow::default());
        probe.change(|_| c457::DisplayStart400::default());
        probe.change(|_| c457::DisplayEnd400::from_bits(if on_trial { 165 } else { 190 }));
        probe.change(|_| c457::GraphicsCompensation400::default());
        stretch(probe);
        Ok(())
    });
    lit.map(Answer::yes_if)
}

pub fn blank_lines_as_written(probe: &mut Probe<'_, '_>) -> Outcome {
    eighth_row_comes_early(probe, |probe| {
        probe.change(|_| c457::TextCompensation400::default().with_blank_lines(Bits::low(7)));
    })
}

pub fn period_plus_one(probe: &mut Probe<'_, '_>) -> Outcome {
    eighth_row_comes_early(probe, |probe| {
        probe.change(|_| c457::TextCompensation400::default().with_no_blank_lines(true));
        probe.change(|r: c457::GraphicsCompensation400| {
            r.with_stretch(true).with_period(Bits::low(2))
        });
    })
}
