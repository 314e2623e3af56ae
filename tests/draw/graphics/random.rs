//! Random drawing on every surface of every chip equals the same drawing on a plain array.

use crate::common::mc6845::{HERCULES_GRAPHICS, mode_set};
use crate::graphics::{
    model::Model,
    rig::{self, TestCanvas},
};
use chips_vga::{
    Chip,
    bus::{Bus, Port},
    card::Emulation,
    color::Color,
    font::{CP437_8X8, CP437_8X14, CP437_8X16, Font},
    graphics::{Blend, Canvas, Image, Point, Rect, Sprite, sprite_bytes},
    mode,
    units::Size,
};
use fastrand::Rng;

/// Mostly on the canvas or near it, often on a byte boundary, now and then anywhere at all.
fn coordinate(rng: &mut Rng, limit: i64) -> i32 {
    let limit = limit as i32;
    match rng.u8(..24) {
        0 => [i32::MIN, i32::MIN + 1, i32::MAX - 1, i32::MAX][rng.usize(..4)],
        1 => rng.i32(..),
        2..6 => rng.i32(-40..8),
        6..9 => limit + rng.i32(-40..8),
        9..14 => rng.i32(0..limit) & !7,
        _ => rng.i32(0..limit),
    }
}

fn extent(rng: &mut Rng, limit: i64) -> u32 {
    match rng.u8(..24) {
        0 => [u32::MAX, 1 << 31, (1 << 31) + 100][rng.usize(..3)],
        1..4 => rng.u32(..limit as u32 + 50),
        4..9 => rng.u32(..10),
        9..13 => rng.u32(..12) * 8,
        _ => rng.u32(..100),
    }
}

pub fn point(rng: &mut Rng, model: &Model) -> Point {
    Point::new(coordinate(rng, model.width), coordinate(rng, model.height))
}

pub fn rect(rng: &mut Rng, model: &Model) -> Rect {
    let Point { x, y } = point(rng, model);
    Rect::new(x, y, extent(rng, model.width), extent(rng, model.height))
}

/// A rectangle that is small enough to have a buffer.
fn block(rng: &mut Rng, model: &Model) -> Rect {
    let rect = rect(rng, model);
    Rect { width: rect.width % 1200, height: rect.height % 40, ..rect }
}

fn bytes(rng: &mut Rng, len: u32) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

/// A PSF2 file of 20 glyphs of noise, with noise in the spare bits of each row too.
fn noise_font(rng: &mut Rng) -> Vec<u8> {
    let (width, height) = (rng.u32(1..=32), rng.u32(1..=32));
    let each = width.div_ceil(8) * height;
    let header = [0x864A_B572, 0, 32, 0, 20, each, height, width].map(u32::to_le_bytes);
    [header.as_flattened(), &bytes(rng, 20 * each)].concat()
}

