//! The global console and the panic screen.

use crate::rig::{self, Emulated};
use chips_vga::bus::{Address, Bus, Port};
use chips_vga::color::{Color, Rgb8};
use chips_vga::text::{Attribute, Cell, Console, TextScreen};
use chips_vga::{Chip, board::Board, card::Card, emu::Emulator, global, panel, testing};
use chips_vga::{graphics::Canvas, mode, print, println, units::Micros};
use std::fmt::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::{env, process::Command, thread};

/// A process has one global console for good, so each test here runs in a process of its own.
fn alone(test: impl FnOnce()) {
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
struct Machine(Arc<Mutex<(Emulated, Interrupt)>>);

impl Machine {
    fn new(card: Emulated) -> Self {
        Self(Arc::new(Mutex::new((card, None))))
    }

    fn look<T>(&self, look: impl FnOnce(&mut Emulated) -> T) -> T {
        look(&mut self.0.lock().unwrap().0)
    }

    fn rows(&self) -> Vec<String> {
        self.look(|card| rig::rows(card))
    }

    fn interrupt_after(&self, accesses: u32, handler: impl FnOnce() + Send + 'static) {
        self.0.lock().unwrap().1 = Some((accesses, Box::new(handler)));
    }

    fn interrupt_is_pending(&self) -> bool {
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

    fn delay(&mut self, time: Micros) {
        self.look(|card| card.delay(time));
    }
}

fn console(machine: &Machine) -> Console<'static, TextScreen<Card<Machine>>> {
    let card = Card::detect(machine.clone()).unwrap();
    let mode = card.text_mode();
    Console::new(TextScreen::new(card, mode).unwrap())
}

fn installed() -> Machine {
    let machine = Machine::new(testing::emulator(Chip::Vga));
    global::install(console(&machine)).unwrap();
    machine
}

/// Runs a function when it is printed.
struct Calls<F>(F);

impl<F: Fn()> fmt::Display for Calls<F> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0();
        Ok(())
    }
}

#[test]
fn early_text_waits_for_the_console_and_log_records_follow() {
    alone(|| {
        println!("früh {}", 1);
        assert_eq!(global::with(|_| ()), None);
        let machine = installed();
        log::set_logger(&global::Logger).unwrap();
        log::set_max_level(log::LevelFilter::Info);
        log::error!(target: "disk", "no drive {}", 0);
        log::debug!("filtered");
        println!();
        print!("end");
        assert_eq!(machine.rows()[..4], ["früh 1", "ERROR disk: no drive 0", "", "end"]);
        let attribute = |x| machine.look(|card| card.cell(x, 1).unwrap().attribute);
        assert_eq!([0, 6].map(attribute), [0x0C, 0x07]);

        let second = Machine::new(testing::emulator(Chip::Vga));
        assert!(global::install(console(&second)).is_err());
        global::with(|console| console.set_status("status", Attribute::NORMAL)).unwrap();
        assert_eq!(machine.rows()[24], "status");
    });
}

#[test]
fn an_interrupt_that_prints_at_any_bus_access_is_shown_whole() {
    alone(|| {
        let machine = installed();
        print!("\x1b[25H");
        for access in 0.. {
            machine.interrupt_after(access, move || println!("tick ─ {access}"));
            println!("\x1b[32mmain\x1b[m {access}");
            if machine.interrupt_is_pending() {
                return assert!(access > 160, "{access}");
            }
            let expected = [format!("main {access}"), format!("tick ─ {access}"), String::new()];
            assert_eq!(machine.rows()[22..], expected);
        }
    });
}

#[test]
fn text_that_cannot_be_kept_is_reported_and_nothing_hangs() {
    alone(|| {
        let machine = installed();
        println!("a{}b", Calls(|| (0..1000).for_each(|_| print!("─"))));
        let rows = machine.rows();
        assert_eq!(rows[0], "ab");
        assert_eq!(rows[1..].concat(), "─".repeat(1024 / 3) + "[text lost]");

        global::with(|console| console.clear()).unwrap();
        println!("one{}", Calls(|| println!("two{}", Calls(|| println!("three")))));
        println!("four");
        assert_eq!(machine.rows()[..4], ["one", "two", "[text lost]", "four"]);
    });
}

