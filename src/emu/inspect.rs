//! Looking inside the card. Nothing here takes time or has a side effect.

use super::{
    Beam, Emulation, Emulator, Pins, Timing, crtc::Content, ega::mc6845_bits, fields::*,
    memory::wrap, render::Row,
};
use crate::{
    Chip,
    board::Slot,
    bus::{Address, Port},
    color::{Color, Rgb6, Rgb8},
    units::Size,
};
use core::ops::Range;

/// A group of registers behind an index port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Bank {
    /// The sequencer.
    Sr,
    /// The CRT controller.
    Cr,
    /// The graphics controller.
    Gr,
    /// The attribute controller.
    Ar,
    /// The extension registers.
    Xr,
}

/// A register to [`peek`](Emulator::peek) at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Register {
    /// The register at an index of a bank.
    Indexed(Bank, u8),
    /// A bank's index register. The attribute controller's includes bit 5, video enable.
    Index(Bank),
    /// Miscellaneous Output.
    Misc,
    /// Feature Control.
    FeatureControl,
    /// Input Status 0.
    Status0,
    /// Input Status 1.
    Status1,
    /// The DAC's PEL mask.
    PelMask,
    /// Port 46E8h, on ISA.
    AdapterEnable,
    /// Port 3C3h, on Micro Channel.
    SubsystemEnable,
    /// Port 102h.
    GlobalEnable,
    /// Port 103h.
    ExtensionEnable,
    /// Mode control of the CGA, MDA and Hercules: port 3B8h or 3D8h.
    ModeControl,
    /// The CGA's colour select, port 3D9h.
    ColorSelect,
    /// The Hercules switch, port 3BFh.
    HerculesConfig,
    /// The 82C435's copy of a 6845 register.
    Mc6845(u8),
    /// An EGA's Graphics A Position, port 3CCh.
    PositionA,
    /// An EGA's Graphics B Position, port 3CAh.
    PositionB,
}

/// What the next write to the attribute controller's port is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum FlipFlop {
    /// An index.
    Index,
    /// Data.
    Data,
}

/// How far the DAC is through an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct DacState {
    /// The entry that is being written or read.
    pub index: u8,
    /// How many of its channels have gone by: 0, 1 or 2.
    pub channel: u8,
    /// Whether the index was last set for reading.
    pub reading: bool,
}

/// Why the screen shows no picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Blank {
    /// SR00 holds the sequencer in reset.
    SequencerReset,
    /// CR17 bit 7 is clear, so there is no sync.
    SyncOff,
    /// SR01 bit 5 turns the screen off.
    ScreenOff,
    /// Bit 5 of the attribute index is clear, so the border colour fills the screen.
    PaletteAccess,
    /// In an emulation, bit 3 of mode control is clear.
    ModeControl,
    /// Pins are turned off: by XR7F, by an EGA's Miscellaneous Output bit 4, or by the 82C435's
    /// AR12 bit 4.
    OutputsOff,
    /// The 82C457's PWRDN pin is high.
    PowerDown,
}

/// Where a processor address lands in video memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Mapping {
    /// The offset in each plane.
    pub offset: u32,
    /// A bit for each plane that a write changes.
    pub write_planes: u8,
    /// The plane that read mode 0 returns.
    pub read_plane: u8,
    /// Whether that much memory is fitted. If not, the offset wraps round, or on IBM's EGA
    /// nothing answers.
    pub fitted: bool,
}

