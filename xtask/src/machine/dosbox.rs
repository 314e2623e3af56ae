//! A 386 with 1 MiB in DOSBox, on an X server of its own.

use super::{
    Machine, Screen, XServer,
    link::{Link, Socket},
};
use crate::{
    image::Format,
    kernel::Kernel,
    picture::{Picture, Precision},
    shell::{Process, Run},
    tools,
};
use anyhow::Result;
use std::{fs, process::Stdio};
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
    server: XServer,
    text: Link,
    control: Link,
    _directory: TempDir,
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

        let server = XServer::start()?;
        let mut command = tools::DOSBOX.command()?;
        command.args(["-conf", "dosbox.conf"]).current_dir(&directory);
        command.env("HOME", directory.path()).env("DISPLAY", &server.display);
        command.envs([("SDL_VIDEODRIVER", "x11"), ("SDL_VIDEO_WINDOW_POS", "0,0")]);
        command.env("SDL_AUDIODRIVER", "dummy");
        let mut dosbox = command.stdin(Stdio::null()).stdout(Stdio::null()).start()?;
        let (text, control) = (text.accept(&mut dosbox)?, control.accept(&mut dosbox)?);
        Ok(Self { _dosbox: dosbox, server, text, control, _directory: directory })
    }
}

impl Screen for Dosbox {
    /// Cuts the window out of the X server's screen.
    fn screenshot(&mut self) -> Result<Picture> {
        let screen = self.server.screen()?;
        let (width, height, pixel) = (screen.width, screen.height, |x, y| screen.pixel(x, y));
        // The desktop is pure white, which a picture of 5, 6 and 5 bits never is.
        let inside = |x, y| pixel(x, y) != [0xFF; 3];
        let width = (0..width).rfind(|&x| (0..200).any(|y| inside(x, y))).map_or(1, |x| x + 1);
        let height = (0..height).rfind(|&y| (0..320).any(|x| inside(x, y))).map_or(1, |y| y + 1);
        Ok(Picture::from_fn(width, height, pixel))
    }

    fn precision(&self) -> Precision {
        Precision::DOSBOX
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
