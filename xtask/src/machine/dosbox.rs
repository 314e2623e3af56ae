//! A 386 with 1 MiB in DOSBox, on an X server of its own.

use super::{
    Machine, Screen,
    link::{Link, Socket},
};
use crate::{
    image::Format,
    kernel::Kernel,
    picture::{Picture, Precision},
    shell::{self, Process, Run},
    tools,
};
use anyhow::{Context, Result, ensure};
use std::{
    fs,
    io::{BufRead, BufReader},
    path::Path,
    process::Stdio,
};
use tempfile::TempDir;

/// The display card that DOSBox emulates.
#[derive(Clone, Copy)]
pub enum Adapter {
    Vga,
    Ega,
}

/// DOSBox and its X server end when this is dropped.
pub struct Dosbox {
    _dosbox: Process,
    _server: Process,
    text: Link,
    control: Link,
    directory: TempDir,
}

impl Dosbox {
    /// Boots an unattended kernel from a floppy.
    pub fn start(kernel: &Kernel, adapter: Adapter) -> Result<Self> {
        let directory = tempfile::tempdir()?;
        let (text, control) = (Socket::new()?, Socket::new()?);
        let machine = match adapter {
            Adapter::Vga => "vgaonly",
            Adapter::Ega => "ega",
        };
        let modem = "nullmodem server:127.0.0.1 transparent:1 txdelay:0 rxdelay:1000 port";
        let configuration = format!(
            "[sdl]\noutput=surface\n[dosbox]\nmachine={machine}\nmemsize=1\n\
             [render]\nscaler=none\naspect=false\n[cpu]\ncputype=386\ncore=normal\ncycles=fixed 60000\n\
             [mixer]\nnosound=true\n[midi]\nmpu401=none\nmididevice=none\n\
             [serial]\nserial1={modem}:{}\nserial3={modem}:{}\n[autoexec]\nboot floppy.img\n",
            text.port()?,
            control.port()?
        );
        fs::write(directory.path().join("dosbox.conf"), configuration)?;
        fs::write(directory.path().join("floppy.img"), Format::Floppy.image(kernel)?)?;

        let (server, display) = x_server(directory.path())?;
        let mut command = tools::DOSBOX.command()?;
        command.args(["-conf", "dosbox.conf"]).current_dir(&directory);
        command.env("HOME", directory.path()).env("DISPLAY", display);
        command.envs([("SDL_VIDEODRIVER", "x11"), ("SDL_VIDEO_WINDOW_POS", "0,0")]);
        command.env("SDL_AUDIODRIVER", "dummy");
        let mut dosbox = command.stdin(Stdio::null()).stdout(Stdio::null()).start()?;
        let (text, control) = (text.accept(&mut dosbox)?, control.accept(&mut dosbox)?);
        Ok(Self { _dosbox: dosbox, _server: server, text, control, directory })
    }
}

/// Starts an X server whose screen is a file in `directory`, and returns its display name.
fn x_server(directory: &Path) -> Result<(Process, String)> {
    let mut xvfb = tools::XVFB.command()?;
    // Without -wr the desktop would be black.
    xvfb.args("-displayfd 1 -screen 0 1024x768x24 -nocursor -nolisten tcp -wr".split(' '));
    // SDL connects twice, and would meet a server that restarts in between.
    xvfb.args(["-noreset", "-fbdir"]);
    let mut server = xvfb.arg(directory).stdout(Stdio::piped()).stderr(Stdio::null()).start()?;
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().context("no pipe")?).read_line(&mut number)?;
    ensure!(!number.is_empty(), "Xvfb did not start");
    Ok((server, format!(":{}", number.trim())))
}

impl Screen for Dosbox {
    /// Cuts the window out of the X server's screen, which is an XWD file.
    fn screenshot(&mut self) -> Result<Picture> {
        let file = shell::read(&self.directory.path().join("Xvfb_screen0"))?;
        let (words, _) = file.as_chunks();
        let field = |index: usize| u32::from_be_bytes(words[index]) as usize;
        let (header, width, height, stride, colors) =
            (field(0), field(4), field(5), field(12), field(19));
        let pixels = &file[header + colors * 12..];
        let pixel = |x: usize, y: usize| [2, 1, 0].map(|byte| pixels[y * stride + x * 4 + byte]);
        // The desktop is pure white, which a picture of 5, 6 and 5 bits never is.
        let inside = |x, y| pixel(x, y) != [0xFF; 3];
        let width = (0..width).rfind(|&x| (0..200).any(|y| inside(x, y))).map_or(1, |x| x + 1);
        let height = (0..height).rfind(|&y| (0..320).any(|x| inside(x, y))).map_or(1, |y| y + 1);
        Ok(Picture::from_fn(width, height, pixel))
    }

    fn precision(&self) -> Precision {
        Precision::HIGH_COLOR
    }
}

impl Machine for Dosbox {
    fn control(&mut self) -> &mut Link {
        &mut self.control
    }

    fn serial(&mut self) -> String {
        self.text.drain()
    }
}
