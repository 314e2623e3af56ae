//! Runs the driver on an emulated card, and records what it sets for each mode in each profile.
//! So the ROM has no copy of a chip's facts, and has only modes that the driver allows.

mod emulations;
mod profiles;

use super::{BiosMode, Builder, Error, catalog, layout::Emulation, script::Write};
use crate::{
    Chip,
    board::{Board, Clocks},
    bus::{self, Access, Observer, Width},
    card::{self, Card, Programmed},
    driver::ports::{COLOR_CRTC, COLOR_EXTENSION, GRAPHICS_POSITIONS, MONO_CRTC, SEQUENCER},
    emu::{Emulator, Variant},
    mode::{self, Registers, clock},
    units::Hertz,
};
use alloc::{collections::BTreeSet, vec, vec::Vec};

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

/// The driver on an emulated card, with a log of its port writes.
type LoggedCard = Card<bus::Recording<Emulator<Vec<u8>>, Log>>;

/// The writes since the last call.
fn take_writes(card: &mut LoggedCard) -> Vec<Write> {
    core::mem::take(&mut card.bus_mut().observer_mut().0)
}

/// The part of a mode that depends on the profile.
#[derive(Clone)]
pub struct Setup {
    pub programmed: Programmed,
    /// Feature Control selects between the two halves of a clock multiplexer.
    pub selects_half: bool,
    /// The writes that start an emulation after the mode set.
    pub script: Vec<Write>,
}

/// A mode, shared by the profiles in which it has the same standard registers.
pub struct Record {
    pub mode: BiosMode,
    /// The bits of the emulations in which it applies.
    pub emulations: u8,
    pub registers: Registers,
    /// For each profile, or `None` if the record does not apply to it.
    pub setups: Vec<Option<Setup>>,
}

/// All that the ROM needs to know of a board.
#[derive(Default)]
pub struct Recording {
    /// The boards that the ROM chooses between. They differ in display or in clock wiring.
    pub profiles: Vec<Board>,
    /// With a panel, the output code of each profile.
    pub outputs: Vec<u8>,
    /// If the switches are to be read, the profile for each setting.
    pub by_switches: Vec<u8>,
    pub records: Vec<Record>,
    /// The first writes of a mode set, which make the standard registers writable.
    pub unlock: Vec<Write>,
    /// The chip's own registers that some mode set writes, in a safe order.
    pub extensions: Vec<u8>,
    /// See `WIRING_PROBE` and `CLOCK_PROBE` in the layout's directory.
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
    recording.list_profiles(builder);
    for (profile, board) in recording.profiles.clone().into_iter().enumerate() {
        let mut card = logged_card(builder, board)?;
        recording.record_modes(&mut card, profile)?;
        recording.record_emulations(&mut card, profile)?;
        recording.record_probes(builder, board, profile)?;
    }
    let Recording { modes, left_out, .. } = &mut recording;
    left_out.retain(|(it, _)| modes.iter().all(|shown| shown.number != it.number));
    modes.sort_by_key(|it| it.number);
    left_out.sort_by_key(|(it, _)| it.number);
    Ok(recording)
}

