//! Six panels in 16 colours: what embedded-graphics draws, and what the canvas adds.

use crate::Screen;
use chips_vga::{
    color::Color,
    font::{CP437_8X8, CP437_8X14, CP437_8X16},
    graphics::{self, Blend, Image},
    units,
};
use embedded_graphics::{
    prelude::*,
    primitives::{
        Circle, Polyline, PrimitiveStyle, PrimitiveStyleBuilder, Rectangle, RoundedRectangle,
        Triangle,
    },
};

type Panel = (&'static str, fn(&mut Screen<'_>, Rectangle) -> runtime::Result);

const PANELS: [Panel; 6] = [
    ("embedded-graphics", primitives),
    ("Spans and lines", chart),
    ("Glyph runs", glyphs),
    ("Transparent images", sprites),
    ("XOR", xor),
    ("Latch copies", tiles),
];

pub fn draw(screen: &mut Screen<'_>) -> runtime::Result {
    let font = screen.mode().font;
    let bar = u32::from(font.height()) + 4;
    let height = (u32::from(screen.size().height) - 24) / 2;
    screen.clear(Color::CYAN);
    for ((title, paint), index) in PANELS.into_iter().zip(0..) {
        let corner = Point::new(12 + index % 3 * 208, 8 + index / 3 * (height as i32 + 8));
        let frame = Rectangle::new(corner, Size::new(200, height));
        screen.fill(frame.translate(Point::new(3, 3)).into(), Color::DARK_GRAY);
        screen.fill(frame.into(), Color::BLUE);
        screen.text((corner + Point::new(6, 2)).into(), font, title, Color::WHITE, None);
        let inside = Rectangle::new(corner + Size::new(4, bar), Size::new(192, height - bar - 4));
        screen.fill(inside.into(), Color::BLACK);
        paint(screen, inside)?;
    }
    Ok(())
}

fn primitives(screen: &mut Screen<'_>, area: Rectangle) -> runtime::Result {
    let style = |fill| {
        PrimitiveStyleBuilder::new()
            .fill_color(fill)
            .stroke_color(Color::WHITE)
            .stroke_width(2)
            .build()
    };
    let mut panel = screen.cropped(&area);
    let unit = area.size.height as i32 / 10;
    let side = 5 * unit as u32;
    Circle::new(Point::new(12, unit), side).into_styled(style(Color::RED)).draw(&mut panel)?;
    let square = Rectangle::new(Point::new(80, 2 * unit), Size::new(96, side));
    RoundedRectangle::with_equal_corners(square, Size::new(14, 14))
        .into_styled(style(Color::GREEN))
        .draw(&mut panel)?;
    Triangle::new(Point::new(24, 9 * unit), Point::new(84, 4 * unit), Point::new(144, 9 * unit))
        .into_styled(style(Color::LIGHT_BLUE))
        .draw(&mut panel)?;
    Ok(())
}

fn chart(screen: &mut Screen<'_>, area: Rectangle) -> runtime::Result {
    let (height, floor) = (area.size.height as i32, area.top_left.y + area.size.height as i32 - 6);
    let mut tops = [Point::zero(); 15];
    for (top, color) in tops.iter_mut().zip(1..) {
        let tall = height * (color * 37 % 23 + 3 * color + 8) / 100;
        let left = area.top_left.x + 12 * color - 4;
        screen.fill(graphics::Rect::new(left, floor - tall, 10, tall as u32), Color(color as u8));
        *top = Point::new(left + 5, floor - tall - height / 8);
    }
    screen.span(graphics::Point::new(area.top_left.x + 4, floor), 184, Color::WHITE);
    Ok(Polyline::new(&tops)
        .into_styled(PrimitiveStyle::with_stroke(Color::YELLOW, 1))
        .draw(screen)?)
}

fn glyphs(screen: &mut Screen<'_>, area: Rectangle) -> runtime::Result {
    let lines = [
        (&CP437_8X16, "Grüße, ½ × π ≈ 1.57", Color::WHITE, None),
        (&CP437_8X14, " ╔═╤═╗ ░▒▓█ ♠♥♦♣ ☺ ♫ ", Color::YELLOW, Some(Color::RED)),
        (&CP437_8X8, "Any font, at any pixel", Color::LIGHT_CYAN, None),
    ];
    let (mut corner, bottom) =
        (area.top_left + Point::new(8, 6), area.top_left.y + area.size.height as i32);
    for (font, text, foreground, background) in lines {
        screen.text(corner.into(), font, text, foreground, background);
        corner.y += i32::from(font.height()) + 4;
    }
    for (y, row) in (corner.y + 4..bottom - 10).step_by(10).zip(0..12) {
        let glyphs = (row * 22..256).take(22);
        screen.glyphs(
            Point::new(corner.x, y).into(),
            &CP437_8X8,
            glyphs,
            Color(9 + row as u8 % 6),
            None,
        );
    }
    Ok(())
}

fn sprites(screen: &mut Screen<'_>, area: Rectangle) -> runtime::Result {
    const CLEAR: u8 = 255;
    for stripe in 0..12 {
        let stripe = Rectangle::new(
            area.top_left + Point::new(16 * stripe, 0),
            Size::new(8, area.size.height),
        );
        screen.fill(stripe.into(), Color::DARK_GRAY);
    }
    for index in 0..12 {
        let dark = 1 + index as u8 % 6;
        let ring: [u8; 40 * 40] = core::array::from_fn(|at| {
            let (x, y) = (2 * (at as i32 % 40) - 39, 2 * (at as i32 / 40) - 39);
            match x * x + y * y {
                400..600 | 1300..1600 => dark,
                600..1300 => dark + 8,
                _ => CLEAR,
            }
        });
        let image = Image::new(units::Size::new(40, 40), &ring)?.with_transparent(Color(CLEAR));
        let place =
            Point::new(4 + 13 * index, 4 + (area.size.height as i32 - 48) * (index * 5 % 12) / 11);
        screen.image((area.top_left + place).into(), &image);
    }
    Ok(())
}

fn xor(screen: &mut Screen<'_>, area: Rectangle) -> runtime::Result {
    let diameter = area.size.height.min(190) * 3 / 5;
    let step = diameter as i32 / 4;
    screen.set_blend(Blend::Xor);
    for (x, y, color) in [
        (0, -step, Color::LIGHT_RED),
        (-step, step, Color::LIGHT_GREEN),
        (step, step, Color::LIGHT_BLUE),
    ] {
        let circle = Circle::with_center(area.center() + Point::new(x, y), diameter);
        circle.into_styled(PrimitiveStyle::with_fill(color)).draw(screen)?;
    }
    screen.set_blend(Blend::Replace);
    Ok(())
}

/// Draws one tile, and copies it across and then down.
fn tiles(screen: &mut Screen<'_>, area: Rectangle) -> runtime::Result {
    let graphics::Rect { x, y, width, height } = area.into();
    let colors = [Color::BLUE, Color::MAGENTA, Color::LIGHT_RED, Color::YELLOW];
    let diamond =
        (0..32 * 32).map(|at: usize| ((at % 32).abs_diff(16) + (at / 32).abs_diff(16)) / 4);
    screen.fill_with(graphics::Rect::new(x, y, 32, 32), diamond.map(|ring| colors[ring % 4]));
    for across in (32..width as i32).step_by(32) {
        screen.copy(graphics::Rect::new(x, y, 32, 32), graphics::Point::new(x + across, y));
    }
    for down in (32..height).step_by(32) {
        let row = graphics::Rect::new(x, y, width, 32.min(height - down));
        screen.copy(row, graphics::Point::new(x, y + down as i32));
    }
    Ok(())
}
