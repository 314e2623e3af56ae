//! Looking inside the card. Nothing here takes time or has a side effect.

use super::{
    blocks::{extensions::Group, fields::byte_at, legacy::Emulation, registers::Bank},
    card::Emulator,
    chips::model::Emulates,
    memory::{planes::wrap, window::Window},
    ports::{banks, decode},
    scan::{
        beam::{Beam, Counter},
        blank::{self, Blank},
        clock,
        color::{self, Phase},
        panel::output::{self, PanelOutput},
        pins::{self, Pins},
        raster::Raster,
        render::text::cursor_rows,
        row::Row,
        status,
        timing::Timing,
    },
};
use crate::{
    board::Slot,
    bus::{Address, Port},
    color::{Color, Rgb6, Rgb8},
    units::Size,
};
use core::ops::Range;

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
    /// Whether that much memory is installed. If not, the offset wraps round, or on IBM's EGA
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
        let (circuit, regs, model) = (&self.circuit, &self.circuit.regs, self.circuit.model);
        let (extended, ega) = (circuit.has_setup_mode(), model.is_ega());
        let (emulates, isa) =
            (model.emulates != Emulates::Nothing, circuit.board.slot == Slot::Isa);
        let (value, present) = match register {
            Register::Indexed(bank, index) => return banks::value(circuit, bank, index),
            Register::Index(Bank::Ar) => (regs.attributes.index.0, true),
            Register::Index(bank) => (banks::selected(circuit, bank), extended || bank != Bank::Xr),
            Register::Status0 => (status::status_0(self.screen(), &self.sweep), true),
            Register::Status1 => (status::status_1(self.screen(), &self.sweep), true),
            Register::Misc => (regs.misc.0, true),
            Register::FeatureControl => (regs.feature.0, true),
            Register::PelMask => (circuit.dac.ports.pel_mask, !ega),
            Register::AdapterEnable => (regs.setup.adapter.0, extended && isa),
            Register::SubsystemEnable => (regs.setup.subsystem_enabled.into(), extended && !isa),
            Register::GlobalEnable => (regs.setup.awake.into(), extended),
            Register::ExtensionEnable => (regs.setup.extensions.0, extended),
            Register::ModeControl => (regs.legacy.mode.0, emulates),
            Register::ColorSelect => (regs.legacy.colors.0, emulates),
            Register::HerculesConfig => (regs.legacy.hercules.0, emulates),
            Register::Mc6845(index) => {
                (byte_at(&regs.legacy.mc6845, index), byte_at(&model.widths.mc6845, index) != 0)
            }
            Register::PositionA => (regs.graphics.positions[0], ega),
            Register::PositionB => (regs.graphics.positions[1], ega),
        };
        present.then_some(value)
    }

    /// Whether the chip answers at its display ports and memory: it is enabled, awake, out of
    /// setup mode and, among several cards, the one addressed.
    pub fn answers(&self) -> bool {
        self.circuit.answers()
    }

    /// Whether the chip is in setup mode.
    pub fn in_setup(&self) -> bool {
        self.circuit.in_setup()
    }

    /// The usual name of the port that an access would reach, such as 3D5h for 3B5h or one of its
    /// aliases. `None` if the card would ignore the access.
    pub fn decodes(&self, port: Port) -> Option<Port> {
        decode::setup_port(&self.circuit, port)
            .or_else(|| decode::display_port(&self.circuit, port))
    }

    /// The older card that the chip is acting as.
    pub fn emulation(&self) -> Option<Emulation> {
        self.circuit.emulation()
    }

    /// The chip's outputs other than the picture.
    pub fn pins(&self) -> Pins {
        pins::pins(&self.circuit, &self.sweep)
    }

    /// Whether XR05 makes outputs of clock pins that the board's oscillators drive.
    pub fn clock_contention(&self) -> bool {
        clock::is_contended(&self.circuit)
    }

    /// The signals to the flat panel, if this is an 82C457 and XR51 selects one.
    pub fn panel(&self) -> Option<PanelOutput> {
        Some(output::output(self.circuit.flat_panel()?, &Raster::new(&self.circuit)))
    }

    /// The bits of a register that write protection keeps from changing at present.
    pub fn protected_bits(&self, register: Register) -> u8 {
        let extensions = &self.circuit.regs.extensions;
        match register {
            Register::Indexed(bank, index) => banks::protected(&self.circuit, bank, index),
            Register::Misc | Register::FeatureControl if extensions.protects(Group::General) => {
                u8::MAX
            }
            Register::PelMask if extensions.protects(Group::Dac) => u8::MAX,
            _ => 0,
        }
    }

    /// The attribute controller's flip-flop.
    pub fn flip_flop(&self) -> FlipFlop {
        if self.circuit.regs.attributes.data_next { FlipFlop::Data } else { FlipFlop::Index }
    }

    /// The four planes' latches.
    pub fn latches(&self) -> [u8; 4] {
        self.circuit.regs.graphics.latches
    }

    /// How far the DAC is through an entry.
    pub fn dac_state(&self) -> DacState {
        let dac = self.circuit.dac.ports;
        // A read fetches its entry ahead, and moves the address on.
        let index = dac.address.wrapping_sub(dac.reading.into());
        DacState { index, channel: dac.channel, reading: dac.reading }
    }

    /// One entry of the DAC.
    pub fn dac_entry(&self, index: u8) -> Rgb6 {
        self.circuit.dac.entry(index)
    }

    /// What the screen shows for a pixel value, after the palette, the DAC and the monitor.
    pub fn color(&self, value: Color) -> Rgb8 {
        let content = Raster::of_mode(&self.circuit).content;
        let output = color::attribute_output(&self.circuit, content, Phase::VISIBLE, value.0);
        color::shown(&self.circuit, output).rgb()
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
        let window = Window::new(&self.circuit);
        Address(window.base)..Address(window.base + window.len)
    }

    /// Where an access to this address would land, or `None` if the card would not answer.
    pub fn locate(&self, at: Address) -> Option<Mapping> {
        let target = Window::new(&self.circuit).locate(at.0)?;
        Some(Mapping {
            offset: target.offset,
            write_planes: target.write_planes,
            read_plane: target.read_plane,
            fitted: (target.offset as usize) < self.words().len(),
        })
    }

    /// The video signal that the registers describe.
    pub fn timing(&self) -> Timing {
        Raster::new(&self.circuit).timing
    }

    /// Where the beam is.
    pub fn beam(&self) -> Beam {
        self.counter().beam(&self.timing())
    }

    /// Whether the vertical interrupt is pending and enabled. [`pins`](Self::pins) shows whether
    /// it reaches the bus.
    pub fn interrupt(&self) -> bool {
        self.counter().interrupt && !self.circuit.regs.crtc.interrupt_off()
    }

    /// Why the screen shows no picture, or `None` if it shows one.
    pub fn blank(&self) -> Option<Blank> {
        blank::cause(&self.circuit)
    }

    /// The columns and whole rows of a text screen, or `None` in a graphics mode.
    pub fn text_size(&self) -> Option<Size> {
        let raster = Raster::of_mode(&self.circuit);
        let size = raster.timing.size();
        let columns = size.width / raster.fetch_width();
        let rows = size.height.checked_div(raster.row_height())?;
        raster.content.is_text().then_some(Size::new(columns, rows))
    }

    /// The cell that a text screen shows at this place, after scrolling and the split screen.
    pub fn cell(&self, column: u16, row: u16) -> Option<Cell> {
        let (address, row_scan) = self.cell_address(column, row)?;
        let offset = Raster::of_mode(&self.circuit).fetch.offset(address, row_scan);
        let [code, attribute, ..] = *self.words().get(wrap(offset, self.words()))?;
        Some(Cell { code, attribute })
    }

    /// The column and row of the text cursor, or `None` if none is on the screen.
    pub fn cursor(&self) -> Option<(u16, u16)> {
        let size = self.text_size()?;
        if cursor_rows(&self.circuit) << (31 - Raster::of_mode(&self.circuit).last_row_scan) == 0 {
            return None;
        }
        let wrap = Raster::of_mode(&self.circuit).fetch.cursor_mask;
        (0..size.height).find_map(|row| {
            let first = self.cell_address(0, row)?.0;
            let column = self.circuit.regs.crtc.cursor_address().wrapping_sub(first as u16) & wrap;
            (column < size.width).then_some((column, row))
        })
    }

    /// The CRT controller's counters at present.
    pub(super) fn counter(&self) -> Counter {
        self.sweep.counter_now(&self.circuit, &Raster::new(&self.circuit))
    }

    fn cell_address(&self, column: u16, row: u16) -> Option<(u32, u8)> {
        self.text_size().filter(|size| column < size.width && row < size.height)?;
        let raster = Raster::of_mode(&self.circuit);
        let row = Row::at(&raster, row * raster.row_height());
        let panned = !(row.below_split && self.circuit.regs.attributes.split_unpanned());
        let along = u32::from(column >> raster.fetch.count_shift);
        Some((row.address + along + if panned { raster.byte_pan } else { 0 }, row.row_scan))
    }
}