/// Does one random thing to both.
pub fn step(rng: &mut Rng, canvas: &mut TestCanvas, model: &mut Model) {
    let color = rng.u8(..);
    model.blend = if rng.u8(..4) == 0 { Blend::Xor } else { Blend::Replace };
    canvas.set_blend(model.blend);
    match rng.u8(..12) {
        0 => {
            let rect = rect(rng, model);
            canvas.fill(rect, Color(color));
            model.paint(rect, |_, _| Some(color));
        }
        1 => {
            let near = point(rng, model);
            let mut scatter = || {
                let at = Point::new(near.x ^ rng.i32(0..16), near.y ^ i32::from(rng.u8(..8) == 0));
                (at, Color(color ^ u8::from(rng.u8(..6) == 0)))
            };
            let pixels: Vec<_> = (0..1 + color % 30).map(|_| scatter()).collect();
            canvas.pixels(pixels.iter().copied());
            for (at, color) in pixels {
                model.set(at.x.into(), at.y.into(), color.0);
            }
        }
        2 => {
            let (start, mut end) = (point(rng, model), point(rng, model));
            match rng.u8(..6) {
                0 => end.y = start.y,
                1 => end.x = start.x,
                2 => end = Point::new(!start.x, !start.y),
                _ => {}
            }
            canvas.line(start, end, Color(color));
            model.line(start, end, color);
        }
        kind @ (3 | 9) => {
            let rect = block(rng, model);
            let mut pixels = bytes(rng, rect.width * rect.height);
            let key = rng.bool().then_some(color);
            pixels
                .chunks_mut(rng.usize(1..24))
                .filter(|_| rng.bool())
                .for_each(|run| run.fill(color));
            let image =
                Image::new(Size::new(rect.width as u16, rect.height as u16), &pixels).unwrap();
            let image = key.map_or(image, |key| image.with_transparent(Color(key)));
            if kind == 3 {
                canvas.image(Point::new(rect.x, rect.y), &image);
            } else {
                let dirty = bytes(rng, sprite_bytes(canvas.mode(), image.size()) as u32);
                let sprite = Sprite::new(canvas.mode(), &image, dirty).unwrap();
                canvas.sprite(Point::new(rect.x, rect.y), &sprite).unwrap();
            }
            let pixel = |x, y| pixels[(y * i64::from(rect.width) + x) as usize];
            model.paint(rect, |x, y| Some(pixel(x, y)).filter(|&pixel| Some(pixel) != key));
        }
        4 => {
            let rect = block(rng, model);
            let whole = rect.width * rect.height;
            let len = if rng.bool() { whole + 5 } else { rng.u32(..=whole) };
            let pixels = bytes(rng, len);
            canvas.fill_with(rect, pixels.iter().copied().map(Color));
            model.paint(rect, |x, y| pixels.get((y * i64::from(rect.width) + x) as usize).copied());
        }
        5 | 6 => {
            let file = noise_font(rng);
            let font =
                [CP437_8X8, CP437_8X14, CP437_8X16, Font::from_psf(&file).unwrap()][rng.usize(..4)];
            let (at, background) = (point(rng, model), (rng.u8(..3) > 0).then(|| rng.u8(..)));
            let count = if rng.bool() { rng.u8(..5) } else { rng.u8(..150) };
            let glyphs: Vec<_> = (0..count).map(|_| rng.u16(..font.glyph_count() + 2)).collect();
            canvas.glyphs(at, &font, glyphs.iter().copied(), Color(color), background.map(Color));
            model.glyphs(at, &font, &glyphs, color, background);
        }
        7 | 8 => {
            let from = rect(rng, model);
            let mut near = |at: i32, step| at.wrapping_add(rng.i32(-3..4) * step);
            let to = match color % 4 {
                0 => Point::new(near(from.x, 1), near(from.y, 1)),
                1 => Point::new(near(from.x, 8), near(from.y, 1)),
                2 => Point::new(near(from.x, 4), near(from.y, 70)),
                _ => point(rng, model),
            };
            canvas.copy(from, to);
            model.copy(&model.clone(), from, to);
        }
        10 => {
            let from = block(rng, model);
            let size = Size::new(from.width as u16, from.height as u16);
            let (mode, noise) = (*canvas.mode(), bytes(rng, from.width * from.height));
            let image = Image::new(size, &noise).unwrap().with_transparent(Color(color));
            let mut sprite =
                Sprite::new(&mode, &image, vec![0; sprite_bytes(&mode, size)]).unwrap();
            canvas.capture(Point::new(from.x, from.y), &mut sprite).unwrap();
            let mut to = point(rng, model);
            if rng.bool() {
                to.x = to.x & !7 | from.x & 7;
            }
            canvas.sprite(to, &sprite).unwrap();
            let before = model.clone();
            model.paint(Rect::at(to, size), |x, y| {
                before.get(i64::from(from.x) + x, i64::from(from.y) + y).or(Some(0))
            });
        }
        _ => {
            let rect = block(rng, model);
            let (left, top, width) = (i64::from(rect.x), i64::from(rect.y), i64::from(rect.width));
            let mut pixels = vec![color; (rect.width * rect.height) as usize];
            canvas.read(rect, &mut pixels).unwrap();
            for (index, &pixel) in (0..).zip(&pixels) {
                let expected = model.get(left + index % width, top + index / width);
                assert_eq!(pixel, expected.unwrap_or(color), "pixel {index} of {rect:?}");
            }
            let at = point(rng, model);
            assert_eq!(canvas.pixel(at), model.get(at.x.into(), at.y.into()).map(Color));
        }
    }
}

