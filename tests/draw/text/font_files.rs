//! Tests the built-in fonts, the mapping of code page 437, and reading PSF files.

use crate::common::gunzip;
use crate::text::rig;
use chips_vga::font::{CP437_8X8, CP437_8X14, CP437_8X16, Error, Font, cp437};
use chips_vga::units::Size;
use std::{collections::HashSet, fmt::Write, fs, path::Path};

/// Where Debian's `console-setup-linux` puts its fonts.
const DEBIAN_FONTS: &str = "/usr/share/consolefonts";

/// Reads one of Debian's fonts. Tests that call this are `#[ignore]`d; `cargo xtask test` runs
/// them.
pub fn debian(name: &str) -> Vec<u8> {
    gunzip(&fs::read(Path::new(DEBIAN_FONTS).join(format!("{name}.psf.gz"))).unwrap())
}

pub fn debian_names() -> impl Iterator<Item = String> {
    let files = fs::read_dir(DEBIAN_FONTS).expect("the package console-setup-linux is missing");
    files.filter_map(|file| Some(file.ok()?.file_name().to_str()?.strip_suffix(".psf.gz")?.into()))
}

/// A PSF2 file of random glyphs, the first of which show `characters`. A space is blank.
pub fn psf2(width: u32, height: u32, count: u32, characters: &str) -> Vec<u8> {
    let bytes = width.div_ceil(8) * height;
    let header = [0x864A_B572, 0, 32, 1, count, bytes, height, width];
    let mut file = header.map(u32::to_le_bytes).concat();
    let mut random = fastrand::Rng::with_seed(count.into());
    let mut characters = characters.chars();
    let mut table = Vec::new();
    for character in (0..count).map(|_| characters.next()) {
        file.extend((0..bytes).map(|_| if character == Some(' ') { 0 } else { random.u8(..) }));
        table.extend(character.map(String::from).unwrap_or_default().bytes().chain([0xFF]));
    }
    [file, table].concat()
}

/// A PSF1 file with a table: glyph 1 is `é` and `É`, and glyph 2 is `x` and the sequence `e´`.
fn psf1() -> Vec<u8> {
    let mut table = vec![0xFFFF, 0xE9, 0xC9, 0xFFFF, 0x78, 0xFFFE, 0x65, 0x301];
    table.extend([0xFFFF_u16; 254]);
    let glyphs = (0..=255).flat_map(|glyph| [glyph, !glyph]);
    let table = table.into_iter().flat_map(u16::to_le_bytes);
    [0x36, 0x04, 0x06, 2].into_iter().chain(glyphs).chain(table).collect()
}

fn with_field(mut file: Vec<u8>, field: usize, value: u32) -> Vec<u8> {
    file[field * 4..][..4].copy_from_slice(&value.to_le_bytes());
    file
}

#[test]
fn code_page_437_goes_to_unicode_and_back() {
    for code in 0..=255 {
        assert_eq!(cp437::from_char(cp437::to_char(code)), Some(code));
    }
    let known = [('☺', 1), ('⌂', 0x7F), ('ö', 0x94), ('─', 0xC4), ('ß', 0xE1), ('■', 0xFE)];
    for (character, code) in known {
        assert_eq!(cp437::to_char(code), character);
    }
}

#[test]
fn look_alikes_take_the_place_of_what_the_code_page_lacks() {
    for (character, like) in "ÀØõ’”–━┃╭╯┏β●".chars().zip("AOo'\"-─│┌┘┌ß•".chars())
    {
        assert_eq!(cp437::from_char(character).map(cp437::to_char), Some(like), "{character}");
    }
    for character in ['🦀', 'Ж', '漢', '\n', '\u{85}', '\u{10041}'] {
        assert_eq!(CP437_8X16.index_of(character), None);
        assert_eq!(CP437_8X16.index_or_stand_in(character), 0xFE);
    }
}

