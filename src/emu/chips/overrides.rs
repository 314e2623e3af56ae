//! The values that a chip's `Logic` returns to describe how its extension registers change the
//! standard behaviour. Each `Default` means no change.

/// How the CPU reaches more memory than the window holds.
#[derive(Clone, Copy, Default)]
pub enum Paging {
    #[default]
    None,
    /// In chain 4, the window shows one of four pages of 64 KiB.
    Quad { page: u8 },
    /// Bank switching: an offset is added to the address. The datasheet calls each bank a map.
    Maps {
        /// The plane offset of the window, or of its low half.
        low: u32,
        /// The plane offset of the high half, if the window is split.
        high: Option<u32>,
        /// Whether addresses are divided by four, so that packed pixels fill the planes.
        divided: bool,
    },
    /// Only the first 4 KiB of the monochrome window respond, as on an MDA.
    MonoTextOnly,
}

impl Paging {
    /// Each bank of [`Self::Maps`] starts at a plane offset that is a multiple of this.
    pub const MAP_STEP: u32 = 1024;
}

/// Additions to the graphics controller's write path.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct WriteFeatures {
    /// Each write first loads the latches from its own address.
    pub read_modify_write: bool,
    /// Which bits of each byte the memory lets a write change.
    pub write_mask: Option<MaskSource>,
    /// Colour expansion: in a packed mode, each bit that is written becomes a pixel, and a 1 gets
    /// this colour.
    pub expand_to: Option<u8>,
    /// A silicon bug: the high byte of a 16-bit write is lost.
    pub loses_odd_bytes: bool,
}

/// Where [`WriteFeatures::write_mask`] takes its bits from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MaskSource {
    /// A register of its own, which has this value.
    Pattern(u8),
    /// GR08.
    BitMask,
    /// The CPU's byte, rotated.
    Data,
}

/// What the chip does with its clock pins.
#[derive(Clone, Copy)]
pub struct ClockPins {
    /// CLK1 and CLK2 are outputs that select a clock in an external multiplexer, and CLK0 is the
    /// only input.
    pub external_clock_select: bool,
    /// The level of a third select output, on a chip that has one.
    pub third_select: Option<bool>,
    /// Whether a multiplexer's clocks reach CLK1 and CLK2 while they are inputs.
    pub multiplexer_on_inputs: bool,
    /// Whether clock select 3 gives the IOCLK pin's clock, while CLK1 and CLK2 are inputs.
    pub io_clock: bool,
    /// What CLK0 and CLK1 are divided by.
    pub divisors: [u8; 2],
}

impl Default for ClockPins {
    fn default() -> Self {
        Self {
            external_clock_select: false,
            third_select: None,
            multiplexer_on_inputs: true,
            io_clock: false,
            divisors: [1; 2],
        }
    }
}

/// Changes to how the picture is read from memory and timed.
#[derive(Clone, Copy, Default)]
pub struct ScanOverrides {
    /// Interlace, with the character at which vertical sync starts in odd fields.
    pub interlace_half_line: Option<u8>,
    /// Each byte is one dot, with no pair of nibbles to join.
    pub byte_per_dot: bool,
    /// GR05 bit 6 without AR10 bit 6 shows each byte as two pixels of 16 colours. A plain VGA mixes
    /// the nibbles of neighbouring bytes instead.
    pub packed_4bpp: bool,
    /// With `byte_per_dot`, panning uses AR13 bits 2 and 1 instead of 1 and 0.
    pub pan_ignores_bit_0: bool,
    /// Bits 17 and 16 of the start address.
    pub start_top: u8,
    /// The display can address more than 64 KiB of each plane.
    pub displays_all_memory: bool,
    /// Doubleword mode fetches the four pages of [`Paging::Quad`] in turn.
    pub quad: bool,
    /// Scans each line twice, like CR09 bit 7.
    pub double_scan: bool,
    /// Doubles the vertical counts, like CR17 bit 2 and in addition to it.
    pub lines_by_2: bool,
    /// A CGA's 640 dots are counted as 40 characters of 16.
    pub wide_cga_characters: bool,
    /// Adds half a unit to the offset register, CR13.
    pub half_step: bool,
    /// Overrides AR10 bit 2.
    pub line_graphics: Option<bool>,
}

/// Chip-specific causes of a blank screen, and what the chip outputs during one.
#[derive(Clone, Copy)]
pub struct Blanking {
    /// The colour outputs float.
    pub outputs_off: bool,
    /// While the chip emulates an older card, port 3B8h or 3D8h can blank the screen.
    pub by_mode_control: bool,
    /// The DAC entry that is addressed while the screen is off.
    pub default_video: u8,
    /// Whether that entry takes the picture's place.
    pub sends_default_video: bool,
    /// Whether BLANK/ is asserted while the screen is off.
    pub asserts_blank: bool,
}

impl Default for Blanking {
    fn default() -> Self {
        Self {
            outputs_off: false,
            by_mode_control: true,
            default_video: 0,
            sends_default_video: false,
            asserts_blank: true,
        }
    }
}

/// The blink timing of the cursor and of text.
#[derive(Clone, Copy)]
pub struct BlinkRate {
    /// The cursor is on for a step and off for the next. A character's period is four steps.
    pub frames_per_step: u8,
    /// The steps for which a character shows.
    pub steps_shown: u8,
    /// The blink counter is held at 0, so nothing blinks.
    pub held: bool,
    /// Graphics blink by inverting bit 3 of every pixel.
    pub inverts_graphics: bool,
}

impl Default for BlinkRate {
    fn default() -> Self {
        Self { frames_per_step: 8, steps_shown: 2, held: false, inverts_graphics: false }
    }
}

/// Where the colours of CGA and Hercules graphics come from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LegacyPalette {
    /// Port 3D9h chooses a colour, which passes through AR00 to AR0F.
    #[default]
    ThroughAttributes,
    /// Port 3D9h chooses a colour, which goes straight to the pins.
    ToPins,
    /// The pixel itself picks from AR00 to AR03.
    AttributesOnly,
}

/// The state of an output pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Level {
    /// Driven low.
    Low,
    /// Driven high.
    High,
    /// Not driven, or not on this chip.
    Floating,
}

impl Level {
    pub(in crate::emu) fn of(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }

    pub(in crate::emu) fn only_if(self, driven: bool) -> Self {
        if driven { self } else { Self::Floating }
    }
}

/// The pins that differ from chip to chip.
#[derive(Clone, Copy)]
pub struct ChipPins {
    /// TRAP/, which requests an NMI when low.
    pub trap: Level,
    /// XR08 and XR09 have made TRAP/ a plain output.
    pub trap_is_plain_output: bool,
    /// ERMEN/, the early memory indicator.
    pub ermen: Level,
    /// The general-purpose output.
    pub gpout: Level,
    /// The two outputs of Feature Control.
    pub feature: [Level; 2],
    /// Whether the chip selects the BIOS ROM.
    pub rom_decode: bool,
    /// The BLANK/ pin carries display enable instead.
    pub display_enable: bool,
    pub irq_floats: bool,
}
