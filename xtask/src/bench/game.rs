//! The frame rate of the starter `game`, as `cargo run` builds it, in a QEMU without KVM.
//!
//! QEMU's log is the witness. A frame is a write of the start address's high byte, which differs
//! between the two pages, and the guest's time is the count of the timer's interrupts.

use crate::{
    machine::{PATIENCE, Qemu},
    new::Sample,
    shell::{Run, cargo, work_dir},
    targets::Target,
    tools::{self, QEMU_64},
};
use anyhow::{Result, ensure};
use std::{
    fs,
    path::Path,
    thread,
    time::{Duration, Instant},
};

const FLIP: &str = "vga_std_write_io addr 0x3d4, val 0xc";
const TICK: &str = "pic_interrupt irq 0 intno 32";
/// As in `kernels/common/src/boot/timer.rs`.
const TICKS_PER_SECOND: f64 = 100.0;

const FIRST_FRAME: usize = 30;
const FRAMES: usize = 600;
/// That of mode X.
const REFRESH_RATE: f64 = 59.94;
const TOLERANCE: f64 = 0.05;

pub fn run() -> Result<()> {
    tools::need(&[QEMU_64])?;
    let directory = tempfile::tempdir()?;
    Sample::Game.copy_to(directory.path())?;
    let cargo = |task: &str| -> Result<_> {
        let mut cargo = cargo(&format!("{task} --quiet --target {}", Target::BareMetal));
        cargo.current_dir(&directory).envs(Target::BareMetal.environment()?);
        cargo.env("CARGO_TARGET_DIR", work_dir("game")?);
        Ok(cargo)
    };
    cargo("build")?.run()?;

    println!("{:<46} {:>7} {:>7}", "The game's frames a second in QEMU", "rate", "target");
    let mut missed = 0;
    for (name, counts_instructions) in
        [("by the host's clock", false), ("by the guest's timer, at 31 MIPS (-icount)", true)]
    {
        let log = directory.path().join(format!("{counts_instructions}.log"));
        let mut run = cargo("run")?;
        run.args("-- -accel tcg -trace vga_std_write_io -trace pic_interrupt -D".split(' '));
        run.arg(&log).args(counts_instructions.then_some(["-icount", "shift=5"]).iter().flatten());
        let mut qemu = Qemu::start(&mut run)?;
        let start = Progress::after(FIRST_FRAME, &log)?;
        let end = Progress::after(start.frames + FRAMES, &log)?;
        qemu.quit()?;

        let seconds = match counts_instructions {
            true => (end.ticks - start.ticks) as f64 / TICKS_PER_SECOND,
            false => (end.time - start.time).as_secs_f64(),
        };
        let rate = (end.frames - start.frames) as f64 / seconds;
        let is_met = (rate / REFRESH_RATE - 1.0).abs() < TOLERANCE;
        missed += usize::from(!is_met);
        let verdict = if is_met { "ok" } else { "MISSED" };
        println!("{name:<46} {rate:>7.1} {REFRESH_RATE:>7.1}  {verdict}");
    }
    ensure!(missed == 0, "{missed} of the targets were missed");
    Ok(())
}

/// What the log held at one moment.
struct Progress {
    frames: usize,
    ticks: usize,
    time: Instant,
}

impl Progress {
    /// Waits until the log holds at least so many frames.
    fn after(frames: usize, log: &Path) -> Result<Self> {
        let start = Instant::now();
        loop {
            let (time, text) = (Instant::now(), fs::read_to_string(log)?);
            let count = |event| text.lines().filter(|line| line.ends_with(event)).count();
            let now = Self { frames: count(FLIP), ticks: count(TICK), time };
            if now.frames >= frames {
                return Ok(now);
            }
            ensure!(start.elapsed() < PATIENCE, "the game drew only {} frames", now.frames);
            thread::sleep(Duration::from_secs(2));
        }
    }
}
