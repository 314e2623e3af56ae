//! `chips-vga qemu`: runs the user's QEMU command with an emulated card as its display, then saves
//! the results and works out the exit status.

mod display;
mod event_loop;
mod input;

use crate::{
    board::{EmulatedCard, StartOptions},
    interrupt,
    output::{self, Outputs, Target, TraceFile},
    picture::{ExpectOptions, PictureOptions},
    report::{self, Report, ReportOptions, Verdict},
};
use anyhow::{Result, ensure};
use chips_vga::{
    qemu::{Clock, Counts, LocatedFinding, Qemu, Rom, Source},
    testing::FileKind,
};
use clap::{ValueEnum, ValueHint, builder::NonEmptyStringValueParser};
use display::Display;
use event_loop::{End, EventLoop};
use input::Reply;
use serde_json::{Value, json};
use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    process::{ExitCode, ExitStatus, Stdio},
    time::{Duration, SystemTime},
};

/// The conventional exit status of a program ended by Ctrl-C.
const INTERRUPTED: u8 = 130;
/// How long `--until` or `--expect` waits if there is neither `--seconds` nor a window to close.
const UNTIL_TIMEOUT: Duration = Duration::from_secs(600);

const HELP: &str = "\
The run ends when QEMU does, when the window is closed, with --until, --expect or --seconds, or
by Ctrl-C. With --until or --success, --expect does not end it, but checks the last picture.
With -o or --expect there is no window. It needs Linux.

Exit status:
  1  --strict found something or had nothing to check, the text of --until or --on or the picture
     of --expect never showed, or the guest was stopped when the time ran out
  2  Bad input, or QEMU did not start, froze or was killed
  Otherwise QEMU's own status, which a guest can set through isa-debug-exit

Examples:
  chips-vga qemu --chip 82c453 -- qemu-system-i386 -fda dos.img
  chips-vga qemu --strict --until Ready --seconds 60 -o end.png -- qemu-system-i386 -kernel my.elf
  chips-vga qemu --expect title.png --seconds 60 -- qemu-system-i386 -fda game.img
  chips-vga qemu --chip 82c451 --cold --rom card.bin -- qemu-system-i386 -hda disk.img
  chips-vga qemu --on 'login:' 'root<enter>' -- qemu-system-x86_64 -m 512 -cdrom live.iso";

