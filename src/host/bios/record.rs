//! Runs the driver on an emulated card, and records what it sets for each mode on each display.
//! So the ROM has no copy of a chip's facts, and has only modes that the driver allows.

use super::{
    BiosMode, Builder, Error, catalog,
    layout::{Emulation, HERCULES_GRAPHICS, NO_DISPLAY, output, script},
};
use crate::{
    Chip,
    board::{Board, Clocks, Monitor},
    bus::{Access, Bus, Observer, Port, Recording as Observed, Width},
    card::{self, Card, Programmed},
    emu::{Emulator, Variant},
    mode::{self, Mode, Registers, clock, ega},
    panel::{self, Simultaneous},
    regs::{Location, Register, cr, ega::c435, sr},
};
use alloc::{collections::BTreeSet, vec, vec::Vec};

const SEQUENCER: Port = Port(0x3C4);
const EXTENSION: Port = Port(0x3D6);
const MONO_CRTC: Port = Port(0x3B4);
const COLOR_CRTC: Port = Port(0x3D4);
/// The EGA's two graphics position registers.
const POSITIONS: [Port; 2] = [Port(0x3CC), Port(0x3CA)];

/// A write to a port. An indexed one also writes the next port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Write {
    Byte(Port, u8),
    Indexed(Port, u8, u8),
}

impl Write {
    /// The write that sets a register of the sequencer, a CRT controller or the extensions.
    pub fn of<R: Register>(register: R, crtc: Port) -> Self {
        match R::LOCATION {
            Location::Sequencer(index) => Self::Indexed(SEQUENCER, index, register.bits()),
            Location::Crtc(index) => Self::Indexed(crtc, index, register.bits()),
            _ => Self::Indexed(EXTENSION, index_of::<R>(), register.bits()),
        }
    }
}

/// The index of one of a chip's own registers.
pub fn index_of<R: Register>() -> u8 {
    match R::LOCATION {
        Location::Extension(index) | Location::Crtc(index) => index,
        _ => 0,
    }
}

/// Encodes writes as a script. Those to the setup ports are left to the ROM's code.
pub fn encode(writes: &[Write]) -> Vec<u8> {
    let encoded = writes.iter().flat_map(|write| match *write {
        Write::Byte(Port(port @ 0x3B0..=0x3DF), value) if port != 0x3C3 => vec![port as u8, value],
        Write::Indexed(port, index, value) => vec![port.0 as u8 ^ script::BYTE_WRITE, index, value],
        Write::Byte(..) => vec![],
    });
    encoded.chain([0]).collect()
}

#[derive(Default)]
struct Log(Vec<Write>);

impl Observer for Log {
    fn observe(&mut self, access: Access<'_>) {
        if let Access::Out { port, width, value } = access {
            let [low, high] = value.to_le_bytes();
            self.0.push(if width == Width::Byte {
                Write::Byte(port, low)
            } else {
                Write::Indexed(port, low, high)
            });
        }
    }
}

type Bench = Card<Observed<Emulator<Vec<u8>>, Log>>;

/// The writes since the last call.
fn take_writes(card: &mut Bench) -> Vec<Write> {
    core::mem::take(&mut card.bus_mut().observer_mut().0)
}

/// What a mode needs on one display.
#[derive(Clone)]
pub struct Setup {
    pub programmed: Programmed,
    /// Feature Control selects a half of a multiplexer.
    pub selects_half: bool,
    /// What starts an emulation afterwards.
    pub script: Vec<Write>,
}

/// A mode, for the displays on which it has the same standard registers.
pub struct Record {
    pub mode: BiosMode,
    /// The bits of the emulations in which it applies.
    pub emulations: u8,
    pub registers: Registers,
    pub setups: Vec<Option<Setup>>,
}

/// All that the ROM needs to know of a board.
#[derive(Default)]
pub struct Recording {
    /// The boards that the ROM chooses between. They differ in display or in wiring.
    pub displays: Vec<Board>,
    /// With a panel, the output code of each display.
    pub outputs: Vec<u8>,
    /// If the switches are to be read, the display for each setting.
    pub by_switches: Vec<u8>,
    pub records: Vec<Record>,
    /// The writes that start a mode set.
    pub unlock: Vec<Write>,
    /// The chip's own registers that some mode set writes, in a safe order.
    pub extensions: Vec<u8>,
    pub wiring_probe: Option<Programmed>,
    pub clock_probe: Option<Programmed>,
    pub modes: Vec<BiosMode>,
    pub left_out: Vec<(BiosMode, mode::Error)>,
}

