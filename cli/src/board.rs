//! The command-line options that choose the emulated card and its initial state, and the code that
//! builds that card. Most subcommands share them.

use crate::input::Input;
use anyhow::{Context, Result, anyhow, ensure};
use chips_vga::{
    Chip, bios,
    board::{Board, Grade, MemorySpeed, Monitor, Slot},
    bus::Bus,
    card::Card,
    emu::{BoardChoices, Conflict, Emulator, LookAlike, Quirk, Snapshot, Variant, Wiring},
    mode::Mode,
    panel::{self, Panel},
    testing,
    text::Encoding,
    units::{Hertz, Kib},
};
use clap::{
    Args, ValueEnum, ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};
use std::path::{Path, PathBuf};

/// The size limit for a display file, in bytes. The datasheet's examples have about 2,000.
const MAX_DISPLAY_FILE: u64 = 1 << 20;
/// The largest snapshot, in bytes: twice the most video memory.
const MAX_SNAPSHOT: u64 = 2 << 20;

pub type EmulatedCard = Emulator<Vec<u8>>;

#[derive(Args)]
#[command(next_help_heading = "Card")]
pub struct BoardOptions {
    /// The chip [default: vga, or 82c457 with --panel]
    #[arg(long, ignore_case = true, value_parser = chips())]
    chip: Option<Chip>,
    /// The video memory: 256, 512 or 1024 on an 82C453; 64, 128 or 256 on an EGA [default: the most]
    #[arg(long, value_name = "KIB")]
    vram: Option<u16>,
    /// The card is on a Micro Channel system board, not in an ISA slot
    #[arg(long)]
    micro_channel: bool,
    /// The CRT [default: multisync]
    #[arg(long, ignore_case = true)]
    monitor: Option<MonitorName>,
    /// The 82C457's flat panel: its settings in a display file of up to 1 MiB, or a name that `chips-vga panel` lists
    #[arg(long, value_name = "FILE|NAME", value_hint = ValueHint::FilePath)]
    panel: Option<PathBuf>,
    /// The board's clocks [default: all that the chip and its display can use]
    #[arg(long, ignore_case = true, value_parser = one_of(Wiring::ALL, |it| it.name()))]
    wiring: Option<Wiring>,
    /// The access time of the video memory [default: as short as the chip can use]
    #[arg(long, value_name = "NS", value_parser = one_of(MEMORY_SPEEDS, |it| it.0).map(|it| it.1))]
    memory_speed: Option<MemorySpeed>,
    /// The fastest clock that the DAC is rated for [default: any]
    #[arg(long, value_name = "MHZ", value_parser = clap::value_parser!(u32).range(1..=1000))]
    dac_limit: Option<u32>,
    /// The chip's revision: the low four bits of XR00
    #[arg(long, value_name = "N")]
    revision: Option<u8>,
    /// Emulate another chip that resembles a plain VGA or EGA, to test detection
    #[arg(long, ignore_case = true, value_name = "CHIP")]
    #[arg(value_parser = one_of(LookAlike::ALL, |it| it.name()))]
    look_alike: Option<LookAlike>,
    /// An alternative behaviour that the datasheet allows; `chips-vga cards --quirks` lists them
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = quirk)]
    quirk: Vec<Quirk>,
    /// Start with random values in memory, the DAC and every bit that no reset sets
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

/// A parser that accepts the name of any item in `all`.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(&T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(name)).try_map(move |given| {
        all.iter().copied().find(|it| name(it).eq_ignore_ascii_case(&given)).ok_or("unknown name")
    })
}

pub fn chips() -> impl TypedValueParser<Value = Chip> {
    one_of(Chip::ALL, |chip| chip.name())
}

fn quirk(name: &str) -> Result<Quirk, &'static str> {
    let found = Quirk::ALL.iter().find(|quirk| quirk.name().eq_ignore_ascii_case(name));
    found.copied().ok_or("no such quirk; `chips-vga cards --quirks` lists them")
}

const MEMORY_SPEEDS: &[(&str, MemorySpeed)] = &[
    ("80", MemorySpeed::Ns80),
    ("100", MemorySpeed::Ns100),
    ("120", MemorySpeed::Ns120),
    ("150", MemorySpeed::Ns150),
];

