//! `chips-vga qemu`.

mod display;
mod keys;
mod watch;

use crate::{
    board::StartOptions,
    interrupt,
    output::{self, Outputs},
    picture::PictureOptions,
    report::{self, Report, ReportOptions, Verdict},
};
use anyhow::{Result, bail, ensure};
use chips_vga::qemu::{Clock, Finding, Qemu, Rom, Source};
use clap::{ValueEnum, ValueHint, builder::NonEmptyStringValueParser};
use display::Display;
use keys::Reply;
use serde_json::{Value, json};
use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    process::{ExitCode, Stdio},
    time::Duration,
};
use watch::{End, Watch};

/// What a shell reports of a program that Ctrl-C has ended.
const INTERRUPTED: u8 = 130;

const HELP: &str = "\
The run ends when QEMU does, when the window is closed, with --until or --seconds, or by Ctrl-C.
With -o there is no window. It needs Linux.

Exit status:
  1  --strict found something, or the text of --until never showed
  2  Bad input, or QEMU did not start or was killed
  Otherwise QEMU's own, which a guest can set through isa-debug-exit

Examples:
  chips-vga qemu --chip 82c453 -- qemu-system-i386 -fda dos.img
  chips-vga qemu --strict --until Ready --seconds 60 -o end.png -- qemu-system-i386 -kernel my.elf
  chips-vga qemu --chip 82c451 --cold --rom card.bin -- qemu-system-i386 -hda disk.img
  chips-vga qemu --on 'login:' 'root<enter>' -- qemu-system-x86_64 -m 512 -cdrom live.iso";

#[derive(clap::Args)]
#[command(after_help = HELP, mut_arg("json", |json| json.requires("strict")))]
pub struct Options {
    /// The video BIOS, or `none` [default: SeaBIOS's; an EGA has none, and starts in text mode]
    #[arg(long, value_name = "FILE|none", value_hint = ValueHint::FilePath)]
    rom: Option<PathBuf>,
    /// The same as --rom none
    #[arg(long, conflicts_with = "rom")]
    no_rom: bool,
    /// Report what a real card would not forgive, with its place in the guest
    #[arg(long)]
    strict: bool,
    /// Where --strict finds functions, files and lines [default: the file given to -kernel]
    #[arg(long, value_name = "ELF")]
    symbols: Option<PathBuf>,
    /// End when the text screen shows this
    #[arg(long, value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    until: Option<String>,
    /// End after this long
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Type KEYS when the screen shows TEXT, such as `ls<enter>` or `<ctrl+c>`; several go in turn
    #[arg(long, num_args = 2, value_names = ["TEXT", "KEYS"])]
    on: Vec<String>,
    /// Take only this exit status of QEMU's for success, such as 33 from isa-debug-exit
    #[arg(long, value_name = "STATUS")]
    success: Option<u8>,
    /// What the beam follows
    #[arg(long, ignore_case = true, default_value = "guest")]
    clock: ClockName,
    /// Save the run as a trace
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Save the card's whole state at the end, for --restore
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    /// Open no window, and show the last frame in the terminal
    #[arg(long)]
    no_window: bool,
    /// QEMU and its arguments
    #[arg(last = true, required = true, value_name = "QEMU")]
    command: Vec<OsString>,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    start: StartOptions,
    #[command(flatten)]
    picture: PictureOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum ClockName {
    /// The guest's clock: frames take their true time, but a loop cannot count lines
    Guest,
    /// The accesses: a loop sees every line, but frames are slow
    Bus,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number above 0")
}

impl Options {
    fn rom_file(&self) -> Option<&Path> {
        self.rom.as_deref().filter(|path| *path != Path::new("none"))
    }

    /// Refuses outputs that would replace an input, such as the guest's disk.
    fn check_files(&self) -> Result<()> {
        let (trace, picture) = (self.trace.as_deref(), self.picture.file()?);
        let outputs = [trace, self.snapshot.as_deref(), picture, self.report.file()];
        let words = self.command.iter().filter_map(|word| word.to_str());
        let parts = words.flat_map(|word| [word].into_iter().chain(word.split([',', '='])));
        let guests = parts.clone().map(Path::new).filter(|path| path.is_file()).map(Some);
        let mut inputs = vec![self.rom_file(), self.symbols.as_deref(), self.start.board.file()];
        inputs.extend(guests);
        output::check(&inputs, &outputs)?;
        output::check(&[self.start.restore.as_deref()], &[trace, picture])?;
        ensure!(
            !outputs.into_iter().flatten().any(output::is_stdout)
                || !parts.into_iter().any(|part| part.ends_with("stdio") || part == "-nographic"),
            "QEMU has standard output: give it or the results a file"
        );
        Ok(())
    }

