//! Random text on a console gives the picture that a plain model of a terminal describes.

use crate::text::font_files::psf2;
use crate::text::model::Model;
use crate::text::rig::{self, Shown, card, cards};
use chips_vga::mode::{Mode, Palette};
use chips_vga::text::{Attribute, Cell, Console, CursorShape, TextScreen};
use chips_vga::{Chip, color::Color, font::Font, graphics::Canvas};
use fastrand::Rng;
use std::fmt::Write;

const ALPHABET: &str = " abcXYZ019[;m?é─╬░█🦀";
const HISTORY_ROWS: usize = 40;

/// Compares each dot of the frame with the model, looking `back` rows into the past.
fn compare(surface: &impl Shown, mode: &Mode, model: &Model<'_>, back: usize, cursor: bool) {
    let (frame, font) = (surface.emulator().frame(), model.font);
    let (raster, size) = (mode.frame_size(), mode.size());
    // Frame pixels for each dot and line of a glyph, and the dots from one cell to the next.
    let (across, down, pitch) = if mode.is_text() {
        let across = raster.width / size.width / 8;
        let down = raster.height / size.height / u16::from(mode.font.height());
        (across, down, raster.width / size.width / across)
    } else {
        (raster.width / size.width, raster.height / size.height, font.width().into())
    };
    // Plane 3 is switched off for 512 glyphs.
    let bright = if mode.is_text() && font.glyph_count() > 256 { 7 } else { 15 };
    let (height, rows) = (u16::from(font.height()), model.screen(back));
    let cursor = (cursor && back == 0 && model.cursor_shown).then(|| model.cursor());
    let colors: Vec<_> = (0..16).map(|color| surface.emulator().color(Color(color))).collect();

    // IBM's EGA shows the first line below a split in the line above it too.
    let has_split = surface.emulator().chip() == Chip::Ega && model.status.is_some();
    let doubled_line = has_split.then(|| model.rows.len() as u16 * height - 1);

    for y in (0..raster.height / down).filter(|y| Some(*y) != doubled_line) {
        let (row, line) = (usize::from(y / height), usize::from(y % height));
        for column in 0..usize::from((raster.width / across).div_ceil(pitch)) {
            let cell = rows.get(row).and_then(|row| row.get(column));
            let glyph = cell.map(|cell| font.glyph(font.index_or_stand_in(cell.character)));
            for dot in 0..usize::from(font.width()) {
                let expected = cell.zip(glyph).map_or(0, |(cell, glyph)| {
                    let bits = glyph[line * usize::from(font.width().div_ceil(8)) + dot / 8];
                    let (foreground, background, flip) =
                        pixel_values(mode, cell.foreground, cell.background);
                    // Text that differed only in brightness becomes light grey, or black.
                    let vanishes = bright == 7 && foreground ^ background == 8;
                    let foreground =
                        if vanishes { 7 * u8::from(background & 7 != 7) } else { foreground };
                    let color = if bits << (dot % 8) & 0x80 != 0 { foreground } else { background };
                    match cursor == Some((column, row)) && (1..=2).contains(&line) {
                        true if mode.is_text() => foreground,
                        true => color ^ flip,
                        false => color,
                    }
                });
                let x = (column as u16 * pitch + dot as u16) * across;
                let Some(found) = frame.pixel(x, y * down) else { continue };
                let expected = colors[usize::from(expected & bright)];
                assert_eq!(found, expected, "column {column}, row {row}, line {line}: {cell:?}");
            }
        }
    }
}

/// The pixel values for a pair of colours, and what a drawn cursor flips.
fn pixel_values(mode: &Mode, foreground: u8, background: u8) -> (u8, u8, u8) {
    match mode.colors() {
        _ if mode.colors() == 2 || mode.palette == Palette::Mono => {
            let light = background == 7 || background > 8;
            let inverse = foreground == 0 || light && foreground != 7 && foreground < 9;
            if foreground == background {
                (0, 0, 1)
            } else {
                (u8::from(!inverse), u8::from(inverse), 1)
            }
        }
        4 => {
            const CGA: [u8; 16] = [0, 1, 1, 1, 2, 2, 2, 3, 3, 1, 1, 1, 2, 2, 3, 3];
            let [front, back] = [foreground, background].map(|color| CGA[usize::from(color)]);
            (if front == back && foreground != background { 3 - back } else { front }, back, 3)
        }
        _ => (foreground, background, 7),
    }
}

