//! The pictures of the things that move.

use crate::{
    scenery::{BALLS, SIDE},
    stage::{self, Sprite},
};
use chips_vga::{card::Error, color::Color};
use core::array;

/// A picture at half size, with a letter of [`color`] for each dot.
type Drawing = [&'static [u8; 12]; 12];

const ROBOT: Drawing = [
    b".....rr.....",
    b".....gg.....",
    b"..wwwwwwww..",
    b"..wbbwwbbw..",
    b"..wbbwwbbw..",
    b"..wwwwwwww..",
    b"....gggg....",
    b".gwwwwwwwwg.",
    b".g.wwrrww.g.",
    b"...wwwwww...",
    b"...gg..gg...",
    b"..rrr..rrr..",
];

const STAR: Drawing = [
    b".....yy.....",
    b".....yy.....",
    b"....yyyy....",
    b"....yyyy....",
    b"yyyyywwyyyyy",
    b".yyyywwyyyy.",
    b"..yyyyyyyy..",
    b"...yyyyyy...",
    b"..yyyyyyyy..",
    b"..yyy..yyy..",
    b".yyy....yyy.",
    b".y........y.",
];

fn color(letter: u8) -> Color {
    match letter {
        b'b' => Color::BLUE,
        b'g' => Color::LIGHT_GRAY,
        b'r' => Color::LIGHT_RED,
        b'w' => Color::WHITE,
        b'y' => Color::YELLOW,
        _ => Color::BLACK, // transparent
    }
}

pub struct Sprites {
    pub robot: Sprite,
    pub star: Sprite,
    pub balls: [Sprite; BALLS],
}

impl Sprites {
    pub fn new() -> Result<Self, Error> {
        Ok(Self { robot: draw(ROBOT)?, star: draw(STAR)?, balls: stage::balls()? })
    }
}

fn draw(drawing: Drawing) -> Result<Sprite, Error> {
    let side = SIDE as usize;
    stage::sprite(&array::from_fn(|at| color(drawing[at / side / 2][at % side / 2]).0))
}
