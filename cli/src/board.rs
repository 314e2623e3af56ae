//! The options that describe the emulated card.

use crate::input::Input;
use anyhow::{Context, Result, anyhow, ensure};
use chips_vga::{
    Chip,
    board::{Board, Monitor, Signal, Slot},
    emu::{Emulator, Snapshot},
    panel::{self, Panel},
    testing,
    units::Kib,
};
use clap::{
    Args, ValueEnum, ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};
use std::path::{Path, PathBuf};

/// The largest display file, in bytes. Those of the datasheet hold about two thousand.
const MAX_DISPLAY_FILE: u64 = 1 << 20;
/// The largest snapshot, in bytes: twice the most video memory.
const MAX_SNAPSHOT: u64 = 2 << 20;

pub type Card = Emulator<Vec<u8>>;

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
    /// The CRT
    #[arg(long, ignore_case = true, default_value = "multisync")]
    monitor: MonitorName,
    /// The 82C457's flat panel: a display file, or a name that `chips-vga panel` lists
    #[arg(long, value_name = "FILE|NAME", value_hint = ValueHint::FilePath)]
    panel: Option<PathBuf>,
}

fn chips() -> impl TypedValueParser<Value = Chip> {
    PossibleValuesParser::new(Chip::ALL.iter().map(|chip| chip.name())).try_map(|name| name.parse())
}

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

impl BoardOptions {
    /// The display file that may be read, which no output should replace.
    pub fn file(&self) -> Option<&Path> {
        self.panel.as_deref().filter(|path| path.is_file())
    }

    /// The card, awake and at reset.
    pub fn card(&self) -> Result<Card> {
        self.card_like(None)
    }

    /// A card with the chip, memory and bus of a snapshot, where no option says otherwise.
    fn card_like(&self, saved: Option<Snapshot<'_>>) -> Result<Card> {
        let for_panel = Chip::ALL.iter().find(|chip| self.panel.is_some() && chip.drives_panel());
        let usual = for_panel.copied().unwrap_or(Chip::Vga);
        let chip = self.chip.or(saved.map(|saved| saved.chip())).unwrap_or(usual);
        let mut board = Board::fully_fitted(chip);
        let slot = saved.map_or(board.slot, |saved| saved.slot());
        board.slot = if self.micro_channel { Slot::MicroChannel } else { slot };
        board.monitor = match self.monitor {
            MonitorName::Multisync => board.monitor,
            MonitorName::Vga => Monitor::VGA,
            MonitorName::VgaMono => Monitor::VGA_MONO,
            MonitorName::Ibm8514 => Monitor::IBM_8514,
            MonitorName::Mono => Monitor::MONO,
            MonitorName::Color => Monitor::COLOR,
            MonitorName::Enhanced => Monitor::ENHANCED,
            MonitorName::MultisyncTtl => Monitor::MULTISYNC_TTL,
        };
        let analog = matches!(board.monitor.signal, Signal::Analog | Signal::AnalogMono);
        ensure!(
            !(analog && chip.is_ega()),
            "--monitor: the {chip} drives only TTL monitors: mono, color, enhanced or multisync"
        );
        if let Some(panel) = &self.panel {
            ensure!(chip.drives_panel(), "--panel: the {chip} drives no panel; use --chip 82c457");
            board = board.with_panel(load_panel(panel)?);
        }
        let same_chip = saved.filter(|saved| saved.chip() == chip);
        let fitted = same_chip.map_or(chip.max_memory(), |saved| saved.memory_size());
        let memory = self.vram.map_or(fitted, Kib);
        let sizes: Vec<_> = chip.memory_sizes().iter().map(Kib::to_string).collect();
        ensure!(
            chip.memory_sizes().contains(&memory),
            "--vram: the {chip} takes {}, not {memory}",
            sizes.join(" or ")
        );
        Ok(Emulator::with_board(chip, board, vec![0; memory.bytes() as usize])?)
    }
}

/// The card, and the state that it starts in.
#[derive(Args)]
pub struct StartOptions {
    #[command(flatten)]
    pub board: BoardOptions,
    /// Start from power-on, when a Chips & Technologies VGA is still asleep
    #[arg(long)]
    cold: bool,
    /// Start as a BIOS leaves the card: in 80x25 text, with a font and a blank screen
    #[arg(long, visible_alias = "bios", conflicts_with_all = ["cold", "restore"])]
    after_bios: bool,
    /// Start from a snapshot, with its chip and memory
    #[arg(long, value_name = "FILE", conflicts_with = "cold")]
    pub restore: Option<PathBuf>,
}

impl StartOptions {
    pub fn card(&self) -> Result<Card> {
        if let Some(path) = &self.restore {
            let mut input = Input::open(path)?;
            let bytes = input.read_all(MAX_SNAPSHOT)?;
            let snapshot = Snapshot::parse(&bytes).context(input.name.clone())?;
            let mut card = self.board.card_like(Some(snapshot))?;
            card.restore(&bytes).context(input.name)?;
            return Ok(card);
        }
        let mut card = self.board.card()?;
        if self.cold {
            card.power_on();
        }
        if self.after_bios {
            let (chip, board) = (card.chip(), *card.board());
            let mut driver = chips_vga::card::Card::with_board(&mut card, chip, board)?;
            testing::run_bios(&mut driver).context("--after-bios")?;
        }
        Ok(card)
    }
}

/// The panel in a display file or, if there is no such file, the built-in one of that name.
pub fn load_panel(path: &Path) -> Result<Panel> {
    if let Some(found) = path.to_str().and_then(panel::find).filter(|_| !path.is_file()) {
        return Ok(found.panel);
    }
    ensure!(
        path == Path::new("-") || path.try_exists().unwrap_or(true),
        "{}: no such file, and no built-in panel of that name; `chips-vga panel` lists them",
        path.display()
    );
    let mut input = Input::open(path)?;
    Panel::parse(&input.read_all(MAX_DISPLAY_FILE)?)
        .map_err(|error| anyhow!("{}:{}: {}", input.name, error.line, error.cause))
}
