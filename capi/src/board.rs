//! The description of a board, in the words of the command line's options.

use crate::pointers::{array, input, text};
use crate::status::{Result, cvga_status::*};
use chips_vga::board::{Band, Board, Clocks, Grade, MemorySpeed, Monitor, Signal};
use chips_vga::emu::{BoardChoices, Wiring};
use chips_vga::units::{Hertz, Millihertz};
use chips_vga::{Chip, panel, panel::Panel};
use core::ffi::c_char;

/// A card and its display. Start with all zeros. On a real card, a field left at zero keeps what
/// was detected. On an emulated card it means the best that the chip can use, and a multisync
/// monitor. Names take any letter case.
#[repr(C)]
pub struct cvga_board {
    /// "vga" (an emulated card's default), "ega", "82c451", "82c453", "82c457" or "82c435".
    chip: *const c_char,
    /// Analogue: "vga", "vga-mono", "8514". TTL: "mono", "color", "enhanced", "multisync-ttl".
    /// "multisync" is analogue, except on an EGA or with the wiring "ttl".
    monitor: *const c_char,
    /// The dot clocks: "two-oscillators", "three-oscillators", "panel-oscillator",
    /// "feature-control", "multiplexer", "82c403", "ttl", "ega" or "ega-four-oscillators".
    wiring: *const c_char,
    /// An 82C457's flat panel, by a name that `chips-vga panel` lists, such as "LQ10D01".
    panel: *const c_char,
    /// Or the contents of the panel's display file.
    display_file: *const u8,
    display_file_size: usize,
    /// In place of a wiring: the oscillator for each clock select, or 0 for an empty socket.
    oscillators_hz: [u32; 4],
    /// In place of a monitor's name, an analogue monitor's lowest and highest line rate: 15 to 100.
    hsync_khz: [u32; 2],
    /// With those, its lowest and highest refresh rate: 40 to 200.
    vsync_hz: [u32; 2],
    /// The access time of the video memory: 80, 100, 120 or 150.
    memory_ns: u32,
    /// The fastest clock that the DAC is rated for.
    dac_limit_hz: u32,
    /// 1 for an 82C435 for 38 MHz, or an 82C453 that its maker runs at 75 MHz.
    fast_grade: u32,
    /// 1 puts an emulated card on a Micro Channel system board. A real card's bus is detected.
    micro_channel: u32,
}

/// A checked `cvga_board`. `None` is a field that was left at zero.
#[cfg_attr(not(target_os = "none"), derive(Default))]
pub struct Description {
    chip: Option<Chip>,
    choices: BoardChoices,
    oscillators: Option<Clocks>,
    fast_grade: bool,
    #[cfg_attr(target_os = "none", expect(dead_code, reason = "only an emulated card has it"))]
    micro_channel: bool,
}

const MIN_KHZ: u32 = 15;
const MAX_KHZ: u32 = 100;
/// A band for each kilohertz. A `Monitor` keeps its bands for ever, so it gets a slice of these.
static BANDS: [Band<Hertz>; (MAX_KHZ - MIN_KHZ) as usize] = {
    let mut bands = [Band { min: Hertz(0), max: Hertz(0) }; (MAX_KHZ - MIN_KHZ) as usize];
    let mut index = 0;
    while index < bands.len() {
        let min = (MIN_KHZ + index as u32) * 1000;
        bands[index] = Band { min: Hertz(min), max: Hertz(min + 1000) };
        index += 1;
    }
    bands
};

impl Description {
    /// # Safety
    /// `board` and the pointers in it must keep the header's rules.
    pub unsafe fn read(board: *const cvga_board) -> Result<Self> {
        // SAFETY: the caller has promised it.
        let (board, name, file) = unsafe {
            let board = input(board)?;
            let name = |name: *const c_char| (!name.is_null()).then(|| text(name)).transpose();
            (board, name, array(board.display_file, board.display_file_size)?)
        };
        let chip = name(board.chip)?.map(|name| name.parse().map_err(|_| CVGA_ERROR_CHIP));
        let wiring = name(board.wiring)?.map(|name| {
            let found = Wiring::ALL.iter().find(|it| it.name().eq_ignore_ascii_case(name));
            found.copied().ok_or(CVGA_ERROR_WIRING)
        });
        let (chip, oscillators) = (chip.transpose()?, board.oscillators_hz.map(frequency));
        let mut choices = BoardChoices::default();
        choices.monitor = monitor(name(board.monitor)?, board.hsync_khz, board.vsync_hz)?;
        choices.wiring = wiring.transpose()?;
        let file = (!board.display_file.is_null()).then_some(file);
        choices.panel = flat_panel(name(board.panel)?, file)?;
        choices.memory_speed = memory_speed(board.memory_ns)?;
        choices.dac_limit = frequency(board.dac_limit_hz);
        let oscillators = (oscillators != [None; 4]).then_some(Clocks::Crystals(oscillators));
        if oscillators.is_some() && choices.wiring.is_some() {
            return Err(CVGA_ERROR_WIRING);
        }
        let (fast_grade, micro_channel) = (flag(board.fast_grade)?, flag(board.micro_channel)?);
        Ok(Self { chip, choices, oscillators, fast_grade, micro_channel })
    }

