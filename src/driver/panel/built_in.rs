//! The built-in flat panels: one for each display file (list of register values) in the 82C457's
//! datasheet.

use super::{Panel, Simultaneous};

/// The values that most display files share, as (XR index, value): 640x480, centred and not
/// stretched, with the shortest blanking that the chip allows.
#[rustfmt::skip]
pub(super) const COMMON: Panel = Panel::EMPTY.changed(&[
    (0x08, 0x02), (0x09, 0x00),
    (0x18, 0x4F), (0x19, 0x56), (0x1A, 0x18), (0x1B, 0x54), (0x1C, 0x54), (0x1D, 0x4F),
    (0x1E, 0x28),
    (0x50, 0xA2), (0x51, 0x70), (0x52, 0x41), (0x53, 0x00), (0x54, 0x08),
    (0x55, 0x10), (0x56, 0x10), (0x57, 0x10), (0x58, 0x00), (0x59, 0x00),
    (0x5A, 0x27), (0x5B, 0xB7), (0x5E, 0x80), (0x5F, 0x4E), (0x60, 0x88),
    (0x64, 0xE0), (0x65, 0x07), (0x66, 0xE0), (0x67, 0x01), (0x68, 0xDF),
    (0x69, 0x40), (0x6A, 0x9E), (0x6B, 0x50), (0x6D, 0x7B), (0x6E, 0xBD),
]);

/// Hitachi TM26D05VC: 640x480, an 8-colour TFT.
pub const HITACHI_TM26D05VC: Panel = COMMON.changed(&[(0x50, 0x03), (0x51, 0x48), (0x5E, 0x81)]);

/// Hitachi TM26D50VC: 640x480, a 512-colour TFT. Its display file is headed TM26A02VC.
pub const HITACHI_TM26D50VC: Panel = SHARP_LQ10D01;

/// Optrex DMF6121: 640x480, an 8-colour STN.
pub const OPTREX_DMF6121: Panel = COMMON.changed(&[(0x08, 0x06), (0x51, 0x50)]);

/// Sanyo LCM5313 and LCM5314: 640x480, an 8-colour STN.
pub const SANYO_LCM5313: Panel = OPTREX_DMF6121;

/// Seiko Instruments X642G: 640x480, an 8-colour STN.
pub const SEIKO_X642G: Panel = COMMON;

/// Sharp LM64C02P: 640x400, an 8-colour STN.
#[rustfmt::skip]
pub const SHARP_LM64C02P: Panel = COMMON.changed(&[
    (0x52, 0x21), (0x5A, 0x00), (0x64, 0x90), (0x66, 0x90), (0x68, 0x8F), (0x69, 0x19),
    (0x6A, 0x77),
]);

/// Sharp LM64C03P: 640x480, an 8-colour STN.
pub const SHARP_LM64C03P: Panel = COMMON;

/// Sharp LQ10D01 and LQ10D015: 640x480, a 512-colour TFT.
#[rustfmt::skip]
pub const SHARP_LQ10D01: Panel = COMMON.changed(&[
    (0x1A, 0x1D), (0x1B, 0x5F), (0x1C, 0x5F), (0x50, 0x08), (0x51, 0x48), (0x54, 0xC4),
    (0x64, 0x04), (0x65, 0x26), (0x66, 0xE2), (0x67, 0x05),
]);

/// The Sharp LQ10D01 and a CRT, both showing the picture.
pub const SHARP_LQ10D01_AND_CRT: Panel = SHARP_LQ10D01.with_crt(Simultaneous::Dots640);

/// A built-in panel and its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct BuiltIn {
    /// The manufacturer.
    pub maker: &'static str,
    /// Its part number, which [`find`] takes.
    pub name: &'static str,
    /// The other part numbers that the datasheet gives it.
    pub aliases: &'static [&'static str],
    /// Its settings.
    pub panel: Panel,
}

const fn entry(
    maker: &'static str,
    name: &'static str,
    aliases: &'static [&'static str],
    panel: Panel,
) -> BuiltIn {
    BuiltIn { maker, name, aliases, panel }
}

/// Every built-in panel.
pub const BUILT_IN: &[BuiltIn] = &[
    entry("Hitachi", "TM26D05VC", &[], HITACHI_TM26D05VC),
    entry("Hitachi", "TM26D50VC", &["TM26A02VC"], HITACHI_TM26D50VC),
    entry("Optrex", "DMF6121", &[], OPTREX_DMF6121),
    entry(
        "Sanyo",
        "LCM5313",
        &["LCM5314", "LCM5413", "LCM5313/5314", "LCM5413/5314"],
        SANYO_LCM5313,
    ),
    entry("Seiko", "X642G", &["Instrument X642G"], SEIKO_X642G),
    entry("Sharp", "LM64C02P", &[], SHARP_LM64C02P),
    entry("Sharp", "LM64C03P", &[], SHARP_LM64C03P),
    entry("Sharp", "LQ10D01", &["LQ10D015"], SHARP_LQ10D01),
    entry("Sharp", "LQ10D01+CRT", &["LQ10D015+CRT"], SHARP_LQ10D01_AND_CRT),
];

/// Looks up a built-in panel by its part number, with or without the maker before it. Letter case,
/// spaces, hyphens and underscores do not matter.
pub fn find(name: &str) -> Option<&'static BuiltIn> {
    fn letters(text: &str) -> impl Iterator<Item = u8> {
        text.bytes().filter(|byte| !b" -_".contains(byte)).map(|byte| byte.to_ascii_uppercase())
    }
    BUILT_IN.iter().find(|known| {
        known.aliases.iter().chain([&known.name]).any(|part| {
            letters(name).eq(letters(part))
                || letters(name).eq(letters(known.maker).chain(letters(part)))
        })
    })
}
