//! Any bytes as a PSF font. Each glyph of a font that loads is whole.
#![no_main]

use chips_vga::font::Font;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let font = match Font::from_psf(file) {
        Ok(font) => font,
        Err(error) => return chips_vga_fuzz::assert_printable(error),
    };
    let bytes = usize::from(font.width()).div_ceil(8) * usize::from(font.height());
    assert!((0..font.glyph_count()).all(|index| font.glyph(index).len() == bytes));
    for character in ['\0', 'A', 'ö', '─', '🙂'] {
        assert!(font.index_or_stand_in(character) < font.glyph_count());
    }
});
