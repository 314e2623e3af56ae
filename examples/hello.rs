//! Prints a greeting on whichever card is installed.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::text::{Attribute, Console, TextScreen};
use chips_vga::{color::Color, global, println};

runtime::main!(run);

fn run() -> runtime::Result {
    let card = runtime::card()?;
    let (chip, memory, mode) = (card.chip(), card.memory_size(), card.text_mode());
    let mut console = Console::new(TextScreen::new(card, mode)?);
    console.set_status(" chips-vga", Attribute::new(Color::BLACK, Color::LIGHT_GRAY));
    console.show_cursor(false);
    global::install(console)?;

    println!("\x1b[97;44m┌───────────────┐\n│ Hello, world! │\n└───────────────┘\x1b[m");
    println!("This is {mode} on the \x1b[93m{chip}\x1b[m, with {memory}.");
    println!("Grüße, ¿qué tal? 25 °C ± ½ ♥");
    for color in 0..16 {
        println!("\x1b[48;5;{color}m    \x1b[m colour {color}");
    }
    Ok(())
}
