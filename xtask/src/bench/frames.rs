//! The rate of a loop that flips pages in QEMU, by the host's clock.

use crate::{
    cross::Arch,
    image::Format,
    kernel::{Kernel, Settings},
    machine::{Machine, Pc},
};
use anyhow::{Context, Result, ensure};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{thread, time::Instant};

/// As in `xtask/probes/src/bin/frames.rs`.
const FRAMES: f64 = 300.0;
/// That of mode X.
const REFRESH_RATE: f64 = 59.94;
const TOLERANCE: f64 = 0.02;

pub fn run() -> Result<()> {
    let busy_threads = 2 * thread::available_parallelism()?.get();
    println!("{:<46} {:>7} {:>7} {:>7}", "Flips a second in QEMU", "quiet", "busy", "target");
    let mut missed = 0;
    for arch in Arch::ALL {
        let kernel = Kernel::probe("frames", arch)?.with(Settings::UNATTENDED)?;
        for vga in ["std", "std,retrace=precise", "cirrus"] {
            let mut pc = Pc::new(&kernel, Format::Elf);
            pc.vga = vga;
            let (quiet, busy) = (rate(pc)?, beside(busy_threads, || rate(pc))?);
            let is_met = [quiet, busy].iter().all(|it| (it / REFRESH_RATE - 1.0).abs() < TOLERANCE);
            missed += usize::from(!is_met);
            let (name, verdict) =
                (format!("{arch}, -vga {vga}"), if is_met { "ok" } else { "MISSED" });
            println!("{name:<46} {quiet:>7.1} {busy:>7.1} {REFRESH_RATE:>7.1}  {verdict}");
        }
    }
    ensure!(missed == 0, "{missed} of the targets were missed");
    Ok(())
}

fn rate(pc: Pc<'_>) -> Result<f64> {
    let mut times = Vec::new();
    pc.start()?.attend(&mut |_, _| {
        times.push(Instant::now());
        Ok(())
    })?;
    let [start, end] = *times.first_chunk().context("the probe ended early")?;
    Ok(FRAMES / (end - start).as_secs_f64())
}

/// Runs `work` while so many threads keep the host busy.
fn beside<T>(threads: usize, work: impl FnOnce() -> T) -> T {
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| {
                while !is_done.load(Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        let result = work();
        is_done.store(true, Relaxed);
        result
    })
}
