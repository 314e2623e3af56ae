//! Chips & Technologies' extension registers (XR00 to XR7F), and the bits that mean the same on all
//! of its VGAs.
//!
//! The other bits are named in each chip's own file.

use super::{
    crtc::{BlankEnd, HorizontalRegs, SyncEnd},
    fields::{bit, byte_at, indexed},
    legacy::Emulation,
};

#[derive(Clone)]
pub struct Extensions {
    pub index: u8,
    pub data: [u8; 128],
}

impl Default for Extensions {
    fn default() -> Self {
        Self { index: 0, data: [0; 128] }
    }
}

indexed! { Extensions:
    VERSION = 0x00 {}
    SWITCHES = 0x01 {}
    CPU_INTERFACE = 0x02 { attribute_mapping_code @ 4:3, ten_bit_ports @ 5 }
    /// A bit below bit 0 of the row offset: adds half a unit to CR13, or to its alternate, XR1E.
    AUXILIARY_OFFSET = 0x0D { half_step @ 0, alternate_half_step @ 1 }
    EMULATION_MODE = 0x14 {
        emulation_code @ 1:0,
        status_shows_hsync @ 4,
        status_shows_video @ 5,
        status_shows_vsync @ 6,
        irq_always_driven @ 7,
    }
    WRITE_PROTECT = 0x15 {}
    TRAP_ENABLE = 0x16 { traps_enabled @ 5:0 }
    TRAP_STATUS = 0x17 { traps_triggered @ 5:0 }
    // The alternate register set: a second horizontal timing, for older cards and flat panels.
    ALTERNATE_DISPLAY_END = 0x18 {}
    ALTERNATE_SYNC_START = 0x19 {}
    ALTERNATE_SYNC_END = 0x1A {}
    ALTERNATE_TOTAL = 0x1B {}
    ALTERNATE_BLANK_START = 0x1C {}
    ALTERNATE_BLANK_END = 0x1D {
        /// Turns the split screen off in Hercules emulation.
        hercules_unsplit @ 7,
    }
    ALTERNATE_OFFSET = 0x1E { alternate_offset @ 7:0 }
    VIDEO_INTERFACE = 0x28 { blank_pin_positive @ 0, blank_pin_select @ 1 }
    /// An alias of the register at port 3D9h.
    COLOR_SELECT = 0x7E {}
    /// Bits that three-state the video output pins and the memory pins.
    DIAGNOSTIC = 0x7F { video_floats @ 0, memory_floats @ 1 }
}

/// How the attribute controller's ports handle writes. Datasheet: "CPU Interface Register (XR02)".
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AttributeMapping {
    /// Index and data alternate at 3C0h.
    Vga,
    /// The index at 3C0h and data at 3C1h, with the flip-flop held clear.
    Paired,
    /// Index and data alternate at either port.
    Ega,
}

/// Registers that are write-protected together. The value is the group's bit in XR15.
/// Datasheet: "Write Protect Register (XR15)".
#[derive(Clone, Copy)]
pub enum Group {
    /// Group 1: the sequencer and the graphics and attribute controllers.
    Controllers = 0,
    /// Group 2: the cell's height and the cursor's shape.
    Cell = 1,
    /// Group 3: split screen, smooth scrolling and the CRT controller's mode.
    Addressing = 2,
    /// Group 4: vertical timing.
    Vertical = 3,
    /// Group 5: Miscellaneous Output and Feature Control.
    General = 4,
    /// Group 6: the DAC's ports.
    Dac = 5,
    /// Group 0: CR00 to CR07.
    Totals = 6,
}

impl Extensions {
    /// The bits of the index register.
    pub const INDEX_BITS: u8 = 0x7F;

    #[inline]
    pub fn byte(&self, index: u8) -> u8 {
        byte_at(&self.data, index)
    }

    pub fn set_byte(&mut self, index: u8, value: u8) {
        if let Some(byte) = self.data.get_mut(usize::from(index)) {
            *byte = value;
        }
    }

    /// Decodes XR02. The reserved code acts like the VGA mapping.
    #[inline]
    pub fn attribute_mapping(&self) -> AttributeMapping {
        match self.attribute_mapping_code() {
            0b01 => AttributeMapping::Paired,
            0b10 => AttributeMapping::Ega,
            _ => AttributeMapping::Vga,
        }
    }

    /// The older card that the chip emulates, if any. Datasheet: "Emulation Mode Register (XR14)".
    #[inline]
    pub fn emulation(&self) -> Option<Emulation> {
        match self.emulation_code() {
            0b00 => None,
            0b01 => Some(Emulation::Cga),
            0b10 => Some(Emulation::Mda),
            _ => Some(Emulation::Hercules),
        }
    }

    #[inline]
    pub fn protects(&self, group: Group) -> bool {
        bit(self.byte(WRITE_PROTECT), group as u8)
    }

    /// Whether an enabled trap has been triggered.
    pub fn is_trapped(&self) -> bool {
        self.traps_triggered() & self.traps_enabled() != 0
    }

    /// The second set of horizontal registers. Datasheet: "Alternate Register Sets".
    pub fn alternate_horizontal(&self) -> HorizontalRegs {
        HorizontalRegs {
            total: self.byte(ALTERNATE_TOTAL),
            display_end: self.byte(ALTERNATE_DISPLAY_END),
            blank_start: self.byte(ALTERNATE_BLANK_START),
            blank_end: BlankEnd(self.byte(ALTERNATE_BLANK_END)),
            sync_start: self.byte(ALTERNATE_SYNC_START),
            sync_end: SyncEnd(self.byte(ALTERNATE_SYNC_END)),
        }
    }
}