    /// `board`, with what this describes.
    #[cfg(not(target_family = "wasm"))]
    pub fn apply(&self, chip: Chip, board: Board) -> Result<Board> {
        if self.chip.is_some_and(|named| named != chip) {
            return Err(CVGA_ERROR_CHIP);
        }
        Ok(self.with_oscillators_and_grade(self.choices.apply(chip, board)?))
    }

    /// The chip and the board of an emulated card, whose clocks suit its display unless described.
    #[cfg(not(target_os = "none"))]
    pub fn emulated(self) -> Result<(Chip, Board)> {
        use chips_vga::board::Slot;
        let chip = self.chip.unwrap_or(Chip::Vga);
        let slot = if self.micro_channel { Slot::MicroChannel } else { Slot::Isa };
        Ok((chip, self.with_oscillators_and_grade(self.choices.emulated(chip, slot)?)))
    }

    fn with_oscillators_and_grade(&self, mut board: Board) -> Board {
        board.clocks = self.oscillators.unwrap_or(board.clocks);
        board.grade = if self.fast_grade { Grade::Fast } else { board.grade };
        board
    }
}

/// C has 1 for yes and 0 for no. Any other number is likely to be a field that was never set.
pub fn flag(number: u32) -> Result<bool> {
    if number <= 1 { Ok(number == 1) } else { Err(CVGA_ERROR_RANGE) }
}

fn frequency(hertz: u32) -> Option<Hertz> {
    (hertz != 0).then_some(Hertz(hertz))
}

fn monitor(name: Option<&str>, hsync: [u32; 2], vsync: [u32; 2]) -> Result<Option<Monitor>> {
    match (name, hsync, vsync) {
        (None, [0, 0], [0, 0]) => Ok(None),
        (Some(name), [0, 0], [0, 0]) => {
            let found = Monitor::NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
            found.map(|(_, monitor)| Some(*monitor)).ok_or(CVGA_ERROR_MONITOR)
        }
        (Some(_), ..) => Err(CVGA_ERROR_MONITOR),
        (None, [low @ MIN_KHZ..=MAX_KHZ, high], [min @ 40..=200, max @ 40..=200])
            if low < high && min <= max =>
        {
            let bands = BANDS.get((low - MIN_KHZ) as usize..(high - MIN_KHZ) as usize);
            let refresh = Band { min: Millihertz(min * 1000), max: Millihertz(max * 1000) };
            let monitor = Monitor::new(Signal::Analog, bands.ok_or(CVGA_ERROR_RANGE)?, refresh);
            Ok(Some(monitor))
        }
        (None, ..) => Err(CVGA_ERROR_RANGE),
    }
}

fn flat_panel(name: Option<&str>, file: Option<&[u8]>) -> Result<Option<Panel>> {
    match (name, file) {
        (None, None) => Ok(None),
        (Some(name), None) => panel::find(name).map(|it| Some(it.panel)).ok_or(CVGA_ERROR_PANEL),
        (None, Some(file)) => Panel::parse(file).map(Some).map_err(|_| CVGA_ERROR_DISPLAY_FILE),
        (Some(_), Some(_)) => Err(CVGA_ERROR_PANEL),
    }
}

fn memory_speed(nanoseconds: u32) -> Result<Option<MemorySpeed>> {
    match nanoseconds {
        0 => Ok(None),
        80 => Ok(Some(MemorySpeed::Ns80)),
        100 => Ok(Some(MemorySpeed::Ns100)),
        120 => Ok(Some(MemorySpeed::Ns120)),
        150 => Ok(Some(MemorySpeed::Ns150)),
        _ => Err(CVGA_ERROR_RANGE),
    }
}
