//! The 82C457's flat panel registers for the panel's type, size and data format, and for how colour
//! levels are produced.

use crate::regs::{
    Bits,
    declare::{field_enums, registers},
    general::{ClockSelect, Polarity},
};

field_enums! {
    /// How many levels of each colour are made by switching pixels from frame to frame.
    FrameRateControl {
        /// None.
        Off,
        /// 4 levels.
        Levels4,
        /// 16 levels.
        Levels16,
        /// 3 levels.
        Levels3,
    }

    /// How many levels of each colour the panel itself can show.
    PulseWidthModulation {
        /// Only on and off.
        Off,
        /// 4 levels.
        Levels4,
        /// 16 levels.
        Levels16,
        /// 8 levels.
        Levels8,
    }

    /// How many dots pass for each pulse of the shift clock.
    ClockDivide {
        /// 1.
        One,
        /// 2.
        Two,
        /// 4.
        Four,
        /// Reserved.
        Reserved,
    }

    /// What the chip drives.
    DisplayKind {
        /// A liquid crystal panel.
        Lcd,
        /// A CRT. The panel registers do nothing.
        Crt,
        /// A plasma or electroluminescent panel, or a TFT panel that is timed like one.
        PlasmaOrEl,
        /// Reserved.
        Reserved,
    }

    /// How pixels are arranged on the panel's data lines.
    DataFormat {
        /// Whole pixels of red, green and blue. Pulse width modulation needs this.
        ThreeBit,
        /// A stream of colour bits, four at a time.
        FourBitPacked,
        /// Reserved.
        Reserved,
        /// The same with two shift clocks. It needs a clock divide of 4.
        ExtendedFourBitPacked,
    }

    /// The width of the panel.
    PanelWidth {
        /// Reserved.
        Reserved0,
        /// 640 pixels.
        Dots640,
        /// 720 pixels.
        Dots720,
        /// Reserved.
        Reserved3,
    }

    /// When neighbouring pixels are mixed to make more levels.
    Dither {
        /// Never.
        Off,
        /// In 256-colour modes.
        In256Colors,
        /// In all modes.
        Always,
        /// The same as `Always`.
        AlsoAlways,
    }
}

registers! {
    /// The end of horizontal blanking on a flat panel.
    PanelBlankEnd "XR1C" at Extension(0x1C), rw [C457] {
        /// The character at which horizontal blanking ends.
        0..=7 character: u8,
    }

    /// The start of horizontal blanking on a flat panel.
    PanelBlankStart "XR1D" at Extension(0x1D), rw [C457] {
        /// The character at which horizontal blanking starts.
        0..=7 character: u8,
    }

    /// How the panel's colours are made, and its shift clock.
    PanelFormat "XR50" at Extension(0x50), rw [C457] {
        /// The levels that the chip makes over several frames.
        0..=1 frame_rate_control: FrameRateControl,
        /// The levels that the panel has.
        2..=3 pulse_width_modulation: PulseWidthModulation,
        /// Dots for each pulse of the shift clock.
        4..=5 clock_divide: ClockDivide,
        /// The shift clock stops outside the picture.
        7 mask_shift_clock: bool,
    }

    /// Chooses between CRT and panel, and says how the panel is driven.
    DisplayType "XR51" at Extension(0x51), rw [C457] {
        /// The panel is dual-scan: lines go alternately to its upper and lower halves.
        1 dual_panel: bool,
        /// What the chip drives.
        2..=3 display: DisplayKind,
        /// How pixels are arranged on the data lines.
        4..=5 data_format: DataFormat,
        /// The picture is centred and stretched as XR55 to XR5B and XR69 to XR6B say.
        6 compensate: bool,
        /// The panel's data is inverted.
        7 invert: bool,
    }

    /// The size of the panel. Exactly one of the four heights must be set.
    PanelSize "XR52" at Extension(0x52), rw [C457] {
        /// Its width.
        0..=1 width: PanelWidth,
        /// It has 200 lines.
        3 lines_200: bool,
        /// It has 350 lines.
        4 lines_350: bool,
        /// It has 400 lines.
        5 lines_400: bool,
        /// It has 480 lines.
        6 lines_480: bool,
    }

    /// Takes the place of Miscellaneous Output's clock and polarities on a panel.
    AltMiscOutput "XR54" at Extension(0x54), rw [C457] {
        /// The panel's data comes one clock later.
        0 delay_video: bool,
        /// The panel's dot clock. The fourth needs XR05's `external_clock_select`.
        2..=3 clock: ClockSelect,
        /// The polarity of horizontal sync.
        6 hsync: Polarity,
        /// The polarity of vertical sync.
        7 vsync: Polarity,
    }

    /// The ACDCLK pin, which reverses the voltage across a liquid crystal panel.
    AcClock "XR5E" at Extension(0x5E), rw [C457] {
        /// By lines: the lines between reversals, minus 2. By frames: 0 is each frame, 1 is every
        /// second frame, and 2 or 3 is each frame with a further reversal after 16.
        0..=6 count: Bits<7>,
        /// It counts frames, not lines.
        7 by_frames: bool,
    }

    /// Dither, the pattern of frame rate control, and the delay through the palette chip.
    FrcAndPalette "XR6D" at Extension(0x6D), rw [C457] {
        /// Clocks of delay, minus 1.
        0..=2 palette_skew: Bits<3>,
        /// The pattern's matrix is 32x16, not 31x15.
        3 large_matrix: bool,
        /// The second of the two patterns is used.
        4 pattern_b: bool,
        /// The pattern's counter is not reloaded for each line.
        5 free_running: bool,
        /// When pixels are dithered.
        6..=7 dither: Dither,
    }

    /// Staggers frame rate control between rows and columns, against flicker.
    FrcPolynomial "XR6E" at Extension(0x6E), rw [C457] {
        /// The polynomial's N, found by trial.
        0..=3 n: Bits<4>,
        /// The polynomial's M, found by trial.
        4..=7 m: Bits<4>,
    }
}
