//! The layout of the ROM. The builder writes it and the code in `bios/` reads it, and both compile
//! this one file.
//!
//! A ROM is a *core*, which is the compiled code for one [`Family`] of chips, followed by tables
//! for one board. The core finds the tables through the [`directory`]. A pointer is an offset in
//! the ROM's segment, and 0 means none.
//!
//! A *profile* is one configuration of the board: its monitor, its flat panel output and the wiring
//! of its clocks. A ROM can hold several, numbered from 0. Power-on picks one, and on a board with
//! a panel a program can switch to another. Each mode has a [`setup`] for each profile.

use core::marker::PhantomData;

/// The ROM's segment.
pub const SEGMENT: u16 = 0xC000;

/// The family of chips that a core serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// A VGA, an 82C451 or an 82C457.
    Vga,
    /// The 82C453, with its bank switching and interlace.
    C453,
    /// IBM's EGA.
    Ega,
    /// The 82C435.
    C435,
}

impl Family {
    /// Whether its chips contain a VGA.
    pub const fn is_vga(self) -> bool {
        !matches!(self, Self::Ega | Self::C435)
    }

    /// The length of a [mode record](record).
    pub const fn record_len(self) -> u16 {
        match self {
            Self::C453 => 27,
            Self::Vga | Self::C435 => 25,
            Self::Ega => 19,
        }
    }
}

/// A little-endian value of type `T` at offset `AT`. The offset is part of the type, so that it
/// becomes part of the instruction that reads it.
#[derive(Clone, Copy, Debug)]
pub struct Field<T, const AT: u16>(pub PhantomData<T>);

impl<T, const AT: u16> Field<T, AT> {
    /// Its offset and its length.
    pub const fn range(self) -> (u16, u16) {
        (AT, size_of::<T>() as u16)
    }
}

