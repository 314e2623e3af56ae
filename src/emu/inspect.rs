//! Read-only queries of the emulated card, for tests and diagnostic tools. Unlike a bus access, a
//! query takes no emulated time and has no side effects.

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
        color::{self, BlinkPhase},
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
    /// The Hercules configuration register, port 3BFh.
    HerculesConfig,
    /// The 82C435's copy of a 6845 register.
    Mc6845(u8),
    /// An EGA's Graphics A Position, port 3CCh.
    PositionA,
    /// An EGA's Graphics B Position, port 3CAh.
    PositionB,
}

/// How the attribute controller will interpret the next write to port 3C0h.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum FlipFlop {
    /// An index.
    Index,
    /// Data.
    Data,
}

/// The DAC's progress through the red, green and blue of one palette entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct DacState {
    /// The entry that is being written or read.
    pub index: u8,
    /// How many of the entry's channels have been transferred: 0, 1 or 2.
    pub channel: u8,
    /// Whether the index was last set for reading.
    pub reading: bool,
}

/// Where a CPU address lands in video memory.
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
    /// Whether memory is installed at this offset. If not, the offset wraps around, except on IBM's
    /// EGA, which does not respond.
    pub fitted: bool,
}

/// One character on a text screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Cell {
    /// The character code.
    pub code: u8,
    /// Foreground in the low four bits, background and blink in the high four.
    pub attribute: u8,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// Returns a register's value, even if it is write-only or locked. `None` if the chip lacks the
    /// register.
    pub fn peek(&self, register: Register) -> Option<u8> {
        let (state, regs, model) = (&self.state, &self.state.regs, self.state.model);
        let has_setup = state.has_setup_mode();
        let ega = model.is_ega();
        let emulates = model.emulates != Emulates::Nothing;
        let isa = state.board.slot == Slot::Isa;
        let (value, present) = match register {
            Register::Indexed(bank, index) => return banks::value(state, bank, index),
            Register::Index(Bank::Ar) => (regs.attributes.index.0, true),
            Register::Index(bank) => (banks::selected(state, bank), has_setup || bank != Bank::Xr),
            Register::Status0 => (status::status_0(self.screen(), &self.timebase), true),
            Register::Status1 => (status::status_1(self.screen(), &self.timebase), true),
            Register::Misc => (regs.misc.0, true),
            Register::FeatureControl => (regs.feature.0, true),
            Register::PelMask => (state.dac.ports.pel_mask, !ega),
            Register::AdapterEnable => (regs.setup.adapter.0, has_setup && isa),
            Register::SubsystemEnable => (regs.setup.subsystem_enabled.into(), has_setup && !isa),
            Register::GlobalEnable => (regs.setup.awake.into(), has_setup),
            Register::ExtensionEnable => (regs.setup.extensions.0, has_setup),
            Register::ModeControl => (regs.legacy.mode.0, emulates),
            Register::ColorSelect => (regs.legacy.colors.0, emulates),
            Register::HerculesConfig => (regs.legacy.hercules.0, emulates),
            Register::Mc6845(index) => {
                (byte_at(&regs.legacy.mc6845, index), byte_at(&model.masks.mc6845, index) != 0)
            }
            Register::PositionA => (regs.graphics.positions[0], ega),
            Register::PositionB => (regs.graphics.positions[1], ega),
        };
        present.then_some(value)
    }

    /// Whether the chip responds at its display ports and memory. For that it must be enabled,
    /// awake, out of setup mode and, among several cards, the selected one.
    pub fn answers(&self) -> bool {
        self.state.answers()
    }

    /// Whether the chip is in setup mode.
    pub fn in_setup(&self) -> bool {
        self.state.in_setup()
    }

    /// The standard address of the port that an access would reach: for example 3D5h for 3B5h and
    /// its aliases. `None` if the card would ignore the access.
    pub fn decodes(&self, port: Port) -> Option<Port> {
        decode::setup_port(&self.state, port).or_else(|| decode::display_port(&self.state, port))
    }

    /// The older card that the chip is emulating, if any.
    pub fn emulation(&self) -> Option<Emulation> {
        self.state.emulation()
    }

    /// The chip's outputs other than the picture.
    pub fn pins(&self) -> Pins {
        pins::pins(&self.state, &self.timebase)
    }

    /// Whether XR05 has turned clock pins into outputs while the board's oscillators drive them.
    pub fn clock_contention(&self) -> bool {
        clock::is_contended(&self.state)
    }

    /// The signals to the flat panel, if this is an 82C457 and XR51 selects one.
    pub fn panel(&self) -> Option<PanelOutput> {
        Some(output::output(self.state.flat_panel()?, &Raster::new(&self.state)))
    }

    /// The bits of a register that are currently write-protected.
    pub fn protected_bits(&self, register: Register) -> u8 {
        let extensions = &self.state.regs.extensions;
        match register {
            Register::Indexed(bank, index) => banks::protected(&self.state, bank, index),
            Register::Misc | Register::FeatureControl if extensions.protects(Group::General) => {
                u8::MAX
            }
            Register::PelMask if extensions.protects(Group::Dac) => u8::MAX,
            _ => 0,
        }
    }

    /// The attribute controller's flip-flop.
    pub fn flip_flop(&self) -> FlipFlop {
        if self.state.regs.attributes.data_next { FlipFlop::Data } else { FlipFlop::Index }
    }

    /// The four planes' latches.
    pub fn latches(&self) -> [u8; 4] {
        self.state.regs.graphics.latches
    }

    /// The DAC's progress through the current palette entry.
    pub fn dac_state(&self) -> DacState {
        let dac = self.state.dac.ports;
        // For a read, the DAC has prefetched the entry and already incremented its address.
        let index = dac.address.wrapping_sub(dac.reading.into());
        DacState { index, channel: dac.channel, reading: dac.reading }
    }

    /// One entry of the DAC.
    pub fn dac_entry(&self, index: u8) -> Rgb6 {
        self.state.dac.entry(index)
    }

    /// What the screen shows for a pixel value, after the palette, the DAC and the monitor.
    pub fn color(&self, value: Color) -> Rgb8 {
        let content = Raster::of_mode(&self.state).content;
        let output = color::attribute_output(&self.state, content, BlinkPhase::VISIBLE, value.0);
        color::monitor_color(&self.state, output).rgb()
    }

    /// All video memory. Plane `p`'s byte at offset `n` is at `4 * n + p`.
    pub fn memory(&self) -> &[u8] {
        self.memory.as_ref()
    }

    /// The bytes of plane 0, 1, 2 or 3. Any other plane is empty.
    pub fn plane(&self, plane: u8) -> impl Iterator<Item = u8> {
        self.words().iter().filter_map(move |word| word.get(usize::from(plane)).copied())
    }

    /// The card's memory window. It is empty while memory access is disabled.
    pub fn window(&self) -> Range<Address> {
        let window = Window::new(&self.state);
        Address(window.base)..Address(window.base + window.len)
    }

    /// Where an access to this address would land, or `None` outside the window.
    pub fn locate(&self, at: Address) -> Option<Mapping> {
        let target = Window::new(&self.state).locate(at.0)?;
        Some(Mapping {
            offset: target.offset,
            write_planes: target.write_planes,
            read_plane: target.read_plane,
            fitted: (target.offset as usize) < self.words().len(),
        })
    }

    /// The video signal that the registers describe.
    pub fn timing(&self) -> Timing {
        Raster::new(&self.state).timing
    }

    /// Where the beam is.
    pub fn beam(&self) -> Beam {
        self.counter().beam(&self.timing())
    }

    /// Whether the vertical interrupt is pending and enabled. [`pins`](Self::pins) shows whether
    /// it reaches the bus.
    pub fn interrupt(&self) -> bool {
        self.counter().interrupt && !self.state.regs.crtc.interrupt_off()
    }

    /// Why the screen shows no picture, or `None` if it shows one.
    pub fn blank(&self) -> Option<Blank> {
        blank::cause(&self.state)
    }

    /// The columns and whole rows of a text screen, or `None` in a graphics mode.
    pub fn text_size(&self) -> Option<Size> {
        let raster = Raster::of_mode(&self.state);
        let size = raster.timing.size();
        let columns = size.width / raster.fetch_width();
        let rows = size.height.checked_div(raster.row_height())?;
        raster.content.is_text().then_some(Size::new(columns, rows))
    }

    /// The cell that a text screen shows at this place, after scrolling and the split screen.
    pub fn cell(&self, column: u16, row: u16) -> Option<Cell> {
        let (address, row_scan) = self.cell_address(column, row)?;
        let offset = Raster::of_mode(&self.state).fetch.offset(address, row_scan);
        let [code, attribute, ..] = *self.words().get(wrap(offset, self.words()))?;
        Some(Cell { code, attribute })
    }

    /// The column and row of the text cursor, or `None` if none is on the screen.
    pub fn cursor(&self) -> Option<(u16, u16)> {
        let size = self.text_size()?;
        let raster = Raster::of_mode(&self.state);
        let rows_in_cell = u32::MAX >> (31 - raster.last_row_scan);
        if cursor_rows(&self.state) & rows_in_cell == 0 {
            return None;
        }
        let mask = raster.fetch.cursor_mask;
        (0..size.height).find_map(|row| {
            let first = self.cell_address(0, row)?.0;
            let column = self.state.regs.crtc.cursor_address().wrapping_sub(first as u16) & mask;
            (column < size.width).then_some((column, row))
        })
    }

    /// The current values of the CRT controller's counters.
    pub(super) fn counter(&self) -> Counter {
        self.timebase.counter_now(&self.state, &Raster::new(&self.state))
    }

    /// The address counter and the row scan counter at the top of a text cell.
    fn cell_address(&self, column: u16, row: u16) -> Option<(u32, u8)> {
        self.text_size().filter(|size| column < size.width && row < size.height)?;
        let raster = Raster::of_mode(&self.state);
        let row = Row::at(&raster, row * raster.row_height());
        let panned = !(row.below_split && self.state.regs.attributes.split_unpanned());
        let counts = u32::from(column >> raster.fetch.count_shift);
        Some((row.address + counts + if panned { raster.byte_pan } else { 0 }, row.row_scan))
    }
}
