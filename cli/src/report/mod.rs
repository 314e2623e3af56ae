//! Reports a run's findings, warnings and diagnosis, as text or as JSON, and derives the exit
//! status.

mod json;

use crate::{board::EmulatedCard, output::Outputs};
use anyhow::Result;
use chips_vga::{
    diagnosis::{Diagnosis, Impact},
    strict::{Finding, Kind, Strict},
    testing::{self, printable},
    trace::{Answers, ExtendedMode, Mismatch, Omission},
};
use indicatif::ProgressBar;
use serde_json::Value;
use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

/// The most faults that are shown. The rest are counted.
const MAX_SHOWN: u64 = 100;
/// If more registers than this differ from a BIOS mode, the mode is taken to be the program's own.
const MAX_WRONG_REGISTERS: usize = 2;
/// A switch to a Cirrus mode is detected at SR07. The writes that unlock the chip and set SR00 to
/// SR04 come up to this many lines earlier.
const CIRRUS_SETUP_LINES: u64 = 32;

/// The result of a command that ran to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Fine,
    /// An expected read differed, or strict mode found something or had nothing to check.
    Faulty,
}

/// Writes a line to standard error.
pub fn say(line: impl Display) {
    // If standard error is closed, there is nowhere to say so.
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

/// Warns if the card's monitor could not show its picture, for a command that has no [`Report`].
pub fn check_monitor(card: &EmulatedCard) {
    testing::monitor_warning(card).iter().for_each(|text| say(format_args!("warning: {text}")));
}

#[derive(clap::Args, Default)]
pub struct ReportOptions {
    /// Print the findings, the notes and the summary as JSON
    #[arg(long)]
    pub json: bool,
}

impl ReportOptions {
    /// The name of standard output if the report is printed there, for
    /// [`output::check`](crate::output::check).
    pub fn file(&self) -> Option<&Path> {
        self.json.then_some(Path::new("-"))
    }
}

/// Collects and counts the problems of one run. Text goes to standard error at once, and JSON to
/// standard output at the end.
pub struct Report {
    source: String,
    json: Option<json::Document>,
    progress: ProgressBar,
    /// Whether a finding fails the run. A read that differs from its expected value always does.
    findings_fail: bool,
    faults: u64,
    /// Whether the input writes nothing to the card, so that strict mode has nothing to check.
    is_empty: bool,
    /// Whether a finding about the timing has been shown.
    timing_shown: bool,
    bios_findings: u64,
    omissions: Vec<Omission>,
    /// The non-VGA mode that a QEMU log's guest is in, and the line at which it began.
    extended: Option<(ExtendedMode, u64)>,
}

impl Report {
    pub fn new(source: &str, options: &ReportOptions) -> Self {
        Self {
            source: source.to_owned(),
            json: options.json.then(json::Document::default),
            progress: ProgressBar::hidden(),
            findings_fail: true,
            faults: 0,
            is_empty: false,
            timing_shown: false,
            bios_findings: 0,
            omissions: Vec::new(),
            extended: None,
        }
    }

    /// For a run without `--strict`: findings appear only in the JSON, and do not fail the run.
    pub fn lenient(self) -> Self {
        Self { findings_fail: false, ..self }
    }

    /// Sets the progress bar to hide while a line is printed.
    pub fn set_progress(&mut self, progress: ProgressBar) {
        self.progress = progress;
    }

    /// Records the non-VGA mode, if any, that QEMU's display is in before this line.
    pub fn set_extended_mode(&mut self, mode: Option<ExtendedMode>, line: u64) {
        let start = match mode {
            Some(ExtendedMode::Cirrus) => line.saturating_sub(CIRRUS_SETUP_LINES),
            _ => line,
        };
        self.extended = mode.map(|mode| (mode, self.extended.map_or(start, |(_, since)| since)));
    }

    /// Prints `SOURCE:LINE: text`. Further lines of the text get no prefix.
    fn show(&self, line: Option<u64>, text: impl Display) {
        let place = line.map_or(String::new(), |line| format!(":{line}"));
        let text = format!("{place}: {text}");
        let mut source = self.source.as_str();
        self.progress.suspend(|| {
            for part in text.lines() {
                say(format_args!("{}{part}", std::mem::take(&mut source)));
            }
        });
    }

    /// Counts a fault, and returns whether it is within the number that are shown.
    fn count(&mut self) -> bool {
        self.faults += 1;
        self.faults <= MAX_SHOWN
    }

    /// Reports a read that differed from its `= V`.
    pub fn check(&mut self, played: Result<(), Mismatch>) {
        let Err(mismatch) = played else { return };
        match (self.count(), &mut self.json) {
            (_, Some(json)) => json.mismatch(&mismatch),
            (true, None) => self.show(Some(mismatch.line), mismatch.message),
            (false, None) => {}
        }
    }

    /// Reports something about the input itself.
    pub fn warn(&mut self, warning: impl Display) {
        self.show(None, format_args!("warning: {warning}"));
        if let Some(json) = &mut self.json {
            json.warning(warning.to_string());
        }
    }

    /// Warns if the card's monitor could not show its picture, unless a finding has said so.
    pub fn check_monitor(&mut self, card: &EmulatedCard) {
        if !self.timing_shown && self.extended.is_none() {
            testing::monitor_warning(card).into_iter().for_each(|warning| self.warn(warning));
        }
    }

    /// Notes that the input writes nothing to the card.
    pub fn note_empty(&mut self) {
        self.is_empty = true;
    }

    /// Fails the check that `option` asks for, if the input writes nothing to the card.
    pub fn require_input(&mut self, option: &str) {
        if self.is_empty {
            self.fail_unchecked(option, "nothing is written to the card");
        }
    }

    /// Fails a run in which `option` had nothing to check.
    pub fn fail_unchecked(&mut self, option: &str, cause: &str) {
        self.faults += 1;
        let text = format!("{option} checked nothing: {cause}");
        self.show(None, &text);
        if let Some(json) = &mut self.json {
            json.warning(text);
        }
    }

    /// Warns that a log lacks some accesses, and keeps the diagnosis from relying on them.
    pub fn omit(&mut self, omission: Omission) {
        self.warn(omission);
        self.omissions.push(omission);
    }

    /// Reports the quirks that the test disk measured on its card.
    pub fn answers(&mut self, answers: &Answers) {
        match &mut self.json {
            Some(json) => json.answers(answers),
            None if answers.is_empty() => {}
            None => answers.to_string().lines().for_each(say),
        }
    }

    pub fn findings(&mut self, findings: Vec<Finding>) {
        findings.iter().for_each(|finding| self.finding_at(finding, &[], Value::Null));
    }

    /// Reports a finding and its place in a guest: as the lines `below` it in text, as `place` in
    /// JSON.
    pub fn finding_at(&mut self, finding: &Finding, below: &[String], place: Value) {
        if self.is_for_extended_mode(finding) {
            return;
        }
        if finding.from_bios {
            self.bios_findings += 1;
        }
        let shown = !finding.from_bios && self.findings_fail && self.count();
        match &mut self.json {
            Some(json) => json.finding(finding, place),
            None if shown => {
                self.timing_shown |=
                    matches!(finding.kind, Kind::MonitorRange | Kind::ImpossibleTiming);
                let below: String = below.iter().map(|line| format!("\n{line}")).collect();
                self.show(finding.line, format_args!("{finding}{below}"));
            }
            None => {}
        }
    }

    /// Whether a finding applies the VGA's rules to a non-VGA mode, and should be dropped.
    fn is_for_extended_mode(&self, finding: &Finding) -> bool {
        use Kind::*;
        let is_about_picture = matches!(
            finding.kind,
            BlankScreen
                | Contradiction
                | FontOverwritten
                | ImpossibleTiming
                | MonitorRange
                | ClockTooFast
        );
        let applies = |(_, since)| is_about_picture || finding.line >= Some(since);
        !finding.from_bios && self.extended.is_some_and(applies)
    }

    /// Reports the last findings, and the notes.
    pub fn finish(&mut self, strict: &mut Strict) {
        self.findings(strict.finish());
        self.diagnose(strict.diagnosis());
    }

    /// Removes from a diagnosis what the log's omissions or a non-VGA mode make unreliable.
    pub fn amend(&self, diagnosis: Diagnosis) -> Diagnosis {
        let diagnosis = self.omissions.iter().copied().fold(diagnosis, Diagnosis::with_omission);
        diagnosis.with_extended_mode(self.extended.map(|(mode, _)| mode))
    }

    /// Reports the notes, or in JSON the whole diagnosis.
    pub fn diagnose(&mut self, diagnosis: Diagnosis) {
        let diagnosis = self.amend(diagnosis);
        if let Some(json) = &mut self.json {
            return json.diagnosis(&diagnosis);
        }
        for note in &diagnosis.notes {
            self.show(note.line, format_args!("note: {note}"));
        }
        // A few differences are probably mistakes. Many mean that the program has a mode of its
        // own.
        for nearest in diagnosis.nearest.iter().filter(|_| diagnosis.like.is_empty()) {
            let wrong: Vec<_> =
                nearest.differences.iter().filter(|it| it.impact == Impact::Mode).collect();
            // Only the BIOS modes have one agreed set of register values.
            let limit = if nearest.mode.bios.is_some() { MAX_WRONG_REGISTERS } else { 1 };
            if wrong.len() > limit {
                continue;
            }
            for difference in wrong {
                self.show(
                    difference.line,
                    format_args!("note: if {nearest} was meant: {difference}"),
                );
            }
        }
        if let Some(boot) = diagnosis.boot.filter(|boot| boot.restarts > 0) {
            let text = "note: the machine was reset, as by a triple fault, and the BIOS ran again";
            self.show(boot.line, text);
        }
    }

    /// Ends the report. Its JSON goes to `outputs`, so call this before a picture is added.
    pub fn conclude(self, outputs: &mut Outputs<'_>) -> Result<Verdict> {
        if let Some(json) = &self.json {
            outputs.print(json.to_text());
        } else {
            if self.faults > MAX_SHOWN {
                self.show(None, format_args!("and {} more", self.faults - MAX_SHOWN));
            }
            if let count @ 1.. = self.bios_findings {
                let findings = if count == 1 { "finding" } else { "findings" };
                let text =
                    format!("note: {count} {findings} of the BIOS set apart; --json lists all");
                self.show(None, text);
            }
        }
        Ok(if self.faults == 0 { Verdict::Fine } else { Verdict::Faulty })
    }
}
