//! The VGA's general registers, which are accessed directly instead of through an index.

use super::{
    Bits,
    declare::{field_enums, registers},
};
use crate::bus::Port;

field_enums! {
    /// Where the CRT controller, Input Status 1 and Feature Control respond.
    CrtcPorts {
        /// At 3B4h, 3B5h and 3BAh, as on an MDA.
        Mono,
        /// At 3D4h, 3D5h and 3DAh, as on a CGA.
        Color,
    }

    /// Which dot clock runs the display.
    ClockSelect {
        /// 25.175 MHz on a VGA, 14.318 MHz on an EGA.
        Clock0,
        /// 28.322 MHz on a VGA, 16.257 MHz on an EGA.
        Clock1,
        /// A clock that depends on the board.
        Clock2,
        /// A clock that depends on the board, where the chip has a fourth input.
        Clock3,
    }

    /// The level of a sync pulse.
    Polarity {
        /// High during the pulse.
        Positive,
        /// Low during the pulse.
        Negative,
    }
}

impl MiscOutput {
    /// Sets the clock select by its number, 0 to 3.
    pub(crate) const fn with_clock_number(self, select: u8) -> Self {
        self.with_clock(super::field::Codec::<ClockSelect>::decode(select))
    }
}

registers! {
    /// Ports, clock and sync polarities. Written at 3C2h, read at 3CCh.
    MiscOutput "MSR" at MiscOutput, rw [AnyVga] {
        /// Where the CRT controller and the status register respond.
        0 crtc_ports: CrtcPorts,
        /// The processor can access video memory.
        1 memory_enabled: bool,
        /// The dot clock. Change it only while the sequencer is in reset.
        2..=3 clock: ClockSelect,
        /// Selects one of two 64 KB pages in odd/even addressing. Every standard mode sets it.
        5 usual_page: bool,
        /// The polarity of horizontal sync. A VGA monitor infers the line count from both.
        6 hsync: Polarity,
        /// The polarity of vertical sync.
        7 vsync: Polarity,
    }

    /// Outputs to the feature connector. Written at 3BAh or 3DAh, read at 3CAh.
    FeatureControl "FCR" at FeatureControl, rw [AnyVga] {
        /// The two feature outputs, which many boards use to choose more clocks.
        0..=1 outputs: Bits<2>,
        /// Vertical sync is ORed with display enable.
        3 vsync_or_display_enable: bool,
    }

    /// Monitor sense and the interrupt flag. Read at 3C2h.
    InputStatus0 "ST00" at Direct(Port(0x3C2)), ro [AnyVga] {
        /// The DAC's comparator: clear while any colour output is above its threshold.
        4 sense: bool,
        /// The two inputs from the feature connector.
        5..=6 feature_inputs: Bits<2>,
        /// A vertical interrupt is pending.
        7 interrupt_pending: bool,
    }

    /// Where the beam is. Read at 3BAh or 3DAh; that also resets the attribute flip-flop.
    InputStatus1 "ST01" at InputStatus1, ro [AnyVga] {
        /// The beam is outside the active picture.
        0 display_off: bool,
        /// The beam is in vertical retrace.
        3 vertical_retrace: bool,
        /// Two bits of the video output, chosen by AR12.
        4..=5 video: Bits<2>,
        /// Vertical sync as a Hercules card reports it, if XR14's `status_vsync` is set.
        7 hercules_vsync: bool,
    }
}