/// One character on a text screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Cell {
    /// The glyph's place in the font.
    pub code: u8,
    /// Foreground in the low four bits, background and blink in the high four.
    pub attribute: u8,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// What a register holds, even a write-only or locked one. `None` if the chip lacks it.
    pub fn peek(&self, register: Register) -> Option<u8> {
        let (state, regs) = (&self.state, &self.state.regs);
        let (extended, ega) = (state.chip.has_extension_registers(), state.chip.is_ega());
        let (c435, isa) = (state.chip == Chip::C435, state.board.slot == Slot::Isa);
        let (slot, present) = match register {
            Register::Indexed(bank, index) => return state.value(bank, index),
            Register::Index(Bank::Ar) => (AR_INDEX, true),
            Register::Index(Bank::Xr) => (XR_INDEX, extended),
            Register::Index(bank) => return Some(state.index(bank)),
            Register::Status0 => return Some(state.status_0(self.words())),
            Register::Status1 => return Some(state.status_1(self.words())),
            Register::Misc => (MISC, true),
            Register::FeatureControl => (FEATURE, true),
            Register::PelMask => (PEL_MASK, !ega),
            Register::AdapterEnable => (ADAPTER_ENABLE, extended && isa),
            Register::SubsystemEnable => (SUBSYSTEM_ENABLE, extended && !isa),
            Register::GlobalEnable => (GLOBAL_ENABLE, extended),
            Register::ExtensionEnable => (EXTENSION_ENABLE, extended),
            Register::ModeControl => (MODE_CONTROL, extended || c435),
            Register::ColorSelect => (CGA_COLORS, extended || c435),
            Register::HerculesConfig => (HERCULES, extended || c435),
            Register::Mc6845(index) => (mc6845(index), c435 && mc6845_bits(index).is_some()),
            Register::PositionA => (POSITION_A, ega),
            Register::PositionB => (POSITION_B, ega),
        };
        present.then(|| regs.get(slot))
    }

    /// Whether the chip answers at its display ports and memory: it is enabled, awake, out of
    /// setup mode and, among several cards, the one addressed.
    pub fn answers(&self) -> bool {
        self.state.answers()
    }

    /// Whether the chip is in setup mode.
    pub fn in_setup(&self) -> bool {
        self.state.in_setup()
    }

    /// The usual name of the port that an access would reach, such as 3D5h for 3B5h or one of its
    /// aliases. `None` if the card would ignore the access.
    pub fn decodes(&self, port: Port) -> Option<Port> {
        self.state.setup_port(port.0).or_else(|| self.state.decode(port.0)).map(Port)
    }

    /// The older card that the chip is acting as.
    pub fn emulation(&self) -> Option<Emulation> {
        self.state.emulation()
    }

    /// The chip's outputs other than the picture.
    pub fn pins(&self) -> Pins {
        self.state.pins()
    }

    /// The bits of a register that write protection keeps from changing at present.
    pub fn protected_bits(&self, register: Register) -> u8 {
        match register {
            Register::Indexed(bank, index) => self.state.protected(bank, index),
            Register::Misc | Register::FeatureControl if self.state.group_protected(5) => 0xFF,
            Register::PelMask if self.state.group_protected(6) => 0xFF,
            _ => 0,
        }
    }

    /// The attribute controller's flip-flop.
    pub fn flip_flop(&self) -> FlipFlop {
        if self.state.regs.is(AR_DATA_NEXT) { FlipFlop::Data } else { FlipFlop::Index }
    }

    /// The four planes' latches.
    pub fn latches(&self) -> [u8; 4] {
        self.state.latches
    }

    /// How far the DAC is through an entry.
    pub fn dac_state(&self) -> DacState {
        let regs = &self.state.regs;
        let reading = regs.is(DAC_READING);
        // A read fetches its entry ahead, and moves the address on.
        let index = regs.get(DAC_ADDRESS).wrapping_sub(reading.into());
        DacState { index, channel: regs.get(DAC_CHANNEL), reading }
    }

    /// One entry of the DAC.
    pub fn dac_entry(&self, index: u8) -> Rgb6 {
        self.state.dac_entry(index)
    }

    /// What the screen shows for a pixel value, after the palette, the DAC and the monitor.
    pub fn color(&self, value: Color) -> Rgb8 {
        let output = self.state.attribute_output(value.0, super::render::Phase::VISIBLE);
        self.state.shown(output).rgb()
    }

    /// All video memory. Plane `p`'s byte at offset `n` is at `4 * n + p`.
    pub fn memory(&self) -> &[u8] {
        self.memory.as_ref()
    }

    /// The bytes of plane 0, 1, 2 or 3. Any other plane is empty.
    pub fn plane(&self, plane: u8) -> impl Iterator<Item = u8> {
        self.words().iter().filter_map(move |word| word.get(usize::from(plane)).copied())
    }

    /// The addresses at which the card answers. It is empty while memory access is off.
    pub fn window(&self) -> Range<Address> {
        let window = self.state.window();
        Address(window.base)..Address(window.base + window.len)
    }

    /// Where an access to this address would land, or `None` if the card would not answer.
    pub fn locate(&self, at: Address) -> Option<Mapping> {
        let target = self.state.window().locate(at.0)?;
        Some(Mapping {
            offset: target.offset,
            write_planes: target.write_planes,
            read_plane: target.read_plane,
            fitted: (target.offset as usize) < self.words().len(),
        })
    }

    /// The video signal that the registers describe.
    pub fn timing(&self) -> Timing {
        self.state.raster().timing
    }

    /// Where the beam is.
    pub fn beam(&self) -> Beam {
        let timing = self.timing();
        self.state.counter_now(&timing).beam(&timing)
    }

    /// Whether the vertical interrupt is pending and enabled. [`pins`](Self::pins) shows whether
    /// it reaches the bus.
    pub fn interrupt(&self) -> bool {
        self.state.counter_now(&self.timing()).interrupt && !self.state.regs.is(INTERRUPT_OFF)
    }

    /// Why the screen shows no picture, or `None` if it shows one.
    pub fn blank(&self) -> Option<Blank> {
        self.state.blank()
    }

    /// The columns and whole rows of a text screen, or `None` in a graphics mode.
    pub fn text_size(&self) -> Option<Size> {
        let raster = self.state.crt_raster();
        let size = raster.timing.size();
        let columns = size.width.checked_div(raster.dots << u8::from(raster.half_clock))?;
        let rows = size.height.checked_div(raster.row_height())?;
        (raster.content == Content::Text).then_some(Size::new(columns, rows))
    }

    /// The cell that a text screen shows at this place, after scrolling and the split screen.
    pub fn cell(&self, column: u16, row: u16) -> Option<Cell> {
        let (address, row_scan) = self.cell_address(column, row)?;
        let offset = self.state.crt_raster().fetch.offset(address, row_scan);
        let [code, attribute, ..] = *self.words().get(wrap(offset, self.words()))?;
        Some(Cell { code, attribute })
    }

    /// The column and row of the text cursor, or `None` if none is on the screen.
    pub fn cursor(&self) -> Option<(u16, u16)> {
        let size = self.text_size()?;
        if self.state.cursor_rows() << (31 - self.state.crt_raster().last_row_scan) == 0 {
            return None;
        }
        let wrap = self.state.crt_raster().fetch.cursor_mask;
        (0..size.height).find_map(|row| {
            let first = self.cell_address(0, row)?.0;
            let column = self.state.cursor_address().wrapping_sub(first) as u16 & wrap;
            (column < size.width).then_some((column, row))
        })
    }

    fn cell_address(&self, column: u16, row: u16) -> Option<(u32, u8)> {
        self.text_size().filter(|size| column < size.width && row < size.height)?;
        let raster = self.state.crt_raster();
        let row = Row::first(&raster, raster.start).down(&raster, row * raster.row_height());
        let panned = !(row.below_split && self.state.regs.is(SPLIT_UNPANNED));
        let along = u32::from(column >> raster.fetch.count_shift);
        Some((row.address + along + if panned { raster.byte_pan } else { 0 }, row.row_scan))
    }
}