/// Declares constants of the type [`Field`].
macro_rules! fields {
    ($($(#[$doc:meta])+ $NAME:ident: $Type:ty = $at:literal,)+) => {$(
        $(#[$doc])+
        pub const $NAME: Field<$Type, $at> = Field(core::marker::PhantomData);
    )+};
}
#[allow(unused_imports, reason = "only the ROM's code declares more")]
pub(crate) use fields;

/// The ROM's directory: pointers to its entry points and tables, and a few facts of the board, all
/// at fixed offsets from its start.
pub mod directory {
    use super::Field;

    /// Where the builder's part starts. The core fills in the fields before it.
    pub const START: u16 = 0x30;
    /// Where the code starts.
    pub const END: u16 = 0x60;

    fields! {
        /// The handler of INT 10h.
        VIDEO_ENTRY: u16 = 0x06,
        /// The handler of INT 05h.
        PRINT_SCREEN_ENTRY: u16 = 0x08,
        /// The far function for switching banks, which VBE calls the window function.
        WINDOW_ENTRY: u16 = 0x0A,
        /// The 82C435's NMI handler.
        NMI_ENTRY: u16 = 0x0C,

        /// The first [mode record](super::record).
        MODES: u16 = 0x30,
        /// The end of the last mode record.
        MODES_END: u16 = 0x32,
        /// IBM's save pointer table.
        SAVE_POINTERS: u16 = 0x34,
        /// The sign-on message, ended by 0.
        BANNER: u16 = 0x36,
        /// Six font pointers, which function 1130h gives for BH = 2 to 7.
        FONTS: u16 = 0x38,
        /// The [script](super::script) that makes the standard registers writable.
        UNLOCK: u16 = 0x3A,
        /// The indexes of the chip's own registers that a mode set writes, in order and ended by 0.
        EXTENSIONS: u16 = 0x3C,
        /// If power-on reads the board's four switches, the profile for each of their 16 settings.
        PROFILE_BY_SWITCHES: u16 = 0x3E,
        /// The switch setting to report if they are not read.
        DEFAULT_SWITCHES: u8 = 0x40,
        /// The bits of [`feature`](super::feature).
        FEATURES: u8 = 0x41,
        /// What function 5F00h gives in CX.
        CHIPS_FEATURES: u16 = 0x42,
        /// A table: the index of the register that reports the size of video memory, and then the
        /// size, in units of 64 KB, for each value of that register's low three bits.
        MEMORY_SIZES: u16 = 0x44,
        /// The script that selects planar addressing with bank switching, for clearing memory.
        PLANAR_BANKING: u16 = 0x46,
        /// The index of the register that selects the bank.
        BANK_REGISTER: u8 = 0x48,
        /// The index of the register with the top bits of the start address.
        START_REGISTER: u8 = 0x49,
        /// The index of a register that is free for software.
        SCRATCH_REGISTER: u8 = 0x4A,
        /// The index of the display combination, in IBM's table of them.
        DISPLAY_CODE: u8 = 0x4B,
        /// A *probe* is a timing without sync, for measuring a clock: the standard
        /// [registers](super::registers), then the [chip values](super::setup::CHIP_VALUES).
        /// This one selects the oscillator on CLK1. If no clock runs there, the board has a
        /// multiplexer, and needs [`MULTIPLEXER_PROFILE`](super::MULTIPLEXER_PROFILE).
        WIRING_PROBE: u16 = 0x4C,
        /// The probe that tells a multiplexer's two halves of four clocks apart. It selects a clock
        /// whose counterpart in the other half is faster or missing.
        CLOCK_PROBE: u16 = 0x4E,
        /// On a board with a panel, the [`output`](super::output) code of each profile, ended by
        /// FFh.
        OUTPUTS: u16 = 0x50,
        /// IBM's static functionality table.
        FUNCTIONALITY: u16 = 0x52,
        /// IBM's display combination table.
        DISPLAY_CODES: u16 = 0x54,
        /// The first [`VBE_INFO_LEN`](super::VBE_INFO_LEN) bytes of VBE's information block.
        VBE_INFO: u16 = 0x56,
        /// A hash of the ROM, with which saved states are signed.
        IDENTITY: u32 = 0x58,
        /// The number of profiles.
        PROFILES: u8 = 0x5C,
    }
}

/// The bits of [`directory::FEATURES`]. They apply only to VGA chips.
pub mod feature {
    /// The chip has setup mode and extension registers.
    pub const EXTENSION_REGISTERS: u8 = 0x01;
    /// The chip is on a Micro Channel.
    pub const MICRO_CHANNEL: u8 = 0x02;
    /// The only display is an analogue monitor, which can be sensed and powered down.
    pub const ANALOG_MONITOR: u8 = 0x04;
}

/// The fields of a mode record. Several records may have the same mode number.
pub mod record {
    use super::Field;

    fields! {
        /// The mode's number.
        NUMBER: u8 = 0,
        /// A bit for each [`Emulation`](super::Emulation) in which the record applies.
        EMULATIONS: u8 = 1,
        /// The bits of [`kind`](super::kind).
        KIND: u8 = 2,
        /// The bytes that one line of a character cell takes. In graphics, the bits of a pixel.
        CELL_BYTES: u8 = 3,
        /// The columns of text.
        COLUMNS: u8 = 4,
        /// The rows of text, less one.
        LAST_ROW: u8 = 5,
        /// The lines of a character cell.
        CELL_HEIGHT: u8 = 6,
        /// The bytes from one page to the next.
        PAGE_SIZE: u16 = 7,
        /// The number of pages.
        PAGES: u8 = 9,
        /// The lines of the picture, without double scan.
        LINES: u16 = 10,
        /// The video memory that it needs, in units of 64 KB.
        MEMORY: u8 = 12,
        /// Points to the values of the standard [registers](super::registers).
        REGISTERS: u16 = 13,
        /// Points to an array with a [`setup`](super::setup) for each profile.
        SETUPS: u16 = 15,
        /// Points to the font.
        FONT: u16 = 17,
        /// VGA only: points to the number of DAC entries less one, and then their
        /// [`palette`](super::palette).
        PALETTE: u16 = 19,
        /// VGA only: the number of colours, or 0 for monochrome.
        COLORS: u16 = 21,
        /// Not on IBM's EGA: points to the VBE number, and then
        /// [`VBE_MODE_LEN`](super::VBE_MODE_LEN) bytes of VBE's mode information.
        VBE: u16 = 23,
        /// 82C453 only: log2 of the bank granularity in bytes, or 0 if the mode is not banked.
        BANK_SHIFT: u8 = 25,
        /// 82C453 only: if the mode is interlaced, half the visible lines of a field.
        HALF_FIELD: u8 = 26,
    }
}

/// The bits of [`record::KIND`]. With none of the first three, pixels are packed in row order.
pub mod kind {
    /// Characters and attributes.
    pub const TEXT: u8 = 0x01;
    /// Odd lines are 8 KB after even ones.
    pub const INTERLEAVED: u8 = 0x02;
    /// Each plane has one bit of a pixel.
    pub const PLANAR: u8 = 0x04;
    /// The planes are chained in pairs, on an EGA with 64 KB.
    pub const CHAINED: u8 = 0x08;
    /// The memory is at B0000h. Otherwise text and interleaved modes are at B8000h.
    pub const MONO_MEMORY: u8 = 0x10;
}

/// The part of a mode that depends on the profile.
pub mod setup {
    use super::Field;

    /// The length of a setup.
    pub const LEN: u16 = 4;
    /// A flag in the stored Feature Control value, never written to the chip: bit 0 selects between
    /// the two halves of a clock multiplexer.
    pub const SELECTS_HALF: u8 = 0x80;

    fields! {
        /// Points to the value for Feature Control, and then one for each of the
        /// [`EXTENSIONS`](super::directory::EXTENSIONS). 0 if the profile lacks the mode.
        CHIP_VALUES: u16 = 0,
        /// The [script](super::script) that starts an emulation, after the mode set.
        SCRIPT: u16 = 2,
    }
}

/// The offsets of the standard registers, in the order of an entry of IBM's parameter table.
pub mod registers {
    /// SR01 to SR04.
    pub const SEQUENCER: u16 = 0;
    /// Miscellaneous Output.
    pub const MISC: u16 = 4;
    /// CR00 to CR18.
    pub const CRTC: u16 = 5;
    /// AR00 to AR13.
    pub const ATTRIBUTE: u16 = 30;
    /// GR00 to GR08.
    pub const GRAPHICS: u16 = 50;
    /// The length of them all.
    pub const LEN: u16 = 59;
}

/// The packed form of a default DAC palette. A colour is one byte, `00RRGGBB`.
///
/// A palette of 64 entries is 64 colours, and then their 64 grey levels for a monochrome monitor.
///
/// Mode 13h's palette has 16 colours, 16 greys, and then rings: colour wheels of 24 hues, in each
/// of which red, green and blue move through five steps. Its table holds:
///
/// | From | Bytes |
/// | --- | --- |
/// | 0 | The 16 colours |
/// | `GRAYS` | The 16 grey levels |
/// | `RINGS` | Red's step at each hue, for 1 2/3 turns. Blue is 1/3 of a turn ahead, and green 2/3 |
/// | `RING_LEVELS` | For each ring, the DAC level of each step |
pub mod palette {
    /// A third of the DAC's full level: the unit of a colour's two-bit fields.
    pub const THIRD: u8 = 21;
    /// The offset of the grey levels in a palette of 64 entries.
    pub const AS_GRAYS: u8 = 64;
    /// The first grey entry, and the offset of its level.
    pub const GRAYS: u8 = 16;
    /// The first entry of the first ring, and the offset of red's steps.
    pub const RINGS: u8 = 32;
    /// The entries of a ring.
    pub const HUES: u8 = 24;
    /// The offset of the rings' levels.
    pub const RING_LEVELS: u8 = RINGS + HUES + 2 * HUES / 3;
    /// The steps from a ring's lowest level to its highest.
    pub const STEPS: u8 = 5;
}

/// A script is a list of port writes, ended by 0. Each is the low byte of a port at 3xxh, and then
/// either a value, or an index and a value.
pub mod script {
    /// Every port of the card has this bit set, so a script clears it to mark an indexed write.
    pub const BYTE_WRITE: u8 = 0x80;
}

/// The output code of an 82C457's profile. The high nibble is the display, as function 5F51h takes
/// it. The low nibble is the vertical compensation, as function 5F5Ch takes it.
pub mod output {
    /// The position of the display in the code.
    pub const SHIFT: u8 = 4;
    /// Display: the CRT alone.
    pub const CRT: u8 = 0;
    /// Display: the panel alone.
    pub const PANEL: u8 = 1;
    /// Display: the CRT and the panel at once.
    pub const BOTH: u8 = 2;

    /// The mask of the compensation.
    pub const COMPENSATION: u8 = 0x0F;
    /// Compensation: whatever the board's description of its panel has.
    pub const AS_DESCRIBED: u8 = 0;
    /// Compensation: a smaller picture is centred.
    pub const CENTERED: u8 = 1;
    /// Compensation: a smaller picture is stretched.
    pub const STRETCHED: u8 = 2;
    /// The whole code for the CRT, which has no compensation.
    pub const CRT_CODE: u8 = CRT << SHIFT;
}

/// Settings of an EGA's four switches. A VGA reports them too.
pub mod switch_setting {
    /// An Enhanced Color Display with 350-line text, and an MDA as the primary card.
    pub const ENHANCED_350_SECONDARY: u8 = 0x03;
    /// A CGA's monitor, in 80 columns.
    pub const COLOR: u8 = 0x07;
    /// An Enhanced Color Display with 200-line text.
    pub const ENHANCED_200: u8 = 0x08;
    /// An Enhanced Color Display with 350-line text.
    pub const ENHANCED_350: u8 = 0x09;
    /// A monochrome monitor.
    pub const MONO: u8 = 0x0B;
}

/// Ends [`directory::OUTPUTS`]. In [`directory::PROFILE_BY_SWITCHES`], marks a setting with which
/// the ROM must not drive the card.
pub const NO_PROFILE: u8 = 0xFF;
/// In a ROM with a [`directory::WIRING_PROBE`], the profile for a board with a clock multiplexer.
pub const MULTIPLEXER_PROFILE: u8 = 1;
/// The multiplier of the FNV-1a hash, for [`directory::IDENTITY`] and saved states.
pub const FNV_PRIME: u32 = 0x0100_0193;
/// The number of the record for Hercules graphics, which only the NMI handler sets.
pub const HERCULES_GRAPHICS: u8 = 0x08;
/// The stored length of VBE's information block.
pub const VBE_INFO_LEN: u16 = 20;
/// The stored length of VBE's mode information.
pub const VBE_MODE_LEN: u16 = 31;
/// The most [`directory::EXTENSIONS`] that a saved state has room for.
pub const MAX_EXTENSIONS: usize = 72;

/// The older card that the chip and the BIOS are emulating.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emulation {
    /// None.
    Off = 0,
    /// An MDA in mode 7, and a CGA in the other modes.
    CgaOrMda = 1,
    /// A Hercules card.
    Hercules = 2,
    /// On a VGA, an EGA. On the 82C435, automatic emulation: it is an EGA until a program writes to
    /// an older card's registers.
    Ega = 3,
}

impl Emulation {
    /// Its bit in [`record::EMULATIONS`].
    pub const fn bit(self) -> u8 {
        1 << self as u8
    }
}
