//! The options that choose how a command shows the card at the end, and the code that produces that
//! output: a PNG, an animation, text, or a picture in the terminal.

mod expect;
mod memory;
mod recorder;
mod terminal;

pub use expect::ExpectOptions;
pub use recorder::FrameRecorder;

use crate::{
    board::EmulatedCard,
    output::{Outputs, Target, is_stdout},
    report,
};
use anyhow::{Context, Result, ensure};
use chips_vga::{
    emu,
    frame::Frame,
    testing::{self, Animation, FileKind},
};
use clap::{Args, ColorChoice, ValueEnum};
use std::{
    env,
    io::{self, IsTerminal},
    path::PathBuf,
};

#[derive(Args)]
#[command(next_help_heading = "Picture")]
pub struct PictureOptions {
    /// Save a PNG; - is standard output [default: show the picture in the terminal]
    #[arg(short, long, value_name = "FRAME.png")]
    output: Option<PathBuf>,
    /// What to show
    #[arg(long, ignore_case = true, default_value = "frame")]
    view: View,
    /// Save a run of up to 10000 frames as an animated PNG
    #[arg(long, value_name = "N", requires = "output", conflicts_with = "view")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=10_000))]
    frames: Option<u16>,
    /// Whether the picture in the terminal is in colour
    #[arg(long, value_name = "WHEN", ignore_case = true, default_value = "auto")]
    color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum View {
    /// One frame; on a flat panel, with the patterns of frame rate control and dither
    Frame,
    /// A flat panel as the eye sees it, with those patterns averaged
    #[value(alias = "eye")]
    Average,
    /// The CRT beside a flat panel
    Crt,
    /// The characters of a text screen, as UTF-8
    Text,
    /// The four planes side by side, with what is off screen
    Planes,
    /// Plane 0 alone
    Plane0,
    /// Plane 1 alone
    Plane1,
    /// Plane 2 alone
    Plane2,
    /// Plane 3 alone
    Plane3,
    /// Each font in plane 2
    #[value(alias = "font")]
    Fonts,
    /// The 16 attribute colours above the DAC's 256
    Palette,
}

impl PictureOptions {
    /// The file named by `-o`, after checking that its name suits the output's format.
    pub fn file(&self) -> Result<Option<Target<'_>>> {
        let Some(path) = self.output.as_deref() else { return Ok(None) };
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        if self.view == View::Text {
            ensure!(ending != "png", "{}: --view text writes text, not a PNG", path.display());
            return Ok(Some(Target { path, kind: FileKind::ScreenText }));
        }
        let other = ["bmp", "gif", "jpeg", "jpg", "ppm", "webp"].iter().any(|name| ending == *name);
        ensure!(!other, "{}: pictures are saved as PNG; end the name in .png", path.display());
        let shown = is_stdout(path) && io::stdout().is_terminal();
        ensure!(!shown, "a PNG cannot go to a terminal; leave out -o to see the picture");
        Ok(Some(Target { path, kind: FileKind::Png }))
    }

    /// With `--frames`, a recorder that starts at `from_line`, or by default after the trace.
    pub fn recorder(&self, from_line: Option<u64>) -> Option<FrameRecorder> {
        Some(FrameRecorder::new(self.frames?, from_line.unwrap_or(u64::MAX)))
    }

