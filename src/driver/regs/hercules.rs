//! The control registers of the MDA and the Hercules card, which the Chips & Technologies chips
//! have for emulation.
//!
//! The VGA chips expose them only in Hercules emulation or while the extension registers are
//! unlocked. The timing registers are in [`mc6845`](super::mc6845).

use super::declare::registers;
use crate::bus::Port;

registers! {
    /// Chooses the mode. Port 3B8h.
    ModeControl "MODE" at Direct(Port(0x3B8)), rw [AnyXr C435] {
        /// An MDA needs it set. A Hercules card ignores it.
        0 high_resolution: bool,
        /// 720x348 graphics, not text, if 3BFh allows it.
        1 graphics: bool,
        /// The picture is shown.
        3 video_enabled: bool,
        /// The top attribute bit means blink, not a bright background.
        5 blink: bool,
        /// Graphics come from B8000h, not B0000h, if 3BFh allows it.
        7 second_page: bool,
    }

    /// Unlocks Hercules graphics. Port 3BFh. Readable through XR14, or the 82C435's sequencer
    /// index.
    Configuration "HCFG" at Direct(Port(0x3BF)), wo [AnyXr C435] {
        /// Graphics can be turned on.
        0 allow_graphics: bool,
        /// B8000h to BFFFFh is mapped, and can be shown.
        1 allow_second_page: bool,
    }

    /// A write sets the light pen's latch, as the pen would. Port 3B9h. The VGA chips ignore it.
    SetLightPen "SLPEN" at Direct(Port(0x3B9)), wo [AnyXr AnyEga] {
        /// Any value has the same effect.
        0..=7 ignored: u8,
    }

    /// A write clears the light pen's latch. Port 3BBh. The VGA chips ignore it.
    ClearLightPen "CLPEN" at Direct(Port(0x3BB)), wo [AnyXr AnyEga] {
        /// Any value has the same effect.
        0..=7 ignored: u8,
    }
}
