//! Replay of a corpus, against QEMU over qtest.

use crate::{Result, test_card_trace, verdict};
use chips_vga::{Chip, mode, testing, trace};
use std::{
    fs,
    hint::black_box,
    io::{self, BufRead, BufReader, Write},
    path::Path,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

const QEMU: &str = "qemu-system-i386";
/// `-S` holds the processor, so that no BIOS runs.
const ARGUMENTS: &str =
    "-M isapc -S -nodefaults -nic none -display none -device isa-vga -qtest stdio -qtest-log none";

pub fn run() -> Result {
    let (source, traces) = corpus()?;
    println!("Replay of {} {source}, against QEMU over qtest (target: 10 times)", traces.len());
    let mut ours = Duration::ZERO;
    for text in &traces {
        ours +=
            (0..5).try_fold(Duration::MAX, |best, _| replay(text).map(|time| time.min(best)))?;
    }
    println!("  {:<44}{ours:>9.1?}", "ours: new card, parse, play and one frame");
    if Command::new(QEMU).arg("--version").output().is_err() {
        println!("  not compared: {QEMU} is not installed");
        return Ok(());
    }
    for (name, piped) in
        [("QEMU, awaiting each answer", false), ("QEMU, all commands sent at once", true)]
    {
        let theirs = traces.iter().map(|text| qemu(text, piped)).sum::<Result<Duration>>()?;
        let ratio = theirs.div_duration_f64(ours);
        println!("  {name:<44}{theirs:>9.1?}{ratio:>7.1} times  {}", verdict(ratio >= 10.0));
    }
    println!("  QEMU's times leave out its start-up and its frame.");
    Ok(())
}

/// The corpus beside the repository if it is there, or else the driver's own traces.
fn corpus() -> Result<(&'static str, Vec<Vec<u8>>)> {
    let Ok(entries) = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus"))
    else {
        let traces = mode::all(Chip::Vga).map(|mode| test_card_trace(Chip::Vga, mode));
        return Ok(("test-card traces", traces.collect::<Result<_>>()?));
    };
    let paths = entries.filter_map(|entry| Some(entry.ok()?.path()));
    let traces = paths.filter(|path| path.extension().is_some_and(|ending| ending == "trace"));
    Ok(("corpus traces", traces.map(fs::read).collect::<io::Result<_>>()?))
}

fn replay(text: &[u8]) -> Result<Duration> {
    let start = Instant::now();
    let mut card = testing::emulator(Chip::Vga);
    let _ = black_box((trace::play(text, &mut card)?, card.frame()));
    Ok(start.elapsed())
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = (self.0.kill(), self.0.wait());
    }
}

fn qemu(text: &[u8], piped: bool) -> Result<Duration> {
    let plain = str::from_utf8(text)?.lines().filter_map(|line| line.split(['#', '=']).next());
    let commands: Vec<_> = plain
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map(|line| format!("{line}\n"))
        .collect();
    let all = commands.concat();

    let mut command = Command::new(QEMU);
    command.args(ARGUMENTS.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut qemu = Running(command.spawn()?);
    let (mut input, output) = qemu.0.stdin.take().zip(qemu.0.stdout.take()).ok_or("no pipes")?;
    let mut answers = BufReader::new(output).lines();
    let mut answer = || -> Result {
        let answer = answers.next().ok_or("QEMU ended early")??;
        if answer.starts_with("OK") { Ok(()) } else { Err(format!("QEMU said {answer}").into()) }
    };
    input.write_all(b"inb 0x3cc\n")?;
    answer()?;

    let start = Instant::now();
    if piped {
        let writer = thread::spawn(move || input.write_all(all.as_bytes()).map(|()| input));
        commands.iter().try_for_each(|_| answer())?;
        writer.join().map_err(|_| "the writer panicked")??;
    } else {
        for command in &commands {
            input.write_all(command.as_bytes())?;
            answer()?;
        }
    }
    Ok(start.elapsed())
}
