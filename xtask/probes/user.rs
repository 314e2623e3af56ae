//! A new user's first program: it draws the test card in the mode that it is given.

use chips_vga::{Chip, card::Card, test_card, testing};
use std::{env, error::Error};

fn main() -> Result<(), Box<dyn Error>> {
    let mut card = Card::detect(testing::emulator(Chip::Vga))?;
    let mode = card.find_mode(&env::args().nth(1).ok_or("name a mode")?)?;
    test_card::draw(&mut card, mode)?;
    Ok(testing::save_png(&card.bus().frame(), "frame.png")?)
}