    fn qemu(&self) -> Result<Qemu> {
        let mut qemu = Qemu::new(self.start.card()?, &self.command).stdin(Stdio::inherit());
        qemu = qemu.clock(match self.clock {
            ClockName::Guest => Clock::Guest,
            ClockName::Bus => Clock::Bus,
        });
        if self.no_rom || self.rom.is_some() {
            qemu = qemu.rom(self.rom_file().map_or(Rom::None, |path| Rom::File(path.into())));
        }
        if let Some(path) = &self.symbols {
            qemu = qemu.symbols(path);
        }
        if let Some(path) = &self.trace {
            qemu =
                qemu.trace(if output::is_stdout(path) { Path::new("/dev/stdout") } else { path });
        }
        Ok(if self.strict { qemu.strict() } else { qemu })
    }
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let replies = Reply::parse_all(&options.on)?;
    options.check_files()?;
    let interrupted = interrupt::defer();
    let machine = options.qemu()?.start()?;
    let picture = options.picture.file()?;
    let display =
        (picture.is_none() && !options.no_window).then(|| Display::open(&machine)).flatten();
    let was_shown = display.is_some();

    let mut report = Report::new("guest", &options.report);
    let (until, time) = (options.until.as_deref(), options.seconds);
    let watch = Watch { machine: &machine, until, time, replies, display, interrupted };
    let end =
        watch.run(&mut || tell(&mut report, machine.take_notes(), machine.take_findings()))?;
    let outcome = machine.finish()?;
    tell(&mut report, outcome.notes, outcome.findings);
    outcome.diagnosis.into_iter().for_each(|diagnosis| report.diagnose(diagnosis));

    let mut outputs = Outputs::default();
    let verdict = report.conclude(&mut outputs)?;
    if let Some(path) = &options.snapshot {
        outputs.add(path, &outcome.card.snapshot())?;
    }
    let traced_to_stdout = options.trace.as_deref().is_some_and(output::is_stdout);
    if picture.is_some() || !was_shown && !traced_to_stdout {
        options.picture.add_to(&mut outputs, &outcome.card, options.picture.camera(None))?;
    }
    outputs.commit()?;
    conclude(options, end, verdict)
}

fn tell(report: &mut Report, notes: Vec<String>, findings: Vec<Finding>) {
    notes.iter().for_each(|note| report::say(format_args!("note: {note}")));
    for finding in findings {
        let call = |call: &Source| json!({ "function": call.function, "file": call.file, "line": call.line });
        let place = finding.instruction.map(|address| {
            let calls: Value = finding.calls.iter().map(call).collect();
            json!({ "instruction": format!("{address:#x}"), "calls": calls })
        });
        let below: Vec<_> = finding.place().iter().map(|line| format!("    {line}")).collect();
        report.finding_at(&finding.fault, &below, place.unwrap_or_default());
    }
}

fn conclude(options: &Options, end: End, verdict: Verdict) -> Result<ExitCode> {
    let wanted = options.success.map(i32::from);
    let own = match end {
        End::Interrupted => return Ok(ExitCode::from(INTERRUPTED)),
        End::Exited(status) => match status.code() {
            None => bail!("QEMU was killed ({status})"),
            Some(code) if code == wanted.unwrap_or(0) => 0,
            Some(code) => {
                let instead = wanted.map(|wanted| format!(", not {wanted}")).unwrap_or_default();
                report::say(format_args!("QEMU ended with status {code}{instead}"));
                (code as u8).max(1)
            }
        },
        End::TimeUp if wanted.is_some() => {
            report::say("the time ran out before the guest ended QEMU");
            1
        }
        End::Seen | End::TimeUp | End::Closed => 0,
    };
    let missed = options.until.as_ref().filter(|_| end != End::Seen);
    if let Some(text) = missed {
        report::say(format_args!("the screen never showed {text:?}"));
    }
    Ok(ExitCode::from(if missed.is_some() || verdict == Verdict::Faulty { 1 } else { own }))
}