pub fn record(builder: &Builder) -> Result<Recording, Error> {
    if builder.board.several_cards {
        return Err(Error::Unsupported("several cards in one machine"));
    }
    let mut recording = Recording::default();
    recording.list_displays(builder);
    for (display, board) in recording.displays.clone().into_iter().enumerate() {
        let mut card = bench(builder, board)?;
        recording.record_modes(&mut card, display)?;
        recording.record_emulations(&mut card, display)?;
        recording.record_probes(builder, board, display)?;
    }
    let Recording { modes, left_out, .. } = &mut recording;
    left_out.retain(|(it, _)| modes.iter().all(|shown| shown.number != it.number));
    modes.sort_by_key(|it| it.number);
    left_out.sort_by_key(|(it, _)| it.number);
    Ok(recording)
}

fn bench(builder: &Builder, board: Board) -> Result<Bench, Error> {
    let chip = builder.chip;
    // What the driver does for the earliest revision suits the later ones too.
    let variant =
        Variant { revision: Variant::revisions(chip).iter().copied().min(), ..Variant::default() };
    let emulator =
        Emulator::with_variant(chip, board, variant, vec![0; builder.memory.bytes() as usize])?;
    let mut card = Card::with_board(Observed::new(emulator, Log::default()), chip, board)?;
    if board.panel.is_none() && builder.board.panel.is_some() {
        // Coming from the panel, the driver also switches that off.
        card.set_panel(builder.board.panel)?;
        card.program(card.text_mode()).map_err(no_text)?;
        card.set_panel(None)?;
    }
    // The first mode set may measure the clocks, which is not to be recorded.
    card.program(card.text_mode()).map_err(no_text)?;
    Ok(card)
}

fn no_text(error: card::Error) -> Error {
    if let card::Error::Mode(error) = error { Error::NoText(error) } else { error.into() }
}

/// The multiplexer's clocks, if Feature Control selects between its halves.
fn halved_multiplexer(chip: Chip, board: &Board) -> Option<[Option<crate::units::Hertz>; 8]> {
    match board.clocks {
        Clocks::Multiplexer(clocks) if clock::has_third_select(chip, board) => Some(clocks),
        _ => None,
    }
}

impl Recording {
    fn list_displays(&mut self, builder: &Builder) {
        let Builder { chip, board, .. } = *builder;
        self.displays = vec![board];
        if let Some(panel) = board.panel.filter(|_| chip.drives_panel()) {
            self.list_outputs(board, panel);
        } else if builder.unknown_monitor && chip.is_ega() {
            let monitors = [Monitor::ENHANCED, Monitor::COLOR, Monitor::MONO];
            self.displays = monitors.map(|monitor| Board { monitor, ..board }).into();
            let display = |switches| {
                monitors.iter().position(|it| *it == card::monitor_for_switches(switches))
            };
            self.by_switches =
                (0..16).map(|it| display(it).map_or(NO_DISPLAY, |at| at as u8)).collect();
        } else if builder.unknown_monitor && chip.has_extension_registers() {
            // Without switches, the pin reads the same four times.
            self.by_switches =
                (0..16).map(|it| if it == 0 || it == 15 { 0 } else { NO_DISPLAY }).collect();
        }
        if builder.unknown_wiring && Card::<Emulator<Vec<u8>>>::has_clock_pins(chip) {
            let mut clocks = [None; 8];
            [clocks[0], clocks[1]] = [Some(Clocks::VGA_25_MHZ), Some(Clocks::VGA_28_MHZ)];
            self.displays.push(Board { clocks: Clocks::Multiplexer(clocks), ..board });
        }
    }

    /// The panel as it was described, with each compensation, and then the CRT.
    fn list_outputs(&mut self, board: Board, panel: panel::Panel) {
        const PANEL: u8 = 1;
        const BOTH: u8 = 2;
        let mut outputs = vec![(if panel.drives_crt() { BOTH } else { PANEL }, panel)];
        // Both at once need the datasheet's delay logic, so only a board described so has them.
        let built_in = panel::BUILT_IN.iter().map(|it| it.panel).filter(|it| !it.drives_crt());
        outputs.extend(
            built_in
                .filter(|it| it.with_crt(Simultaneous::Dots640) == panel)
                .map(|it| (PANEL, it))
                .take(1),
        );
        self.displays.clear();
        for (output, panel) in outputs {
            for (compensation, panel) in
                (0..).zip([panel, panel.centered(), panel.stretched().spaced()])
            {
                self.displays.push(Board { panel: Some(panel), ..board });
                self.outputs.push(output << output::SHIFT | compensation);
            }
        }
        let crt = Board { panel: None, ..board };
        if mode::TEXT_80X25.check(Chip::FOR_PANELS, Chip::FOR_PANELS.max_memory(), &crt).is_ok() {
            self.displays.push(crt);
            self.outputs.push(0);
        }
    }

