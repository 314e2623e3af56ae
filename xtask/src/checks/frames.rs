//! What an example draws on the emulated card, for a PC's screen to be held against.

use super::builds::PRODUCT;
use crate::{
    machine::{LAST_SCREEN, Machine, Screen},
    picture::Picture,
    shell::{Run, cargo, work_dir},
};
use anyhow::{Context, Result, ensure};
use std::{
    collections::BTreeMap,
    fs,
    path::PathBuf,
    process::Command,
    sync::OnceLock,
    thread,
    time::{Duration, Instant},
};

/// How long a screen may take to catch up, or its cursor to blink on.
const SETTLING: Duration = Duration::from_secs(10);

/// An example or a binary of the workspace, built for the host as `cargo test` builds it.
pub fn host_program(name: &str) -> Result<Command> {
    static PROGRAMS: OnceLock<BTreeMap<String, PathBuf>> = OnceLock::new();
    if PROGRAMS.get().is_none() {
        let built = cargo(&format!("build --quiet {PRODUCT} --bins --examples")).executables()?;
        PROGRAMS.get_or_init(|| built);
    }
    let path = PROGRAMS.get().and_then(|programs| programs.get(name));
    path.map(Command::new).with_context(|| format!("Cargo built no {name}"))
}

/// The frames of one run of an example, by the names of its screens.
pub struct Frames(BTreeMap<String, Picture>);

impl Frames {
    /// Runs `example` on the host, with these space-separated arguments.
    pub fn of(example: &str, arguments: &str) -> Result<Self> {
        let directory = tempfile::tempdir()?;
        host_program(example)?
            .args(arguments.split_whitespace())
            .arg("-o")
            .arg(directory.path())
            .read()?;
        let mut frames = BTreeMap::new();
        for entry in fs::read_dir(&directory)? {
            let path = entry?.path();
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = stem.strip_prefix(&format!("{example}-")).unwrap_or(LAST_SCREEN);
            frames.insert(name.into(), Picture::load(&path)?);
        }
        Ok(Self(frames))
    }

    /// Fails unless there is a frame by each of these names.
    pub fn including(self, names: &[&str]) -> Result<Self> {
        names.iter().try_for_each(|name| self.get(name).map(drop))?;
        Ok(self)
    }

    /// The frames as a framebuffer of this size shows them: enlarged and centred.
    pub fn on_framebuffer(self, width: usize, height: usize) -> Self {
        Self(
            self.0.into_iter().map(|(name, frame)| (name, frame.centered(width, height))).collect(),
        )
    }

    pub fn get(&self, name: &str) -> Result<&Picture> {
        self.0.get(name).with_context(|| format!("the host drew no screen '{name}'"))
    }

    /// Lets `machine` run to its end. It must show each of the frames, and no other.
    pub fn shown_by(&self, machine: &mut impl Machine, case: &str) -> Result<()> {
        let mut missing: Vec<_> = self.0.keys().collect();
        let mut faults = Vec::new();
        machine.attend(&mut |name, screen| {
            missing.retain(|&frame| frame != name);
            let outcome = compare(screen, self.get(name)?, &format!("{case} {name}"));
            faults.extend(outcome.err().map(|error| format!("\n  {name}: {error:#}")));
            Ok(())
        })?;
        ensure!(faults.is_empty(), "{}", faults.concat());
        ensure!(missing.is_empty(), "the kernel left out {missing:?}");
        Ok(())
    }
}

/// Waits for `screen` to show `frame`.
pub fn compare(screen: &mut dyn Screen, frame: &Picture, case: &str) -> Result<()> {
    let start = Instant::now();
    loop {
        let shot = screen.screenshot()?;
        match shot.shows(frame, screen.precision()) {
            Err(_) if start.elapsed() < SETTLING => thread::sleep(Duration::from_millis(70)),
            outcome => return judge(outcome, &shot, frame, case),
        }
    }
}

/// Passes on the outcome of a comparison, and keeps both pictures if they differ.
pub fn judge(outcome: Result<()>, shot: &Picture, frame: &Picture, case: &str) -> Result<()> {
    ensure!(!frame.is_blank(), "our frame is blank, which proves nothing");
    let Err(error) = outcome else { return Ok(()) };
    let name = case.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
    let stem = work_dir("compared")?.join(name);
    shot.save(&stem.with_extension("screen.png"))?;
    frame.save(&stem.with_extension("frame.png"))?;
    Err(error.context(format!("{}.*.png", stem.display())))
}
