//! The CGA's two control registers, which the Chips & Technologies chips have for emulation.
//!
//! The VGA chips expose them only in CGA emulation or while the extension registers are unlocked.
//! The timing registers are in [`mc6845`](super::mc6845).

use super::{
    Bits,
    declare::{field_enums, registers},
};
use crate::bus::Port;

field_enums! {
    /// The three foreground colours of 320x200.
    ColorSet {
        /// Green, red and brown.
        GreenRedBrown,
        /// Cyan, magenta and white.
        CyanMagentaWhite,
    }
}

registers! {
    /// Chooses the CGA's mode. Port 3D8h.
    ModeControl "MODE" at Direct(Port(0x3D8)), rw [AnyXr C435] {
        /// Text has 80 columns, not 40.
        0 columns_80: bool,
        /// Graphics, not text.
        1 graphics: bool,
        /// The colour burst is off.
        2 mono: bool,
        /// The picture is shown.
        3 video_enabled: bool,
        /// Graphics are 640x200 in two colours, not 320x200 in four.
        4 dots_640: bool,
        /// The top attribute bit means blink, not a bright background.
        5 blink: bool,
    }

    /// The CGA's palette. Port 3D9h.
    ColorSelect "COLOR" at Direct(Port(0x3D9)), rw [AnyXr C435] {
        /// The border in text, the background in 320x200, the foreground in 640x200.
        0..=3 color: Bits<4>,
        /// The three foreground colours of 320x200 are bright.
        4 intense: bool,
        /// Which three foreground colours 320x200 has.
        5 color_set: ColorSet,
    }
}