    fn add(
        &mut self,
        card: &Bench,
        display: usize,
        mode: BiosMode,
        emulations: u8,
        programmed: Programmed,
        script: Vec<Write>,
    ) {
        let registers = programmed.registers;
        let is_same =
            |it: &Record| (it.mode, it.emulations, it.registers) == (mode, emulations, registers);
        if !self.records.iter().any(is_same) {
            self.records.push(Record {
                mode,
                emulations,
                registers,
                setups: vec![None; self.displays.len()],
            });
        }
        let selects_half = halved_multiplexer(card.chip(), card.board()).is_some();
        if let Some(setup) =
            self.records.iter_mut().find(|it| is_same(it)).and_then(|it| it.setups.get_mut(display))
        {
            *setup = Some(Setup { programmed, selects_half, script });
        }
    }

    fn record_modes(&mut self, card: &mut Bench, display: usize) -> Result<(), Error> {
        let chip = card.chip();
        // While the 82C435 waits for a program of an older card, it has its own modes.
        let emulations =
            Emulation::Off.bit() | if chip.is_ega() { Emulation::Ega.bit() } else { 0 };
        for candidates in catalog::candidates(chip, card.board()) {
            let Some(&shown) = candidates.iter().find(|it| card.check_mode(&it.mode).is_ok())
            else {
                let refusal =
                    candidates.first().and_then(|it| Some((*it, card.check_mode(&it.mode).err()?)));
                let is_new = |(mode, _): &(BiosMode, _)| {
                    self.left_out.iter().all(|it| it.0.number != mode.number)
                };
                self.left_out.extend(refusal.filter(is_new));
                continue;
            };
            take_writes(card);
            let programmed = card.program(&shown.mode)?;
            self.note_mode_set(card);
            self.add(card, display, shown, emulations, programmed, Vec::new());
            if !self.modes.contains(&shown) {
                self.modes.push(shown);
            }
        }
        Ok(())
    }

    /// Learns from a mode set's writes how it starts, and which extension registers it sets.
    fn note_mode_set(&mut self, card: &mut Bench) {
        let writes = take_writes(card);
        let reset = writes.iter().position(|it| matches!(it, Write::Indexed(SEQUENCER, 0, _)));
        let (unlock, rest) = writes.split_at(reset.unwrap_or(0));
        let is_kept = |write: &&Write| match write {
            Write::Byte(port, _) => POSITIONS.contains(port),
            Write::Indexed(port, ..) => *port == EXTENSION,
        };
        self.unlock = unlock.iter().filter(is_kept).copied().collect();

        let mut indexes: BTreeSet<u8> = self.extensions.iter().copied().collect();
        indexes.extend(rest.iter().filter_map(|write| match *write {
            Write::Indexed(EXTENSION, index, _)
            | Write::Indexed(MONO_CRTC | COLOR_CRTC, index @ 0xF9.., _) => Some(index),
            _ => None,
        }));
        self.extensions = indexes.into_iter().collect();
        // The same order as when the driver restores a state.
        self.extensions
            .sort_by_key(|index| card.written_last().iter().position(|last| last == index));
    }

    fn record_emulations(&mut self, card: &mut Bench, display: usize) -> Result<(), Error> {
        use card::Emulation::{Cga, Ega, Hercules, Mda};
        for older in [Cga, Mda, Hercules, Ega] {
            if card.chip().is_ega() {
                self.record_trapped(card, display, older)?;
            } else if card.chip().has_extension_registers() {
                self.record_emulation(card, display, older)?;
            }
        }
        Ok(())
    }

