//! A machine with interrupts, for the global console and the panic screen.

use crate::text::rig::{self, Emulated};
use chips_vga::bus::{Address, Bus, Port};
use chips_vga::text::{Console, TextScreen};
use chips_vga::{Chip, card::Card, global, testing, units::Micros};
use std::sync::{Arc, Mutex};
use std::{env, fmt, process::Command, thread};

/// A process has one global console for good, so each test here runs in a process of its own.
pub fn alone(test: impl FnOnce()) {
    const CHILD: &str = "CHIPS_VGA_TEST_ALONE";
    if env::var_os(CHILD).is_some() {
        return test();
    }
    let name = thread::current().name().unwrap().to_owned();
    let mut command = Command::new(env::current_exe().unwrap());
    let output = command.args(["--nocapture", "--exact", &name]).env(CHILD, "1").output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && text.contains("1 passed"), "{text}{errors}");
}

/// A handler, and how many more accesses go by before it runs.
type Interrupt = Option<(u32, Box<dyn FnOnce() + Send>)>;

/// A card that several buses reach, and an interrupt that can come before any access.
#[derive(Clone)]
pub struct Machine(Arc<Mutex<(Emulated, Interrupt)>>);

impl Machine {
    pub fn new(card: Emulated) -> Self {
        Self(Arc::new(Mutex::new((card, None))))
    }

    pub fn look<T>(&self, look: impl FnOnce(&mut Emulated) -> T) -> T {
        look(&mut self.0.lock().unwrap().0)
    }

    pub fn rows(&self) -> Vec<String> {
        self.look(|card| rig::rows(card))
    }

    pub fn interrupt_after(&self, accesses: u32, handler: impl FnOnce() + Send + 'static) {
        self.0.lock().unwrap().1 = Some((accesses, Box::new(handler)));
    }

    pub fn interrupt_is_pending(&self) -> bool {
        self.0.lock().unwrap().1.take().is_some()
    }

    fn access<T>(&self, access: impl FnOnce(&mut Emulated) -> T) -> T {
        let interrupt = self.0.lock().unwrap().1.take();
        match interrupt {
            Some((0, handler)) => handler(),
            Some((left, handler)) => self.0.lock().unwrap().1 = Some((left - 1, handler)),
            None => {}
        }
        self.look(access)
    }
}

/// Wide accesses go a byte at a time, so an interrupt can also part an index from its data.
impl Bus for Machine {
    fn in8(&mut self, port: Port) -> u8 {
        self.access(|card| card.in8(port))
    }

    fn out8(&mut self, port: Port, value: u8) {
        self.access(|card| card.out8(port, value));
    }

    fn read8(&mut self, at: Address) -> u8 {
        self.access(|card| card.read8(at))
    }

    fn write8(&mut self, at: Address, value: u8) {
        self.access(|card| card.write8(at, value));
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        self.look(|card| card.delay(time));
    }
}

pub fn console(machine: &Machine) -> Console<'static, TextScreen<Card<Machine>>> {
    let card = Card::detect(machine.clone()).unwrap();
    let mode = card.text_mode();
    Console::new(TextScreen::new(card, mode).unwrap())
}

pub fn installed() -> Machine {
    let machine = Machine::new(testing::emulator(Chip::Vga));
    global::install(console(&machine)).unwrap();
    machine
}

/// Runs a function when it is printed.
pub struct Calls<F>(pub F);

impl<F: Fn()> fmt::Display for Calls<F> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0();
        Ok(())
    }
}
