//! The part that runs only on a PC: the game loop, and in `boot/` the devices.

mod exceptions;
mod input;
mod interrupts;
mod pc;
mod ps2;
mod stack;
mod timer;

use kernel::Game;
use ps2::Device;

core::arch::global_asm!(include_str!("boot.s"), main = sym main);

extern "C" fn main() -> ! {
    interrupts::start();
    let mut game = pc::card().and_then(Game::new).unwrap_or_else(|error| panic!("{error}"));
    loop {
        while let Some((device, byte)) = input::next() {
            if device == Device::Keyboard {
                game.keys.decode(byte);
            }
        }
        game.frame(timer::uptime()).expect("the frame is drawn");
    }
}
