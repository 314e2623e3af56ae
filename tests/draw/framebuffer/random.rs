//! Seeded calls at any `i32`, in every format, stride and rotation, on parts and back buffers.

use super::model::{Model, ROTATIONS, mix};
use crate::common::pixels::{LAYOUTS, Layout};
use chips_vga::font::{CP437_8X14, SMOOTH_9X20};
use chips_vga::framebuffer::{Framebuffer, Pointer, RgbImage, Rotation, Typeface};
use chips_vga::graphics::{Point, Rect};
use chips_vga::{color::Rgb8, units::Size};
use fastrand::Rng;

fn coordinate(rng: &mut Rng) -> i32 {
    match rng.u8(..16) {
        0 => rng.i32(..),
        1 => rng.choice([i32::MIN, i32::MIN + 1, i32::MAX - 1, i32::MAX, 65_536]).unwrap(),
        _ => rng.i32(-12..50),
    }
}

fn point(rng: &mut Rng) -> Point {
    Point::new(coordinate(rng), coordinate(rng))
}

fn rect(rng: &mut Rng) -> Rect {
    let mut len = || if rng.u8(..8) == 0 { u32::MAX >> rng.u8(..3) } else { rng.u32(..90) };
    let (width, height) = (len(), len());
    Rect::new(coordinate(rng), coordinate(rng), width, height)
}

fn color(rng: &mut Rng) -> Rgb8 {
    Rgb8::hex(rng.u32(..))
}

fn alpha(rng: &mut Rng) -> u8 {
    [0, 255, rng.u8(..)][rng.usize(..3)]
}

/// Random bytes, with padding between the rows and after the last.
fn model(rng: &mut Rng, layout: Layout, rotation: Rotation) -> Model {
    let size = Size::new(rng.u16(1..80), rng.u16(1..40));
    let stride = usize::from(size.width) * layout.bytes() + rng.usize(..6);
    let mut bytes = vec![0; stride * usize::from(size.height) + rng.usize(..9)];
    rng.fill(&mut bytes);
    let part = match rotation {
        Rotation::None | Rotation::By180 => Rect::new(0, 0, size.width.into(), size.height.into()),
        _ => Rect::new(0, 0, size.height.into(), size.width.into()),
    };
    Model { bytes, size, stride, layout, rotation, part, clip: None }
}

fn open<'a>(bytes: &'a mut [u8], model: &Model) -> Framebuffer<'a> {
    let upright = Framebuffer::new(bytes, model.size, model.stride, model.layout.format());
    upright.unwrap().rotated(model.rotation)
}

fn random_call(rng: &mut Rng, screen: &mut Framebuffer<'_>, model: &mut Model) {
    let (at, area, foreground) = (point(rng), rect(rng), color(rng));
    match rng.u8(..14) {
        0 => {
            model.clip = rng.bool().then_some(area);
            screen.set_clip(model.clip);
        }
        1 => {
            screen.fill(area, foreground);
            model.paint(area, |_, _| (foreground, 255));
        }
        2 => {
            let alpha = alpha(rng);
            screen.blend(area, foreground, alpha);
            model.paint(area, |_, _| (foreground, alpha));
        }
        3 | 4 => {
            let end = [point(rng), Point { x: at.x, ..point(rng) }, point(rng)][rng.usize(..3)];
            screen.line(at, end, foreground);
            model.line(at, end, foreground);
        }
        5 => {
            let dots = Vec::from_iter((0..9).map(|_| (point(rng), color(rng))));
            screen.pixels(dots.clone());
            screen.set_pixel(at, foreground);
            for (at, foreground) in dots.into_iter().chain([(at, foreground)]) {
                model.paint(Rect::new(at.x, at.y, 1, 1), |_, _| (foreground, 255));
            }
        }
        6 => random_image(rng, screen, model),
        7 => {
            let colors = Vec::from_iter((0..rng.usize(..3000)).map(|_| color(rng)));
            screen.fill_with(area, colors.iter().copied());
            model.paint(area, |x, y| {
                let index = y as u64 * u64::from(area.width) + x as u64;
                colors.get(index as usize).map_or((foreground, 0), |&color| (color, 255))
            });
        }
        8 => {
            screen.copy(area, at);
            model.copy_from(&model.clone(), area, at);
        }
        9 => {
            let layout = if rng.bool() { model.layout } else { rng.choice(LAYOUTS).unwrap() };
            let rotation = if rng.bool() { model.rotation } else { rng.choice(ROTATIONS).unwrap() };
            let source = self::model(rng, layout, rotation);
            screen.copy_from(&open(&mut source.bytes.clone(), &source), area, at);
            model.copy_from(&source, area, at);
        }
        10 | 11 => random_text(rng, screen, model),
        12 => {
            let mut pointer = Pointer::new(&RgbImage::ARROW, point(rng), [0; 11 * 17 * 4]).unwrap();
            pointer.show(screen, point(rng));
            pointer.show(screen, at);
            pointer.hide(screen);
        }
        _ => {
            let expected = model.get(at.x.into(), at.y.into()).map(|it| model.layout.decode(it));
            assert_eq!(screen.pixel(at), expected);
            screen.span(at, area.width, foreground);
            model.paint(Rect::new(at.x, at.y, area.width, 1), |_, _| (foreground, 255));
        }
    }
}

