//! Detects the register settings that blank the screen, and finds the colour that it then shows.

use super::color::monitor_color;
use crate::{emu::state::CardState, frame::Pixel};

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
    /// In CGA, MDA or Hercules emulation, bit 3 of port 3B8h or 3D8h is clear.
    ModeControl,
    /// Pins are turned off: by XR7F, by an EGA's Miscellaneous Output bit 4, or by the 82C435's
    /// AR12 bit 4.
    OutputsOff,
    /// The 82C457's PWRDN pin is high.
    PowerDown,
}

pub fn cause(state: &CardState) -> Option<Blank> {
    let regs = &state.regs;
    let blanking = state.logic().blanking(regs);
    let floating = regs.extensions.video_floats() || regs.extensions.memory_floats();
    let by_mode_control = blanking.by_mode_control && state.emulation().is_some();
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

/// The colour that fills a blanked screen, or `None` if the picture is visible.
pub fn blank_color(state: &CardState) -> Option<Pixel> {
    let cause = cause(state)?;
    let blanking = state.logic().blanking(&state.regs);
    // BLANK/ forces a DAC's output to black, but has no effect on a TTL monitor.
    let forced_black = blanking.asserts_blank && !state.is_ttl();
    Some(match cause {
        Blank::ScreenOff if blanking.sends_default_video && !forced_black => {
            monitor_color(state, blanking.default_video)
        }
        Blank::PaletteAccess => monitor_color(state, state.regs.attributes.overscan()),
        _ => Pixel::BLACK,
    })
}