/// A card for this board, already in text mode.
fn logged_card(builder: &Builder, board: Board) -> Result<LoggedCard, Error> {
    let chip = builder.chip;
    // What the driver does for the earliest revision suits the later ones too.
    let variant =
        Variant { revision: Variant::revisions(chip).iter().copied().min(), ..Variant::default() };
    let emulator =
        Emulator::with_variant(chip, board, variant, vec![0; builder.memory.bytes() as usize])?;
    let mut card = Card::with_board(bus::Recording::new(emulator, Log::default()), chip, board)?;
    if board.panel.is_none() && builder.board.panel.is_some() {
        // For the CRT's profile, start on the panel, so that the recording also turns that off.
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
fn two_half_multiplexer(chip: Chip, board: &Board) -> Option<[Option<Hertz>; 8]> {
    match board.clocks {
        Clocks::Multiplexer(clocks) if clock::has_third_select(chip, board) => Some(clocks),
        _ => None,
    }
}

impl Recording {
    /// Stores a mode's setup for one profile, in a new record unless one has the same registers.
    fn add(
        &mut self,
        card: &LoggedCard,
        profile: usize,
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
                setups: vec![None; self.profiles.len()],
            });
        }
        let selects_half = two_half_multiplexer(card.chip(), card.board()).is_some();
        if let Some(setup) =
            self.records.iter_mut().find(|it| is_same(it)).and_then(|it| it.setups.get_mut(profile))
        {
            *setup = Some(Setup { programmed, selects_half, script });
        }
    }

    fn record_modes(&mut self, card: &mut LoggedCard, profile: usize) -> Result<(), Error> {
        let chip = card.chip();
        // The 82C435 keeps its native modes in automatic emulation, which is `Emulation::Ega`.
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
            self.learn_from_mode_set(card);
            self.add(card, profile, shown, emulations, programmed, Vec::new());
            if !self.modes.contains(&shown) {
                self.modes.push(shown);
            }
        }
        Ok(())
    }

    /// Learns from a mode set's writes how it starts, and which extension registers it sets.
    fn learn_from_mode_set(&mut self, card: &mut LoggedCard) {
        let writes = take_writes(card);
        // The unlocking ends at the first write to SR00, the sequencer's reset.
        let reset = writes.iter().position(|it| matches!(it, Write::Indexed(SEQUENCER, 0, _)));
        let (unlock, rest) = writes.split_at(reset.unwrap_or(0));
        let is_kept = |write: &&Write| match write {
            Write::Byte(port, _) => GRAPHICS_POSITIONS.contains(port),
            Write::Indexed(port, ..) => *port == COLOR_EXTENSION,
        };
        self.unlock = unlock.iter().filter(is_kept).copied().collect();

        // The 82C435's writable extension registers are CRF9 to CRFF.
        let mut indexes: BTreeSet<u8> = self.extensions.iter().copied().collect();
        indexes.extend(rest.iter().filter_map(|write| match *write {
            Write::Indexed(COLOR_EXTENSION, index, _)
            | Write::Indexed(MONO_CRTC | COLOR_CRTC, index @ 0xF9.., _) => Some(index),
            _ => None,
        }));
        self.extensions = indexes.into_iter().collect();
        // The same order as when the driver restores a state.
        self.extensions
            .sort_by_key(|index| card.written_last().iter().position(|last| last == index));
    }

    /// Records the register settings with which power-on finds out how the clocks are wired.
    fn record_probes(
        &mut self,
        builder: &Builder,
        board: Board,
        profile: usize,
    ) -> Result<(), Error> {
        if builder.unknown_wiring
            && self.profiles.len() > 1
            && profile == 0
            && !builder.chip.is_ega()
        {
            // Every board with oscillators has one on CLK1.
            self.wiring_probe = Some(logged_card(builder, board)?.program_probe(false, 1, 0));
        }
        let Some(clocks) = two_half_multiplexer(builder.chip, &board) else { return Ok(()) };
        // The clock at the same position of the other half is missing, or at least 25% faster.
        let is_clearly_slower = |position: &u8| {
            let at = |position: u8| clocks.get(usize::from(position)).copied().flatten();
            at(*position)
                .is_some_and(|own| at(position ^ 4).is_none_or(|other| other.0 / 5 >= own.0 / 4))
        };
        let position = (0..8).find(is_clearly_slower);
        let position =
            position.ok_or(Error::Unsupported("a multiplexer whose halves are alike"))?;
        // The third select line is the inverse of Feature Control bit 0.
        self.clock_probe = Some(logged_card(builder, board)?.program_probe(
            true,
            position % 4,
            u8::from(position < 4),
        ));
        Ok(())
    }
}
