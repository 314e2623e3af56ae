//! The interrupt vectors and the fields of the BIOS data area, at their physical addresses.

use crate::{
    layout::{Emulation, Family, Field, feature, fields},
    machine::{Pc, all_if},
};

fields! {
    /// The vector of the NMI.
    NMI_VECTOR: u32 = 0x008,
    /// INT 05h.
    PRINT_SCREEN_VECTOR: u32 = 0x014,
    /// INT 10h.
    VIDEO_VECTOR: u32 = 0x040,
    /// INT 1Fh: the glyphs from 128 on, in modes 4 to 6.
    UPPER_FONT: u32 = 0x07C,
    /// INT 42h: the system BIOS's INT 10h.
    OLD_VIDEO_VECTOR: u32 = 0x108,
    /// INT 43h: the font of the graphics modes.
    FONT: u32 = 0x10C,
    /// INT 6Dh, through which some programs call a VGA's BIOS.
    VGA_VECTOR: u32 = 0x1B4,
    /// The equipment flags.
    EQUIPMENT: u8 = 0x410,
    /// The mode's number.
    MODE: u8 = 0x449,
    /// The columns of text.
    COLUMNS: u16 = 0x44A,
    /// The bytes from one page to the next.
    PAGE_SIZE: u16 = 0x44C,
    /// The offset of the page that is shown.
    PAGE_START: u16 = 0x44E,
    /// The cursor's first line in the high byte, and its last in the low one.
    CURSOR_SHAPE: u16 = 0x460,
    /// The page that is shown.
    PAGE: u8 = 0x462,
    /// The CRT controller's index port.
    CRTC: u16 = 0x463,
    /// What a CGA's or MDA's mode port would hold.
    MODE_CONTROL: u8 = 0x465,
    /// What a CGA's colour port would hold.
    COLOR_SELECT: u8 = 0x466,
    /// The rows of text, less one.
    LAST_ROW: u8 = 0x484,
    /// The lines of a character cell. IBM's field is a word.
    CELL_HEIGHT: u8 = 0x485,
    /// The whole of that word.
    CELL_HEIGHT_WORD: u16 = 0x485,
    /// The bits of [`control`].
    CONTROL: u8 = 0x487,
    /// The bits of [`switches`].
    SWITCHES: u8 = 0x488,
    /// VGA only: the bits of [`option`].
    OPTIONS: u8 = 0x489,
    /// VGA only: the index of the display combination.
    DISPLAY_CODE: u8 = 0x48A,
    /// Points to the save pointer table.
    SAVE_POINTERS: u32 = 0x4A8,
    /// Print Screen's status: 1 while it runs, and FFh after a fault.
    PRINT_STATUS: u8 = 0x500,
}

/// The cursor positions of the eight pages.
pub const CURSORS: u16 = 0x450;
/// The run of fields from [`MODE`] to [`COLOR_SELECT`], as its address and length.
pub const MODE_FIELDS: (u16, u16) = (0x449, 30);
/// The same from [`LAST_ROW`] to [`DISPLAY_CODE`].
pub const EGA_FIELDS: (u16, u16) = (0x484, 7);
/// The bits of [`EQUIPMENT`] that name the active display. Both are set for a monochrome one.
const EQUIPMENT_MONO: u8 = 0x30;
const EQUIPMENT_COLOR: u8 = 0x20;

pub mod control {
    /// Cursor shapes are not scaled from the CGA's eight lines.
    pub const RAW_CURSOR: u8 = 0x01;
    pub const MONO: u8 = 0x02;
    /// Reserved by IBM. Here it is bit 2 of the profile's number.
    pub const PROFILE_BIT_2: u8 = 0x10;
    /// The size of video memory in units of 64 KB, less one.
    pub const MEMORY: u8 = 0x60;
    pub const MEMORY_SHIFT: u8 = 5;
    /// The last mode set did not clear video memory.
    pub const MEMORY_KEPT: u8 = 0x80;
}