#[test]
fn built_in_glyphs_are_all_drawn_and_box_lines_join() {
    for font in [CP437_8X8, CP437_8X14, CP437_8X16] {
        let glyph = |character| font.glyph(font.index_of(character).unwrap());
        let blank = (0..256).filter(|&index| font.glyph(index).iter().all(|&row| row == 0));
        assert_eq!(blank.collect::<Vec<_>>(), [0, 32, 255], "{font:?}");
        assert_eq!((' '..='~').map(glyph).collect::<HashSet<_>>().len(), 95, "{font:?}");
        assert!(font.glyph(256).is_empty());

        let side = |character, bit: u8| glyph(character).iter().map(|row| row >> bit & 1).collect();
        let joins = |family: &str, edge: &dyn Fn(char) -> Vec<u8>| {
            let edges: HashSet<_> = family.chars().map(edge).collect();
            assert_eq!(edges.len(), 1, "{font:?} {family}");
        };
        let top = |character| glyph(character)[..1].to_vec();
        joins("│┤└┴├┼┘╡╛╞╧╘╪", &top);
        joins("║╣╝╚╩╠╬╢╜╟╨╙╫", &top);
        joins("─└┴┬├┼┌╟╨╥╙╓╫", &|character| side(character, 0));
        joins("═╣╗╝╩╦╬╡╕╛╧╤╪", &|character| side(character, 7));
    }
}

#[test]
#[ignore = "needs Debian's console-setup-linux"]
fn every_debian_font_loads_with_its_table() {
    let mut loaded = 0;
    for name in debian_names() {
        let packed = fs::read(Path::new(DEBIAN_FONTS).join(format!("{name}.psf.gz"))).unwrap();
        assert_eq!(Font::from_psf(&packed), Err(Error::Compressed));
        let file = debian(&name);
        let font = Font::from_psf(&file).unwrap_or_else(|error| panic!("{name}: {error}"));

        // A name ends in the height, or in the height and the width.
        let size = name.rsplit(|each: char| each != 'x' && !each.is_ascii_digit()).next().unwrap();
        let (height, width) = size.split_once('x').unwrap_or((size, "8"));
        assert_eq!(Ok(font.height()), height.parse(), "{name}");
        assert_eq!(Ok(font.width()), width.parse(), "{name}");
        let has_dots = |each| font.glyph(font.index_or_stand_in(each)).iter().any(|&row| row != 0);
        assert!(has_dots('A') && has_dots('🦀') && !has_dots(' '), "{name}");
        loaded += 1;
    }
    assert!(loaded > 100, "only {loaded} fonts");
}

#[test]
#[ignore = "needs Debian's console-setup-linux"]
fn every_installed_font_prints_on_a_framebuffer() {
    // This includes the package fonts-spleen, if installed. Its file names end in `.psfu.gz`.
    let paths =
        Vec::from_iter(fs::read_dir(DEBIAN_FONTS).unwrap().map(|file| file.unwrap().path()));
    assert!(paths.len() > 100, "only {} fonts", paths.len());
    for path in paths {
        let file = gunzip(&fs::read(&path).unwrap()).leak();
        let font = Font::from_psf(file).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let (width, height) = (u16::from(font.width()), u16::from(font.height()));
        let mut console = rig::framebuffer_console(Size::new(64, 64), 1);
        write!(console, "\x1b[?25lA").unwrap();
        console.set_font(&font).unwrap();
        let glyph = font.glyph(font.index_of('A').unwrap());
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let is_set = glyph[usize::from(y * width.div_ceil(8) + x / 8)] << (x % 8) > 0x7F;
            assert_eq!(
                rig::pixel(console.surface(), x, y),
                rig::standard(7 * u8::from(is_set)),
                "{path:?}"
            );
        }
    }
}

