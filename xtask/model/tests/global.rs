//! Checks that no print stalls, and that each appears once, whole and in its processor's order. In
//! this build the queue holds 16 bytes.

use chips_vga::text::{Cell, Console, FramebufferScreen, Position, VirtualScreen};
use chips_vga::{global, print, println, units::Size};
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

type Screen = VirtualScreen<FramebufferScreen<'static>>;

const SIZE: Size = Size::new(16, 12);

fn install() {
    static mut CELLS: [Cell; 1024] = [Cell::BLANK; 1024];
    let cells = &raw mut CELLS;
    // SAFETY: one execution runs at a time, and installs one console.
    let cells = unsafe { &mut *cells };
    global::install(Console::<Screen>::in_memory(cells, SIZE).unwrap()).unwrap();
}

/// Runs the two closures on separate processors, and waits for both.
fn at_once(first: impl FnOnce(), second: impl FnOnce() + Send + 'static) {
    let other = model::start(1, second);
    first();
    other.join().unwrap();
}

fn check(preemptions: usize, execution: impl Fn() + Send + Sync + 'static) {
    global::set_processor_number(model::processor_number);
    model::check(preemptions, execution);
}

/// The non-empty rows. Taking the console does not print the queue, so a test fails if text was
/// left there.
fn rows() -> Vec<String> {
    let (mut console, mut text) = (global::take::<Screen>().unwrap(), String::new());
    let last = Position::new(SIZE.width - 1, SIZE.height - 1);
    console.copy_text(Position::new(0, 0), last, &mut text).unwrap();
    text.split_terminator('\n').filter(|row| !row.is_empty()).map(String::from).collect()
}

/// Asserts that the screen shows exactly these lines, with each list's lines in order.
#[track_caller]
fn assert_shows(lists: &[&[&str]]) {
    let rows = rows();
    assert_eq!(rows.len(), lists.concat().len(), "{rows:?}");
    for list in lists {
        assert!(rows.iter().filter(|row| list.contains(&row.as_str())).eq(*list), "{rows:?}");
    }
}

/// Simulates an interrupt: formatting this value runs the handler, while the print holds its lock.
struct Interrupt(fn());

impl fmt::Display for Interrupt {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0();
        Ok(())
    }
}

/// One processor has the queue and the other the console, and an interrupt on each prints.
#[test]
fn interrupts_do_not_wait_for_each_other_while_a_console_is_installed() {
    check(2, || {
        at_once(
            || println!("a{}", Interrupt(|| println!("x"))),
            || {
                install();
                println!("b{}", Interrupt(|| println!("y")));
            },
        );
        assert_shows(&[&["a", "x"], &["b", "y"]]);
    });
}

/// Each processor may hold a ring of the queue that the other's interrupt handler wants.
#[test]
fn interrupts_do_not_wait_for_each_other_in_the_queue() {
    check(4, || {
        at_once(
            || println!("a{}", Interrupt(|| println!("x{}", Interrupt(|| println!("z"))))),
            || println!("b{}", Interrupt(|| println!("y"))),
        );
        install();
        assert_shows(&[&["a", "x", "z"], &["b", "y"]]);
    });
}

#[test]
fn an_interrupt_may_come_between_any_two_steps_of_a_print() {
    static HAS_COME: AtomicBool = AtomicBool::new(false);
    for has_console in [false, true] {
        let comes_after = |&steps: &u32| {
            check(0, move || {
                if has_console {
                    install();
                }
                model::interrupt_after(steps, || ["x", "y"].iter().for_each(|it| println!("{it}")));
                println!("a");
                let pending = model::take_pending_interrupt();
                HAS_COME.store(pending.is_none(), Relaxed);
                if let Some(handler) = pending {
                    handler();
                }
                println!("b");
                if !has_console {
                    install();
                }
                let text = rows().concat();
                assert!(["axyb", "xyab"].contains(&&*text), "after {steps} steps: {text}");
            });
            HAS_COME.load(Relaxed)
        };
        assert!((0..).take_while(comes_after).count() > 15);
    }
}

#[test]
fn a_queue_that_overflows_while_it_is_read_shows_no_wrong_byte_and_ends_with_the_newest() {
    check(1, || {
        print!("abcdef\nghijklm\n");
        at_once(|| print!("no\n"), install);
        let rows = rows();
        let is_whole = |row: &str| ["abcdef", "ghijklm", "no"].contains(&row);
        let kept = rows.concat().replace("[text lost]", "");
        assert!(
            kept.as_bytes().is_sorted_by(|a, b| a < b) && kept.ends_with("ghijklmno"),
            "{rows:?}"
        );
        assert_eq!(kept.len() < 15, rows.iter().any(|row| !is_whole(row)), "{rows:?}");
        assert_eq!(kept.len() < 15, rows.concat().contains("[text lost]"), "{rows:?}");
    });
}

#[test]
fn the_queue_moves_to_a_larger_buffer_under_a_print() {
    check(4, || {
        println!("a");
        at_once(
            || println!("b{}", Interrupt(|| println!("x"))),
            || global::set_queue(vec![0; 17].leak()).unwrap(),
        );
        install();
        assert_shows(&[&["a", "b", "x"]]);
    });
}

#[test]
fn a_console_is_taken_and_installed_again_under_a_print() {
    check(2, || {
        install();
        at_once(
            || ["a", "b"].iter().for_each(|line| println!("{line}")),
            || global::install(global::take::<Screen>().unwrap()).unwrap(),
        );
        assert_shows(&[&["a", "b"]]);
    });
}
