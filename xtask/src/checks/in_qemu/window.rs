//! The live window, on an X server of its own and with that server's keyboard.

use super::card_in_qemu;
use crate::{
    checks::{
        frames::{Frames, judge},
        host_program,
    },
    machine::{PATIENCE, XServer},
    picture::{Picture, Precision},
    shell::{self, Run},
    tools::{QEMU_32, Tool, XVFB},
};
use anyhow::{Result, ensure};
use std::{
    thread,
    time::{Duration, Instant},
};

const XDOTOOL: Tool = Tool { package: "xdotool", names: &["xdotool"] };
const CC: Tool = Tool { package: "gcc", names: &["gcc"] };
pub const TOOLS: &[Tool] = &[QEMU_32, XVFB, XDOTOOL, CC];

/// A boot sector that clears the screen, shows a prompt, and then each key that the BIOS reports.
const ECHO: [&[u8]; 7] = [
    &[0xB8, 0x03, 0x00],       // mov ax, 3
    &[0xCD, 0x10],             // int 10h
    &[0xB0, b'>'],             // mov al, '>'
    &[0xB4, 0x0E],             // again: mov ah, 0Eh
    &[0xCD, 0x10],             // int 10h
    &[0xB4, 0x00, 0xCD, 0x16], // mov ah, 0; int 16h
    &[0xEB, 0xF6],             // jmp again
];

/// What is typed into the window reaches the guest, and the window shows the frame that results.
pub fn guest() -> Result<()> {
    let (server, directory) = (XServer::start()?, tempfile::tempdir()?);
    let (directory, mut sector) = (directory.path(), ECHO.concat());
    sector.resize(510, 0);
    shell::write(&directory.join("disk"), &[&sector[..], &[0x55, 0xAA]].concat())?;
    let command = |options| card_in_qemu(options, "-drive file=disk,format=raw", directory);
    let frame = |options| -> Result<Picture> {
        command(options)?.read()?;
        Picture::load(&directory.join("frame.png"))
    };
    let prompt = frame(&["--until", ">", "-o", "frame.png"])?;
    let typed = frame(&["--on", ">", "Hi, 42?", "--until", ">Hi, 42?", "-o", "frame.png"])?;

    let mut program =
        command(&["--until", ">Hi, 42?q"])?.env("DISPLAY", &server.display).start()?;
    shows(&server, &prompt, "window prompt")?;
    type_text(&server, "Hi, 42?")?;
    shows(&server, &typed, "window typed")?;
    type_text(&server, "q")?;
    ensure!(program.0.wait()?.success(), "the last key did not arrive");
    Ok(())
}

/// The gallery waits at its first screen, and a key leads to the next.
pub fn example() -> Result<()> {
    let (server, frames) = (XServer::start()?, Frames::of("gallery", "")?);
    let _program =
        host_program("gallery")?.arg("--window").env("DISPLAY", &server.display).start()?;
    shows(&server, frames.get("shapes")?, "window shapes")?;
    type_text(&server, " ")?;
    shows(&server, frames.get("photo")?, "window photo")
}

/// With no window manager, the keys go to the window under the pointer.
fn type_text(server: &XServer, text: &str) -> Result<()> {
    let mut xdotool = XDOTOOL.command()?;
    xdotool.args("mousemove 512 384 type --delay 60".split(' ')).arg(text);
    xdotool.env("DISPLAY", &server.display).run()
}

/// Waits until the window, which is 720x480, shows `frame` in its middle.
fn shows(server: &XServer, frame: &Picture, case: &str) -> Result<()> {
    let (start, wanted) = (Instant::now(), frame.centered(720, 480));
    loop {
        let screen = server.screen()?;
        let places =
            (0..screen.height - 480).flat_map(|y| (0..screen.width - 720).map(move |x| (x, y)));
        let (left, top) =
            places.into_iter().find(|&(x, y)| screen.pixel(x, y) != [0xFF; 3]).unwrap_or_default();
        let shot = Picture::from_fn(720, 480, |x, y| screen.pixel(left + x, top + y));
        match shot.shows(&wanted, Precision::DAC) {
            Err(_) if start.elapsed() < PATIENCE => thread::sleep(Duration::from_millis(100)),
            outcome => return judge(outcome, &shot, &wanted, case),
        }
    }
}
