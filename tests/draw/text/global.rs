//! Tests of the global console: its queue, interrupts, several processors, and lending the card.

use crate::text::machine::{Calls, Machine, alone, console, installed};
use crate::text::rig;
use chips_vga::soft::{Framebuffer, Memory, PixelFormat, Software};
use chips_vga::text::{Attribute, Cell, Console, Position, TextScreen, VirtualScreen};
use chips_vga::{Chip, card::Card, font::CP437_8X8, global, global::Error, testing, units::Size};
use chips_vga::{graphics::Canvas, mode, print, println};
use std::{sync::mpsc, thread};

type Screen = TextScreen<Card<Machine>>;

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
        assert_eq!(global::install(console(&second)), Err(global::AlreadyInstalled));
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
        assert_eq!(rows[1], "[text lost]");
        assert_eq!(rows[2..].concat(), "─".repeat(1024 / 3));

        global::with(|console| console.clear()).unwrap();
        fn nest(level: u8) {
            println!("level {level}{}", Calls(|| (level + 1..5).take(1).for_each(nest)));
        }
        nest(0);
        println!("next");
        let expected = ["level 0", "level 1", "level 2", "level 3", "[text lost]", "next"];
        assert_eq!(machine.rows()[..6], expected);
    });
}

#[test]
fn a_full_queue_keeps_the_newest_lines() {
    alone(|| {
        let mut random = fastrand::Rng::with_seed(1);
        let machine = installed();
        let mut room = 1024;
        for round in 0..60 {
            global::with(|console| console.clear()).unwrap();
            let console = global::take::<Screen>().unwrap();
            let lines = (0..random.usize(1..40))
                .map(|line| format!("{line} {}", "─".repeat(random.usize(20..40))));
            let lines = Vec::from_iter(lines);
            lines.iter().for_each(|line| println!("{line}"));
            global::install(console).unwrap();

            let bytes = |from: usize| lines[from..].iter().map(|it| it.len() + 1).sum::<usize>();
            let mut expected = lines.clone();
            if bytes(0) > room {
                // A line is known to be whole by the newline before it.
                let first = (0..).find(|&from| bytes(from) < room).unwrap();
                expected.splice(..first, ["[text lost]".into()]);
            }
            expected.resize(25, String::new());
            assert_eq!(machine.rows(), expected, "round {round}");
            if round == 30 {
                room = 1300;
                global::set_queue(vec![0; room].leak()).unwrap();
            }
        }
    });
}

/// Prints `count` lines on each of the threads, and finds them all in the scrollback.
fn print_at_once(names: &[char], count: usize) {
    let buffer = vec![Cell::BLANK; 80 * 500].leak();
    global::with(|console| console.set_scrollback(buffer)).unwrap().unwrap();
    let line = |name, number| format!("{name} {number:03} {}", String::from(name).repeat(60));
    thread::scope(|scope| {
        for &name in names {
            scope.spawn(move || (0..count).for_each(|number| println!("{}", line(name, number))));
        }
    });
    let mut text = String::new();
    global::with(|console| {
        let mut back = console.scroll_back(usize::MAX);
        while back > 0 {
            let last = Position::new(79, back.min(25) as u16 - 1);
            console.copy_text(Position::new(0, 0), last, &mut text).unwrap();
            text.push('\n');
            back = console.scroll_forward(25);
        }
        console.copy_text(Position::new(0, 0), Position::new(79, 23), &mut text).unwrap();
    });
    assert_eq!(text.lines().count(), names.len() * count);
    for &name in names {
        let own = text.lines().filter(|line| line.starts_with(name));
        assert!(own.eq((0..count).map(|number| line(name, number))), "{text}");
    }
}

#[test]
fn lines_from_several_processors_are_whole_and_in_order() {
    alone(|| {
        installed();
        print_at_once(&['a', 'b', 'c', 'd'], 100);
    });
}

#[test]
fn two_processors_lose_no_line_on_a_large_software_rendered_card() {
    alone(|| {
        let (bytes, size) = (vec![0; 1920 * 1080 * 4].leak(), Size::new(1920, 1080));
        let screen = Framebuffer::new(bytes, size, 1920 * 4, PixelFormat::BGR32).unwrap();
        let bus = Software::new(Chip::Vga, Box::leak(Box::new(Memory::<256>::new())), screen);
        let card = Card::new(Box::leak(Box::new(bus.unwrap())), Chip::Vga).unwrap();
        global::install(Console::new(TextScreen::new(card, &mode::TEXT_80X25).unwrap())).unwrap();
        print_at_once(&['a', 'b'], 200);
    });
}