    /// Adds the picture to a command's results. Pass a `recorder` that has followed a trace, if any.
    pub fn add_to<'a>(
        &'a self,
        outputs: &mut Outputs<'a>,
        card: &EmulatedCard,
        recorder: Option<FrameRecorder>,
    ) -> Result<()> {
        match self.file()? {
            Some(target) => {
                outputs.add(target, self.encode(card, recorder.or(self.recorder(None)))?)
            }
            None if outputs.uses_stdout() => {}
            None => outputs.print(self.for_terminal(card)?),
        }
        Ok(())
    }

    /// How many frames the picture has.
    pub fn frame_count(&self) -> usize {
        self.frames.unwrap_or(1).into()
    }

    /// Like [`add_to`](Self::add_to), but shows the frames that the beam has drawn, if there are any.
    pub fn add_filmed<'a>(
        &'a self,
        outputs: &mut Outputs<'a>,
        card: &EmulatedCard,
        frames: &[Frame],
    ) -> Result<()> {
        let Some(last) = frames.last().filter(|_| self.view == View::Frame) else {
            return self.add_to(outputs, card, None);
        };
        let (Some(target), Some(wanted)) = (self.file()?, self.frames) else {
            return self.add_frame(outputs, last);
        };
        if frames.len() < wanted.into() {
            report::say(format_args!("note: only the last {} frames were kept", frames.len()));
        }
        let (mut animation, period) = (Animation::new(), recorder::frame_period(card));
        frames.iter().try_for_each(|frame| animation.push(frame, period))?;
        let mut png = Vec::new();
        animation.write_png(&mut png)?;
        outputs.add(target, png);
        Ok(())
    }

    /// Fails unless the view is one that a framebuffer has.
    pub fn check_view_without_card(&self) -> Result<()> {
        ensure!(
            matches!(self.view, View::Frame | View::Text),
            "a framebuffer has only --view frame and text"
        );
        Ok(())
    }

    /// As [`add_to`](Self::add_to), for the picture and the text of a framebuffer.
    pub fn add_without_card<'a>(
        &'a self,
        outputs: &mut Outputs<'a>,
        frame: &Frame,
        text: &str,
    ) -> Result<()> {
        match (self.file()?, self.view) {
            (Some(target), View::Text) => outputs.add(target, format!("{text}\n").into()),
            (None, View::Text) if outputs.uses_stdout() => {}
            (None, View::Text) => outputs.print(format!("{text}\n")),
            _ => self.add_frame(outputs, frame)?,
        }
        Ok(())
    }

    /// Adds a picture as the PNG that `-o` names, or else for the terminal.
    fn add_frame<'a>(&'a self, outputs: &mut Outputs<'a>, frame: &Frame) -> Result<()> {
        match self.file()? {
            Some(target) => {
                let mut png = Vec::new();
                frame.write_png(&mut png)?;
                outputs.add(target, png);
            }
            None if outputs.uses_stdout() => {}
            None => outputs.print(terminal::dots(frame, self.is_in_color())),
        }
        Ok(())
    }

    fn encode(&self, card: &EmulatedCard, recorder: Option<FrameRecorder>) -> Result<Vec<u8>> {
        let mut png = Vec::new();
        match (recorder, self.frame(card)) {
            (Some(recorder), _) => recorder.finish(card.clone())?.write_png(&mut png)?,
            (None, Some(frame)) => frame.write_png(&mut png)?,
            (None, None) => return text(card).map(String::into_bytes),
        }
        Ok(png)
    }

    fn is_in_color(&self) -> bool {
        match self.color {
            ColorChoice::Auto => {
                io::stdout().is_terminal()
                    && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && env::var_os("TERM").is_none_or(|name| name != "dumb")
            }
            choice => choice == ColorChoice::Always,
        }
    }

    fn for_terminal(&self, card: &EmulatedCard) -> Result<String> {
        let Some(frame) = self.frame(card) else { return text(card) };
        let color = self.is_in_color();
        if self.view == View::Frame {
            if card.blank().is_none() {
                // Print text as characters, because scaled-down glyphs would be unreadable.
                if let Some(cells) = terminal::cells(card, color) {
                    return Ok(cells);
                }
            } else if io::stderr().is_terminal() {
                report::say("note: the screen is blank; `chips-vga decode` says why");
            }
        }
        Ok(terminal::dots(&frame, color))
    }

    /// The chosen view as a picture, or `None` for `--view text`.
    fn frame(&self, card: &EmulatedCard) -> Option<Frame> {
        Some(match self.view {
            View::Text => return None,
            View::Frame => card.frame(),
            View::Average => card.view(emu::View::Average),
            View::Crt => card.view(emu::View::Crt),
            View::Planes => memory::planes(card, &[0, 1, 2, 3]),
            View::Plane0 => memory::planes(card, &[0]),
            View::Plane1 => memory::planes(card, &[1]),
            View::Plane2 => memory::planes(card, &[2]),
            View::Plane3 => memory::planes(card, &[3]),
            View::Fonts => memory::fonts(card),
            View::Palette => memory::palette(card),
        })
    }
}

fn text(card: &EmulatedCard) -> Result<String> {
    let text = testing::screen_text(card).context("--view text: the card is in a graphics mode")?;
    Ok(text + "\n")
}