#[derive(Clone, Copy, ValueEnum)]
enum MonitorName {
    /// Analogue on a VGA, TTL on an EGA
    Multisync,
    /// Analogue, 31.5 kHz
    Vga,
    /// Analogue greys, 31.5 kHz
    VgaMono,
    /// Analogue, 31.5 and 35.5 kHz
    #[value(name = "8514", alias = "svga")]
    Ibm8514,
    /// TTL, 18.4 kHz: IBM's Monochrome Display
    #[value(alias = "mda")]
    Mono,
    /// TTL, 15.7 kHz: IBM's Color Display
    #[value(alias = "cga", alias = "colour")]
    Color,
    /// TTL, 15.7 and 21.85 kHz: IBM's Enhanced Color Display
    #[value(alias = "ega")]
    Enhanced,
    /// TTL, 15 to 38 kHz
    MultisyncTtl,
}

impl MonitorName {
    fn monitor(self) -> Monitor {
        match self {
            Self::Multisync => Monitor::MULTISYNC,
            Self::Vga => Monitor::VGA,
            Self::VgaMono => Monitor::VGA_MONO,
            Self::Ibm8514 => Monitor::IBM_8514,
            Self::Mono => Monitor::MONO,
            Self::Color => Monitor::COLOR,
            Self::Enhanced => Monitor::ENHANCED,
            Self::MultisyncTtl => Monitor::MULTISYNC_TTL,
        }
    }
}

impl BoardOptions {
    /// The display file named by `--panel`, so that outputs can avoid overwriting it.
    pub fn panel_file(&self) -> Option<&Path> {
        self.panel.as_deref().filter(|path| path.is_file())
    }

    /// Builds the card, enabled and with its registers at their reset values.
    pub fn card(&self) -> Result<EmulatedCard> {
        self.card_matching(None)
    }

    /// Describes a real card for its video BIOS. An omitted option gets its safest value, where
    /// an emulated card gets the fastest.
    pub fn bios(&self, card: &EmulatedCard, fast_grade: bool) -> Result<bios::Builder> {
        let (chip, mut board) = (card.chip(), *card.board());
        board.memory_speed = self.memory_speed.unwrap_or(MemorySpeed::Ns150);
        board.grade = if fast_grade { Grade::Fast } else { Grade::Standard };
        let is_ttl_vga = !chip.is_ega() && board.clocks == Wiring::Ttl.clocks();
        ensure!(
            self.monitor.is_some() || !is_ttl_vga,
            "--wiring ttl: name the --monitor too, since no one timing is safe on every TTL monitor"
        );
        let mut builder = bios::Builder::new(chip, board).memory(card.memory_size());
        if self.monitor.is_none() {
            builder = builder.unknown_monitor();
        }
        if self.wiring.is_none() {
            builder = builder.unknown_wiring();
        }
        Ok(builder)
    }

    /// Builds the card. A snapshot supplies the defaults for its chip, memory size and bus.
    fn card_matching(&self, saved: Option<Snapshot<'_>>) -> Result<EmulatedCard> {
        let for_panel = Chip::ALL.iter().find(|chip| self.panel.is_some() && chip.drives_panel());
        let default_chip =
            for_panel.copied().or(self.look_alike.map(LookAlike::chip)).unwrap_or(Chip::Vga);
        let chip = self.chip.or(saved.map(|saved| saved.chip())).unwrap_or(default_chip);
        let same_chip = saved.filter(|saved| saved.chip() == chip);
        let installed = same_chip.map_or(chip.max_memory(), |saved| saved.memory_size());
        let memory = self.vram.map_or(installed, Kib);
        let sizes: Vec<_> = chip.memory_sizes().iter().map(Kib::to_string).collect();
        ensure!(
            chip.memory_sizes().contains(&memory),
            "--vram: the {chip} takes {}, not {memory}",
            sizes.join(" or ")
        );
        let mut variant = Variant::default();
        variant.look_alike = self.look_alike.or(same_chip.and_then(|saved| saved.look_alike()));
        variant.quirks = self.quirk.iter().copied().collect();
        variant.revision = self.revision;
        variant.seed = self.seed;
        let board = self.board(chip, saved)?;
        Ok(Emulator::with_variant(chip, board, variant, vec![0; memory.bytes() as usize])?)
    }