/// Waiting for the interrupted code would time out, and then other processors would not wait
/// either.
#[test]
fn an_interrupt_does_not_wait_but_another_processor_does() {
    thread_local!(static PROCESSOR: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    alone(|| {
        let machine = installed();
        global::set_processor_number(|| PROCESSOR.get());
        let (started, has_started) = mpsc::channel();
        let other = global::with(|_| {
            thread::spawn(|| println!("interrupt")).join().unwrap();
            assert_eq!(global::take::<Screen>().err(), Some(Error::Busy));
            let other = thread::spawn(move || {
                PROCESSOR.set(1);
                started.send(()).unwrap();
                println!("{}", "x".repeat(1500));
            });
            has_started.recv().unwrap();
            thread::sleep(std::time::Duration::from_millis(50));
            other
        });
        other.unwrap().join().unwrap();
        assert_eq!(machine.rows().concat(), format!("interrupt{}", "x".repeat(1500)));
    });
}

#[test]
fn a_console_that_is_taken_comes_back_in_another_mode_with_all_that_was_queued() {
    alone(|| {
        assert_eq!(global::take::<Screen>().err(), Some(Error::NoConsole));
        let machine = installed();
        assert_eq!(global::take::<rig::Screen>().err(), Some(Error::OtherSurface));
        assert_eq!(
            global::with_console(|_: &mut Console<'_, rig::Screen>| ()),
            Err(Error::OtherSurface)
        );
        global::with_console(|console: &mut Console<'_, Screen>| console.set_font(&CP437_8X8))
            .unwrap()
            .unwrap();
        assert_eq!(machine.rows().len(), 50);

        let mut card = global::take::<Screen>().unwrap().release().release();
        Canvas::new(&mut card, &mode::G320X200X256).unwrap();
        println!("first{}", Calls(|| println!("an interrupt")));
        assert_eq!(global::set_queue(vec![0; 1024].leak()), Err(Error::QueueTooSmall));
        global::set_queue(vec![0; 3001].leak()).unwrap();
        assert_eq!(global::set_queue(vec![0; 9999].leak()), Err(Error::QueueAlreadySet));
        // The second round wraps round the end of the buffer.
        for start in ["first", "again"] {
            (0..40).for_each(|line| println!("{line:─>20}"));
            let mode = card.find_mode("80x50").unwrap();
            global::install(Console::new(TextScreen::new(card, mode).unwrap())).unwrap();
            let lines = (0..40).map(|line| format!("{line:─>20}"));
            let expected = [start, "an interrupt"].map(String::from).into_iter().chain(lines);
            assert_eq!(machine.rows()[..42], Vec::from_iter(expected));
            card = global::take::<Screen>().unwrap().release().release();
            println!("again\nan interrupt");
        }
    });
}

#[test]
fn a_console_in_memory_lends_its_card_and_keeps_its_whole_log() {
    alone(|| {
        type Log = Console<'static, VirtualScreen<Screen>>;
        let machine = Machine::new(testing::emulator(Chip::Vga));
        let mut log =
            Log::in_memory(vec![Cell::BLANK; 80 * 400].leak(), Size::new(80, 25)).unwrap();
        log.show(console(&machine).release()).unwrap();
        global::install(log).unwrap();
        println!("before");

        let mut card = global::with_console(Log::hide).unwrap().unwrap().release();
        Canvas::new(&mut card, &mode::G640X480X16).unwrap();
        let picture = machine.look(|card| card.frame());
        (0..300).for_each(|line| println!("meanwhile {line}"));
        assert!(machine.look(|card| card.frame()) == picture);

        let screen = TextScreen::new(card, &mode::TEXT_80X25).unwrap();
        global::with_console(|log: &mut Log| log.show(screen).unwrap()).unwrap();
        assert_eq!(machine.rows()[23], "meanwhile 299");
        global::with(|console| console.scroll_back(usize::MAX));
        assert_eq!(machine.rows()[..2], ["before", "meanwhile 0"]);
    });
}
