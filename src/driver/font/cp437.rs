//! Code page 437, the character set of the IBM PC, to and from Unicode.
//!
//! ```
//! use chips_vga::font::cp437;
//!
//! assert_eq!(cp437::from_char('─'), Some(0xC4));
//! assert_eq!(cp437::to_char(0xC4), '─');
//! assert_eq!(cp437::from_char('╭'), cp437::from_char('┌'));
//! assert_eq!(cp437::from_char('🦀'), None);
//! ```

/// The code of `■`, which replaces a character that the code page lacks.
const STAND_IN: u8 = 0xFE;

/// The characters of codes 7Fh to FFh and then of 00h to 1Fh: all but printable ASCII.
static BEYOND_ASCII: [u16; 161] = utf16(
    "⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»\
     ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
     αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}\
     \0☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼",
);
const FIRST_BEYOND_ASCII: u8 = 0x7F;

/// A range of characters that are all shown by the same similar-looking code.
struct LookAlike {
    first: u16,
    /// How many characters follow `first` in the range.
    more: u8,
    code: u8,
}

/// Each entry is three characters and a space: the first and last character of a range, then their
/// replacement. The first match wins. Characters that the code page has are never looked up here.
static LOOK_ALIKES: [LookAlike; LOOK_ALIKE_COUNT] = look_alikes(utf16(
    "ÀÃA ÈËE ÌÏI ××x ÒØO ÙÛU ÝÝY ããa õøo ýýy ¦¦| ´´' \
     ββß μμµ \u{2126}\u{2126}Ω ∑∑Σ ∈∈ε ∅∅φ ϕϕφ ✓✔√ ⋅⋅∙ \
     \u{2000}\u{200A}\u{A0} ‐―- −−- ‘‛' “‟\" ……· ‹‹< ››> \
     ┃┃│ ┆┇│ ┊┋│ ━┉─ ┍┏┌ ┑┓┐ ┕┗└ ┙┛┘ ┝┣├ ┥┫┤ ┭┳┬ ┵┻┴ ┽╋┼ ╌╍─ ╎╏│ \
     ╭╭┌ ╮╮┐ ╯╯┘ ╰╰└ ╱╱/ ╲╲\\ ╳╳X ▁▁_ ▂▅▄ ▆▊█ ▋▍▌ ▎▏│ \
     ▔▔▀ ▕▕│ ▖▗▄ ▘▘▀ ▝▝▀ ▚▚▒ ▞▞▒ ▙▟█ \
     ▪▪■ △▵▲ ▶▻► ▽▿▼ ◀◅◄ ◆◇♦ ●●• ◦◦○ ",
));
const LOOK_ALIKE_COUNT: usize = 72;

/// The codes of `─` and `│`.
const HORIZONTAL_LINE: u8 = 0xC4;
const VERTICAL_LINE: u8 = 0xB3;
/// The upper four dots of a Braille pattern (1, 2, 4 and 5), and the lower four.
const UPPER_DOTS: u16 = 0x1B;
const LOWER_DOTS: u16 = 0xE4;

/// The character that `code` shows. Codes below 20h give their pictures, not control characters.
pub fn to_char(code: u8) -> char {
    let beyond = BEYOND_ASCII.get(usize::from(code.wrapping_sub(FIRST_BEYOND_ASCII)));
    beyond.and_then(|&unit| char::from_u32(unit.into())).unwrap_or(code.into())
}

/// As [`to_char`], at compile time.
#[cfg(feature = "fonts")]
#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
pub(super) const fn to_utf16(code: u8) -> u16 {
    let beyond = code.wrapping_sub(FIRST_BEYOND_ASCII) as usize;
    if beyond < BEYOND_ASCII.len() { BEYOND_ASCII[beyond] } else { code as u16 }
}

/// The code that shows `character`, or failing that one that looks like it: a plain letter for an
/// accented one, a straight quote for a curly one, a light line for a heavy or rounded one, a
/// half block for a quadrant, and `'`, `.` or `:` for Braille dots.
pub fn from_char(character: char) -> Option<u8> {
    let unit = u16::try_from(u32::from(character)).ok()?;
    if matches!(character, ' '..='~') {
        return Some(unit as u8);
    }
    if let Some(at) = BEYOND_ASCII.iter().position(|&known| known == unit) {
        return Some(FIRST_BEYOND_ASCII.wrapping_add(at as u8));
    }
    match unit {
        0xFFFD => return Some(STAND_IN), // the replacement character
        // Half lines: horizontal at even code points, and vertical at odd ones.
        0x2574..=0x257F => {
            return Some(if unit % 2 == 0 { HORIZONTAL_LINE } else { VERTICAL_LINE });
        }
        // Braille patterns, whose low byte has a bit for each dot.
        0x2800..=0x28FF => {
            return Some(match (unit & UPPER_DOTS != 0, unit & LOWER_DOTS != 0) {
                (false, false) => b' ',
                (true, false) => b'\'',
                (false, true) => b'.',
                (true, true) => b':',
            });
        }
        _ => {}
    }
    let run = LOOK_ALIKES.iter().find(|run| unit.wrapping_sub(run.first) <= run.more.into())?;
    Some(run.code)
}

/// Converts exactly `N` characters below U+10000 to UTF-16. `str::chars` is not `const`.
#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
const fn utf16<const N: usize>(text: &str) -> [u16; N] {
    let bytes = text.as_bytes();
    let mut units = [0; N];
    let (mut count, mut at) = (0, 0);
    while at < bytes.len() {
        let ones = bytes[at].leading_ones();
        let bits = (bytes[at] & (0x7F >> ones)) as u16;
        let is_continuation_byte = ones == 1;
        if is_continuation_byte {
            units[count - 1] = units[count - 1] << 6 | bits;
        } else {
            units[count] = bits;
            count += 1;
        }
        at += 1;
    }
    assert!(count == N);
    units
}

#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
const fn look_alikes(words: [u16; 4 * LOOK_ALIKE_COUNT]) -> [LookAlike; LOOK_ALIKE_COUNT] {
    let mut runs = [const { LookAlike { first: 0, more: 0, code: 0 } }; LOOK_ALIKE_COUNT];
    let mut run = 0;
    while run < LOOK_ALIKE_COUNT {
        let [first, last, like, _space] = words.as_chunks().0[run];
        let mut code = like as u8;
        if like > 0x7E {
            let mut at = 0;
            while BEYOND_ASCII[at] != like {
                at += 1;
            }
            code = FIRST_BEYOND_ASCII.wrapping_add(at as u8);
        }
        runs[run] = LookAlike { first, more: (last - first) as u8, code };
        run += 1;
    }
    runs
}
