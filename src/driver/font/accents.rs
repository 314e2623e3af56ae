//! Finds the single glyph for a letter followed by a combining accent, such as `é` for `e` and
//! U+0301, so that decomposed Unicode text prints correctly.

use super::Font;

/// Two bytes for each of the codes 80h to A5h of code page 437: the base letter, and the accent as
/// an offset from U+0300. `\0\xFF` marks a code that is not an accented letter.
static IN_CODE_PAGE: &[u8; 76] =
    b"C\x27u\x08e\x01a\x02a\x08a\x00a\x0Ac\x27e\x02e\x08e\x00i\x08i\x02\
    i\x00A\x08A\x0AE\x01\0\xFF\0\xFFo\x02o\x08o\x00u\x02u\x00y\x08O\x08U\x08\0\xFF\0\xFF\0\xFF\
    \0\xFF\0\xFFa\x01i\x01o\x01u\x01n\x03N\x03";
const FIRST_IN_CODE_PAGE: u16 = 0x80;
const FIRST_ACCENT: u32 = 0x300;

/// Unicode's canonical compositions in Latin, Greek and Cyrillic: an accent, and then each letter
/// that takes it, followed by the result.
#[rustfmt::skip]
static COMPOSITIONS: &[(char, &str)] = &[
    ('\u{300}', "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"),
    ('\u{301}', "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿΑΆΕΈΗΉΙΊΟΌΥΎ\
                 ΩΏϊΐαάεέηήιίϋΰοόυύωώϒϓГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾ\
                 êếÔỐôốƠỚơớƯỨưứ"),
    ('\u{302}', "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"),
    ('\u{303}', "AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"),
    ('\u{304}', "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝ"),
    ('\u{306}', "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặ"),
    ('\u{307}', "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆ\
                 wẇXẊxẋYẎyẏſẛ"),
    ('\u{308}', "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴ\
                 чӵЫӸыӹHḦhḧÕṎõṏŪṺūṻWẄwẅXẌxẍtẗ"),
    ('\u{309}', "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"),
    ('\u{30A}', "AÅaåUŮuůwẘyẙ"),
    ('\u{30B}', "OŐoőUŰuűУӲуӳ"),
    ('\u{30C}', "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"),
    ('\u{30F}', "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"),
    ('\u{311}', "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"),
    ('\u{31B}', "OƠoơUƯuư"),
    ('\u{323}', "BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưự\
                 YỴyỵ"),
    ('\u{324}', "UṲuṳ"),
    ('\u{325}', "AḀaḁ"),
    ('\u{326}', "SȘsșTȚtț"),
    ('\u{327}', "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"),
    ('\u{328}', "AĄaąEĘeęIĮiįUŲuųOǪoǫ"),
    ('\u{32D}', "DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"),
    ('\u{32E}', "HḪhḫ"),
    ('\u{330}', "EḚeḛIḬiḭUṴuṵ"),
    ('\u{331}', "BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"),
];

/// Whether the character has zero width: a combining accent, a joiner, a direction mark, a
/// variation selector or the byte order mark.
pub(crate) fn is_zero_width(character: char) -> bool {
    static RANGES: [(u16, u16); 8] = [
        (0x0300, 0x036F),
        (0x1AB0, 0x1AFF),
        (0x1DC0, 0x1DFF),
        (0x200B, 0x200F),
        (0x20D0, 0x20FF),
        (0xFE00, 0xFE0F),
        (0xFE20, 0xFE2F),
        (0xFEFF, 0xFEFF),
    ];
    let code = u32::from(character);
    code >= FIRST_ACCENT
        && RANGES.iter().any(|&(first, last)| code >= first.into() && code <= last.into())
}

/// [`Font::accented`] for a font in the order of code page 437.
pub(super) fn by_code_page(font: &Font<'_>, glyph: u16, accent: char) -> u16 {
    // The letter in the low byte and the accent above it, like an entry of `IN_CODE_PAGE`.
    let wanted = u32::from(accent).wrapping_sub(FIRST_ACCENT) << 8 | u32::from(glyph.min(0xFF));
    for (&pair, index) in IN_CODE_PAGE.as_chunks().0.iter().zip(FIRST_IN_CODE_PAGE..u16::MAX) {
        if u32::from(u16::from_le_bytes(pair)) == wanted && index < font.count {
            return index;
        }
    }
    glyph
}

/// [`Font::accented`] for a font with a Unicode table.
pub(super) fn by_table(font: &Font<'_>, glyph: u16, accent: char) -> u16 {
    composed(font, glyph, accent).unwrap_or(glyph)
}

fn composed(font: &Font<'_>, glyph: u16, accent: char) -> Option<u16> {
    let (_, letters) = COMPOSITIONS.iter().find(|(known, _)| *known == accent)?;
    // One glyph can stand for a Latin, a Greek and a Cyrillic letter. The font may have the
    // accented form of only one of them, so try each.
    font.table.characters(glyph).find_map(|letter| {
        let mut letters = letters.chars();
        let mut pairs = core::iter::from_fn(|| letters.next().zip(letters.next()));
        let (_, result) = pairs.find(|&(plain, _)| plain == letter)?;
        font.exact_index_of(result)
    })
}

impl Font<'_> {
    /// The glyph for `glyph` with `accent` on it, or `glyph` itself if the font has none.
    pub(crate) fn accented(&self, glyph: u16, accent: char) -> u16 {
        (self.table.lookup.accented)(self, glyph, accent)
    }

    /// The glyphs that show `text`. Combining accents are merged into the letter before them.
    pub(crate) fn glyphs_of(&self, text: &str) -> impl Iterator<Item = u16> {
        let mut rest = text.chars();
        core::iter::from_fn(move || {
            let mut glyph = self.index_or_stand_in(rest.find(|&each| !is_zero_width(each))?);
            for accent in rest.clone().take_while(|&each| is_zero_width(each)) {
                glyph = self.accented(glyph, accent);
            }
            Some(glyph)
        })
    }
}
