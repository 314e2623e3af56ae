//! The canvas's clip rectangle, a console in a part of the screen, and dithering.

use crate::graphics::rig::{self, TestCanvas};
use chips_vga::font::CP437_8X14;
use chips_vga::graphics::{Image, Point, Rect, Sprite};
use chips_vga::text::{Attribute, Console, Terminal};
use chips_vga::{Chip, color::Color, mode, units::Size};
use embedded_graphics::{pixelcolor::Rgb888, prelude::DrawTarget, primitives::Rectangle};
use fastrand::Rng;

/// The top left 320x200 pixels.
fn pixels(canvas: &mut TestCanvas) -> Vec<u8> {
    let mut pixels = vec![0; 320 * 200];
    canvas.read(Rect::new(0, 0, 320, 200), &mut pixels).unwrap();
    pixels
}

fn index_in(rect: Rect, index: usize) -> Option<usize> {
    let (x, y) = ((index % 320) as i32 - rect.x, (index / 320) as i32 - rect.y);
    let inside = (0..rect.width as i32).contains(&x) && (0..rect.height as i32).contains(&y);
    inside.then_some((y * 320 + x) as usize)
}

fn scene(canvas: &mut TestCanvas, seed: u64) {
    let (rng, bytes) = (&mut Rng::with_seed(seed), Vec::from_iter((0..=250).cycle().take(90 * 40)));
    let image = Image::new(Size::new(90, 40), &bytes).unwrap();
    let sprite = Sprite::new(canvas.mode(), &image, vec![0; 9000]).unwrap();
    canvas.clear(Color(3));
    for color in (1..5).map(Color) {
        let mut at = || Point::new(rng.i32(-30..150), rng.i32(-20..90));
        canvas.fill(Rect::at(at(), image.size()), color);
        canvas.image(at(), &image);
        canvas.sprite(at(), &sprite).unwrap();
        canvas.fill_with(Rect::at(at(), image.size()), bytes.iter().copied().map(Color));
        canvas.text(at(), &CP437_8X14, "The quick brown fox", color, Some(Color(6)));
        canvas.text(at(), &CP437_8X14, "The quick brown fox", color, None);
        // Text at a multiple of 8 pixels takes another path.
        canvas.text(
            Point::new(-8, at().y),
            &CP437_8X14,
            "MWMWMWMWMWMWMWMWMWMW",
            color,
            Some(Color(7)),
        );
        (0..9).for_each(|_| canvas.line(at(), at(), color));
        canvas.pixels((0..99).map(|_| (at(), color)));
        canvas.copy(Rect::new(200, 150, 50, 30), at());
    }
}

#[test]
fn a_clip_gives_the_same_pixels_inside_and_none_outside() {
    let modes = [&mode::G640X350X16, &mode::G320X240X256, &mode::G320X200X256, &mode::G320X200X4];
    for (seed, mode) in (0..12).zip(modes.into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let clip = Rect::new(rng.i32(-9..70), rng.i32(-9..40), rng.u32(..120), rng.u32(..90));
        let [mut whole, mut clipped] = [(); 2].map(|()| rig::canvas(Chip::Vga, mode));
        whole.set_clip(Some(Rect::new(0, 0, 200, 150)));
        clipped.set_clip(Some(clip));
        scene(&mut whole, seed);
        scene(&mut clipped, seed);
        let (whole, clipped) = (pixels(&mut whole), pixels(&mut clipped));
        let expected = |index| index_in(clip, index).map_or(0, |_| whole[index]);
        assert_eq!(
            (0..whole.len()).find(|&index| clipped[index] != expected(index)),
            None,
            "{seed}"
        );
    }
}

#[test]
fn a_console_stays_in_its_text_area() {
    let text =
        (0..30).map(|line| format!("\x1b[3{}mline {line} wraps at the edge\r\n", line % 7 + 1));
    let text = String::from_iter(text) + "\x1b[2;2H\x1b[L\x1b[3@\x1b[44m\x1b[K";
    for mode in [&mode::G640X480X16, &mode::G320X240X256, &mode::G320X200X4] {
        let print = |area: Rect| {
            let mut canvas = rig::canvas(Chip::Vga, mode).with_text_area(Some(area));
            canvas.clear(Color(1));
            let mut console = Console::new(canvas);
            console.surface_mut().set_clip(Some(Rect::new(0, 0, 1, 1)));
            console.set_status("status", Attribute(0x70));
            Terminal::new().write(&mut console, text.as_bytes(), |_| {});
            assert_eq!(console.size().width, 15);
            pixels(console.surface_mut())
        };
        let area = Rect::new(37, 21, 123, 96);
        let (moved, at_origin) = (print(area), print(Rect { x: 0, y: 0, ..area }));
        let expected = |index| index_in(area, index).map_or(1, |inside| at_origin[inside]);
        assert_eq!((0..moved.len()).find(|&index| moved[index] != expected(index)), None, "{mode}");
        assert!(at_origin.iter().any(|&pixel| pixel > 1), "nothing was printed");
    }
}

#[test]
fn dithering_gives_the_right_average_and_keeps_palette_colors_solid() {
    let mut canvas = rig::canvas(Chip::Vga, &mode::G640X480X16);
    let square = Rectangle::new((-3, 5).into(), (11, 8).into());
    let mut draw = |[red, green, blue]: [u8; 3]| {
        let (color, mut by_fill, mut by_image) = (Rgb888::new(red, green, blue), [0; 64], [0; 64]);
        canvas.rgb().dithered().fill_solid(&square, color).unwrap();
        canvas.read(Rect::new(0, 5, 8, 8), &mut by_fill).unwrap();
        canvas.rgb().dithered().fill_contiguous(&square, [color; 88]).unwrap();
        canvas.read(Rect::new(0, 5, 8, 8), &mut by_image).unwrap();
        assert_eq!(by_fill, by_image);
        by_fill
            .map(|entry| rig::emulator(canvas.card()).color(Color(entry)))
            .map(|it| [it.red, it.green, it.blue])
    };
    assert_eq!(draw([0xAA, 0x55, 0]), [[0xAA, 0x55, 0]; 64]);

    // These colours can all be mixed from the palette's. The nearest entry is off by 24 on average.
    let (rng, mut total) = (&mut Rng::with_seed(2), 0);
    for _ in 0..100 {
        let wanted = [(); 3].map(|()| rng.u8(50..205));
        let pattern = draw(wanted);
        let average =
            |channel: usize| pattern.iter().map(|it| u32::from(it[channel])).sum::<u32>() / 64;
        total +=
            (0..3).map(|channel| average(channel).abs_diff(wanted[channel].into())).sum::<u32>();
    }
    assert!(total / 300 <= 5, "the average is off by {}", total / 300);
}
