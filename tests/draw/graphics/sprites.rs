//! Sprites and the pointer. What a sprite draws is also among the steps of `random`.

use crate::graphics::{model::Model, random, rig};
use chips_vga::{
    Chip,
    card::Error,
    color::Color,
    graphics::{Blend, Image, Page, Point, Pointer, Rect, Sprite, pointer_bytes, sprite_bytes},
    mode::{self, Mode, extended},
    units::Size,
};
use fastrand::Rng;

const PLANAR: &Mode = &mode::G640X480X16;
const MODE_X: &Mode = &mode::G320X240X256;

fn arrow(mode: &Mode) -> Pointer<Vec<u8>> {
    let buffer = vec![0; pointer_bytes(mode, Image::ARROW.size())];
    Pointer::new(mode, &Image::ARROW, Point::ORIGIN, buffer).unwrap()
}

#[test]
fn a_pointer_leaves_no_trail() {
    let modes = [PLANAR, MODE_X, &mode::G320X200X256, &mode::G320X200X4, &mode::G640X480X2];
    let cards = modes.map(|mode| (Chip::Vga, mode)).into_iter();
    let more = [(Chip::Ega, &mode::ega::G640X350X16), (Chip::C453, &extended::G640X480X256)];
    for (chip, mode) in cards.chain(more) {
        let rng = &mut Rng::with_seed(7);
        let (mut canvas, mut under) =
            (rig::canvas(chip, mode), Model::new(mode.size(), mode.colors()));
        random::scramble(rng, &mut canvas, &mut under);
        canvas.set_blend(Blend::Xor);

        let (size, pixels) = (Size::new(13, 9), Vec::from_iter((0..13 * 9).map(|_| rng.u8(..5))));
        let image = Image::new(size, &pixels).unwrap().with_transparent(Color(4));
        let buffer = vec![0xA5; pointer_bytes(mode, size)];
        let mut pointer = Pointer::new(mode, &image, Point::new(6, 4), buffer).unwrap();
        for _ in 0..60 {
            pointer.show(&mut canvas, random::point(rng, &under)).unwrap();
        }
        // The second place overlaps the first, and both reach off the canvas.
        pointer.show(&mut canvas, Point::new(1, 30)).unwrap();
        pointer.show(&mut canvas, Point::new(3, 33)).unwrap();
        assert_eq!(pointer.position(), Some(Point::new(3, 33)));
        let (mut shown, case) = (under.clone(), format!("{chip} {mode}"));
        let pixel = |x, y| Some(pixels[(y * 13 + x) as usize]).filter(|&pixel| pixel != 4);
        shown.paint(Rect::new(-3, 29, 13, 9), pixel);
        rig::assert_shows(&canvas, &case, |x, y| shown.get(x, y).unwrap());

        pointer.hide(&mut canvas);
        pointer.hide(&mut canvas);
        assert_eq!(pointer.position(), None);
        rig::assert_shows(&canvas, &case, |x, y| under.get(x, y).unwrap());
        rig::assert_no_fault(canvas, &case);
    }
}

#[test]
fn a_pointer_leaves_the_page_that_it_was_shown_on() {
    let (mut canvas, mut pointer) = (rig::canvas(Chip::Vga, MODE_X), arrow(MODE_X));
    canvas.clear(Color::BLUE);
    pointer.show(&mut canvas, Point::new(50, 50)).unwrap();
    canvas.draw_on(Page(1)).unwrap();
    canvas.clear(Color::RED);
    pointer.hide(&mut canvas);
    rig::assert_shows(&canvas, "page 0", |_, _| 1);
    canvas.show(Page(1)).unwrap();
    rig::assert_shows(&canvas, "page 1", |_, _| 4);

    pointer.show(&mut canvas, Point::new(50, 50)).unwrap();
    canvas.arrange(Size::new(512, 480), 0).unwrap();
    pointer.hide(&mut canvas);
    assert!(rig::emulator(canvas.card()).memory().iter().all(|&byte| byte == 0));
}

#[test]
fn a_sprite_costs_no_more_bus_cycles_than_its_image() {
    let pixels: Vec<u8> = (0..40 * 40).map(|index| (index % 7) as u8).collect();
    let opaque = Image::new(Size::new(40, 40), &pixels).unwrap();
    for mode in [PLANAR, MODE_X, &mode::G320X200X256] {
        for image in [opaque, opaque.with_transparent(Color(0))] {
            let sprite =
                Sprite::new(mode, &image, vec![0; sprite_bytes(mode, image.size())]).unwrap();
            for at in [Point::new(16, 9), Point::new(21, 9)] {
                let [mut drawn, mut kept] = [(); 2].map(|()| rig::canvas(Chip::Vga, mode));
                drawn.image(at, &image);
                kept.sprite(at, &sprite).unwrap();
                let [drawn, kept] =
                    [drawn, kept].map(|canvas| canvas.release().bus_mut().take_cycles());
                assert_eq!(kept, drawn, "{mode} {image:?} at {at:?}");
            }
        }
    }
}

#[test]
fn what_does_not_suit_is_refused_and_changes_nothing() {
    let (size, at) = (Image::ARROW.size(), Point::new(9, 9));
    // Four planes and a mask, of 17 rows each, and 11 pixels can touch 3 bytes.
    let short = Sprite::new(PLANAR, &Image::ARROW, [0; 254]);
    assert_eq!(short.unwrap_err(), Error::BufferTooSmall(255));
    let short = Pointer::new(PLANAR, &Image::ARROW, at, [0; 509]);
    assert_eq!(short.unwrap_err(), Error::BufferTooSmall(510));
    let text = Sprite::blank(&mode::TEXT_80X25, size, [0; 999]);
    assert_eq!(text.unwrap_err(), Error::WrongMode("graphics"));

    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    canvas.clear(Color::GREEN);
    for other in [MODE_X, &mode::G640X480X2] {
        let mut sprite = Sprite::blank(other, size, [0xFF; 999]).unwrap();
        assert!(matches!(canvas.sprite(at, &sprite), Err(Error::WrongMode(_))));
        assert!(matches!(canvas.capture(at, &mut sprite), Err(Error::WrongMode(_))));
        assert!(matches!(arrow(other).show(&mut canvas, at), Err(Error::WrongMode(_))));
    }
    let blank = Sprite::blank(&mode::G320X200X16, Size::new(1, 1), [0xFF; 9]).unwrap();
    canvas.sprite(at, &blank).unwrap();
    rig::assert_shows(&canvas, "refused", |x, y| if (x, y) == (9, 9) { 0 } else { 2 });
}