#[derive(clap::Args)]
#[command(after_help = HELP, mut_arg("json", |json| json.requires("strict")))]
pub struct Options {
    /// The video BIOS: a file of up to 128 KiB, `seabios` or `none` [default: ours, built for this card]
    #[arg(long, value_name = "FILE|seabios|none", value_hint = ValueHint::FilePath)]
    rom: Option<PathBuf>,
    /// The same as --rom none
    #[arg(long, conflicts_with = "rom")]
    no_rom: bool,
    /// Report accesses that would fail or do harm on a real card, and the guest code that made them
    #[arg(long)]
    strict: bool,
    /// Where --strict finds functions, files and lines [default: the file given to -kernel]
    #[arg(long, value_name = "ELF")]
    symbols: Option<PathBuf>,
    /// End when the text screen shows this, after the keys of each --on
    #[arg(long, value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    until: Option<String>,
    /// End after this long [default: 600 with --until or --expect and no window, or else no limit]
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Type KEYS when the screen shows TEXT, such as `ls<enter>`, `<ctrl+c>` or `<move:10,-5><click>`; several go in turn
    #[arg(long, num_args = 2, value_names = ["TEXT", "KEYS"])]
    on: Vec<String>,
    /// Count only this exit status of QEMU as success, such as 33 from isa-debug-exit
    #[arg(long, value_name = "STATUS")]
    success: Option<u8>,
    /// The time source that moves the emulated beam
    #[arg(long, ignore_case = true, default_value = "guest")]
    clock: ClockName,
    /// Trap every access to video memory: slow, but each read loads the latches
    #[arg(long)]
    no_direct: bool,
    /// Save the run as a trace. Writing to a pipe fails if nobody reads it for 10 seconds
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
    expect: ExpectOptions,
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
        self.rom.as_deref().filter(|path| !["none", "seabios"].map(Path::new).contains(path))
    }

    fn snapshot(&self) -> Option<Target<'_>> {
        Target::of(&self.snapshot, FileKind::Snapshot)
    }

    /// Checks the output paths. The guest's disk images are safe without being listed here, because
    /// an output never replaces a file of another kind.
    fn check_files(&self) -> Result<()> {
        let targets =
            [Target::of(&self.trace, FileKind::Trace), self.snapshot(), self.picture.file()?];
        let inputs = [self.rom_file(), self.symbols.as_deref(), self.start.board.panel_file()];
        output::check_targets(&inputs, &targets, self.report.file())?;
        let uses_stdout =
            self.report.json || targets.iter().flatten().any(|it| output::is_stdout(it.path));
        let mut parts =
            self.command.iter().filter_map(|word| word.to_str()).flat_map(|word| word.split(','));
        ensure!(
            !uses_stdout || !parts.any(|part| part.ends_with("stdio") || part == "-nographic"),
            "QEMU has standard output: give it or the results a file"
        );
        Ok(())
    }

    fn time_limit(&self, has_window: bool) -> Option<Duration> {
        if (self.until.is_some() || self.expect.expect.is_some()) && !has_window {
            self.seconds.or(Some(UNTIL_TIMEOUT))
        } else {
            self.seconds
        }
    }

    fn qemu(&self, card: EmulatedCard) -> Qemu {
        let mut qemu = Qemu::new(card, &self.command).stdin(Stdio::inherit());
        qemu = qemu.keep_frames(self.picture.frame_count());
        if self.no_direct {
            qemu = qemu.without_direct_window();
        }
        qemu = qemu.clock(match self.clock {
            ClockName::Guest => Clock::Guest,
            ClockName::Bus => Clock::Bus,
        });
        if self.rom.as_deref() == Some(Path::new("seabios")) {
            qemu = qemu.rom(Rom::SeaBios);
        } else if self.no_rom || self.rom.is_some() {
            qemu = qemu.rom(self.rom_file().map_or(Rom::None, |path| Rom::File(path.into())));
        }
        if let Some(path) = &self.symbols {
            qemu = qemu.symbols(path);
        }
        if let Some(path) = &self.trace {
            qemu =
                qemu.trace(if output::is_stdout(path) { Path::new("/dev/stdout") } else { path });
        }
        if self.strict { qemu.strict() } else { qemu }
    }
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let replies = Reply::parse_all(&options.on)?;
    options.check_files()?;
    let picture = options.picture.file()?;
    let text_written = picture.and_then(text_file_time);
    let card = options.start.card()?;
    let expected = options.expect.load(&card, picture.map(|target| target.path))?;
    let interrupted = interrupt::defer();
    let machine = options.qemu(card).interrupted_by(interrupted.clone()).start()?;
    let wants_window = picture.is_none() && expected.is_none() && !options.no_window;
    let display = if wants_window { Display::open(&machine) } else { None };
    let was_shown = display.is_some();

    let mut report = Report::new("guest", &options.report);
    let (until, time) = (options.until.as_deref(), options.time_limit(was_shown));
    let awaited = expected.as_ref().filter(|_| until.is_none() && options.success.is_none());
    let awaited = awaited.map(|expected| &expected.frame);
    let event_loop = EventLoop {
        machine: &machine,
        until,
        expected: awaited,
        time,
        replies,
        display,
        interrupted: &interrupted,
    };
    let (end, mut missed) = event_loop
        .run(&mut || print_findings(&mut report, machine.take_notes(), machine.take_findings()))?;
    if missed.is_empty() && end != End::Seen {
        missed.extend(options.until.clone());
    }
    let (mut outcome, trace) = machine.finish_uncommitted()?;
    // The guest may have drawn on since the picture matched.
    let matched = awaited.filter(|_| end == End::Seen);
    if let Some(frame) = matched.filter(|frame| !outcome.frame().matches(frame)) {
        outcome.beam_frames = vec![frame.clone()];
    }
    let last_frame = expected.as_ref().map(|expected| (expected, outcome.frame()));
    print_findings(&mut report, outcome.notes, outcome.findings);
    outcome.diagnosis.into_iter().for_each(|diagnosis| report.diagnose(diagnosis));
    if let Some(cause) = outcome.unchecked.filter(|_| options.strict) {
        report.fail_unchecked("--strict", cause);
    }
    if expected.is_some() && outcome.counts == Counts::default() {
        report.fail_unchecked("--expect", "the guest never used the card");
    }
    report.check_monitor(&outcome.card);
    if let Some(target) = picture {
        // A serial log that QEMU wrote to this path can look like screen text, so check its time too.
        let name = target.path.display();
        ensure!(text_file_time(target) == text_written, "{name}: it was written to during the run");
    }

    let mut outputs = Outputs::default();
    let verdict = report.conclude(&mut outputs)?;
    if let Some((path, written)) = options.trace.as_deref().zip(trace) {
        outputs.add_trace(path, written.map(TraceFile::File));
    }
    if let Some(target) = options.snapshot() {
        outputs.add(target, outcome.card.snapshot());
    }
    if !was_shown {
        options.picture.add_filmed(&mut outputs, &outcome.card, &outcome.beam_frames)?;
    }
    outputs.commit()?;

    if end == End::Interrupted {
        return Ok(ExitCode::from(INTERRUPTED));
    }
    let status = guest_status(end, options.success, outcome.status, outcome.stopped);
    missed.iter().for_each(|text| report::say(format_args!("the screen never showed \"{text}\"")));
    let is_as_expected = last_frame.is_none_or(|(expected, frame)| expected.judge(&frame));
    let has_passed = missed.is_empty() && is_as_expected && verdict == Verdict::Fine;
    Ok(ExitCode::from(if has_passed { status } else { 1 }))
}

