//! Plays the driver's trace of each mode on QEMU's VGA, over qtest.

use super::{
    Cases,
    frames::{host_program, judge},
};
use crate::{
    machine::{Qemu, Screen},
    picture::{Picture, Precision},
    shell::{Run, fresh_dir},
    tools,
};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::{
    fs,
    io::{BufRead, BufReader, Write},
    process::Stdio,
    thread,
};

pub fn check() -> Result<()> {
    let modes = host_program("chips-vga")?.args(["modes", "--json"]).read()?;
    let mut cases = Cases::default();
    for mode in serde_json::from_str::<Vec<Value>>(&modes)? {
        let name = mode["name"].as_str().context("a mode has no name")?;
        cases.check(name, || check_mode(name, &mode));
    }
    cases.finish()
}

fn check_mode(name: &str, mode: &Value) -> Result<()> {
    let directory = fresh_dir("modes")?;
    let mut demo = host_program("chips-vga")?;
    demo.args(["demo", "--mode", name, "-o", "frame.png", "--trace", "mode.trace"]);
    demo.current_dir(&directory).read()?;
    let mut trace = fs::read_to_string(directory.join("mode.trace"))?;
    let mut frame = Picture::load(&directory.join("frame.png"))?;
    if mode["text"] == true {
        if mode["width"] == 40 {
            // QEMU has no cell of 18 dots. At the full dot clock it draws 9, which we double.
            trace += "outw 0x3c4 0x0001\n";
        }
        // QEMU drops the scan lines below the last whole row.
        let rows = mode["height"].as_u64().context("a mode has no height")? as usize;
        frame = Picture::from_fn(frame.width, frame.height / rows * rows, |x, y| frame.pixel(x, y));
    }
    let shot = play(&trace)?;
    judge(shot.shows(&frame, Precision::DAC), &shot, &frame, &format!("qtest {name}"))
}

/// The screen that `trace` leaves on a card fresh from reset.
fn play(trace: &str) -> Result<Picture> {
    // With the processor held by -S no BIOS runs, and the cursor does not blink.
    let mut command = tools::QEMU_32.command()?;
    command.args("-M isapc -S -nodefaults -nic none -device isa-vga".split(' '));
    command.args(["-qtest", "stdio", "-qtest-log", "none"]);
    let mut qemu = Qemu::start(command.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
    let mut input = qemu.process.0.stdin.take().context("no pipe")?;
    let output = BufReader::new(qemu.process.0.stdout.take().context("no pipe")?);

    let lines = trace.lines().filter_map(|line| line.split('#').next()).map(str::trim);
    let commands: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
    let text = commands.join("\n") + "\n";
    // It returns the pipe, which must stay open until the picture is taken.
    let writer = thread::spawn(move || input.write_all(text.as_bytes()).map(|()| input));
    let mut replies = output.lines();
    for command in commands {
        let reply = replies.next().with_context(|| format!("QEMU ended at `{command:.40}`"))??;
        ensure!(reply.starts_with("OK"), "QEMU answered `{command:.40}` with {reply}");
    }
    let _input = writer.join();
    qemu.screenshot()
}
