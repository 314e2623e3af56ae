//! A whole frame, against a `memcpy` of its RGBA bytes.

use crate::{Result, test_card_trace, time, verdict};
use chips_vga::{
    Chip,
    card::Card,
    emu::{Emulator, View},
    graphics::{Canvas, Image, Point},
    mode, testing,
    text::{Console, TextScreen},
    trace,
};
use std::{fmt::Write, hint::black_box, time::Duration};

const ROUNDS: u32 = 1000;

pub fn run() -> Result {
    println!(
        "A frame of the test card, against a memcpy of it; best of {ROUNDS} (target: 2 times)"
    );
    for (chip, name) in [
        (Chip::Vga, "80x25"),
        (Chip::Vga, "80x60"),
        (Chip::Vga, "640x480x16"),
        (Chip::Vga, "320x200x16"),
        (Chip::Vga, "320x200x256"),
        (Chip::Vga, "320x240x256"),
        (Chip::C453, "1024x768x256"),
    ] {
        let mode = mode::all(chip).find(|mode| mode.to_string().starts_with(name)).ok_or(name)?;
        let mut card = testing::emulator(chip);
        let _ = trace::play(&test_card_trace(chip, mode)?[..], &mut card)?;
        race(name, &card);
        // The renderer gains from runs of one cell or colour, and noise has none.
        if ["80x25", "1024x768x256"].contains(&name) {
            let (board, size, mut random) =
                (*card.board(), mode.size(), fastrand::Rng::with_seed(1));
            let mut noise = vec![0; usize::from(size.width) * usize::from(size.height)];
            random.fill(&mut noise);
            let driver = Card::with_board(&mut card, chip, board)?;
            if mode.is_text() {
                let letters: String =
                    noise.iter().map(|byte| char::from(b'!' + byte % 94)).collect();
                write!(Console::new(TextScreen::new(driver, mode)?), "{letters}")?;
            } else {
                Canvas::new(driver, mode)?.image(Point::ORIGIN, &Image::new(size, &noise)?);
            }
            race("  of noise", &card);
        }
    }
    Ok(())
}

fn race(name: &str, card: &Emulator<Vec<u8>>) {
    let (source, mut frame) = (card.frame(), card.frame());
    let (mut render, mut copy) = (Duration::MAX, Duration::MAX);
    // Short turns keep each side's caches warm, and expose both to the same noise.
    for _ in 0..ROUNDS / 10 {
        for _ in 0..10 {
            render =
                render.min(time(|| black_box(card).render(View::Frame, black_box(&mut frame))));
        }
        for _ in 0..10 {
            let to = black_box(frame.pixels_mut());
            copy = copy.min(time(|| to.copy_from_slice(black_box(source.pixels()))));
        }
    }
    let ratio = render.div_duration_f64(copy);
    println!("  {name:<14}{render:>9.1?}{copy:>9.1?}{ratio:>7.2} times  {}", verdict(ratio <= 2.0));
}