/// The modification time of the output file for `--view text`, if it exists.
fn text_file_time(target: Target<'_>) -> Option<SystemTime> {
    let is_text = target.kind == FileKind::ScreenText && !output::is_stdout(target.path);
    target.path.metadata().ok().filter(|file| is_text && file.is_file())?.modified().ok()
}

fn print_findings(report: &mut Report, notes: Vec<String>, findings: Vec<LocatedFinding>) {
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

/// The exit status for the way the run ended. `success` is the value of `--success`.
fn guest_status(
    end: End,
    success: Option<u8>,
    exited: Option<ExitStatus>,
    stopped: Option<String>,
) -> u8 {
    let code = exited.and_then(|status| status.code());
    let failure = match (end, code, stopped) {
        (End::Seen, _, _) if success.is_none() => return 0,
        (_, Some(code), _) if code == i32::from(success.unwrap_or(0)) => return 0,
        (_, Some(code), _) => {
            let instead = success.map(|wanted| format!(", not {wanted}")).unwrap_or_default();
            report::say(format_args!("QEMU ended with status {code}{instead}"));
            return (code as u8).max(1);
        }
        (End::TimeUp, _, _) if success.is_some() => {
            "the time ran out before the guest ended QEMU".into()
        }
        (End::Closed, _, _) if success.is_some() => {
            "the window was closed before the guest ended QEMU".into()
        }
        (End::TimeUp, _, Some(state)) => {
            format!("the time ran out while the guest was not running; QEMU's status is {state}")
        }
        _ => return 0,
    };
    report::say(failure);
    1
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::Parser;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        options: Options,
    }

    #[test]
    fn until_has_a_timeout_unless_there_is_a_window() {
        let limit = |line: &str, has_window| {
            Line::parse_from(line.split(' ')).options.time_limit(has_window).map(|it| it.as_secs())
        };
        assert_eq!(limit("qemu --until a -- q", false), Some(600));
        assert_eq!(limit("qemu --until a --seconds 9000 -- q", false), Some(9000));
        assert_eq!(limit("qemu --until a -- q", true), None);
        assert_eq!(limit("qemu --expect a -- q", false), Some(600));
        assert_eq!(limit("qemu -- q", false), None);
    }

    #[test]
    fn closing_the_window_passes_no_test() {
        assert_eq!(guest_status(End::Closed, Some(33), None, None), 1);
        assert_eq!(guest_status(End::Closed, None, None, None), 0);
    }
}