    /// An emulation of a VGA chip: a text mode, and then writes that are the same for every mode.
    fn record_emulation(
        &mut self,
        card: &mut Bench,
        display: usize,
        older: card::Emulation,
    ) -> Result<(), Error> {
        let base = Bench::emulation_base(older);
        // Each of the two recordings starts from the state that this leaves.
        if card.set_mode(base).is_err() {
            return Ok(());
        }
        take_writes(card);
        card.set_mode(base)?;
        let (mode_set, programmed) = (take_writes(card).len(), card.programmed());
        if card.emulate(older).is_err() {
            return Ok(());
        }
        let mut script: Vec<_> = take_writes(card).into_iter().skip(mode_set).collect();
        let (emulation, numbers): (_, &[u8]) = match older {
            card::Emulation::Cga => (Emulation::CgaOrMda, &[4, 6, 1, 3]),
            card::Emulation::Mda => (Emulation::CgaOrMda, &[7]),
            card::Emulation::Hercules => (Emulation::Hercules, &[7]),
            card::Emulation::Ega => (Emulation::Ega, &[1, 3, 4, 6, 0x0D, 0x0E, 0x10]),
        };
        // The value for CR09 depends on the mode, and is added below.
        if older == card::Emulation::Ega {
            script.retain(|write| !matches!(write, Write::Indexed(COLOR_CRTC, ..)));
        }
        let font = if older == card::Emulation::Cga { 8 } else { 14 };
        let modes = catalog::candidates(card.chip(), card.board()).concat();
        for &number in numbers {
            let suits = |it: &BiosMode| {
                it.number == number && (!it.mode.is_text() || it.mode.font.height() == font)
            };
            let Some(mode) = modes.iter().copied().find(suits) else { continue };
            let (mut programmed, mut script) = (programmed, script.clone());
            if older == card::Emulation::Ega {
                let Ok(own) = card.program(&mode.mode) else { continue };
                programmed = own;
                let cell = own.registers.maximum_scan_line().with_line_compare_bit9(false);
                script.insert(0, Write::of(cell, COLOR_CRTC));
            } else if !mode.mode.is_text() {
                // A CGA's BIOS gives the 6845 rows of two lines in graphics.
                let cell = programmed.registers.maximum_scan_line();
                script.insert(
                    0,
                    Write::of(cell.with_last_line(crate::regs::Bits::low(1)), COLOR_CRTC),
                );
            }
            self.add(card, display, mode, emulation.bit(), programmed, script);
        }
        Ok(())
    }

    /// The 82C435's emulation: for each value of the mode port, what the driver's NMI handler sets.
    fn record_trapped(
        &mut self,
        card: &mut Bench,
        display: usize,
        older: card::Emulation,
    ) -> Result<(), Error> {
        // The number, the value for the mode port, and the mode that the handler chooses.
        let (crtc, modes): (_, &[(u8, u8, Mode)]) = match older {
            card::Emulation::Cga => (
                COLOR_CRTC,
                &[
                    (1, 0x28, ega::TEXT_40X25_200),
                    (3, 0x29, ega::TEXT_80X25_200),
                    (4, 0x2A, ega::G320X200X4),
                    (6, 0x1E, ega::G640X200X2),
                ],
            ),
            card::Emulation::Hercules => (
                MONO_CRTC,
                &[(HERCULES_GRAPHICS, 0x0A, ega::G720X348X2), (7, 0x29, ega::TEXT_80X25_MONO)],
            ),
            _ => return Ok(()),
        };
        let hercules = if crtc == MONO_CRTC { Emulation::Hercules.bit() } else { 0 };
        for &(number, control, mode) in modes {
            let (Ok(programmed), Ok(())) = (card.program(&mode), card.emulate(older)) else {
                continue;
            };
            card.bus_mut().out8(Port(crtc.0 + 4), control);
            card.service_trap();
            let state = card.state();
            let script = vec![
                Write::of(state.cached::<sr::MemoryMode>(), crtc),
                Write::of(state.cached::<cr::ModeControl>(), crtc),
                Write::of(state.cached::<c435::Line400>(), crtc),
                Write::of(state.cached::<c435::EmulationMode>().with_traps(false), crtc),
            ];
            let mode = BiosMode { number, vbe: None, mode };
            self.add(card, display, mode, Emulation::CgaOrMda.bit() | hercules, programmed, script);
        }
        Ok(())
    }

    fn record_probes(
        &mut self,
        builder: &Builder,
        board: Board,
        display: usize,
    ) -> Result<(), Error> {
        if builder.unknown_wiring
            && self.displays.len() > 1
            && display == 0
            && !builder.chip.is_ega()
        {
            // Every board with oscillators has one on CLK1.
            self.wiring_probe = Some(bench(builder, board)?.program_probe(false, 1, 0));
        }
        let Some(clocks) = halved_multiplexer(builder.chip, &board) else { return Ok(()) };
        let is_clearly_slower = |position: &u8| {
            let at = |position: u8| clocks.get(usize::from(position)).copied().flatten();
            at(*position)
                .is_some_and(|own| at(position ^ 4).is_none_or(|other| other.0 / 5 >= own.0 / 4))
        };
        let position = (0..8).find(is_clearly_slower);
        let position =
            position.ok_or(Error::Unsupported("a multiplexer whose halves are alike"))?;
        // The third select line is the inverse of Feature Control bit 0.
        self.clock_probe =
            Some(bench(builder, board)?.program_probe(true, position % 4, u8::from(position < 4)));
        Ok(())
    }
}
