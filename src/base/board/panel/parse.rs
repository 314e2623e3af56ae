//! Parses display files: the text format in which the 82C457's datasheet lists the register values
//! for a panel. It needs no heap, so a kernel can read one too.

use super::{Panel, xr};

/// The registers that every file must set: the panel's timing and data format.
const REQUIRED: &[u8] =
    &[0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1D, 0x50, 0x51, 0x52, 0x54, 0x64, 0x65, 0x66, 0x67, 0x68];
/// The registers that position smaller pictures, required if XR51 turns compensation on.
const PLACEMENT: &[u8] = &[0x5A, 0x5B, 0x69, 0x6A, 0x6B];
/// DOS editors end a file with Ctrl-Z, and may leave anything after it.
const END_OF_FILE: u16 = 0x1A;
/// NULs are skipped, so ASCII text that was saved as UTF-16 needs no byte order mark.
const NUL: u16 = 0;
const CR: u16 = b'\r' as u16;
const LF: u16 = b'\n' as u16;

/// Why a display file was refused, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct ParseError {
    /// The line, counted from 1. For something that is missing, the last line.
    pub line: u32,
    /// What is wrong there.
    pub cause: Cause,
}

/// What is wrong with a line of a display file. A number is the index of an extension register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Cause {
    /// The line is neither a setting nor a comment.
    #[error("expected a setting such as `XR18 = 4F`, or a comment that starts with `;`")]
    Syntax,
    /// The text before `=` is not the name of an extension register.
    #[error("unknown register: expected XR and two hexadecimal digits, such as XR18")]
    Name,
    /// The 82C457 has no such register.
    #[error("unknown register XR{0:02X}: the 82C457 has none")]
    UnknownRegister(u8),
    /// The register has nothing to do with a panel.
    #[error("XR{0:02X} is not a register that a display file can set")]
    NotForPanels(u8),
    /// The value is missing, or is not a hexadecimal byte.
    #[error("bad value for XR{0:02X}: expected one hexadecimal byte, 00 to FF")]
    Value(u8),
    /// The value has reserved bits set.
    #[error("bad value for XR{index:02X}: the bits {bits:02X} are reserved and must be 0")]
    ReservedBits {
        /// The register.
        index: u8,
        /// The reserved bits that are set.
        bits: u8,
    },
    /// A field holds a code that is reserved.
    #[error("bad value for XR{index:02X}: `{field}` holds a reserved code")]
    ReservedCode {
        /// The register.
        index: u8,
        /// The field.
        field: &'static str,
    },
    /// XR51 chooses the CRT.
    #[error("bad value for XR51: it chooses the CRT, not a panel")]
    Crt,
    /// An earlier line gave the register another value.
    #[error("XR{index:02X} was already set to {earlier:02X}")]
    Conflict {
        /// The register.
        index: u8,
        /// The value on the earlier line.
        earlier: u8,
    },
    /// The file ends without a register that the panel needs.
    #[error("the file ends without setting XR{0:02X}, which a panel needs")]
    Missing(u8),
}

impl Panel {
    /// Reads a display file: lines of `XR18 = 4F ; comment`, with hexadecimal values.
    ///
    /// Letter case, spacing, line endings, a byte order mark and a DOS end-of-file mark do not
    /// matter, and UTF-16 is read too. A value may be written `4Fh` or `0x4F`. A comment can also
    /// start with `#`, and Markdown code fences are ignored.
    pub fn parse(file: &[u8]) -> Result<Self, ParseError> {
        let pairs = file.as_chunks().0.iter().copied();
        match file {
            [0xFF, 0xFE, ..] => parse(pairs.map(u16::from_le_bytes)),
            [0xFE, 0xFF, ..] => parse(pairs.map(u16::from_be_bytes)),
            _ => parse(file.utf8_chunks().flat_map(|chunk| {
                chunk.valid().encode_utf16().chain(chunk.invalid().iter().copied().map(u16::from))
            })),
        }
    }
}

