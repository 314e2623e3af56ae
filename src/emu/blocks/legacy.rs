//! The registers that a chip adds when it emulates a CGA, an MDA or a Hercules card. See "CGA /
//! Hercules Registers" in the datasheet.

use super::fields::register;

/// An older card that a chip can emulate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Emulation {
    /// The Color Graphics Adapter.
    Cga,
    /// The Monochrome Display Adapter.
    Mda,
    /// The Hercules Graphics Card. The 82C435 has no separate MDA.
    Hercules,
}

register! {
    /// Port 3B8h or 3D8h. Datasheet: "CGA / Hercules Mode Control Register (MODE)".
    ModeControl {
        eighty_columns @ 0,
        graphics @ 1,
        monochrome @ 2,
        video_enable @ 3,
        high_resolution @ 4,
        blink @ 5,
        page_1 @ 7,
    }
}

register! {
    /// Port 3D9h. `blue_set` selects the cyan, magenta and white palette. Datasheet: "CGA Color
    /// Select Register".
    ColorSelect { color @ 3:0, intense @ 4, blue_set @ 5 }
}

register! {
    /// Port 3BFh. Datasheet: "Hercules Configuration Register (HCFG)".
    HerculesConfig { allows_graphics @ 0, allows_page_1 @ 1 }
}

impl ModeControl {
    pub const BITS: u8 = 0xBF;
    const PAGE_1: u8 = 0x80;
}

impl ColorSelect {
    pub const BITS: u8 = 0x3F;
}

impl HerculesConfig {
    pub const BITS: u8 = 0x03;
}

#[derive(Clone, Default)]
pub struct Legacy {
    pub mode: ModeControl,
    pub colors: ColorSelect,
    pub hercules: HerculesConfig,
    /// Copies of the 6845's R0 to R11, on a chip that keeps them.
    pub mc6845: [u8; 12],
}

impl Legacy {
    pub fn write_mode(&mut self, value: u8) {
        let refused = if self.hercules.allows_page_1() { 0 } else { ModeControl::PAGE_1 };
        self.mode = ModeControl(value & ModeControl::BITS & !refused);
    }
}
