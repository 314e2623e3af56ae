//! Names the unsupported chips that a driver could mistake for a supported one. They are for
//! testing chip detection; their models are in `chips/look_alikes.rs`.

use crate::Chip;

named_enum! {
    /// A chip that is emulated only as far as chip detection can see.
    ///
    /// Each is a plain VGA or EGA with a few additions. The VGAs add setup mode, their own chip
    /// number in XR00, and the extension registers common to the Chips & Technologies family.
    pub enum LookAlike {
        /// An EGA whose registers read back as a VGA's do, such as ATI's EGA Wonder 800+. It has no
        /// DAC.
        EgaClone = "ega-clone",
        /// The 82C450.
        C450 = "82c450",
        /// The 82C452.
        C452 = "82c452",
        /// The 82C455.
        C455 = "82c455",
        /// The 82C456.
        C456 = "82c456",
        /// The 65530. Like those below, it has no ID at port 104h.
        F65530 = "65530",
        /// The 65545.
        F65545 = "65545",
        /// The 65550, whose XR00 holds part of a PCI vendor's number, and looks like an 82C455's.
        F65550 = "65550",
    }
}

impl LookAlike {
    /// The chip that a driver should detect it as.
    pub const fn chip(self) -> Chip {
        match self {
            Self::EgaClone => Chip::Ega,
            _ => Chip::Vga,
        }
    }
}