fn random_image(rng: &mut Rng, screen: &mut Framebuffer<'_>, model: &mut Model) {
    let (at, size, has_alpha) = (point(rng), Size::new(rng.u16(..90), rng.u16(..30)), rng.bool());
    let pixel = |_| (color(rng), if has_alpha { alpha(rng) } else { 255 });
    let pixels = Vec::from_iter((0..size.width * size.height).map(pixel));
    let bytes = Vec::from_iter(pixels.iter().flat_map(|&(Rgb8 { red, green, blue }, alpha)| {
        [red, green, blue, alpha].into_iter().take(if has_alpha { 4 } else { 3 })
    }));
    let image =
        if has_alpha { RgbImage::with_alpha(size, &bytes) } else { RgbImage::new(size, &bytes) };
    screen.image(at, &image.unwrap());
    model.paint(Rect::at(at, size), |x, y| pixels[(y * i64::from(size.width) + x) as usize]);
}

fn random_text(rng: &mut Rng, screen: &mut Framebuffer<'_>, model: &mut Model) {
    let (at, foreground, background, is_smooth) =
        (point(rng), color(rng), rng.bool().then(|| color(rng)), rng.bool());
    let font = if is_smooth { SMOOTH_9X20 } else { CP437_8X14 };
    screen.text(at, &font, "Gru\u{308}ß─Ж", foreground, background);
    let (glyphs, width) =
        (['G', 'r', 'ü', 'ß', '─', 'Ж'].map(|it| font.index_or_stand_in(it)), font.width());
    model.paint(Rect::new(at.x, at.y, 6 * u32::from(width), font.height().into()), |x, y| {
        let (glyph, column) =
            (glyphs[x as usize / usize::from(width)], x as usize % usize::from(width));
        let mut levels = [0; 9];
        match is_smooth {
            true => font.coverage(glyph, y as u16, &mut levels),
            false => levels[column] = 255 * (font.glyph(glyph)[y as usize] << column >> 7),
        }
        background.map_or((foreground, levels[column]), |background| {
            (mix(foreground, background, levels[column]), 255)
        })
    });
}

/// Narrows `screen` and the model to a random part, in one of the ways that give it for good.
fn narrow<'a>(rng: &mut Rng, screen: Framebuffer<'a>, model: &mut Model) -> Framebuffer<'a> {
    let Rect { x, y, width, height } = model.part;
    let (left, top) = (rng.u32(..width), rng.u32(..height));
    let (part, screen) = match rng.u8(..5) {
        0 => (Rect::new(0, 0, left + 1, height), screen.split_at_column(left as u16 + 1).0),
        1 => {
            (Rect::new(left as i32, 0, width - left, height), screen.split_at_column(left as u16).1)
        }
        2 => (Rect::new(0, 0, width, top + 1), screen.split_at_row(top as u16 + 1).0),
        3 => (Rect::new(0, top as i32, width, height - top), screen.split_at_row(top as u16).1),
        _ => {
            let part = Rect::new(
                left as i32,
                top as i32,
                rng.u32(1..=width - left),
                rng.u32(1..=height - top),
            );
            (part, screen.into_part(part).unwrap())
        }
    };
    model.part = Rect { x: x + part.x, y: y + part.y, ..part };
    screen
}

#[test]
fn each_call_gives_the_models_bytes_and_writes_no_others() {
    for seed in 0..LAYOUTS.len() * ROTATIONS.len() * 16 {
        let rng = &mut Rng::with_seed(seed as u64);
        let mut model = model(rng, LAYOUTS[seed % 9], ROTATIONS[seed / 9 % 4]);
        let (mut bytes, mut back) = (model.bytes.clone(), vec![0x5A; 80 * 40 * 4]);
        let mut screen = open(&mut bytes, &model);
        if rng.u8(..4) == 0 {
            screen = narrow(rng, screen, &mut model);
        }
        if rng.bool() {
            screen.set_back_buffer(&mut back).unwrap();
            model.points().for_each(|(x, y)| model.set(x, y, 0));
            screen.present();
        }
        let whole = model.part;
        let mut lent = screen.part(screen.bounds()).unwrap();
        if rng.u8(..3) == 0 {
            lent = narrow(rng, lent, &mut model);
        }
        for _ in 0..12 {
            random_call(rng, &mut lent, &mut model);
            if rng.u8(..8) == 0 {
                lent.present();
            }
        }
        (model.part, model.clip) = (whole, None);
        for _ in 0..6 {
            random_call(rng, &mut screen, &mut model);
        }
        screen.present();
        let wrong = bytes.iter().zip(&model.bytes).position(|(found, expected)| found != expected);
        assert_eq!(wrong, None, "seed {seed}");
    }
}
