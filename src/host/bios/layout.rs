//! The layout of the ROM. The builder writes it and the code in `bios/` reads it, and both compile
//! this one file.
//!
//! A ROM is a *core*, which is code for one family of chips, followed by tables for one board.
//! The core leaves room for the [`directory`], through which it finds the tables. A pointer is an
//! offset in the ROM's segment, and 0 means none.

use core::marker::PhantomData;

/// The ROM's segment.
pub const SEGMENT: u16 = 0xC000;

/// The family of chips that a core serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Core {
    /// A VGA, an 82C451 or an 82C457.
    Vga,
    /// The 82C453, with its sliding window and interlace.
    C453,
    /// IBM's EGA.
    Ega,
    /// The 82C435.
    C435,
}

impl Core {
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

/// The fixed places at the start of the ROM.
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
        /// The far function for moving VBE's window.
        WINDOW_ENTRY: u16 = 0x0A,
        /// The 82C435's NMI handler.
        NMI_ENTRY: u16 = 0x0C,

        /// The first [mode record](super::record).
        MODES: u16 = 0x30,
        /// The end of the last mode record.
        MODES_END: u16 = 0x32,
        /// IBM's save pointer table.
        SAVE_POINTERS: u16 = 0x34,
        /// The line that power-on prints, ended by 0.
        BANNER: u16 = 0x36,
        /// Six pointers, which function 1130h gives for BH = 2 to 7.
        FONTS: u16 = 0x38,
        /// The [script](super::script) that makes the standard registers writable.
        UNLOCK: u16 = 0x3A,
        /// The indexes of the chip's own registers that a mode set writes, in order and ended by 0.
        EXTENSIONS: u16 = 0x3C,
        /// If power-on reads the board's four switches, the display for each of their 16 settings.
        SWITCHES: u16 = 0x3E,
        /// The switch setting to report if they are not read.
        DEFAULT_SWITCHES: u8 = 0x40,
        /// The bits of [`feature`](super::feature).
        FEATURES: u8 = 0x41,
        /// What function 5F00h gives in CX.
        CHIPS_FEATURES: u16 = 0x42,
        /// The index of the register that gives the memory's size, and that size in units of 64 KB
        /// for each value of its low three bits.
        MEMORY_SIZES: u16 = 0x44,
        /// The script that maps all four planes at once through the sliding window.
        PLANAR_WINDOW: u16 = 0x46,
        /// The index of the register that moves the window.
        WINDOW_REGISTER: u8 = 0x48,
        /// The index of the register with the top bits of the start address.
        START_REGISTER: u8 = 0x49,
        /// The index of a register that is free for software.
        SCRATCH_REGISTER: u8 = 0x4A,
        /// The index of the display combination, in IBM's table of them.
        DISPLAY_CODE: u8 = 0x4B,
        /// [Registers](super::registers) and then values, without sync, that select the second
        /// oscillator. If it is missing, the board has a multiplexer, and is display 1.
        WIRING_PROBE: u16 = 0x4C,
        /// The same, to select a clock of the multiplexer whose counterpart in the other half is
        /// faster or missing.
        CLOCK_PROBE: u16 = 0x4E,
        /// On a board with a panel, the [`output`](super::output) code of each display, ended by FFh.
        OUTPUTS: u16 = 0x50,
        /// IBM's static functionality table.
        FUNCTIONALITY: u16 = 0x52,
        /// IBM's display combination table.
        DISPLAY_CODES: u16 = 0x54,
        /// The first [`VBE_INFO_LEN`](super::VBE_INFO_LEN) bytes of VBE's information block.
        VBE_INFO: u16 = 0x56,
        /// A hash of the ROM, with which saved states are signed.
        IDENTITY: u32 = 0x58,
        /// How many displays, or wirings of the board, the ROM can choose between.
        DISPLAYS: u8 = 0x5C,
    }
}

/// The bits of [`directory::FEATURES`].
pub mod feature {
    /// The chip has setup mode and extension registers.
    pub const EXTENSION_REGISTERS: u8 = 0x01;
    /// The chip is on a Micro Channel.
    pub const MICRO_CHANNEL: u8 = 0x02;
    /// The only display is an analogue monitor, which can be sensed and powered down.
    pub const ANALOG_MONITOR: u8 = 0x04;
}

