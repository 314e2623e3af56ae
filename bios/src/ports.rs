//! The names of the standard ports, registers and bits.
//!
//! `sr`, `cr`, `gr` and `ar` are the sequencer and the CRT, graphics and attribute controllers. In
//! each, a register's index is followed by the bits or values of that register.

pub const ATTRIBUTE: u16 = 0x3C0;
pub const ATTRIBUTE_READ: u16 = 0x3C1;
pub const MISC: u16 = 0x3C2;
pub const STATUS_0: u16 = 0x3C2;
pub const SEQUENCER: u16 = 0x3C4;
pub const PEL_MASK: u16 = 0x3C6;
pub const DAC_READ_INDEX: u16 = 0x3C7;
pub const DAC_WRITE_INDEX: u16 = 0x3C8;
pub const DAC_DATA: u16 = 0x3C9;
pub const FEATURE_READ: u16 = 0x3CA;
pub const MISC_READ: u16 = 0x3CC;
pub const GRAPHICS: u16 = 0x3CE;
pub const MONO_CRTC: u16 = 0x3B4;
pub const COLOR_CRTC: u16 = 0x3D4;
pub const COLOR_SELECT: u16 = 0x3D9;
/// The AT's port for the speaker and the bus's NMI.
pub const SYSTEM_CONTROL: u16 = 0x61;

/// Ports that move with the CRT controller, as distances from its index port.
pub mod from_crtc {
    pub const MODE_CONTROL: u16 = 4;
    /// Input Status 1 when read, and Feature Control when written.
    pub const STATUS: u16 = 6;
    pub const CLEAR_PEN: u16 = 7;
}

/// The bits of a CGA's or MDA's Mode Control port.
pub mod mode_port {
    pub const COLUMNS_80: u8 = 0x01;
    pub const GRAPHICS: u8 = 0x02;
    pub const DOTS_640: u8 = 0x10;
    pub const BLINK: u8 = 0x20;
}

/// Two bits of a 6845's Cursor Start register, and their value when the cursor is hidden.
pub mod mc6845 {
    pub const CURSOR_MODE: u8 = 0x60;
    pub const CURSOR_HIDDEN: u8 = 0x20;
}

pub mod misc {
    pub const COLOR_PORTS: u8 = 0x01;
    pub const MEMORY_ON: u8 = 0x02;
    /// The page bit of odd/even addressing, as the text modes have it.
    pub const USUAL_PAGE: u8 = 0x20;
}

pub mod status {
    /// In Input Status 0: a switch, or the comparator that says that the DAC's outputs are low.
    pub const SENSE: u8 = 0x10;
    /// This bit and the rest are in Input Status 1.
    pub const DISPLAY_OFF: u8 = 0x01;
    pub const PEN_LATCHED: u8 = 0x02;
    pub const PEN_RELEASED: u8 = 0x04;
    pub const RETRACE: u8 = 0x08;
}

pub mod sr {
    pub const RESET: u8 = 0;
    pub const IN_RESET: u8 = 0x01;
    pub const RUNNING: u8 = 0x03;
    pub const CLOCKING: u8 = 1;
    pub const SCREEN_OFF: u8 = 0x20;
    pub const MAP_MASK: u8 = 2;
    pub const FONT_SELECT: u8 = 3;
    pub const MEMORY_MODE: u8 = 4;
    pub const EXTENDED_MEMORY: u8 = 0x02;
    pub const SEQUENTIAL: u8 = 0x04;
}

pub mod cr {
    pub const COUNT: u8 = 25;
    pub const HSYNC_START: u8 = 0x04;
    pub const OVERFLOW: u8 = 0x07;
    /// Bits 8 and 9 of the start of vertical sync.
    pub const VSYNC_OVERFLOW: u8 = 0x84;
    pub const PRESET_ROW: u8 = 0x08;
    pub const LAST_LINE: u8 = 0x09;
    /// The bits of a register that count the lines of a cell.
    pub const LINE: u8 = 0x1F;
    pub const CURSOR_START: u8 = 0x0A;
    pub const START_ADDRESS: u8 = 0x0C;
    pub const CURSOR_ADDRESS: u8 = 0x0E;
    pub const VSYNC_START: u8 = 0x10;
    pub const PEN_ADDRESS: u8 = 0x10;
    pub const VSYNC_END: u8 = 0x11;
    pub const PROTECT: u8 = 0x80;
    pub const DISPLAY_END: u8 = 0x12;
    pub const OFFSET: u8 = 0x13;
    pub const UNDERLINE: u8 = 0x14;
    pub const MODE: u8 = 0x17;
    pub const DOUBLE_VERTICAL: u8 = 0x04;
    pub const WRAP_AT_BIT_15: u8 = 0x20;
    pub const SYNC_ON: u8 = 0x80;
}

pub mod gr {
    pub const COUNT: u8 = 9;
    pub const SET_RESET: u8 = 0;
    pub const ENABLE_SET_RESET: u8 = 1;
    pub const FUNCTION: u8 = 3;
    pub const XOR: u8 = 0x18;
    pub const READ_PLANE: u8 = 4;
    pub const MODE: u8 = 5;
    pub const MISC: u8 = 6;
    pub const IS_GRAPHICS: u8 = 0x01;
    pub const MAP_AT_A0000: u8 = 0x04;
    pub const BIT_MASK: u8 = 8;
}

pub mod ar {
    /// Without the VGA's AR14.
    pub const COUNT: u8 = 20;
    pub const PALETTE_LEN: u8 = 16;
    /// Palette Address Source, in the index: the picture is on, and the palette cannot be written.
    pub const DISPLAY_ON: u8 = 0x20;
    pub const MODE: u8 = 0x10;
    pub const BLINK: u8 = 0x08;
    pub const PAGES_OF_16: u8 = 0x80;
    pub const BORDER: u8 = 0x11;
    pub const PANNING: u8 = 0x13;
    pub const COLOR_SELECT: u8 = 0x14;
}
