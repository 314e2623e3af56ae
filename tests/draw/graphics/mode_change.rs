//! A canvas follows a mode set or a restore that is made through `card_mut`.

use crate::common::card;
use chips_vga::bus::Counting;
use chips_vga::card::{AsCard, Card, Contents, Error};
use chips_vga::graphics::{Canvas, Page, Point, Rect};
use chips_vga::{Chip, color::Color, font::CP437_8X8, mode, testing, units::Size};

fn draw(canvas: &mut Canvas<impl AsCard>) {
    canvas.line(Point::new(3, 1), Point::new(900, 700), Color::WHITE);
    canvas.fill(Rect::new(13, 150, 2000, 2000), Color(5));
    canvas.fill_with(Rect::new(5, 5, 20, 20), (0..=255).map(Color));
    canvas.text(Point::new(40, 3), &CP437_8X8, "Grüße", Color(3), Some(Color(2)));
    canvas.pixels([(Point::new(1, 90), Color(1)), (Point::new(2, 90), Color(3))]);
    canvas.set_pixel(Point::new(1, 99), Color(1));
    canvas.copy(Rect::new(0, 0, 64, 32), Point::new(101, 50));
}

#[test]
fn it_draws_in_each_mode_as_a_new_canvas_would() {
    for chip in [Chip::Ega, Chip::C451, Chip::C453, Chip::C435] {
        let mut modes = Vec::from_iter(card(chip).modes().filter(|mode| !mode.is_text()));
        fastrand::Rng::with_seed(1).shuffle(&mut modes);
        let mut canvas = Canvas::new(card(chip), modes[0]).unwrap();
        for mode in modes {
            canvas.card_mut().set_mode(mode).unwrap();
            let mut new = Canvas::new(card(chip), mode).unwrap();
            assert_eq!(
                (canvas.mode().layout, canvas.mode().size()),
                (mode.layout, mode.size()),
                "{mode}"
            );
            assert_eq!(
                (canvas.size(), canvas.colors(), canvas.pages()),
                (new.size(), new.colors(), new.pages())
            );
            draw(&mut canvas);
            draw(&mut new);
            assert!(canvas.card().bus().frame() == new.card().bus().frame(), "{chip}, {mode}");
        }
    }
}

#[test]
fn the_same_mode_again_ends_the_pages() {
    let mut canvas = Canvas::new(card(Chip::Vga), &mode::G320X240X256).unwrap();
    let mut new = Canvas::new(card(Chip::Vga), &mode::G320X240X256).unwrap();
    draw(&mut new);
    for (width, split, page) in [(512, 0, 0), (320, 24, 0), (320, 0, 1)] {
        canvas.arrange(Size::new(width, 240), split).unwrap();
        canvas.show(Page(page)).and(canvas.draw_on(Page(page))).unwrap();
        canvas.card_mut().set_mode(&mode::G320X240X256).unwrap();
        draw(&mut canvas);
        assert!(
            canvas.card().bus().frame() == new.card().bus().frame(),
            "{width}, {split}, {page}"
        );
    }
}

#[test]
fn it_leaves_a_text_mode_alone_and_finds_its_pages_after_a_restore() {
    let card = Card::new(Counting::counting(testing::emulator(Chip::Vga)), Chip::Vga).unwrap();
    let (mut canvas, mut saved) =
        (Canvas::new(card, &mode::G320X240X256).unwrap(), vec![0; 300_000]);
    canvas.arrange(Size::new(400, 240), 0).and(canvas.draw_on(Page(1))).unwrap();
    canvas.set_pixel(Point::new(390, 9), Color::RED);
    let saved = canvas.card_mut().save(Contents::All, &mut saved).unwrap();

    canvas.card_mut().set_mode(&mode::TEXT_80X25).unwrap();
    canvas.card_mut().bus_mut().take_cycles();
    draw(&mut canvas);
    canvas.clear(Color::BLUE);
    assert_eq!((canvas.size(), canvas.pixel(Point::ORIGIN)), (Size::new(0, 0), None));
    assert_eq!(canvas.flip(), Err(Error::WrongMode("graphics")));
    assert_eq!(canvas.arrange(Size::new(320, 240), 0), Err(Error::WrongMode("graphics")));
    assert_eq!(canvas.card_mut().bus_mut().take_cycles().total(), 0);

    canvas.card_mut().restore(saved).unwrap();
    assert_eq!(canvas.pixel(Point::new(390, 9)), Some(Color::RED));
}