/// The fields of a mode record. Several records may have one number.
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
        /// The standard [registers](super::registers).
        REGISTERS: u16 = 13,
        /// A [`setup`](super::setup) for each display.
        SETUPS: u16 = 15,
        /// The font.
        FONT: u16 = 17,
        /// VGA only: the number of DAC entries less one, and their [`palette`](super::palette).
        PALETTE: u16 = 19,
        /// VGA only: the number of colours, or 0 for monochrome.
        COLORS: u16 = 21,
        /// Not on IBM's EGA: the VBE number, and [`VBE_MODE_LEN`](super::VBE_MODE_LEN) bytes of VBE's mode
        /// information.
        VBE: u16 = 23,
        /// 82C453 only: if the window slides, the base 2 logarithm of its step in bytes.
        WINDOW_SHIFT: u8 = 25,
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

/// What a mode needs on one display.
pub mod setup {
    use super::Field;

    /// The length of a setup.
    pub const LEN: u16 = 4;
    /// Set in the value for Feature Control, if its bit 0 selects a half of a clock multiplexer.
    pub const SELECTS_HALF: u8 = 0x80;

    fields! {
        /// The value for Feature Control, and one for each of the
        /// [`EXTENSIONS`](super::directory::EXTENSIONS). None if the display cannot show the mode.
        VALUES: u16 = 0,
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

/// A palette has a byte for each entry, with two bits for red, green and blue from the top. That of
/// 256 colours goes on with greys, and then with rings of hues.
pub mod palette {
    /// The level that those two bits count in.
    pub const THIRD: u8 = 21;
    /// In a palette of 64 entries, their levels on a monochrome monitor follow from here.
    pub const AS_GRAYS: u8 = 64;
    /// From this entry on, the byte is a level of grey.
    pub const GRAYS: u8 = 16;
    /// From this entry on come the rings. In the table, the step that red is at follows for each
    /// hue, and for two thirds of a turn more. Blue is a third of a turn ahead, and green two.
    pub const RINGS: u8 = 32;
    /// The entries of a ring.
    pub const HUES: u8 = 24;
    /// Then come the levels of the steps, for each ring.
    pub const RING_LEVELS: u8 = RINGS + HUES + 2 * HUES / 3;
    /// The steps from a ring's lowest level to its highest.
    pub const STEPS: u8 = 5;
}

/// A script is a list of port writes, ended by 0. Each is the low byte of a port of 3xxh, and a value.
pub mod script {
    /// Flipped in the port's byte, where it is always set, if an index and a value follow.
    pub const BYTE_WRITE: u8 = 0x80;
}

/// The code of a display of the 82C457: one of the outputs, plus a vertical compensation.
pub mod output {
    /// The shift of the output: 0 is the CRT, 1 the panel and 2 both.
    pub const SHIFT: u8 = 4;
    /// The compensation: 0 is as the panel was described, 1 centred and 2 stretched.
    pub const COMPENSATION: u8 = 0x0F;
}

/// Ends a list of displays. In [`directory::SWITCHES`], says that the ROM must not drive the card.
pub const NO_DISPLAY: u8 = 0xFF;
/// The number of the record for Hercules graphics, which only the NMI handler sets.
pub const HERCULES_GRAPHICS: u8 = 0x08;
/// The stored length of VBE's information block.
pub const VBE_INFO_LEN: u16 = 20;
/// The stored length of VBE's mode information.
pub const VBE_MODE_LEN: u16 = 31;
/// The most [`directory::EXTENSIONS`] that a saved state has room for.
pub const MAX_EXTENSIONS: usize = 72;

/// The older card that the BIOS and the chip pass for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emulation {
    /// None.
    Off = 0,
    /// An MDA in mode 7, and a CGA in the other modes.
    CgaOrMda = 1,
    /// A Hercules card.
    Hercules = 2,
    /// On a VGA, an EGA. On the 82C435, an EGA that becomes an older card when a program uses one.
    Ega = 3,
}

impl Emulation {
    /// Its bit in [`record::EMULATIONS`].
    pub const fn bit(self) -> u8 {
        1 << self as u8
    }
}
