//! The 82C435's "CRTC Extended Registers" (CRF7 to CRFF), and its copies of the registers of the
//! 6845, which is the CRT controller of the CGA and Hercules cards.

use crate::emu::{
    blocks::{
        fields::{byte_at, indexed},
        legacy::Emulation,
        registers::Registers,
    },
    chips::logic::WriteOutcome,
};

/// The implemented bits of each 6845 register's copy. R9 has no copy, since it is CR09.
pub const MC6845_BITS: [u8; 12] =
    [0x7F, 0x7F, 0x1F, 0xFF, 0x7F, 0x1F, 0x7F, 0x7F, 0x33, 0x00, 0x7F, 0x1F];

/// Getters for CRF7 to CRFF.
#[derive(Clone, Copy)]
pub struct Extended<'a>(pub &'a Registers);

indexed! { Extended<'_>:
    // Each tag bit records a write to one register or port: see `traps.rs`.
    TAGS_0 = 0xF7 { tags_0 @ 7:0 }
    TAGS_1 = 0xF8 { tags_1 @ 7:0 }
    LINE_400 = 0xF9 {
        divides_row_counter @ 0,
        divides_vertical_counter @ 1,
        even_buffer_width @ 2,
        no_horizontal_double @ 5,
        ignores_mode_blanking @ 6,
        /// While this is clear, CR0E to CR11 read as Feature Control, Miscellaneous Output and
        /// vertical sync, instead of the cursor and light pen addresses.
        normal_reads @ 7,
    }
    /// The first of five scratch registers.
    TEMPORARY = 0xFA {}
    EMULATION_MODE = 0xFF {
        allows_cga @ 0,
        allows_hercules @ 1,
        emulating @ 2,
        hardware_palette @ 3,
        wants_hercules @ 4,
        traps_enabled @ 5,
        /// Writes to the 6845's indexes go to the CRT controller's registers.
        reaches_crtc @ 6,
        /// Writes to those indexes go to the copies of the 6845's registers.
        reaches_6845 @ 7,
    }
}

impl<'a> Extended<'a> {
    /// The registers, if CR17 bit 4 lets them take effect. Software can read and write them either
    /// way. Datasheet: "CRT Mode Control Register (CR17)".
    pub fn if_enabled(regs: &'a Registers) -> Option<Self> {
        regs.crtc.extended_enable().then_some(Self(regs))
    }

    fn byte(&self, index: u8) -> u8 {
        self.0.crtc.byte(index)
    }

    /// Miscellaneous Output bit 0 chooses between CGA and Hercules emulation. Datasheet:
    /// "Hercules/CGA Mode Control Register".
    pub fn emulation(self) -> Option<Emulation> {
        let card = if self.0.misc.color_ports() { Emulation::Cga } else { Emulation::Hercules };
        (self.0.crtc.extended_enable() && self.emulating()).then_some(card)
    }
}

/// Whether the chip keeps a copy of this 6845 register.
pub fn has_copy(index: u8) -> bool {
    byte_at(&MC6845_BITS, index) != 0
}

/// CRFF bits 7 and 6 send a write to the 6845 register's copy, the CRT controller or both.
/// Datasheet: "Emulation Mode Register (CRFF)".
pub fn steer_crtc_write(regs: &mut Registers, index: u8, value: u8) -> WriteOutcome {
    let Some(extended) = Extended::if_enabled(regs).filter(|_| has_copy(index)) else {
        return WriteOutcome::PassOn;
    };
    let (reaches_6845, reaches_crtc) = (extended.reaches_6845(), extended.reaches_crtc());
    if reaches_6845 && let Some(copy) = regs.legacy.mc6845.get_mut(usize::from(index)) {
        *copy = value & byte_at(&MC6845_BITS, index);
    }
    if reaches_crtc { WriteOutcome::PassOn } else { WriteOutcome::Handled }
}