fn parse(units: impl Iterator<Item = u16>) -> Result<Panel, ParseError> {
    // `Peekable::next_if` contains an assertion, which would add a panic path to a kernel.
    let mut units =
        units.filter(|unit| *unit != NUL).take_while(|unit| *unit != END_OF_FILE).fuse();
    let mut next = units.next();
    let mut panel = Panel::EMPTY;
    let mut line = 0_u32;
    while next.is_some() {
        line = line.saturating_add(1);
        let mut setting = Setting::default();
        while let Some(unit) = next.filter(|unit| !matches!(*unit, CR | LF)) {
            setting.push(unit);
            next = units.next();
        }
        for line_end in [CR, LF] {
            if next == Some(line_end) {
                next = units.next();
            }
        }
        apply(&mut panel, setting.text()).map_err(|cause| ParseError { line, cause })?;
    }
    let placement = if panel.compensates() { PLACEMENT } else { &[] };
    match REQUIRED.iter().chain(placement).find(|index| panel.value(**index).is_none()) {
        Some(index) => Err(ParseError { line: line.max(1), cause: Cause::Missing(*index) }),
        None => Ok(panel),
    }
}

/// The part of a line before its comment, in upper case, with each run of spaces collapsed to one.
#[derive(Default)]
struct Setting {
    /// Longer than any valid setting, so a line that is truncated here is still rejected.
    bytes: [u8; 24],
    len: usize,
    in_comment: bool,
}

impl Setting {
    fn push(&mut self, unit: u16) {
        let byte = match unit {
            // The byte order mark.
            0xFEFF => return,
            // Tab, form feed and no-break space.
            0x09 | 0x0C | 0xA0 => b' ',
            _ => u8::try_from(unit).unwrap_or(b'?').to_ascii_uppercase(),
        };
        self.in_comment |= matches!(byte, b';' | b'#');
        let after_space = self.bytes.get(self.len.wrapping_sub(1)) == Some(&b' ');
        if let Some(slot) = self.bytes.get_mut(self.len)
            && !self.in_comment
            && !(byte == b' ' && after_space)
        {
            *slot = byte;
            self.len += 1;
        }
    }

    fn text(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default().trim_ascii()
    }
}

/// Checks one line, such as `XR18 = 4F`, and stores its value in the panel.
fn apply(panel: &mut Panel, setting: &[u8]) -> Result<(), Cause> {
    if setting.is_empty() || setting.starts_with(b"```") {
        return Ok(());
    }
    let mut sides = setting.splitn(2, |byte| *byte == b'=').map(<[u8]>::trim_ascii);
    let (Some(name), Some(value)) = (sides.next(), sides.next()) else { return Err(Cause::Syntax) };
    let index = name.strip_prefix(b"XR").and_then(hex).ok_or(Cause::Name)?;
    if !xr::FOR_PANELS.contains(&index) && !xr::NOT_FOR_PANELS.contains(&index) {
        return Err(Cause::UnknownRegister(index));
    }
    let digits = value.strip_prefix(b"0X").or(value.strip_suffix(b"H")).unwrap_or(value);
    let value = hex(digits).ok_or(Cause::Value(index))?;

    let earlier = panel.value(index);
    if !panel.store_at(index, value) {
        return Err(Cause::NotForPanels(index));
    }
    if let Some(earlier) = earlier.filter(|earlier| *earlier != value) {
        return Err(Cause::Conflict { index, earlier });
    }
    let bits = value & xr::reserved_bits(index);
    if bits != 0 {
        return Err(Cause::ReservedBits { index, bits });
    }
    if let Some(field) = xr::field_with_reserved_code(index, value) {
        return Err(Cause::ReservedCode { index, field });
    }
    if index == xr::DISPLAY_TYPE && value & xr::DISPLAY_KIND == xr::KIND_CRT {
        return Err(Cause::Crt);
    }
    Ok(())
}

/// Parses one or two hexadecimal digits, or three with a leading zero as in assembly: `0BD`.
fn hex(digits: &[u8]) -> Option<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    match digits {
        [low] => digit(low),
        [high, low] | [b'0', high, low] => Some(digit(high)? << 4 | digit(low)?),
        _ => None,
    }
}