fn run<S: Shown>(mut surface: S, mode: &Mode, font: Option<Font<'_>>, steps: u32, seed: u64) {
    println!("{mode} on the {}, {font:?}, seed {seed}", surface.emulator().chip());
    surface.fill_spare_memory(mode);
    let (mut random, mut buffer) = (Rng::with_seed(seed), Vec::new());
    let mut console = Console::new(surface);
    font.inspect(|font| console.set_font(font).unwrap());
    console.set_cursor_shape(CursorShape::Lines { first: 1, last: 2 });
    let size = console.size();
    buffer.resize(usize::from(size.width) * (usize::from(size.height) + HISTORY_ROWS), Cell::BLANK);
    console.set_scrollback(&mut buffer).unwrap();
    let mut model = Model::new(size.width, size.height, font.unwrap_or(*mode.font));
    model.has_scrollback = true;
    let alphabet: Vec<_> = ALPHABET.chars().collect();

    for step in 1..=steps {
        let mut back = 0;
        match random.u8(..60) {
            0 | 1 => {
                let (text, colors) = ("é status ".repeat(random.usize(..20)), random.u8(..));
                console.set_status(&text, Attribute(colors));
                model.set_status(&text, colors & 15, colors >> 4);
            }
            2 => {
                console.remove_status();
                model.remove_status();
            }
            3 => {
                let wish = random.usize(..50);
                back = console.scroll_back(wish);
                assert_eq!(back, wish.min(model.scrollback.len()).min(HISTORY_ROWS));
            }
            _ => {}
        }
        if step % (steps / 4) == 0 || back > 0 && random.u8(..4) == 0 {
            compare(console.surface(), mode, &model, back, true);
        }

        // Writes end anywhere, even inside a sequence.
        let text: String = (0..3).map(|_| model.step(&mut random, &alphabet)).collect();
        let cut = random.choice(text.char_indices().map(|(at, _)| at).collect::<Vec<_>>());
        let (first, second) = text.split_at(cut.unwrap_or(0));
        console.write_str(first).and_then(|()| write!(console, "{second}")).unwrap();
        let cursor = console.cursor();
        assert_eq!((cursor.column.into(), cursor.row.into()), model.cursor(), "after {text:?}");
    }
    compare(&console.release(), mode, &model, 0, mode.is_text());
}

#[test]
fn in_80x25_on_each_kind_of_card() {
    for (card, seed) in cards().zip(0..) {
        let mode = card.text_mode();
        run(rig::screen(card), mode, None, 400, seed);
    }
}

#[test]
fn in_every_colour_text_mode() {
    for (chip, seed) in [Chip::C453, Chip::C435].into_iter().zip(10..) {
        for mode in card(chip).modes().filter(|mode| mode.is_text() && mode.colors() == 16) {
            run(TextScreen::new(card(chip), mode).unwrap(), mode, None, 200, seed);
        }
    }
}

#[test]
fn in_text_with_fonts_that_leave_part_of_a_row_or_fill_memory() {
    let cases = [
        (card(Chip::Vga), psf2(8, 13, 256, ALPHABET)),
        (card(Chip::C435), psf2(6, 12, 512, &format!("{:\u{1}>500}", ALPHABET))),
        (rig::small_ega(), psf2(8, 4, 256, ALPHABET)),
    ];
    for ((card, file), seed) in cases.into_iter().zip(20..) {
        let mode = card.text_mode();
        run(rig::screen(card), mode, Some(Font::from_psf(&file).unwrap()), 300, seed);
    }
}

#[test]
fn in_graphics_on_each_kind_of_card() {
    for (card, seed) in cards().zip(30..) {
        let mode = card.find_mode("640x200x16").unwrap();
        run(Canvas::new(card, mode).unwrap(), mode, None, 60, seed);
    }
}

#[test]
fn in_each_layout_of_graphics_memory() {
    let cases = [
        (Chip::Vga, "320x200x4"),
        (Chip::Ega, "640x200x2"),
        (Chip::Vga, "640x480x2"),
        (Chip::Vga, "0Fh"),
        (Chip::Vga, "640x480x16"),
        (Chip::Vga, "320x200x256"),
        (Chip::Vga, "320x240x256"),
        (Chip::C451, "800x600x16"),
        (Chip::C457, "360x480x256"),
        (Chip::C453, "640x480x256"),
        (Chip::C453, "1024x768x16"),
    ];
    for ((chip, name), seed) in cases.into_iter().zip(40..) {
        let mode = card(chip).find_mode(name).unwrap();
        run(Canvas::new(card(chip), mode).unwrap(), mode, None, 40, seed);
    }
}

#[test]
fn in_graphics_with_the_largest_fonts() {
    for ((width, height), seed) in [(32, 64), (64, 128), (8, 64)].into_iter().zip(70..) {
        let (file, mode) = (psf2(width, height, 30, ALPHABET), &chips_vga::mode::G640X480X16);
        let canvas = Canvas::new(card(Chip::Vga), mode).unwrap();
        run(canvas, mode, Some(Font::from_psf(&file).unwrap()), 20, seed);
    }
}

#[test]
fn in_graphics_with_a_font_that_leaves_margins() {
    let file = psf2(11, 22, 300, ALPHABET);
    for (name, seed) in ["320x200x16", "320x200x256", "320x240x256"].into_iter().zip(60..) {
        let mode = card(Chip::Vga).find_mode(name).unwrap();
        let canvas = Canvas::new(card(Chip::Vga), mode).unwrap();
        run(canvas, mode, Some(Font::from_psf(&file).unwrap()), 60, seed);
    }
}
