//! A screen that shows no picture.

use super::color::shown;
use crate::{emu::circuit::Circuit, frame::Pixel};

/// Why the screen shows no picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Blank {
    /// SR00 holds the sequencer in reset.
    SequencerReset,
    /// CR17 bit 7 is clear, so there is no sync.
    SyncOff,
    /// SR01 bit 5 turns the screen off.
    ScreenOff,
    /// Bit 5 of the attribute index is clear, so the border colour fills the screen.
    PaletteAccess,
    /// In an emulation, bit 3 of mode control is clear.
    ModeControl,
    /// Pins are turned off: by XR7F, by an EGA's Miscellaneous Output bit 4, or by the 82C435's
    /// AR12 bit 4.
    OutputsOff,
    /// The 82C457's PWRDN pin is high.
    PowerDown,
}

pub fn cause(circuit: &Circuit) -> Option<Blank> {
    let regs = &circuit.regs;
    let blanking = circuit.logic().blanking(regs);
    let floating = regs.extensions.video_floats() || regs.extensions.memory_floats();
    let by_mode_control = blanking.by_mode_control && circuit.emulation().is_some();
    let causes = [
        (regs.setup.powered_down, Blank::PowerDown),
        (blanking.outputs_off || floating || regs.misc.internal_video_off(), Blank::OutputsOff),
        (!regs.sequencer.is_running(), Blank::SequencerReset),
        (!regs.crtc.sync_enable(), Blank::SyncOff),
        (regs.sequencer.screen_off(), Blank::ScreenOff),
        (by_mode_control && !regs.legacy.mode.video_enable(), Blank::ModeControl),
        (!regs.attributes.index.video_enable(), Blank::PaletteAccess),
    ];
    causes.into_iter().find_map(|(holds, cause)| holds.then_some(cause))
}

/// The one colour of a monitor that shows no picture.
pub fn flat_color(circuit: &Circuit) -> Option<Pixel> {
    let cause = cause(circuit)?;
    let blanking = circuit.logic().blanking(&circuit.regs);
    // BLANK/ silences a DAC, but not a TTL monitor.
    let silenced = blanking.asserts_blank && !circuit.is_ttl();
    Some(match cause {
        Blank::ScreenOff if blanking.sends_default_video && !silenced => {
            shown(circuit, blanking.default_video)
        }
        Blank::PaletteAccess => shown(circuit, circuit.regs.attributes.overscan()),
        _ => Pixel::BLACK,
    })
}