#[test]
fn lines_from_several_processors_are_whole_and_in_order() {
    alone(|| {
        let machine = installed();
        let buffer = vec![Cell::BLANK; 80 * 200].leak();
        global::with(|console| console.set_scrollback(buffer)).unwrap().unwrap();
        // No more than the queue holds, as a thread may be put to sleep while it has the console.
        let count = |name| move || (0..48).for_each(|line| println!("{name}{line:02}"));
        let threads = ['a', 'b', 'c', 'd'].map(|name| thread::spawn(count(name)));
        threads.into_iter().for_each(|thread| thread.join().unwrap());

        let mut lines = Vec::new();
        for back in (0..8).rev() {
            global::with(|console| [console.scroll_forward(999), console.scroll_back(back * 24)]);
            lines.extend(machine.rows().into_iter().take(24));
        }
        for name in ['a', 'b', 'c', 'd'] {
            let own: Vec<_> = lines.iter().filter(|line| line.starts_with(name)).cloned().collect();
            assert_eq!(own, Vec::from_iter((0..48).map(|line| format!("{name}{line:02}"))));
        }
    });
}

/// Stops a print in graphics and a change of palette after so many accesses. Tells whether it did.
fn stop_a_draw(machine: &Machine, mut card: Card<Machine>, accesses: u32) -> bool {
    let mode = card.find_mode("640x200x16").unwrap();
    let mut console = Console::new(Canvas::new(&mut card, mode).unwrap());
    machine.interrupt_after(accesses, || resume_unwind(Box::new("fault")));
    let draw = || {
        write!(console, "\x1b[31;44ma").unwrap();
        let card = console.surface_mut().card_mut();
        card.set_color(Color::RED, Rgb8::new(0, 255, 0)).unwrap();
        card.set_border(Color::GREEN).unwrap();
    };
    let _ = catch_unwind(AssertUnwindSafe(draw));
    !machine.interrupt_is_pending()
}

#[test]
fn a_panic_at_any_bus_access_shows_the_same_screen() {
    alone(|| {
        let mut laptop = Board::typical(Chip::C457);
        laptop.panel = Some(panel::SHARP_LQ10D01);
        let boards = Chip::ALL.iter().map(|&chip| (chip, Board::typical(chip)));
        for (chip, board) in boards.chain([(Chip::C457, laptop)]) {
            let emulator = Emulator::with_board(chip, board, vec![0; 0x4_0000]).unwrap();
            let mut card = Card::with_board(emulator, chip, board).unwrap();
            global::panic_screen(&mut card, "out of memory").unwrap();
            assert_eq!(rig::rows(card.bus())[0], "out of memory");
            let expected = card.bus().frame();
            assert!(board.panel.is_none_or(|panel| panel.size() == expected.size()));
            let machine = Machine::new(card.release());

            let check = |during: &str, access| {
                machine.look(|bus| {
                    let card = Card::detect(&mut *bus).unwrap();
                    global::panic_screen(card, "out of memory").unwrap();
                    assert_eq!(bus.frame(), expected, "{chip}, access {access} of {during}");
                });
            };
            let detect = || Card::detect(machine.clone()).unwrap();
            let stops = (0..).take_while(|&access| stop_a_draw(&machine, detect(), access));
            assert!(stops.map(|access| check("a draw", access)).count() > 30);

            for access in (0..12).chain((12..400).step_by(17)) {
                let mut card = detect();
                let mode = card.find_mode("320x200x16").unwrap();
                machine.interrupt_after(access, || resume_unwind(Box::new("fault")));
                catch_unwind(AssertUnwindSafe(|| card.set_mode(mode))).unwrap_err();
                check("a mode set", access);
            }
        }
    });
}

#[test]
fn a_panic_inside_a_print_takes_the_console_over_and_keeps_queued_text() {
    alone(|| {
        let machine = Machine::new(testing::emulator(Chip::Vga));
        let card = Card::detect(machine.clone()).unwrap();
        global::install(Console::new(Canvas::new(card, &mode::G320X240X256).unwrap())).unwrap();
        let seen = machine.clone();
        machine.interrupt_after(9, move || {
            print!("page fault\x1b[3");
            // SAFETY: the print that was interrupted never runs again: the process ends here.
            unsafe { global::take_over_for_panic(format_args!("at {:#x}", 4096)) }.unwrap();
            println!("too late");
            assert_eq!(seen.rows()[..3], ["page fault", "at 0x1000", ""]);
            assert_eq!(seen.look(|card| card.cell(79, 24).unwrap().attribute), 0x4F);
            std::io::Write::write_all(&mut std::io::stdout(), b"1 passed\n").unwrap();
            std::process::exit(0);
        });
        println!("in graphics");
        unreachable!("the interrupt did not come");
    });
}
