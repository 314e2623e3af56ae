//! The macros with which the register maps are written. One declaration gives a register its type,
//! field accessors, access rights and run-time description.

/// Declares registers, and a table `ALL` of their descriptions.
///
/// After the location come the access rights, each with the chips that it applies to:
/// `rw`, `ro`, `wo`, or `shadowed` (write-only, but the driver caches it, so `modify` works).
/// `AnyVga` stands for the standard VGA and the three chips that contain one, `AnyXr` for those
/// three alone, and `AnyEga` for IBM's EGA and the 82C435.
///
/// Registers with the same rights and fields can be listed in a row, followed by the rights and
/// fields just once.
macro_rules! registers {
    ($(
        $($(#[doc = $doc:literal])+ $Name:ident $mnemonic:literal at $location:expr,)+
        $($rights:ident [$($Chip:ident)+]),+ {$($fields:tt)*}
    )+) => {
        $($crate::regs::declare::register! {
            [$(($(#[doc = $doc])+ $Name $mnemonic at $location))+]
            ($($rights [$($Chip)+]),+ {$($fields)*})
        })+

        pub(in crate::driver::regs) const ALL: &[&$crate::regs::Info] =
            &[$($(<$Name as $crate::regs::Register>::INFO,)+)+];
    };
}

/// Declares each register of a list with the same rights and fields.
macro_rules! register {
    ([$($register:tt)+] $layout:tt) => {
        $($crate::regs::declare::register!($register $layout);)+
    };
    (
        ($(#[doc = $doc:literal])+ $Name:ident $mnemonic:literal at $location:expr)
        ($($rights:ident [$($Chip:ident)+]),+ {$(
            $(#[doc = $field_doc:literal])+
            $low:literal $(..= $high:literal)? $field:ident: $Type:ty,
        )*})
    ) => {
        $(#[doc = $doc])+
        #[doc = concat!("\n\nThe datasheets call it ", $mnemonic, ".")]
        #[doc(alias = $mnemonic)]
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
        pub struct $Name(u8);

        impl $Name {
            /// The register with this value.
            pub const fn from_bits(bits: u8) -> Self {
                Self(bits)
            }

            /// The register's value.
            pub const fn bits(self) -> u8 {
                self.0
            }

            $(pastey::paste! {
                $(#[doc = $field_doc])+
                #[inline]
                pub const fn $field(self) -> $Type {
                    use $crate::regs::field::{Codec, extract};
                    Codec::<$Type>::decode(extract::<$Type>(self.0, $low))
                }

                #[doc = concat!("The register with [`", stringify!($field), "`](Self::", stringify!($field), ") changed.")]
                #[inline]
                #[must_use]
                pub const fn [<with_ $field>](self, value: $Type) -> Self {
                    use $crate::regs::field::{Codec, insert};
                    Self(insert::<$Type>(self.0, $low, Codec::<$Type>::encode(value)))
                }
            })*
        }

        impl $crate::regs::sealed::Sealed for $Name {}

        impl $crate::regs::Register for $Name {
            const LOCATION: $crate::regs::Location = {
                use $crate::regs::Location::*;
                $location
            };

            const INFO: &'static $crate::regs::Info = &$crate::regs::Info {
                name: stringify!($Name),
                mnemonic: $mnemonic,
                location: Self::LOCATION,
                rights: &[$(($crate::regs::declare::rights!($rights), 0 $(| $crate::regs::declare::chip_set!($Chip))+)),+],
                fields: &[$(
                    $crate::regs::FieldInfo::of::<$Type>(stringify!($field), $low, 1 $(+ $high - $low)?)
                ),*],
            };

            fn from_bits(bits: u8) -> Self {
                Self(bits)
            }

            fn bits(self) -> u8 {
                self.0
            }
        }

        $($($crate::regs::declare::grant!($rights $Chip $Name);)+)+

        impl core::fmt::Debug for $Name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                <Self as $crate::regs::Register>::INFO.debug(self.0, f)
            }
        }

        #[cfg(feature = "defmt")]
        impl defmt::Format for $Name {
            fn format(&self, f: defmt::Formatter<'_>) {
                <Self as $crate::regs::Register>::INFO.defmt(self.0, f);
            }
        }
    };
}

macro_rules! rights {
    (rw) => {
        $crate::regs::Rights::ReadWrite
    };
    (ro) => {
        $crate::regs::Rights::ReadOnly
    };
    (wo) => {
        $crate::regs::Rights::WriteOnly
    };
    (shadowed) => {
        $crate::regs::Rights::WriteOnly
    };
}

macro_rules! chip_set {
    (AnyVga) => {
        $crate::regs::declare::chip_set!(Vga) | $crate::regs::declare::chip_set!(AnyXr)
    };
    (AnyEga) => {
        $crate::regs::declare::chip_set!(Ega) | $crate::regs::declare::chip_set!(C435)
    };
    (AnyXr) => {
        $crate::regs::declare::chip_set!(C451)
            | $crate::regs::declare::chip_set!(C453)
            | $crate::regs::declare::chip_set!(C457)
    };
    ($Chip:ident) => {
        $crate::regs::info::chip_bit($crate::Chip::$Chip)
    };
}

macro_rules! grant {
    ($rights:ident AnyVga $Name:ident) => {
        $crate::regs::declare::grant!($rights Vga $Name);
        $crate::regs::declare::grant!($rights AnyXr $Name);
    };
    ($rights:ident AnyEga $Name:ident) => {
        $crate::regs::declare::grant!($rights Ega $Name);
        $crate::regs::declare::grant!($rights C435 $Name);
    };
    ($rights:ident AnyXr $Name:ident) => {
        $crate::regs::declare::grant!($rights C451 $Name);
        $crate::regs::declare::grant!($rights C453 $Name);
        $crate::regs::declare::grant!($rights C457 $Name);
    };
    (ro $Chip:ident $Name:ident) => {
        impl $crate::regs::Readable<$crate::regs::$Chip> for $Name {}
    };
    (wo $Chip:ident $Name:ident) => {
        impl $crate::regs::Writable<$crate::regs::$Chip> for $Name {}
    };
    (shadowed $Chip:ident $Name:ident) => {
        $crate::regs::declare::grant!(wo $Chip $Name);
        impl $crate::regs::Modifiable<$crate::regs::$Chip> for $Name {}
    };
    (rw $Chip:ident $Name:ident) => {
        $crate::regs::declare::grant!(ro $Chip $Name);
        $crate::regs::declare::grant!(shadowed $Chip $Name);
    };
}

/// Declares enums for fields. Each lists every value of its bits, in order from 0.
macro_rules! field_enums {
    ($(
        $(#[doc = $doc:literal])+
        $Name:ident {
            $(#[doc = $first_doc:literal])+ $First:ident,
            $($(#[doc = $variant_doc:literal])+ $Variant:ident,)+
        }
    )+) => {$(
        $(#[doc = $doc])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub enum $Name {
            $(#[doc = $first_doc])+ $First,
            $($(#[doc = $variant_doc])+ $Variant,)+
        }

        impl $crate::regs::field::Field for $Name {
            const NAMES: &'static [&'static str] = &[stringify!($First), $(stringify!($Variant)),+];
            const WIDTH: u8 = {
                assert!(Self::NAMES.len().is_power_of_two(), "list every value of the field");
                Self::NAMES.len().ilog2() as u8
            };
        }

        impl $crate::regs::field::Codec<$Name> {
            #[inline]
            pub(in crate::driver::regs) const fn decode(bits: u8) -> $Name {
                $(if bits == $Name::$Variant as u8 {
                    return $Name::$Variant;
                })+
                $Name::$First
            }

            #[inline]
            pub(in crate::driver::regs) const fn encode(value: $Name) -> u8 {
                value as u8
            }
        }
    )+};
}

pub(super) use {chip_set, field_enums, grant, register, registers, rights};
