//! The registers whose layout differs between an EGA and a VGA.
//!
//! The others are the VGA's, in [`sr`](super::sr), [`cr`](super::cr), [`gr`](super::gr) and
//! [`ar`](super::ar), with the EGA's access rights. IBM's card lets software read only the status,
//! the light pen and CR0C to CR0F. On the 82C435 nearly all are readable, and it adds [`c435`].

pub mod c435;
pub(super) mod crtc;

pub use crtc::*;

use super::{
    Bits,
    declare::registers,
    general::{ClockSelect, CrtcPorts, Polarity},
    gr::{ReadMode, WriteMode},
};
use crate::bus::Port;

registers! {
    /// Ports, clock and sync polarities. Written at 3C2h.
    MiscOutput "MSR" at MiscOutput, shadowed [AnyEga] {
        /// Where the CRT controller and the status register respond.
        0 crtc_ports: CrtcPorts,
        /// The processor can access video memory.
        1 memory_enabled: bool,
        /// The dot clock, and the switch that Input Status 0 shows.
        2..=3 clock: ClockSelect,
        /// The card's own video drivers are off, and the feature connector drives the monitor.
        4 external_video: bool,
        /// In odd/even addressing, selects one of two pages. The 82C435 needs it set.
        5 usual_page: bool,
        /// The polarity of horizontal sync.
        6 hsync: Polarity,
        /// The polarity of vertical sync. Negative switches an Enhanced Color Display to 350 lines.
        7 vsync: Polarity,
    }

    /// Outputs to the feature connector. Written at 3BAh or 3DAh.
    FeatureControl "FCR" at FeatureControl, shadowed [AnyEga] {
        /// The two feature outputs.
        0..=1 outputs: Bits<2>,
    }

    /// The switches and the interrupt flag. Read at 3C2h.
    InputStatus0 "ST00" at Direct(Port(0x3C2)), ro [AnyEga] {
        /// One of four switches: clock select 0 shows bit 3 of their value, and 3 shows bit 0.
        4 switch: bool,
        /// The two inputs from the feature connector.
        5..=6 feature_inputs: Bits<2>,
        /// A vertical interrupt is pending.
        7 interrupt_pending: bool,
    }

    /// The beam and the light pen. Read at 3BAh or 3DAh; that also resets the attribute flip-flop.
    InputStatus1 "ST01" at InputStatus1, ro [AnyEga] {
        /// The beam is outside the active picture. In Hercules emulation: horizontal sync.
        0 display_off: bool,
        /// The light pen's latch is set.
        1 light_pen_strobe: bool,
        /// The level of the light pen's switch.
        2 light_pen_switch: bool,
        /// The beam is in vertical retrace. In Hercules emulation: the video signal.
        3 vertical_retrace: bool,
        /// Two of the six video outputs, chosen by AR12.
        4..=5 video: Bits<2>,
        /// Vertical sync, in the 82C435's Hercules emulation.
        7 hercules_vsync: bool,
    }

    /// Which two data lines serve planes 0 and 1. Port 3CCh.
    Graphics1Position "GPOS1" at Direct(Port(0x3CC)), wo [AnyEga], ro [C435] {
        /// Always 0.
        0..=1 position: Bits<2>,
    }

    /// Which two data lines serve planes 2 and 3. Port 3CAh.
    Graphics2Position "GPOS2" at Direct(Port(0x3CA)), wo [AnyEga], ro [C435] {
        /// Always 1.
        0..=1 position: Bits<2>,
    }

    /// A write clears the light pen's latch. Port 3DBh. The VGA chips ignore it.
    ClearLightPen "CLPEN" at Direct(Port(0x3DB)), wo [AnyEga AnyXr] {
        /// Any value has the same effect.
        0..=7 ignored: u8,
    }

    /// A write sets the light pen's latch, as the pen would. Port 3DCh. The VGA chips ignore it.
    SetLightPen "SLPEN" at Direct(Port(0x3DC)), wo [AnyEga AnyXr] {
        /// Any value has the same effect.
        0..=7 ignored: u8,
    }

    /// The character clock, the shift registers, and the sharing of memory cycles.
    ClockingMode "SR01" at Sequencer(0x01), shadowed [Ega], rw [C435] {
        /// A character is 8 dots wide, not 9.
        0 eight_dots: bool,
        /// The display takes fewer memory cycles, which is enough for 320 dots.
        1 low_bandwidth: bool,
        /// The shift registers load on every second character.
        2 load_every_second: bool,
        /// The dot clock is halved, for 40 columns or 320 pixels.
        3 half_dot_clock: bool,
        /// On the 82C435, the processor gets one cycle in five, not two. Needed above 20 MHz.
        4 slow_cpu: bool,
    }

    /// Which two of the four fonts in plane 2 are shown. Attribute bit 3 chooses between them.
    CharacterMapSelect "SR03" at Sequencer(0x03), shadowed [Ega], rw [C435] {
        /// The font slot used where attribute bit 3 is clear.
        0..=1 primary: Bits<2>,
        /// The font slot used where attribute bit 3 is set.
        2..=3 secondary: Bits<2>,
    }

    /// How the processor's addresses choose planes.
    MemoryMode "SR04" at Sequencer(0x04), shadowed [Ega], rw [C435] {
        /// Text is shown, so planes 2 and 3 are addressed by the character generator.
        0 text: bool,
        /// More than 64 KB is installed. The 82C435 needs it set, unless it emulates an older card.
        1 extended_memory: bool,
        /// Disables odd/even addressing, in which even addresses write planes 0 and 2 and odd
        /// addresses planes 1 and 3.
        2 sequential: bool,
    }

    /// The write mode, the read mode and the format of the shift registers.
    GraphicsMode "GR05" at Graphics(0x05), shadowed [Ega], rw [C435] {
        /// What a written byte means. Mode 3 is illegal.
        0..=1 write_mode: WriteMode,
        /// On IBM's card, the graphics controller's outputs float. Keep it clear.
        2 test: bool,
        /// What a read returns.
        3 read_mode: ReadMode,
        /// The low address bit chooses the plane that is read.
        4 odd_even: bool,
        /// Pixels are pairs of bits, as on a CGA.
        5 shift_interleave: bool,
    }

    /// How attributes and pixels are interpreted.
    AttributeModeControl "AR10" at Attribute(0x10), shadowed [Ega], rw [C435] {
        /// Graphics, not text.
        0 graphics: bool,
        /// Attributes are those of a monochrome display.
        1 mono: bool,
        /// In 9-dot text, codes C0h to DFh repeat their eighth dot in the ninth.
        2 line_graphics: bool,
        /// The top attribute bit means blink, not a bright background.
        3 blink: bool,
    }

    /// The colour of the border.
    Overscan "AR11" at Attribute(0x11), shadowed [Ega], rw [C435] {
        /// The six video outputs. Keep it 0 on a monochrome display.
        0..=5 color: Bits<6>,
    }
}
