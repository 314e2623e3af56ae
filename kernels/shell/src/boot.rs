//! The part that runs only on a PC: the main loop, and in `boot/` the devices.

mod exceptions;
mod input;
mod interrupts;
mod pc;
mod ps2;
mod stack;
mod timer;

use chips_vga::{bus::Hardware, card::Card, global};
use core::fmt;
use kernel::{Event, Keyboard, Mouse, Screen, Shell};
use ps2::Device;
use x86_64::instructions::interrupts as cpu;

core::arch::global_asm!(include_str!("boot.s"), main = sym main);

extern "C" fn main() -> ! {
    interrupts::start();
    let mut screen =
        pc::card().and_then(kernel::open_screen).unwrap_or_else(|error| panic!("{error}"));
    let mut shell = Shell::start(&mut screen).expect("a console takes any text");
    // From here on, `chips_vga::println!` works anywhere, even in an interrupt handler.
    global::install(screen).expect("the first console");
    let mut handle = |event| {
        with_screen(|screen| shell.handle(screen, event));
        // What a command gave to `println!` shows between these two calls.
        with_screen(|screen| shell.prompt(screen));
    };

    let (mut keyboard, mut mouse) = (Keyboard::new(), Mouse::new());
    loop {
        let now = timer::uptime();
        handle(Event::Time(now));
        while let Some((device, byte)) = input::next() {
            let event = match device {
                Device::Keyboard => keyboard.decode(byte).map(Event::Key),
                Device::Mouse => mouse.decode(byte).map(Event::Mouse),
            };
            event.into_iter().for_each(&mut handle);
        }
        sleep_if(|| input::is_empty() && timer::uptime() == now);
    }
}

fn with_screen(work: impl FnOnce(&mut Screen<Card<Hardware>>) -> fmt::Result) {
    global::with_console(work).expect("it is installed").expect("a console takes any text");
}

/// Halts until the next interrupt. None can slip in between the question and the halt, since
/// interrupts are off, and `sti` turns them on only after the `hlt` that follows it.
fn sleep_if(is_idle: impl FnOnce() -> bool) {
    cpu::disable();
    if is_idle() { cpu::enable_and_hlt() } else { cpu::enable() }
}