#[test]
fn a_table_maps_characters_but_not_the_parts_of_sequences() {
    let file = psf1();
    let font = Font::from_psf(&file).unwrap();
    let found = ['é', 'É', 'x', 'e'].map(|each| font.index_of(each));
    assert_eq!(found, [Some(1), Some(1), Some(2), None]);
    assert_eq!(*font.glyph(2), [2, !2]);

    let file = psf2(12, 3, 6, "AЖ─🦀?");
    let font = Font::from_psf(&file).unwrap();
    let found = ['A', 'Ж', '─', '🦀', '━', '漢'].map(|each| font.index_or_stand_in(each));
    assert_eq!(found, [0, 1, 2, 3, 2, 4]);
    assert_eq!(*font.glyph(1), file[38..44]);
}

#[test]
fn a_file_cut_off_anywhere_says_where() {
    for (file, header, glyphs) in [(psf1(), 4, 512), (psf2(12, 3, 6, "AЖ─🦀?"), 32, 36)] {
        for len in 0..file.len() {
            let error = Font::from_psf(&file[..len]).unwrap_err();
            let right = match error {
                Error::HeaderCutOff => len < header,
                Error::GlyphsCutOff { needed, found, .. } => {
                    (needed, found) == (glyphs, len - header)
                }
                Error::TableCutOff(_) => len >= header + glyphs,
                _ => false,
            };
            assert!(right && error.to_string().contains("cut off"), "{len} bytes: {error}");
        }
    }
}

#[test]
fn a_malformed_file_names_its_fault() {
    let good = || psf2(8, 4, 2, "Aé");
    let entry = |bytes: &[u8]| [&good()[..42], bytes, &[0xFF]].concat();
    let cases = [
        (b"STARTFONT 2.1".to_vec(), "signature"),
        (vec![0x36, 0x04, 0x08, 16], "mode byte 0x08"),
        (vec![0x36, 0x04, 0, 0], "8x0 dots"),
        (vec![0x36, 0x04, 0, 129], "8x129 dots"),
        (with_field(good(), 1, 1), "version 1"),
        (with_field(good(), 2, 8), "header size is 8"),
        (with_field(good(), 2, u32::MAX), "inside its header"),
        (with_field(good(), 4, 0), "0 glyphs"),
        (with_field(good(), 4, u32::MAX), "4294967295 glyphs"),
        (with_field(good(), 5, 5), "gives a glyph 5 bytes"),
        (with_field(good(), 7, u32::MAX), "4294967295x4 dots"),
        (entry(b"\xC3x"), "invalid character for glyph 1"),
        (entry(b"\xA9"), "invalid character for glyph 1"),
        (entry(b"\xC0\x80"), "invalid character for glyph 1"),
        (entry(b"\xED\xA0\x80"), "invalid character for glyph 1"),
    ];
    for (file, cause) in cases {
        let error = Font::from_psf(&file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error:?} lacks {cause:?}");
    }
}

#[test]
fn a_damaged_file_that_loads_is_whole() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut loaded = 0;
    for mut file in [psf1(), psf2(9, 2, 5, "AЖ─🦀?")].iter().cycle().take(2000).cloned() {
        let at = random.usize(..file.len());
        file[at] = random.u8(..);
        let Ok(font) = Font::from_psf(&file) else { continue };
        let bytes = usize::from(font.width().div_ceil(8) * font.height());
        for character in "Aé🦀漢".chars() {
            assert_eq!(font.glyph(font.index_or_stand_in(character)).len(), bytes);
        }
        loaded += 1;
    }
    assert!((500..2000).contains(&loaded), "{loaded}");
}

#[test]
fn raw_glyphs_must_be_whole_and_of_a_height_within_the_limit() {
    assert_eq!(Font::new(&[0; 64], 32).unwrap().glyph_count(), 2);
    assert!(matches!(Font::new(&[0; 258], 129), Err(Error::Size { height: 129, .. })));
    assert!(matches!(Font::new(&[0; 8], 0), Err(Error::Size { height: 0, .. })));
    assert!(matches!(Font::new(&[0; 9], 8), Err(Error::GlyphsCutOff { needed: 16, found: 9, .. })));
    assert_eq!(Font::new(&[], 8), Err(Error::GlyphCount(0)));
}