    fn board(&self, chip: Chip, saved: Option<Snapshot<'_>>) -> Result<Board> {
        let mut choices = BoardChoices::default();
        choices.monitor = self.monitor.map(MonitorName::monitor);
        choices.panel = self.panel.as_deref().map(load_panel).transpose()?;
        choices.wiring = self.wiring;
        choices.memory_speed = self.memory_speed;
        choices.dac_limit = self.dac_limit.map(|megahertz| Hertz(megahertz * 1_000_000));
        let slot = match self.micro_channel {
            true => Slot::MicroChannel,
            false => saved.map_or(Slot::Isa, |saved| saved.slot()),
        };
        choices.emulated(chip, slot).map_err(|conflict| match conflict {
            Conflict::Monitor(_) => anyhow!("--monitor: {conflict}"),
            Conflict::Panel(_) => anyhow!("--panel: {conflict}; use --chip 82c457"),
            Conflict::Wiring(_) | Conflict::TtlWiring(_) => anyhow!("--wiring: {conflict}"),
        })
    }
}

/// The card, and the state that it starts in.
#[derive(Args)]
pub struct StartOptions {
    #[command(flatten)]
    pub board: BoardOptions,
    /// Start from power-on, when a Chips & Technologies VGA is disabled until software enables it
    #[arg(long)]
    cold: bool,
    /// Start as a BIOS leaves the card: in 80x25 text, with a font and a blank screen
    #[arg(long, visible_alias = "bios", conflicts_with_all = ["cold", "restore"])]
    after_bios: bool,
    /// Start from a snapshot of up to 2 MiB, with its chip and memory
    #[arg(long, value_name = "FILE", conflicts_with = "cold")]
    pub restore: Option<PathBuf>,
}

impl StartOptions {
    pub fn card(&self) -> Result<EmulatedCard> {
        if let Some(path) = &self.restore {
            let input = Input::open(path)?;
            let (name, bytes) = (input.name.clone(), input.read_all(MAX_SNAPSHOT)?);
            let snapshot = Snapshot::parse(&bytes).context(name.clone())?;
            let mut card = self.board.card_matching(Some(snapshot))?;
            card.restore(&bytes).context(name)?;
            return Ok(card);
        }
        let mut card = self.board.card()?;
        if self.cold {
            card.power_on();
        }
        if self.after_bios {
            let (chip, board) = (card.chip(), *card.board());
            let mut driver = Card::with_board(&mut card, chip, board)?;
            testing::run_bios(&mut driver).context("--after-bios")?;
        }
        Ok(card)
    }
}

/// The mode that `--mode` names.
pub fn find_mode(card: &Card<impl Bus>, name: &str) -> Result<&'static Mode> {
    card.find_mode(name).map_err(|error| {
        anyhow!("--mode {name}: {error}; `chips-vga modes` lists those that a card can show")
    })
}

/// Loads a display file or, if `path` is not a file, the built-in panel of that name.
pub fn load_panel(path: &Path) -> Result<Panel> {
    if let Some(found) = path.to_str().and_then(panel::find).filter(|_| !path.is_file()) {
        return Ok(found.panel);
    }
    ensure!(
        path == Path::new("-") || path.try_exists().unwrap_or(true),
        "{}: no such file, and no built-in panel of that name; `chips-vga panel` lists them",
        path.display()
    );
    let input = Input::open(path)?.text(MAX_DISPLAY_FILE, Encoding::Utf8)?;
    let name = input.name.clone();
    Panel::parse(&input.read_all(MAX_DISPLAY_FILE)?)
        .map_err(|error| anyhow!("{name}:{}: {}", error.line, error.cause))
}

#[cfg(test)]
mod tests {
    use super::*;
    use chips_vga::testing;
    use clap::Parser;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        board: BoardOptions,
    }

    #[test]
    fn the_options_that_name_a_test_card_make_that_card() {
        const SEED: u64 = 5;
        for expected in Chip::ALL.iter().flat_map(|chip| testing::cards(*chip, SEED)) {
            let line = format!("chips-vga {expected}");
            let card = Line::parse_from(line.split(' ')).board.card().unwrap();
            assert_eq!(
                (card.chip(), card.memory_size(), *card.board(), card.variant()),
                (expected.chip, expected.memory, expected.board, expected.variant),
                "{line}"
            );
        }
    }
}