/// IBM keeps the feature connector's inputs in the high four bits. A ROM has no other RAM, so here
/// they hold the emulation and the profile's number, and function 12h reports the inputs as 0.
pub mod switches {
    /// A [`switch_setting`](crate::layout::switch_setting).
    pub const SETTING: u8 = 0x0F;
    pub const EMULATION: u8 = 0x30;
    /// Bits 1 and 0 of the profile's number.
    pub const PROFILE: u8 = 0xC0;
}

pub mod option {
    /// Every mode works on every monitor.
    pub const ALL_MODES: u8 = 0x01;
    /// Grey-scale summing: colours are turned into greys on their way to the DAC.
    pub const GRAYS: u8 = 0x02;
    pub const MONO_MONITOR: u8 = 0x04;
    /// A mode set does not load the default palette.
    pub const KEEP_PALETTE: u8 = 0x08;
    /// The scan lines of text modes. With neither of these two bits, there are 350.
    pub const LINES_400: u8 = 0x10;
    pub const LINES_200: u8 = 0x80;
}

pub fn has_option(pc: impl Pc, option: u8) -> bool {
    pc.is_vga() && pc.bda(OPTIONS) & option != 0
}

pub fn is_mono(pc: impl Pc) -> bool {
    pc.bda(CONTROL) & control::MONO != 0
}

pub fn equipment_is_mono(pc: impl Pc) -> bool {
    pc.bda(EQUIPMENT) & EQUIPMENT_MONO == EQUIPMENT_MONO
}

pub fn set_equipment(pc: impl Pc, mono: bool) {
    pc.set_bda_bits(EQUIPMENT, EQUIPMENT_MONO, EQUIPMENT_COLOR | all_if(mono));
}

/// Whether the chip can emulate an older card.
pub fn can_emulate(pc: impl Pc) -> bool {
    pc.family() == Family::C435 || pc.has_feature(feature::EXTENSION_REGISTERS)
}

pub fn emulation(pc: impl Pc) -> Emulation {
    if !can_emulate(pc) {
        return Emulation::Off;
    }
    match (pc.bda(SWITCHES) & switches::EMULATION) >> 4 {
        0 => Emulation::Off,
        1 => Emulation::CgaOrMda,
        2 => Emulation::Hercules,
        _ => Emulation::Ega,
    }
}

pub fn set_emulation(pc: impl Pc, emulation: Emulation) {
    if pc.family() != Family::Ega {
        pc.set_bda_bits(SWITCHES, switches::EMULATION, (emulation as u8) << 4);
    }
}

/// Whether the chip is now emulating a card with a 6845: a CGA, an MDA or a Hercules card.
pub fn has_6845(pc: impl Pc) -> bool {
    matches!(emulation(pc), Emulation::CgaOrMda | Emulation::Hercules)
}

/// The number of the current profile, as [`layout`](crate::layout) defines it. Only the 82C457 has
/// more than four.
pub fn profile(pc: impl Pc) -> u8 {
    let high = if pc.family() == Family::Vga {
        (pc.bda(CONTROL) & control::PROFILE_BIT_2) >> 2
    } else {
        0
    };
    let profile = high | pc.bda(SWITCHES) >> 6;
    // A program may have overwritten these bits.
    if profile < pc.directory(crate::layout::directory::PROFILES) { profile } else { 0 }
}

pub fn set_profile(pc: impl Pc, profile: u8) {
    pc.set_bda_bits(SWITCHES, switches::PROFILE, profile << 6);
    if pc.family() == Family::Vga {
        pc.set_bda_bits(CONTROL, control::PROFILE_BIT_2, profile << 2);
    }
}

/// The size of video memory that the data area reports, in units of 64 KB. It is at most 256 KB.
pub fn memory(pc: impl Pc) -> u8 {
    ((pc.bda(CONTROL) & control::MEMORY) >> control::MEMORY_SHIFT) + 1
}
