//! The ways in which two cards with the same chip can differ: quirks, clock wiring and look-alikes.

/// Declares an enum whose variants have names on the command line, with `ALL`, `name` and `Display`.
macro_rules! named_enum {
    ($(#[$doc:meta])* pub enum $Enum:ident { $($(#[$about:meta])* $Variant:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum $Enum { $($(#[$about])* $Variant,)+ }

        impl $Enum {
            /// Every variant that this version of the library knows.
            pub const ALL: &[Self] = &[$(Self::$Variant),+];

            /// The name on the command line.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$Variant => $name,)+ }
            }
        }

        impl core::fmt::Display for $Enum {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}

pub mod choices;
pub mod look_alike;
pub mod quirk;
pub mod wiring;
