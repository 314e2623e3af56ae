//! The live window, on an X server of its own and with that server's keyboard and mouse.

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
    path::Path,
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

/// A boot sector that turns the PS/2 mouse on and clears the screen to blue. At the first press of the
/// left button, it ends QEMU with the sum of the moves to the right.
const MOUSE: [&[u8]; 13] = [
    &[0xEB, 0x09],                                           // jmp start
    &[0xE4, 0x64, 0xA8, 0x01, 0x74, 0xFA],                   // read: wait for a byte
    &[0xE4, 0x60, 0xC3],                                     // in al, 60h; ret
    &[0xFA, 0xB0, 0xA8, 0xE6, 0x64],                         // start: cli; enable the mouse's port
    &[0xB0, 0xD4, 0xE6, 0x64, 0xB0, 0xF4, 0xE6, 0x60],       // tell the mouse to report
    &[0xE8, 0xE7, 0xFF],                                     // call read
    &[0x68, 0x00, 0xB8, 0x07, 0x31, 0xFF, 0xB9, 0xD0, 0x07], // es:di = B8000h; cx = 2000
    &[0xB8, 0x20, 0x11, 0xF3, 0xAB],                         // mov ax, 1120h; rep stosw
    &[0xE8, 0xD6, 0xFF, 0x88, 0xC3],                         // again: call read; mov bl, al
    &[0xE8, 0xD1, 0xFF, 0x00, 0xC1],                         // call read; add cl, al
    &[0xE8, 0xCC, 0xFF],                                     // call read
    &[0xF6, 0xC3, 0x01, 0x74, 0xEE],                         // test bl, 1; jz again
    &[0x88, 0xC8, 0xE6, 0xF4],                               // mov al, cl; out F4h, al
];

fn write_disk(directory: &Path, code: &[&[u8]]) -> Result<()> {
    let mut sector = code.concat();
    sector.resize(510, 0);
    shell::write(&directory.join("disk"), &[&sector[..], &[0x55, 0xAA]].concat())
}

/// What is typed into the window reaches the guest, and the window shows the frame that results.
pub fn guest() -> Result<()> {
    let (server, directory) = (XServer::start()?, tempfile::tempdir()?);
    let directory = directory.path();
    write_disk(directory, &ECHO)?;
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

/// A move over the window and a press of a button reach the guest.
pub fn mouse() -> Result<()> {
    const BLUE: [u8; 3] = [0, 0, 0xAA];
    let (server, directory) = (XServer::start()?, tempfile::tempdir()?);
    write_disk(directory.path(), &MOUSE)?;
    xdotool(&server, &["mousemove", "512", "384"])?;
    let pc = "-device isa-debug-exit,iobase=0xf4 -drive file=disk,format=raw";
    let mut command = card_in_qemu(&["--success", "81"], pc, directory.path())?;
    let mut program = command.env("DISPLAY", &server.display).start()?;
    shows(&server, &Picture::from_fn(720, 400, |_, _| BLUE), "window mouse")?;
    xdotool(&server, &["mousemove", "552", "384", "mousedown", "1"])?;
    ensure!(program.0.wait()?.success(), "the guest did not count 40 to the right");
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
    xdotool(server, &["mousemove", "512", "384", "type", "--delay", "60", text])
}

fn xdotool(server: &XServer, arguments: &[&str]) -> Result<()> {
    XDOTOOL.command()?.args(arguments).env("DISPLAY", &server.display).run()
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
