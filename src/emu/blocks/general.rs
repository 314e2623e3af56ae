//! The two standard registers that belong to no indexed bank: Miscellaneous Output and Feature
//! Control.
//! The state of an EGA's light pen is here too.

use super::fields::register;

register! {
    /// Written at port 3C2h. Datasheet: "Miscellaneous Output Register (MSR)".
    Misc {
        color_ports @ 0,
        ram_enable @ 1,
        clock_select @ 3:2,
        /// EGA only: the feature connector drives the monitor instead of the card.
        internal_video_off @ 4,
        /// In odd/even mode, selects the usual one of the two pages of memory.
        normal_page @ 5,
        hsync_negative @ 6,
        vsync_negative @ 7,
    }
}

register! {
    /// Written at port 3BAh or 3DAh. Datasheet: "Feature Control Register (FCR)".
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

/// An EGA's light pen, which software reads in CR10, CR11 and Input Status 1.
#[derive(Clone, Default)]
pub struct LightPen {
    /// The display address at which the pen was last triggered.
    pub address: u16,
    /// Whether `address` is latched. Further triggers are ignored until software clears this.
    pub latched: bool,
    /// Whether the pen's switch is pressed.
    pub pressed: bool,
}

impl LightPen {
    pub fn high(&self) -> u8 {
        (self.address >> 8) as u8
    }

    pub fn low(&self) -> u8 {
        self.address as u8
    }
}
