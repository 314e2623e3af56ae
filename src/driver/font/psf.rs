//! Reads PC Screen Font (PSF) files, versions 1 and 2, and looks up characters in their Unicode
//! tables. The file is borrowed, never copied.

use super::{Error, Font, Glyph, accents, cp437, levels::Smooth};

/// A PSF Unicode table: for each glyph in order, an entry that lists the characters it shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Table<'a> {
    pub bytes: &'a [u8],
    /// PSF2 has UTF-8 where PSF1 has 16-bit characters.
    pub utf8: bool,
    /// Printable ASCII is at its own codes, so most text needs no search.
    pub ascii_in_place: bool,
    pub lookup: &'static Lookup,
}

/// The functions that map characters to glyphs. They are called through pointers so that only a
/// kernel that reads PSF files links the code that searches Unicode tables.
pub(super) struct Lookup {
    pub index_of: fn(&Font<'_>, char) -> Option<u16>,
    /// Searches a table that is not empty, for exactly this character.
    pub search: fn(Table<'_>, char) -> Option<u16>,
    pub accented: fn(&Font<'_>, u16, char) -> u16,
    /// The functions that produce the glyphs of a smooth font.
    pub smooth: Option<&'static Smooth>,
}

static BY_CODE_PAGE: Lookup = Lookup {
    index_of: by_code_page,
    search: |_, _| None,
    accented: accents::by_code_page,
    smooth: None,
};
static BY_TABLE: Lookup =
    Lookup { index_of: by_table, search, accented: accents::by_table, smooth: None };

/// Always equal, because function pointers do not compare reliably. The other fields of a `Font`
/// tell fonts apart: equal tables map characters alike, and each smooth font has its own size.
impl PartialEq for Lookup {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Lookup {}

fn by_code_page(font: &Font<'_>, character: char) -> Option<u16> {
    cp437::from_char(character).map(u16::from).filter(|&index| index < font.count)
}

pub(super) fn by_table(font: &Font<'_>, character: char) -> Option<u16> {
    let find = |character| font.exact_index_of(character);
    find(character).or_else(|| find(cp437::to_char(cp437::from_char(character)?)))
}

pub(super) fn search(table: Table<'_>, character: char) -> Option<u16> {
    table.find(character)
}

enum Token {
    Character(char),
    /// The rest of the entry lists combining sequences, which no single character matches.
    Sequence,
    EndOfEntry,
    Invalid,
}

impl<'a> Font<'a> {
    /// Reads a PSF1 or PSF2 file, with its Unicode table if it has one.
    ///
    /// ```
    /// use chips_vga::font::{Error, Font};
    ///
    /// let mut file = vec![0x36, 0x04, 0, 16];
    /// file.resize(4 + 256 * 16, 0);
    /// assert_eq!(Font::from_psf(&file)?.height(), 16);
    /// assert!(matches!(Font::from_psf(&file[..1000]), Err(Error::GlyphsCutOff { .. })));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file is compressed, cut off or malformed. All of it is checked here.
    pub fn from_psf(file: &'a [u8]) -> Result<Self, Error> {
        let header = match file {
            [0x36, 0x04, rest @ ..] => Header::psf1(rest)?,
            [0x72, 0xB5, 0x4A, 0x86, ..] => Header::psf2(file)?,
            [0x1F, 0x8B, ..] => return Err(Error::Compressed),
            [] | [0x36 | 0x72] | [0x72, 0xB5] | [0x72, 0xB5, 0x4A] => {
                return Err(Error::HeaderCutOff);
            }
            _ => return Err(Error::NotPsf),
        };
        let Header { width, height, glyph_bytes, count, body, .. } = header;
        if !(1..=Glyph::MAX_WIDTH.into()).contains(&width)
            || !(1..=Glyph::MAX_HEIGHT.into()).contains(&height)
        {
            return Err(Error::Size { width, height });
        }
        let needed = width.div_ceil(8) * height;
        if glyph_bytes != needed {
            return Err(Error::GlyphBytes { stated: glyph_bytes, needed });
        }
        let Ok(count @ 1..) = u16::try_from(count) else {
            return Err(Error::GlyphCount(count as usize));
        };
        let needed = usize::from(count) * glyph_bytes as usize;
        let (glyphs, rest) = body
            .split_at_checked(needed)
            .ok_or(Error::GlyphsCutOff { needed, found: body.len() })?;
        let table =
            if header.has_table { Table::checked(rest, header.utf8, count)? } else { Table::NONE };
        Ok(Self { glyphs, packed: false, table, count, width: width as u8, height: height as u8 })
    }

    /// The character that a glyph shows: the first, if the font's table lists several.
    pub fn char_of(&self, index: u16) -> Option<char> {
        match self.table.bytes {
            _ if index >= self.count => None,
            [] => u8::try_from(index).ok().map(cp437::to_char),
            _ if self.table.ascii_in_place && matches!(index, 0x20..0x7F) => {
                Some(char::from(index as u8))
            }
            _ => self.table.characters(index).next(),
        }
    }

    /// Like [`index_of`](Self::index_of), but with no fallback to a similar-looking glyph.
    pub(crate) fn exact_index_of(&self, character: char) -> Option<u16> {
        let index = match self.table.bytes {
            [] => cp437::from_char(character)
                .filter(|&code| cp437::to_char(code) == character)
                .map(u16::from),
            _ => (self.table.lookup.search)(self.table, character),
        };
        index.filter(|&index| index < self.count)
    }

    /// Whether every character has the same glyph index in both fonts.
    pub(crate) fn has_order_of(&self, other: &Font<'_>) -> bool {
        self.count == other.count && self.table.bytes == other.table.bytes
    }
}

struct Header<'a> {
    width: u32,
    height: u32,
    glyph_bytes: u32,
    count: u32,
    has_table: bool,
    utf8: bool,
    body: &'a [u8],
}

impl<'a> Header<'a> {
    fn psf1(after_signature: &'a [u8]) -> Result<Self, Error> {
        const HAS_512_GLYPHS: u8 = 0x01;
        const HAS_TABLE: u8 = 0x02;
        const HAS_SEQUENCES: u8 = 0x04;
        let &[mode, height, ref body @ ..] = after_signature else {
            return Err(Error::HeaderCutOff);
        };
        if mode & !(HAS_512_GLYPHS | HAS_TABLE | HAS_SEQUENCES) != 0 {
            return Err(Error::Mode(mode));
        }
        let height = height.into();
        let count = if mode & HAS_512_GLYPHS == 0 { 256 } else { 512 };
        let has_table = mode & (HAS_TABLE | HAS_SEQUENCES) != 0;
        Ok(Self { width: 8, height, glyph_bytes: height, count, has_table, utf8: false, body })
    }

    fn psf2(file: &'a [u8]) -> Result<Self, Error> {
        const HAS_TABLE: u32 = 0x01;
        let fields = file.as_chunks().0.first_chunk().ok_or(Error::HeaderCutOff)?;
        let [_, version, size, flags, count, glyph_bytes, height, width] =
            fields.map(u32::from_le_bytes);
        if version != 0 {
            return Err(Error::Version(version));
        }
        if size < 32 {
            return Err(Error::HeaderSize(size));
        }
        let body = file.get(size as usize..).ok_or(Error::HeaderCutOff)?;
        let has_table = flags & HAS_TABLE != 0;
        Ok(Self { width, height, glyph_bytes, count, has_table, utf8: true, body })
    }
}

impl<'a> Table<'a> {
    pub(super) const NONE: Self =
        Self { bytes: &[], utf8: false, ascii_in_place: true, lookup: &BY_CODE_PAGE };

    /// A PSF1 table that is known to be valid, and to have printable ASCII at its own codes.
    #[cfg(feature = "fonts")]
    pub(super) const fn built_in(bytes: &'a [u8]) -> Self {
        Self { bytes, utf8: false, ascii_in_place: true, lookup: &BY_TABLE }
    }

    fn checked(bytes: &'a [u8], utf8: bool, count: u16) -> Result<Self, Error> {
        let mut rest = Self { bytes, utf8, ascii_in_place: false, lookup: &BY_TABLE };
        let mut glyph = 0;
        while glyph < count {
            match rest.take().ok_or(Error::TableCutOff(glyph))? {
                Token::EndOfEntry => glyph += 1,
                Token::Invalid => return Err(Error::TableEncoding(glyph)),
                Token::Character(_) | Token::Sequence => {}
            }
        }
        let bytes = bytes.get(..bytes.len() - rest.bytes.len()).unwrap_or(bytes);
        let table = Self { bytes, ..rest };
        let ascii_in_place = (b' '..=b'~').all(|code| table.find(code.into()) == Some(code.into()));
        Ok(Self { ascii_in_place, ..table })
    }

    /// The first glyph that lists `wanted`.
    fn find(mut self, wanted: char) -> Option<u16> {
        if self.ascii_in_place && matches!(wanted, ' '..='~') {
            return Some(wanted as u16);
        }
        let mut glyph = 0_u16;
        let mut in_sequences = false;
        loop {
            match self.take()? {
                Token::Character(found) if found == wanted && !in_sequences => return Some(glyph),
                Token::Sequence => in_sequences = true,
                Token::EndOfEntry => {
                    glyph = glyph.wrapping_add(1);
                    in_sequences = false;
                }
                Token::Character(_) | Token::Invalid => {}
            }
        }
    }

    /// The characters that the entry of `glyph` lists.
    pub(super) fn characters(mut self, mut glyph: u16) -> impl Iterator<Item = char> {
        core::iter::from_fn(move || {
            while glyph > 0 {
                if let Token::EndOfEntry = self.take()? {
                    glyph -= 1;
                }
            }
            if let Token::Character(character) = self.take()? { Some(character) } else { None }
        })
    }

    /// Removes and returns the first token, or `None` if no complete token is left.
    fn take(&mut self) -> Option<Token> {
        let len = match self.bytes.first()? {
            _ if !self.utf8 => 2,
            lead @ 0xC0..=0xF7 => lead.leading_ones() as usize,
            _ => 1,
        };
        let (token, rest) = self.bytes.split_at_checked(len)?;
        self.bytes = rest;
        let character = match (self.utf8, token) {
            (true, [0xFF]) | (false, [0xFF, 0xFF]) => return Some(Token::EndOfEntry),
            (true, [0xFE]) | (false, [0xFE, 0xFF]) => return Some(Token::Sequence),
            (false, &[low, high]) => char::from_u32(u16::from_le_bytes([low, high]).into()),
            _ => str::from_utf8(token).ok().and_then(|text| text.chars().next()),
        };
        Some(character.map_or(Token::Invalid, Token::Character))
    }
}
