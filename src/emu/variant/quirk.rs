//! Quirks: optional behaviours of the emulated card, for the points where the datasheets are
//! ambiguous or real cards differ. `docs/datasheets.md` gives the default for each.

use core::fmt;

/// Declares [`Quirk`] from a list of variant, command line name and description.
macro_rules! quirks {
    ($($Name:ident $name:literal $description:literal,)+) => {
        named_enum! {
            /// A behaviour that a real chip may have, and the emulated card has only when asked.
            ///
            /// Each quirk is the alternative behaviour at a point where the datasheets are silent,
            /// contradict each other or a BIOS, or where real cards are reported to differ. A
            /// driver is safe if it works both with and without the quirk.
            pub enum Quirk {
                $(#[doc = concat!($description, ".")] $Name = $name,)+
            }
        }

        impl Quirk {
            /// What a card with this quirk does, as a sentence without a full stop.
            pub const fn description(self) -> &'static str {
                match self {
                    $(Self::$Name => $description,)+
                }
            }
        }
    };
}

quirks! {
    NoLatchReadBack "no-latch-read-back"
        "CR22 and CR24 read 0",
    Chain4Rotated "chain-4-rotated"
        "Chain 4 puts address bits 15 and 14 in offset bits 1 and 0",
    VerticalTotalPlusOne "vertical-total-plus-one"
        "A frame has CR06 + 1 lines, not CR06 + 2",
    CursorEndsLater "cursor-ends-later"
        "The cursor's last line is CR0B + 1, not CR0B",
    DisplayEnableHigh "display-enable-high"
        "Input Status 1 bit 0 is 1 during the picture, not outside it",
    VsyncStatusOnZero "vsync-status-on-zero"
        "Input Status 1 bit 7 shows vertical sync while XR14 bit 6 is 0, not 1",
    HalfStepNotInByteMode "half-step-not-in-byte-mode"
        "XR0D adds its half step in word and doubleword modes only",
    SetupOnHigh "setup-on-high"
        "On Micro Channel, setup mode lasts while port 94h bit 5 is 1, not 0",
    SetupNeedsEnable "setup-needs-enable"
        "On ISA, the setup ports answer only while port 46E8h bit 3 is set too",
    TrapsOnWritesOnly "traps-on-writes-only"
        "A read triggers no trap",
    SelectsFloatHigh "selects-float-high"
        "Until XR05 drives a multiplexer's selects, CLK0 has its fourth clock, and CLK1 and CLK2 none",
    QuadModeWraps "quad-mode-wraps"
        "In quad mode the picture stays within the first page",
    ClockTableByFeatureControl "clock-table-by-feature-control"
        "The clock table's top bit is Feature Control bit 0, not its inverse",
    ExpansionLowBitFirst "expansion-low-bit-first"
        "Colour expansion puts a nibble's lowest bit leftmost",
    ExpansionLowNibbleFirst "expansion-low-nibble-first"
        "Colour expansion gives the low nibble to the first four of eight pixels",
    ExpansionByOffset "expansion-by-offset"
        "Colour expansion takes each address for four pixels, not each fourth",
    WriteMaskProtects "write-mask-protects"
        "A 1 in the write bit mask keeps a bit, and a 0 lets it change",
    ReadModifyWriteBytesOnly "read-modify-write-bytes-only"
        "Read-modify-write loads the latches for 8-bit writes only",
    EightBitPathHalved "eight-bit-path-halved"
        "On the 8-bit video path, AR10 bit 6 makes each pixel two dots wide",
    InterlaceCountsFrames "interlace-counts-frames"
        "With interlace the vertical registers count the whole frame, not one field",
    HighMapFromBase "high-map-from-base"
        "The high window adds XR11 to the address from A0000h, not from its own start",
    BlankPinSwapped "blank-pin-swapped"
        "XR28 bit 1 selects display enable when it is 1, not 0",
    BlankLinesAsWritten "blank-lines-as-written"
        "XR55 to XR57 insert as many blank lines as they say, not one more",
    PeriodPlusOne "period-plus-one"
        "XR58 and XR59 let one line more go by than they say",
    SplitStartsAtOnce "split-starts-at-once"
        "The first line below a split is scanned once, not twice",
    TagsReversed "tags-reversed"
        "CRF7 has R0 in bit 7, and CRF8 has R10 and R11 in each other's places",
    ProtectBitWritable "protect-bit-writable"
        "XR15's group 4 does not cover CR11 bit 7",
    NoMonitorSwitches "no-monitor-switches"
        "A board for TTL monitors has no switches, and its SENSE pin stays high",
    BlinkInverts "blink-inverts"
        "Graphics blink by inverting bit 3 of every pixel, so colours 0 to 7 blink too",
    TextKeeps16Colors "text-keeps-16-colors"
        "In text, AR10 bit 6 does not join two dots into a pixel of 256 colours",
    NibblesStayApart "nibbles-stay-apart"
        "With GR05 bit 6 set and AR10 bit 6 clear, each byte shows as two pixels of 16 colours",
}

/// A set of [`Quirk`]s.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Quirks(u32);

const _: () = assert!(Quirk::ALL.len() <= u32::BITS as usize);

impl Quirks {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// Adds a quirk.
    #[must_use]
    pub const fn with(self, quirk: Quirk) -> Self {
        Self(self.0 | 1 << quirk as u32)
    }

    /// Whether the set has this quirk.
    #[inline]
    pub const fn contains(self, quirk: Quirk) -> bool {
        self.0 & 1 << quirk as u32 != 0
    }

    /// Iterates in the order of [`Quirk::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Quirk> {
        Quirk::ALL.iter().copied().filter(move |quirk| self.contains(*quirk))
    }
}

impl FromIterator<Quirk> for Quirks {
    fn from_iter<I: IntoIterator<Item = Quirk>>(quirks: I) -> Self {
        quirks.into_iter().fold(Self::NONE, Self::with)
    }
}

impl fmt::Debug for Quirks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
