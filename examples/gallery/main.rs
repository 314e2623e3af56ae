//! A gallery of drawing in four layouts of video memory. Any key moves on.
#![cfg_attr(target_os = "none", no_std, no_main)]

extern crate alloc;

mod photo;
mod shapes;

use chips_vga::{
    card::Card,
    color::Color,
    font::CP437_8X8,
    graphics::{Blend, Canvas, Point},
};

type Screen<'a> = Canvas<&'a mut Card<runtime::VideoBus>>;
type Room = (&'static str, &'static [&'static str], fn(&mut Screen<'_>) -> runtime::Result);

/// Each room's name, the modes that it would like, and its picture.
const ROOMS: [Room; 4] = [
    ("shapes", &["640x480x16", "640x350x16", "640x200x16"], shapes::draw),
    ("photo", &["320x200x256", "320x200x16"], photo::draw),
    ("strings", &["320x200x4"], strings),
    ("moire", &["640x480x2", "640x350x2", "640x200x2"], moire),
];

runtime::main!(run);

fn run() -> runtime::Result {
    let mut card = runtime::card()?;
    for (name, modes, draw) in ROOMS {
        if let Some(mode) = modes.iter().find_map(|name| card.find_mode(name).ok()) {
            draw(&mut Canvas::new(&mut card, mode)?)?;
            runtime::checkpoint(name);
        }
    }
    Ok(())
}

/// Straight lines that make curves, in the CGA's four colours.
fn strings(screen: &mut Screen<'_>) -> runtime::Result {
    let (right, bottom) = (319, 199);
    for step in 0..=20 {
        let (x, y) = (right * step / 20, bottom * step / 20);
        screen.line(Point::new(0, y), Point::new(x, bottom), Color(1));
        screen.line(Point::new(x, 0), Point::new(right, y), Color(2));
    }
    caption(screen, "320x200 in four colours");
    Ok(())
}

/// A fan of XORed lines, whose ends lie far off the screen.
fn moire(screen: &mut Screen<'_>) -> runtime::Result {
    let size = screen.size();
    let (x, y) = (i32::from(size.width) / 2, i32::from(size.height) / 2);
    screen.set_blend(Blend::Xor);
    for step in (-1000..1000).step_by(16) {
        for (across, down) in [(step, 1000), (1000, -step)] {
            screen.line(
                Point::new(x - across, y - down),
                Point::new(x + across, y + down),
                Color::WHITE,
            );
        }
    }
    screen.set_blend(Blend::Replace);
    caption(screen, " Lines, XORed and clipped ");
    Ok(())
}

fn caption(screen: &mut Screen<'_>, text: &str) {
    let size = screen.size();
    let corner = Point::new(
        i32::from(size.width) / 2 - 4 * text.len() as i32,
        i32::from(size.height) / 2 - 4,
    );
    screen.text(corner, &CP437_8X8, text, Color::WHITE, Some(Color::BLACK));
}
