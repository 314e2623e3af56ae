//! Questions on how the attribute controller turns pixel values into colours.

use super::{
    Answer, Outcome,
    picture::{WINDOW, blank_text, stays},
    probe::{FRAME, Probe, WHITE},
};
use crate::disk::rig::DISPLAY_ON;
use chips_vga::{
    mode,
    regs::{Bits, Location, Register, ar, dac},
    units::Micros,
};

/// Longer than the 16 frames of one phase of the blink, at 50 Hz.
const BLINK_PHASE: Micros = Micros(400_000);
/// A palette entry of which nothing is left in a pixel of 256 colours, which takes its low nibble.
const HIGH_BITS_ONLY: u8 = 0x30;
/// The value of AR12's multiplexer that shows those two bits in Input Status 1.
const SHOW_HIGH_BITS: u8 = 1;

/// A screen of colour 0 shows palette entry 0 at times only if it blinks. Otherwise it shows entry 8.
pub fn blink_inverts(probe: &mut Probe<'_, '_>) -> Outcome {
    let lit = stays(probe, BLINK_PHASE, true, |probe, blink| {
        probe.black_and_white(probe.planar);
        probe.fill(0, WINDOW, 0x00);
        probe.rig.write(Location::Attribute(0), WHITE);
        probe.rig.write(Location::Attribute(8), 0);
        probe.rig.write_register(ar::ModeControl::default().with_graphics(true).with_blink(blink));
        probe.rig.select_attribute(DISPLAY_ON);
        Ok(())
    });
    lit.map(Answer::yes_if)
}

/// Makes colour 0 white as a pixel of 16 colours, and black as each half of a pixel of 256.
fn light_16_colors_only(probe: &mut Probe<'_, '_>, control: ar::ModeControl) {
    probe.rig.write(dac::WriteIndex::LOCATION, HIGH_BITS_ONLY);
    (0..3).for_each(|_| probe.rig.write(dac::Data::LOCATION, WHITE));
    probe.rig.write(Location::Attribute(0), HIGH_BITS_ONLY);
    let planes = ar::ColorPlaneEnable::from_bits(0x0F).with_status_mux(Bits::low(SHOW_HIGH_BITS));
    probe.rig.write_register(planes);
    probe.rig.write_register(control);
    probe.rig.select_attribute(DISPLAY_ON);
}

pub fn text_keeps_16_colors(probe: &mut Probe<'_, '_>) -> Outcome {
    let lit = stays(probe, FRAME, true, |probe, eight_bit_pixels| {
        let mode = probe.rig.card.text_mode();
        blank_text(probe, mode, None)?;
        light_16_colors_only(
            probe,
            ar::ModeControl::default().with_eight_bit_pixels(eight_bit_pixels),
        );
        Ok(())
    });
    lit.map(Answer::yes_if)
}

pub fn nibbles_stay_apart(probe: &mut Probe<'_, '_>) -> Outcome {
    let dark = stays(probe, FRAME, false, |probe, on_trial| {
        probe.set_mode(&mode::G320X200X256)?;
        probe.fill(0, WINDOW, 0x00);
        let control = ar::ModeControl::default().with_graphics(true);
        light_16_colors_only(probe, control.with_eight_bit_pixels(!on_trial));
        Ok(())
    });
    dark.map(|dark| Answer::yes_if(!dark))
}
