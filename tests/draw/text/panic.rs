//! Tests of the panic screen, including panics in the middle of a bus access or a print.

use crate::common::{card_with_memory, laptop};
use crate::text::machine::{Calls, Machine, alone, installed};
use crate::text::rig;
use chips_vga::color::{Color, Rgb8};
use chips_vga::text::{Attribute, Console, FramebufferScreen, Position, Terminal};
use chips_vga::{Chip, board::Board, card::Card, global, testing, units::Kib};
use chips_vga::{graphics::Canvas, mode, print, println, units::Size};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{fmt::Write, sync::mpsc, thread};

/// Aborts a graphics print and a palette change after `accesses` bus accesses. Returns whether the
/// abort came before they finished.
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
        let boards = Chip::ALL.iter().map(|&chip| (chip, Board::typical(chip)));
        for (chip, board) in boards.chain([(Chip::C457, laptop())]) {
            let mut card = card_with_memory(chip, board, Kib(256));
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

fn panic_on(machine: &Machine, message: impl std::fmt::Display) {
    global::panic_screen(Card::detect(machine.clone()).unwrap(), message).unwrap();
}

#[test]
fn a_long_message_leaves_its_place_its_end_and_the_last_lines_of_the_log() {
    alone(|| {
        let machine = installed();
        (0..500).for_each(|line| println!("\x1b[32mlog\x1b[m ─ {line}"));
        let lines =
            String::from_iter((0..300).map(|line| format!("\r\x1b[2J\x1bc\nreason {line}")));
        panic_on(&machine, format_args!("panicked at src/main.rs:7:5:{lines}"));
        let rows = machine.rows();
        assert_eq!(rows[..8], Vec::from_iter((492..500).map(|line| format!("log ─ {line}"))));
        assert_eq!(rows[8..10], ["panicked at src/main.rs:7:5:", "reason 0"]);
        assert_eq!([&rows[16], &rows[17], &rows[24]], ["...", "reason 292", "reason 299"]);
        assert_eq!(machine.look(|card| card.cell(0, 0).unwrap().attribute), 0x02);

        panic_on(&machine, format_args!("at one.rs:1 {}end", "x".repeat(100_000)));
        let rows = machine.rows();
        assert!(rows[8].starts_with("at one.rs:1 xx") && rows[24].ends_with("xend"), "{rows:#?}");

        panic_on(&machine, "short");
        assert_eq!(machine.rows()[23..], ["log ─ 499", "short"]);
    });
}

#[test]
fn a_processor_that_is_stuck_in_a_print_cannot_scroll_the_panic_away() {
    alone(|| {
        let machine = installed();
        (0..30).for_each(|line| println!("{line}"));
        let ((stopped, is_stopped), (go_on, may_go_on)) = (mpsc::channel(), mpsc::channel());
        // It stops in the middle of a scroll, between two accesses to the card.
        machine
            .interrupt_after(40, move || (stopped.send(()).unwrap(), may_go_on.recv().unwrap()).1);
        let other = thread::spawn(|| println!("{}", "late\n".repeat(1000)));
        is_stopped.recv().unwrap();
        panic_on(&machine, "at main.rs:1");
        assert_eq!(machine.rows()[23..], ["29", "at main.rs:1"]);
        let expected = machine.look(|card| card.frame());
        go_on.send(()).unwrap();
        other.join().unwrap();
        println!("later still");
        assert!(machine.look(|card| card.frame()) == expected, "{:#?}", machine.rows());
    });
}

#[test]
fn a_processor_that_prints_without_end_stops_for_the_panic() {
    alone(|| {
        let machine = installed();
        let (started, has_started) = mpsc::channel();
        let other = thread::spawn(move || {
            print!("{}{}", Calls(|| started.send(()).unwrap()), "flood\n".repeat(1_000_000));
        });
        has_started.recv().unwrap();
        panic_on(&machine, "at main.rs:1");
        other.join().unwrap();
        assert!(machine.rows().contains(&"at main.rs:1".into()), "{:#?}", machine.rows());
        assert_eq!(
            global::with_console(|_: &mut Console<'_, rig::Screen>| ()),
            Err(global::Error::Panicked)
        );
    });
}

#[test]
fn a_panic_takes_over_a_framebuffer_whatever_a_program_did_to_it() {
    alone(|| {
        type Direct = Console<'static, FramebufferScreen<'static>>;
        let size = Size::new(320, 96);
        let mut console = rig::framebuffer_console(size, 1);
        console.set_status("status", Attribute(0x70));
        Terminal::new().write(&mut console, b"\x1b]P1000000\x1b]Pf000000", |_| {});
        let start = console.surface().framebuffer().bytes().as_ptr();
        global::install(console).unwrap();
        log::set_logger(&global::Logger).unwrap();
        log::set_max_level(log::LevelFilter::Info);
        log::info!(target: "disk", "ready");
        let shown =
            global::with_console(|console: &mut Direct| console.character(Position::new(6, 0)));
        assert_eq!(shown, Ok(Some('d')));
        print!("\x1b[3");
        // SAFETY: nothing is using the console.
        unsafe { global::take_over_for_panic("stop") }.unwrap();

        let mut expected = rig::framebuffer_console(size, 1);
        write!(expected, "\x1b[?25l\x1b[92mINFO \x1b[m disk: ready\n\x1b[97;41m\x1b[Jstop")
            .unwrap();
        let expected = expected.surface().framebuffer().bytes();
        // SAFETY: the pixels were leaked, and after a panic the global console writes no more.
        assert!(unsafe { std::slice::from_raw_parts(start, expected.len()) } == expected);

        let second = rig::framebuffer_screen(size, 1);
        let start = second.framebuffer().bytes().as_ptr();
        global::panic_screen_on(second, "stop");
        // SAFETY: the pixels were leaked, and their screen is gone.
        assert!(unsafe { std::slice::from_raw_parts(start, expected.len()) } == expected);
    });
}
