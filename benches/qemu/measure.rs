//! Times whole runs of a guest that does little but use the card.

use crate::{Result, boot_sector::qemu_booting, floor};
use chips_vga::{
    Chip,
    card::Card,
    mode,
    qemu::{Qemu, Rom},
    testing,
};
use std::{
    fs,
    time::{Duration, Instant},
};

/// Each has a write to a port, a read of one, and a write and a read of video memory.
const ROUNDS: u16 = 15_000;
const RUNS: usize = 3;
/// The unit of the times in `/proc`.
const TICKS_PER_SECOND: f64 = 100.0;
const TARGET: f64 = 1.2;

fn guest(rounds: u16) -> Vec<String> {
    let [low, high] = rounds.to_le_bytes();
    let code: [&[u8]; 11] = [
        &[0x68, 0x00, 0xA0, 0x1F], // push A000h; pop ds
        &[0xB9, low, high],        // mov cx, rounds
        &[0xBA, 0xCE, 0x03],       // mov dx, 3CEh
        &[0xB8, 0x08, 0x55],       // again: mov ax, 5508h
        &[0xEF],                   // out dx, ax
        &[0xEC],                   // in al, dx
        &[0x89, 0xCB],             // mov bx, cx
        &[0x8A, 0x07],             // mov al, [bx]
        &[0x88, 0x0F],             // mov [bx], cl
        &[0xE2, 0xF3],             // loop again
        &[0xE6, 0xF4],             // out F4h, al
    ];
    qemu_booting(&format!("bench-{rounds}"), &code)
}

fn on_our_card(command: &[String], strict: bool) -> Result {
    let mut card = Card::detect(testing::emulator(Chip::C453))?;
    card.set_mode(&mode::G640X480X16)?;
    let qemu = Qemu::new(card.release(), command).rom(Rom::None);
    let machine = if strict { qemu.strict() } else { qemu }.start()?;
    machine.wait_for_exit(Duration::from_secs(600))?;
    Ok(())
}

/// Seconds on the wall clock, and seconds of processor time for us and our ended children.
fn clocks(start: Instant) -> Result<[f64; 2]> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit(") ").next().unwrap_or_default().split(' ');
    let ticks = fields.skip(11).take(4).map(str::parse::<f64>);
    Ok([
        start.elapsed().as_secs_f64(),
        ticks.sum::<std::result::Result<f64, _>>()? / TICKS_PER_SECOND,
    ])
}

/// Microseconds for an access on both clocks: the best run, less that of a guest that makes four.
fn per_access(rounds: u16, run: impl Fn(&[String]) -> Result) -> Result<[f64; 2]> {
    let (start, mut best) = (Instant::now(), [[f64::MAX; 2]; 2]);
    for (command, best) in [guest(rounds + 1), guest(1)].iter().zip(&mut best) {
        for _ in 0..RUNS {
            let before = clocks(start)?;
            run(command)?;
            let after = clocks(start)?;
            *best = [0, 1].map(|clock| best[clock].min(after[clock] - before[clock]));
        }
    }
    Ok([0, 1].map(|clock| (best[0][clock] - best[1][clock]) * 1e6 / (4.0 * f64::from(rounds))))
}

pub fn run() -> Result {
    let plain = per_access(ROUNDS, |command| floor::run(command, false))?;
    let one_core = per_access(ROUNDS, |command| floor::run(command, true))?;
    let ours = per_access(ROUNDS, |command| on_our_card(command, false))?;
    let strict = per_access(ROUNDS / 10, |command| on_our_card(command, true))?;
    println!("{:<46} {:>7} {:>9}", "An access through QEMU (microseconds)", "elapsed", "processor");
    for (name, [elapsed, processor]) in [
        ("a device that answers at once", plain),
        ("the same, on one core with QEMU", one_core),
        ("the card", ours),
        ("the card in strict mode", strict),
    ] {
        println!("{name:<46} {elapsed:>7.1} {processor:>9.1}");
    }
    for (name, floor) in [("the first", plain), ("the second", one_core)] {
        let ratio = ours[0] / floor[0];
        let verdict = if ratio <= TARGET { "met" } else { "MISSED" };
        println!(
            "The card takes {ratio:.2} times as long as {name}; the target is {TARGET}: {verdict}"
        );
    }
    Ok(())
}