/// Noise everywhere, so that any pixel that is moved or lost shows.
pub fn scramble(rng: &mut Rng, canvas: &mut TestCanvas, model: &mut Model) {
    let (size, pixels) = (canvas.size(), bytes(rng, model.pixels.len() as u32));
    model.blend = Blend::Replace;
    canvas.set_blend(Blend::Replace);
    canvas.image(Point::ORIGIN, &Image::new(size, &pixels).unwrap());
    let width = model.width;
    model.paint(Rect::at(Point::ORIGIN, size), |x, y| Some(pixels[(y * width + x) as usize]));
}

/// `GRAPHICS_SEEDS=200 cargo test --test draw graphics` searches further.
fn draws_as_the_model(chip: Chip) {
    let seeds = std::env::var("GRAPHICS_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    let mut seen = Vec::new();
    for mode in mode::all(chip).filter(|mode| !mode.is_text()) {
        // Modes that differ only in their timings draw alike.
        if seen.contains(&(mode.layout, mode.size())) {
            continue;
        }
        seen.push((mode.layout, mode.size()));
        for seed in 0..seeds {
            let rng = &mut Rng::with_seed(seed << 16 | (chip as u64) << 8 | seen.len() as u64);
            let mut canvas = rig::canvas(chip, mode);
            let mut model = Model::new(mode.size(), mode.colors());
            canvas.clear(Color(seed as u8 + 1));
            model.clear(seed as u8 + 1);
            if !(seed as usize + seen.len()).is_multiple_of(4) {
                scramble(rng, &mut canvas, &mut model);
            }
            for _ in 0..120 {
                step(rng, &mut canvas, &mut model);
            }
            let case = format!("{chip} {mode}, seed {seed}");
            rig::assert_shows(&canvas, &case, |x, y| model.get(x, y).unwrap());
            rig::assert_no_fault(canvas, &case);
        }
    }
    assert!(seen.len() >= 6);
}

macro_rules! on_each_chip {
    ($($name:ident: $chip:ident,)*) => {$(
        #[test]
        fn $name() {
            draws_as_the_model(Chip::$chip);
        }
    )*};
}

on_each_chip! {
    vga: Vga,
    ega: Ega,
    c451: C451,
    c453: C453,
    c457: C457,
    c435: C435,
}

#[test]
fn in_the_chained_planes_of_64_kb() {
    for mode in [mode::ega::G640X350X4, mode::ega::G640X350X2_64K] {
        let rng = &mut Rng::with_seed(64);
        let card = rig::card_with(Chip::Ega, &mode, chips_vga::units::Kib(64));
        let mut canvas = chips_vga::graphics::Canvas::new(card, &mode).unwrap();
        let mut model = Model::new(mode.size(), mode.colors());
        scramble(rng, &mut canvas, &mut model);
        (0..240).for_each(|_| step(rng, &mut canvas, &mut model));
        rig::assert_shows(&canvas, &mode.to_string(), |x, y| model.get(x, y).unwrap());
        rig::assert_no_fault(canvas, &mode.to_string());
    }
}

#[test]
fn on_an_emulated_hercules_card() {
    for chip in [Chip::C451, Chip::C453, Chip::C457, Chip::C435] {
        let mode = if chip.is_ega() { &mode::ega::G720X348X2 } else { &mode::G720X348X2 };
        let mut card = rig::card(chip, mode);
        card.emulate(Emulation::Hercules).unwrap();

        // What a program for that card does to turn on graphics, with each NMI served.
        for (port, value) in
            [(0x3BF, 3)].into_iter().chain(mode_set(0x3B0, 0x0A, &HERCULES_GRAPHICS))
        {
            card.bus_mut().out8(Port(port), value);
            card.service_trap();
        }

        let rng = &mut Rng::with_seed(chip as u64);
        let mut canvas = Canvas::resume(card, mode).unwrap();
        let mut model = Model::new(mode.size(), 2);
        scramble(rng, &mut canvas, &mut model);
        (0..30).for_each(|_| step(rng, &mut canvas, &mut model));
        let frame = rig::frame(canvas.card());
        assert_eq!(frame.size(), mode.size(), "{chip}");
        for (y, x) in (0..348).flat_map(|y| (0..720).map(move |x| (y, x))) {
            let lit = frame.pixel(x, y).unwrap().green > 0;
            assert_eq!(Some(lit.into()), model.get(x.into(), y.into()), "{chip} at ({x}, {y})");
        }
    }
}
