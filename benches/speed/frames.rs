//! A whole frame, against a `memcpy` of its RGBA bytes.

use crate::{Result, test_card_trace, time, verdict};
use chips_vga::{Chip, mode, testing, trace};
use std::{hint::black_box, time::Duration};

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
        let (source, mut frame) = (card.frame(), card.frame());
        let (mut render, mut copy) = (Duration::MAX, Duration::MAX);
        // Short turns keep each side's caches warm, and expose both to the same noise.
        for _ in 0..ROUNDS / 10 {
            for _ in 0..10 {
                render = render.min(time(|| black_box(&card).render(black_box(&mut frame))));
            }
            for _ in 0..10 {
                let to = black_box(frame.pixels_mut());
                copy = copy.min(time(|| to.copy_from_slice(black_box(source.pixels()))));
            }
        }
        let ratio = render.div_duration_f64(copy);
        println!(
            "  {name:<14}{render:>9.1?}{copy:>9.1?}{ratio:>7.2} times  {}",
            verdict(ratio <= 2.0)
        );
    }
    Ok(())
}
