//! The registers of Bochs VBE, which [`bochs::Display`](crate::bochs::Display) reads and writes.
//!
//! They are 16 bits wide and belong to no [`Chip`](crate::Chip), so they have a [`Register`] trait
//! of their own. The names in brackets are those of Bochs's `vbe_display_api.txt`.

use super::sealed::Sealed;
use crate::bus::vbe_ports;

/// A register of Bochs VBE.
pub trait Register: Copy + Sealed {
    /// Its number at the index port.
    const INDEX: u16;

    /// The register with this value.
    fn from_bits(bits: u16) -> Self;

    /// The register's value.
    fn bits(self) -> u16;
}

/// A register that software may write.
pub trait Writable: Register {}

macro_rules! registers {
    ($(
        $(#[doc = $doc:literal])+
        $Name:ident $mnemonic:literal at $index:expr, $($Writable:ident)? {
            $($(#[doc = $flag_doc:literal])+ $bit:literal $flag:ident,)*
        }
    )+) => {$(
        $(#[doc = $doc])+
        #[doc = concat!("(`VBE_DISPI_INDEX_", $mnemonic, "`)")]
        #[doc(alias = $mnemonic)]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct $Name(pub u16);

        impl Sealed for $Name {}
        $(impl $Writable for $Name {})?

        impl Register for $Name {
            const INDEX: u16 = $index;

            fn from_bits(bits: u16) -> Self {
                Self(bits)
            }

            fn bits(self) -> u16 {
                self.0
            }
        }

        $(pastey::paste! {
            impl $Name {
                $(#[doc = $flag_doc])+
                pub const fn $flag(self) -> bool {
                    self.0 & 1 << $bit != 0
                }

                #[doc = concat!("The register with [`", stringify!($flag), "`](Self::", stringify!($flag), ") changed.")]
                #[must_use]
                pub const fn [<with_ $flag>](self, on: bool) -> Self {
                    Self(self.0 & !(1 << $bit) | (on as u16) << $bit)
                }
            }
        })*
    )+};
}

registers! {
    /// The version of the interface. Writing a version that the display has selects it.
    Id "ID" at vbe_ports::ID_INDEX, Writable {}
    /// The pixels across the screen. Write it while the display is not [enabled](Enable).
    Width "XRES" at 1, Writable {}
    /// The pixels down the screen. Write it while the display is not enabled.
    Height "YRES" at 2, Writable {}
    /// The bits in a pixel. Write it while the display is not enabled.
    BitsPerPixel "BPP" at 3, Writable {}
    /// Switches between VBE and the VGA. Switching VBE on resets the virtual width and the offsets.
    Enable "ENABLE" at 4, Writable {
        /// The display shows the VBE mode, and not what the VGA's registers describe.
        0 enabled,
        /// [`Width`], [`Height`] and [`BitsPerPixel`] read as their largest values.
        1 capabilities,
        /// The DAC has 8 bits for each channel, in place of 6.
        5 wide_dac,
        /// All of video memory shows as one linear framebuffer.
        6 linear,
        /// Switching VBE on does not clear video memory.
        7 keep_memory,
    }
    /// The 64 KiB of video memory that show at A0000h.
    Bank "BANK" at 5, Writable {}
    /// The pixels from one row of memory to the next.
    VirtualWidth "VIRT_WIDTH" at 6, Writable {}
    /// The rows that memory holds at that width.
    VirtualHeight "VIRT_HEIGHT" at 7, {}
    /// The column of memory at the left of the screen.
    XOffset "X_OFFSET" at 8, Writable {}
    /// The row of memory at the top of the screen.
    YOffset "Y_OFFSET" at 9, Writable {}
    /// The size of video memory, in units of 64 KiB. It exists from version 5 on.
    MemorySize "VIDEO_MEMORY_64K" at 10, {}
}

impl Id {
    /// The ID of a version, from 0 to 15.
    pub const fn of_version(version: u8) -> Self {
        Self(vbe_ports::ID | version as u16 & vbe_ports::VERSION_BITS)
    }

    /// The version, or `None` if this is no ID of Bochs VBE.
    pub const fn version(self) -> Option<u8> {
        let version = (self.0 & vbe_ports::VERSION_BITS) as u8;
        if vbe_ports::is_known_id(self.0) { Some(version) } else { None }
    }
}
