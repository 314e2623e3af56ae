//! The tests that need nobody at the keyboard, in their order.

use super::{
    dac, data_path,
    fault::Fault,
    memory,
    monitor::{self, Display},
    pc::Pc,
    probes,
    quirks::Answers,
    refresh::{self, Refresh},
    registers::{self, Tally},
    report::{Detail, Faults},
    rig::Rig,
};
use chips_vga::{Chip, board::Slot, card::Error, mode::Mode, units::Kib};
use core::fmt;

/// The tests run in the first of these that the display takes.
const PLANAR_MODES: [&str; 4] = ["640x480x16", "640x350x16", "640x200x16", "640x350x2"];

/// What was found.
pub struct Results {
    chip: Chip,
    revision: Option<u8>,
    memory: Kib,
    display: Display,
    registers: Tally,
    refresh: [(&'static Mode, Refresh); 2],
    pub faults: Faults,
    pub answers: Answers,
}

pub fn run(rig: &mut Rig<'_>, pc: &mut dyn Pc) -> Result<Results, Error> {
    let (chip, memory, text) = (rig.chip(), rig.card.memory_size(), rig.card.text_mode());
    let planar = PLANAR_MODES.iter().find_map(|name| rig.card.find_mode(name).ok());
    let planar = planar.ok_or(Error::Unsupported("planar mode for its display"))?;

    let slot = if rig.card.board().slot == Slot::MicroChannel { " --micro-channel" } else { "" };
    let report = rig.report();
    report.faults = Faults::default();
    report.comment("chips-vga trace 1");
    report.comment(format_args!("Report of the test disk, version {}", env!("CARGO_PKG_VERSION")));
    let (name, kib) = (chip.name(), memory.0);
    report.comment(format_args!("Replay: chips-vga replay FILE --chip {name} --vram {kib}{slot}"));

    rig.set_mode(planar)?;
    let display = monitor::sense(rig, pc);
    let registers = rig.tracing(Detail::Values, |rig| traced_tests(rig, planar))?;

    let mut refresh = [(planar, Refresh::NoRetrace), (text, Refresh::NoRetrace)];
    for (mode, found) in &mut refresh {
        rig.set_mode(mode)?;
        *found = refresh::measure(rig, pc);
        let on_panel = matches!((display, *found), (Display::Panel(_), Refresh::Rate(_)));
        if !on_panel && !found.is_near(mode.vsync()) {
            rig.report().fault(Fault::Refresh(mode, *found));
        }
    }

    let answers = Answers::by_software(rig, pc, planar)?;
    rig.set_mode(text)?;

    let (revision, faults) = (rig.card.revision().map(|bits| bits.get()), rig.report().faults);
    let results = Results { chip, revision, memory, display, registers, refresh, faults, answers };
    results.lines(&mut |line| rig.report().comment(line));
    Ok(results)
}

/// Each test writes what it later reads, so a replay needs nothing of the state before.
fn traced_tests(rig: &mut Rig<'_>, mode: &Mode) -> Result<Tally, Error> {
    let set_mode = |rig: &mut Rig<'_>| {
        rig.report().comment(format_args!("Mode {mode}"));
        rig.tracing(Detail::Accesses, |rig| rig.set_mode(mode))
    };
    set_mode(rig)?;
    if rig.chip() == Chip::C435 {
        // Its mode set starts at the ports that it finds in use, and a replay may find the others.
        set_mode(rig)?;
    }
    let tally = registers::test(rig, mode);
    set_mode(rig)?;
    if !rig.chip().is_ega() {
        dac::test(rig);
    }
    data_path::test(rig);
    probes::run(rig);
    memory::test(rig);
    Ok(tally)
}

impl Results {
    /// The summary, for the report and the screen alike.
    pub fn lines(&self, line: &mut dyn FnMut(fmt::Arguments<'_>)) {
        let Self { chip, memory, display, registers: Tally { tested, only_read }, .. } = self;
        match self.revision {
            Some(revision) => line(format_args!("Chip: {chip}, revision {revision}, {memory}")),
            None => line(format_args!("Chip: {chip}, {memory}")),
        }
        line(format_args!("Monitor: {display}"));
        line(format_args!("Registers: {tested} tested, {only_read} only read"));
        let [(first, first_rate), (second, second_rate)] = self.refresh;
        line(format_args!("Refresh: {first_rate} in {first}, {second_rate} in {second}"));
        match self.faults.count {
            0 => line(format_args!("Result: passed")),
            1 => line(format_args!("Result: 1 fault")),
            count => line(format_args!("Result: {count} faults")),
        }
    }
}
