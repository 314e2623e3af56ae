//! Pages, panning and the split screen.

use crate::graphics::{model::Model, random, rig};
use chips_vga::{
    Chip,
    bus::Bus,
    card::Error,
    color::Color,
    graphics::{Canvas, Page, Point},
    mode::{self, Mode, ega, extended},
    units::{Kib, Size},
};
use fastrand::Rng;

/// Draws at random on each page and the split, copies between pages, then looks at each page
/// from several places.
fn shows_each_page(chip: Chip, memory: Kib, mode: &Mode, size: Size, split: u16, pages: u8) {
    let case = format!("{chip} {mode}");
    let rng = &mut Rng::with_seed(size.width.into());
    let mut card = rig::card_with(chip, mode, memory);
    // Pages beyond the first hold whatever was there, in every plane.
    card.set_mode(mode).unwrap();
    card.bus_mut().fill(mode.base(), (memory.bytes() / 4).min(0x1_0000), 0xA5);
    let mut canvas = Canvas::new(card, mode).unwrap();
    canvas.arrange(size, split).unwrap();
    assert_eq!(canvas.pages(), pages, "{case}");

    let screen = mode.size();
    let mut below = Model::new(Size::new(screen.width, split), mode.colors());
    if split > 0 {
        canvas.draw_on_split().unwrap();
        random::scramble(rng, &mut canvas, &mut below);
        (0..10).for_each(|_| random::step(rng, &mut canvas, &mut below));
    }
    let mut models: Vec<Model> = Vec::new();
    for page in 0..pages {
        let mut model = Model::new(size, mode.colors());
        canvas.draw_on(Page(page)).unwrap();
        random::scramble(rng, &mut canvas, &mut model);
        (0..20).for_each(|_| random::step(rng, &mut canvas, &mut model));
        for (source, index) in models.iter().zip(0..) {
            for aligned in [false, true, true] {
                let (from, to) = (random::rect(rng, &model), random::point(rng, &model));
                let to = if aligned { Point::new(to.x & !7 | from.x & 7, to.y) } else { to };
                canvas.copy_from(Page(index), from, to).unwrap();
                model.copy(source, from, to);
            }
        }
        models.push(model);
    }

    let above = screen.height - split;
    let slack = Point::new((size.width - screen.width).into(), (size.height - above).into());
    for (model, page) in models.iter().zip(0..) {
        canvas.show(Page(page)).unwrap();
        for corner in [slack, Point::new(rng.i32(0..=slack.x), rng.i32(0..=slack.y))] {
            // An EGA cannot keep the split still under fine panning.
            let fine = if chip.is_ega() && split > 0 { 7 } else { 0 };
            let corner = Point::new(corner.x & !fine, corner.y);
            canvas.pan(corner).unwrap();
            rig::assert_shows(&canvas, &format!("{case}, page {page} at {corner:?}"), |x, y| {
                let panned = || model.get(x + i64::from(corner.x), y + i64::from(corner.y));
                let row_below = y - i64::from(above);
                // IBM's EGA shows the first row below the split in the row above it too.
                let row_below = if chip == Chip::Ega && row_below == -1 { 0 } else { row_below };
                below.get(x, row_below).or_else(panned).unwrap()
            });
        }
    }
    rig::assert_no_fault(canvas, &case);
}

#[test]
fn on_a_vga() {
    shows_each_page(Chip::Vga, Kib(256), &mode::G320X240X256, Size::new(360, 230), 24, 3);
    shows_each_page(Chip::Vga, Kib(256), &mode::G320X200X256, Size::new(320, 188), 16, 1);
    shows_each_page(Chip::Vga, Kib(256), &mode::G640X350X16, Size::new(704, 360), 0, 2);
    shows_each_page(Chip::Vga, Kib(256), &mode::G640X480X2, Size::new(800, 600), 33, 1);
}

#[test]
fn on_an_ega() {
    shows_each_page(Chip::Ega, Kib(64), &ega::G320X200X16, Size::new(320, 200), 0, 2);
    shows_each_page(Chip::Ega, Kib(128), &ega::G640X200X16, Size::new(656, 190), 16, 2);
    shows_each_page(Chip::C435, Kib(256), &ega::G640X350X2, Size::new(640, 350), 0, 2);
    shows_each_page(Chip::C435, Kib(256), &ega::G640X350X16, Size::new(704, 360), 0, 2);
    shows_each_page(Chip::C435, Kib(256), &ega::G320X200X16_400, Size::new(640, 400), 10, 2);
}

#[test]
fn across_banks() {
    shows_each_page(Chip::C451, Kib(256), &extended::G400X300X256, Size::new(416, 300), 20, 2);
    shows_each_page(Chip::C453, Kib(1024), &extended::G640X480X256, Size::new(800, 600), 40, 2);
    shows_each_page(Chip::C453, Kib(512), &extended::G640X480X256, Size::new(1000, 500), 0, 1);
    shows_each_page(Chip::C453, Kib(1024), &extended::G1024X768X16, Size::new(1104, 800), 0, 2);
}

/// Every frame that the beam draws is of one page, however late in a frame the flip comes.
#[test]
fn a_flip_never_shows_the_page_being_drawn() {
    let mut canvas = rig::canvas(Chip::Vga, &mode::G320X240X256);
    canvas.draw_on(Page(1)).unwrap();
    for color in 1..8 {
        canvas.clear(Color(color));
        let late = std::time::Duration::from_micros(2_300 * u64::from(color));
        rig::emulator_mut(canvas.card_mut()).advance(late);
        canvas.flip().unwrap();
        canvas.clear(Color::WHITE);
        let frame = rig::emulator_mut(canvas.card_mut()).next_frame();
        rig::assert_frame(&canvas, &frame, "after a flip", |_, _| color);
    }
    rig::assert_no_fault(canvas, "flips");
}

#[test]
fn a_refusal_changes_nothing() {
    let mut canvas = rig::canvas(Chip::Vga, &mode::G640X480X16);
    canvas.clear(Color::RED);
    canvas.card_mut().bus_mut().take_cycles();
    let out_of_range = |what| Err(Error::OutOfRange(what));
    for width in [0, 624, 648, u16::MAX] {
        assert_eq!(
            canvas.arrange(Size::new(width, 480), 0),
            out_of_range("the virtual width"),
            "{width}"
        );
    }
    for (height, split) in [(0, 0), (479, 0), (820, 0), (800, 20), (u16::MAX, 479)] {
        assert_eq!(
            canvas.arrange(Size::new(640, height), split),
            out_of_range("the virtual height")
        );
    }
    assert_eq!(canvas.arrange(Size::new(640, 480), 480), out_of_range("the height of the split"));
    assert_eq!(canvas.draw_on(Page(1)), out_of_range("the page"));
    assert_eq!(canvas.show(Page(255)), out_of_range("the page"));
    assert_eq!(canvas.copy_from(Page(1), canvas.bounds(), Point::ORIGIN), out_of_range("the page"));
    for corner in [Point::new(1, 0), Point::new(0, -1), Point::new(i32::MIN, i32::MAX)] {
        assert_eq!(canvas.pan(corner), out_of_range("the position to pan to"));
    }
    assert!(matches!(canvas.flip(), Err(Error::Unsupported(_))));
    assert!(matches!(canvas.draw_on_split(), Err(Error::WrongMode(_))));
    assert_eq!(canvas.card_mut().bus_mut().take_cycles().total(), 0);
    assert_eq!(canvas.size(), Size::new(640, 480));
}
