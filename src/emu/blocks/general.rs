//! The general control registers.

use super::fields::register;

register! {
    /// "Miscellaneous Output Register (MSR)".
    Misc {
        color_ports @ 0,
        ram_enable @ 1,
        clock_select @ 3:2,
        /// An EGA's: the feature connector drives the monitor instead.
        internal_video_off @ 4,
        normal_page @ 5,
        hsync_negative @ 6,
        vsync_negative @ 7,
    }
}

register! {
    /// "Feature Control Register (FCR)".
    Feature {
        outputs @ 1:0,
        output_0 @ 0,
        output_1 @ 1,
        /// Vertical sync is ORed with display enable.
        vsync_with_display @ 3,
    }
}

impl Feature {
    pub const OUTPUT_BITS: u8 = 0x03;
}
