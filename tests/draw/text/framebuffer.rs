//! A console straight on a framebuffer.

use crate::common::pixels::{BGR32, Layout, RGB24, RGB32, RGB565};
use crate::text::font_files::psf2;
use crate::text::model::Model;
use crate::text::rig::{self, framebuffer_console};
use chips_vga::card::Error;
use chips_vga::font::{CP437_8X8, CP437_8X16, Font};
use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::text::{Attribute, Console, CursorShape, FramebufferScreen, Terminal};
use chips_vga::{color::Rgb8, units::Size};
use fastrand::Rng;
use std::fmt::Write;

const ALPHABET: &str = " abcXYZ019[;m?é─╬░█🦀";
const SIZE: Size = Size::new(331, 203);
/// Between one row's last pixel and the next row.
const GAP: usize = 5;
const GARBAGE: u8 = 0x5A;

fn compare(
    console: &Console<'_, FramebufferScreen<'_>>,
    model: &Model<'_>,
    scale: usize,
    layout: Layout,
) {
    let (font, rows) = (model.font, model.screen(0));
    let (width, height) = (usize::from(font.width()), usize::from(font.height()));
    let colors: Vec<_> = (0..16).map(|color| layout.bytes_of(rig::standard(color))).collect();
    let (depth, cursor) = (colors[0].len(), model.cursor_shown.then(|| model.cursor()));
    let lines =
        console.surface().framebuffer().bytes().chunks(usize::from(SIZE.width) * depth + GAP);
    for (y, line) in lines.enumerate() {
        let (pixels, gap) = line.split_at(line.len() - GAP);
        assert_eq!(gap, [GARBAGE; GAP]);
        let (row, line) = (y / scale / height, y / scale % height);
        for (column, pixels) in pixels.chunks(depth * scale * width).enumerate() {
            let cell = rows.get(row).and_then(|row| row.get(column));
            let glyph = cell.map(|cell| font.glyph(font.index_or_stand_in(cell.character)));
            for (x, pixel) in pixels.chunks(depth).enumerate() {
                let color = cell.zip(glyph.as_ref()).map_or(0, |(cell, glyph)| {
                    let lit =
                        glyph[line * width.div_ceil(8) + x / scale / 8] << (x / scale % 8) > 0x7F;
                    let covered = cursor == Some((column, row)) && (1..=2).contains(&line);
                    if lit != covered { cell.foreground } else { cell.background }
                });
                assert_eq!(pixel, colors[usize::from(color)], "cell {column},{row}, line {line}");
            }
        }
    }
}

#[test]
fn random_text_gives_the_models_pixels_in_any_format_font_and_scale() {
    let files = [(12, 24), (16, 32), (5, 7), (32, 9), (32, 64), (35, 67)]
        .map(|(width, height)| psf2(width, height, 600, ALPHABET));
    let fonts = files.iter().map(|file| Font::from_psf(file).unwrap()).chain([CP437_8X16]);
    let (mut random, alphabet) = (Rng::with_seed(5), Vec::from_iter(ALPHABET.chars()));
    for font in fonts {
        for (layout, scale) in [(BGR32, 1), (RGB32, 3), (RGB24, 2), (RGB565, 1)] {
            let stride = usize::from(SIZE.width) * layout.bytes() + GAP;
            let (mut bytes, mut words) = (vec![GARBAGE; stride * 203], vec![7; 4000]);
            let framebuffer = Framebuffer::new(&mut bytes, SIZE, stride, layout.format()).unwrap();
            let mut console =
                Console::new(FramebufferScreen::new(framebuffer, scale, &mut words).unwrap());
            console.set_font(&font).unwrap();
            console.set_cursor_shape(CursorShape::Lines { first: 1, last: 2 });
            let mut model = Model::new(console.size().width, console.size().height, font);
            model.is_bold_bright = false;
            for step in 1..=120 {
                console.write_str(&model.step(&mut random, &alphabet)).unwrap();
                if step == 80 && model.rows.len() > 1 {
                    console.set_status("status", Attribute(0x1E));
                    model.set_status("status", 14, 1);
                }
                if step % 20 == 0 {
                    compare(&console, &model, scale.into(), layout);
                }
            }
        }
    }
}

/// Pixels that are overwritten outside the console would spread if a scroll copied any.
#[test]
fn a_scroll_reads_no_pixel_and_paints_only_what_changes() {
    let (size, mut words, mut bytes) = (Size::new(16, 48), [0; 12], vec![0; 16 * 48 * 4]);
    let framebuffer = Framebuffer::new(&mut bytes, size, 64, PixelFormat::RGB32).unwrap();
    let mut console = Console::new(FramebufferScreen::new(framebuffer, 1, &mut words).unwrap());
    write!(console, "\x1b[?25l\n█\n").unwrap();
    console.surface_mut().framebuffer_mut().bytes_mut().fill(GARBAGE);
    writeln!(console).unwrap();
    let garbage = Rgb8::new(GARBAGE, GARBAGE, GARBAGE);
    let shown =
        [(0, 0), (0, 16), (0, 32), (8, 0)].map(|(x, y)| rig::pixel(console.surface(), x, y));
    assert_eq!(shown, [rig::standard(7), rig::standard(0), garbage, garbage]);

    console.redraw();
    assert!(!console.surface().framebuffer().bytes().contains(&GARBAGE));
}

#[test]
fn the_palette_recolours_what_is_on_the_screen() {
    let (mut terminal, mut console) = (Terminal::new(), framebuffer_console(Size::new(80, 32), 1));
    terminal.write(&mut console, "\x1b[31m█\x1b]P1123456\x1b]P0000080".as_bytes(), |_| {});
    let colors = |console: &Console<'_, _>| [0, 79].map(|x| rig::pixel(console.surface(), x, 0));
    assert_eq!(colors(&console), [Rgb8::new(0x12, 0x34, 0x56), Rgb8::new(0, 0, 0x80)]);
    terminal.write(&mut console, b"\x1b]R", |_| {});
    assert_eq!(colors(&console), [rig::standard(4), rig::standard(0)]);
}

#[test]
fn too_few_words_or_too_large_a_scale_change_nothing() {
    let (size, mut bytes) = (Size::new(64, 48), vec![GARBAGE; 64 * 48 * 4]);
    let mut open = |scale, words: &mut [u32]| {
        let framebuffer = Framebuffer::new(&mut bytes, size, 256, PixelFormat::RGB32).unwrap();
        let mut console = Console::new(FramebufferScreen::new(framebuffer, scale, words)?);
        let refused = console.set_font(&CP437_8X8);
        assert_eq!(console.size(), Size::new(8, 3));
        refused
    };
    assert_eq!(FramebufferScreen::words_needed(size, &CP437_8X16, 1), 3 * 48);
    assert_eq!(open(1, &mut [0; 47]), Err(Error::BufferTooSmall(48 * 4)));
    assert!(matches!(
        [0, 4].map(|scale| open(scale, &mut [0; 48])),
        [Err(Error::OutOfRange(_)), Err(Error::OutOfRange(_))]
    ));
    assert_eq!(open(1, &mut [0; 48]), Err(Error::BufferTooSmall(96 * 4)));
}
