//! How processor addresses become plane offsets: the window, the address modes and paging.

use crate::{
    bus::Address,
    emu::{
        blocks::{legacy::Emulation, registers::Registers},
        chips::{
            model::{Chain4, MemoryDesign},
            requests::Paging,
        },
        circuit::Circuit,
        variant::quirk::Quirk,
    },
};

const KIB: u32 = 1024;
/// The largest window: all of A0000h to BFFFFh.
const WHOLE: u32 = 128 * KIB;

/// What happens to an address on its way to the planes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Flat,
    /// Bit 0 gives way to the address bit of `from`, or to `page`.
    OddEven {
        from: u32,
        page: u32,
    },
    /// Chain-4 that uses every fourth offset.
    Sparse,
    /// Chain-4 with bits 15 and 14 brought round to the bottom, as doubleword mode fetches them.
    /// In quad mode the page, as address bits 17 and 16, flips them.
    Rotated {
        page: u32,
    },
    /// Addresses are divided by four.
    Divided,
}

/// The mapping in force.
#[derive(Clone, Copy)]
pub struct Window {
    pub base: u32,
    pub len: u32,
    pub order: Order,
    /// The address bits that count.
    keep: u32,
    /// Where the high map starts, and the plane offset of each map.
    high_from: u32,
    maps: [u32; 2],
    /// The address bits that choose the plane of a write, and of a read.
    pub write_select: u32,
    read_select: u32,
    pub map_mask: u8,
    read_map: u8,
}

/// Where one processor address lands.
#[derive(Clone, Copy)]
pub struct Target {
    pub offset: u32,
    pub write_planes: u8,
    pub read_plane: u8,
}

/// Within each aligned run of this many addresses, offsets follow one straight rule.
pub const RUN: u32 = 0x1000;

impl Window {
    /// A bit for each plane that a write to the address changes.
    #[inline(always)]
    pub fn write_planes(&self, address: u32) -> u8 {
        let group = match self.write_select {
            0 => 0b1111,
            1 => 0b0101,
            _ => 0b0001,
        };
        self.map_mask & group << (address & self.write_select)
    }

    /// Whether each four aligned addresses are the four planes of one offset.
    #[inline(always)]
    pub fn is_chained(&self) -> bool {
        self.write_select == 3 && !matches!(self.order, Order::Flat | Order::OddEven { .. })
    }

    /// For the later addresses of `first`'s run, how far their offsets lie past its own.
    #[inline(always)]
    pub fn places(&self, first: u32) -> impl Fn(u32) -> usize + Copy + use<> {
        let (keep, shift) = match self.order {
            Order::Flat => (!0, 0),
            Order::OddEven { .. } => (!1, 0),
            Order::Sparse | Order::Rotated { .. } => (!3, 0),
            Order::Divided => (!3, 2),
        };
        move |address| ((address & keep).wrapping_sub(first & keep) >> shift) as usize
    }

    #[inline(always)]
    pub fn locate(&self, address: u32) -> Option<Target> {
        let at = address.wrapping_sub(self.base);
        if at >= self.len {
            return None;
        }
        let (at, map) = match at.checked_sub(self.high_from) {
            Some(at) => (at & self.keep, self.maps[1]),
            None => (at & self.keep, self.maps[0]),
        };
        let offset = match self.order {
            Order::Flat => at,
            Order::OddEven { from, page } => at & !1 & !from | u32::from(at & from != 0) | page,
            Order::Sparse => at & !3,
            Order::Rotated { page } => at & 0xFFFC | (at >> 14 ^ (at >> 16 | page)) & 3,
            Order::Divided => at >> 2,
        };
        Some(Target {
            offset: offset + map,
            write_planes: self.write_planes(at),
            read_plane: (u32::from(self.read_map) & !self.read_select | at & self.read_select)
                as u8,
        })
    }
}

impl Window {
    pub fn new(circuit: &Circuit) -> Self {
        let (regs, model) = (&circuit.regs, circuit.model);
        let mut window = Self::standard(regs);
        if circuit.chain_4() == Chain4::Rotated && window.order == Order::Sparse {
            window.order = Order::Rotated { page: 0 };
        }
        if model.memory == MemoryDesign::Banked && !regs.sequencer.extended_memory() {
            window.keep_to_first_bank();
        }
        let emulation = circuit.emulation();
        // "Hercules Configuration Register": the second page.
        let second_page =
            emulation == Some(Emulation::Hercules) && regs.legacy.hercules.allows_page_1();
        if second_page && window.base == Address::MONO.0 {
            window.len = 64 * KIB;
        }
        window.page(circuit.logic().paging(regs));
        let expanding = || circuit.logic().drawing_aids(regs).expand_to.is_some();
        if circuit.has(Quirk::ExpansionByOffset) && expanding() {
            window.order = Order::Flat;
        }
        if circuit.has(Quirk::HighMapFromBase) && window.high_from != u32::MAX {
            window.maps[1] +=
                window.high_from >> if window.order == Order::Divided { 2 } else { 0 };
        }
        if let Some(emulation) = emulation.filter(|_| !regs.sequencer.extended_memory()) {
            window.wrap_for(emulation, regs);
        }
        if !regs.misc.ram_enable() || regs.extensions.memory_floats() || !circuit.answers() {
            window.len = 0;
        }
        window
    }

    /// "Miscellaneous Register (GR06)" and "Sequencer Memory Mode Register (SR04)".
    fn standard(regs: &Registers) -> Self {
        let Registers { sequencer, graphics, .. } = regs;
        let (Address(base), len) = match graphics.memory_map() {
            0 => (Address::GRAPHICS, WHOLE),
            1 => (Address::GRAPHICS, 64 * KIB),
            2 => (Address::MONO, 32 * KIB),
            _ => (Address::COLOR, 32 * KIB),
        };
        let mut window = Self {
            base,
            len,
            order: Order::Flat,
            keep: 64 * KIB - 1,
            high_from: u32::MAX,
            maps: [0; 2],
            write_select: (!sequencer.sequential()).into(),
            read_select: graphics.read_odd_even().into(),
            map_mask: sequencer.map_mask(),
            read_map: graphics.read_map(),
        };
        if sequencer.chain_4() {
            (window.order, window.write_select, window.read_select) = (Order::Sparse, 3, 3);
        } else if graphics.chain_odd_even() && len == WHOLE {
            (window.order, window.keep) = (Order::OddEven { from: 64 * KIB, page: 0 }, WHOLE - 1);
        } else if graphics.chain_odd_even() {
            window.order = Order::OddEven { from: 0, page: (!regs.misc.normal_page()).into() };
        }
        window
    }

    /// A plane has 16 KiB, and two that are chained have 32.
    fn keep_to_first_bank(&mut self) {
        (self.order, self.keep) = match self.order {
            Order::OddEven { .. } => (Order::OddEven { from: 16 * KIB, page: 0 }, 32 * KIB - 1),
            order => (order, 16 * KIB - 1),
        };
    }

    fn page(&mut self, paging: Paging) {
        match paging {
            Paging::Quad { page } if matches!(self.order, Order::Rotated { .. }) => {
                // The largest window holds two pages.
                let page = if self.len == WHOLE { page & !1 } else { page };
                (self.order, self.keep) = (Order::Rotated { page: page.into() }, WHOLE - 1);
            }
            Paging::Maps { low, high, divided } => {
                self.maps = [low, high.unwrap_or(low)];
                if divided {
                    self.order = Order::Divided;
                }
                if matches!(self.order, Order::Flat | Order::Divided) {
                    self.keep = WHOLE - 1;
                }
                // "Single/Low Map Register (XR10)": the small windows cannot be split.
                if high.is_some() && self.base == Address::GRAPHICS.0 {
                    self.high_from = self.len / 2;
                }
            }
            Paging::MonoTextOnly if self.base == Address::MONO.0 => self.len = 4 * KIB,
            Paging::MonoTextOnly | Paging::None | Paging::Quad { .. } => {}
        }
    }

    /// "Sequencer Memory Mode Register (SR04)", bit 1: no more memory than the older card has.
    fn wrap_for(&mut self, emulation: Emulation, regs: &Registers) {
        match emulation {
            Emulation::Cga => self.keep = 16 * KIB - 1,
            Emulation::Hercules if regs.legacy.hercules.allows_graphics() => {}
            Emulation::Mda | Emulation::Hercules => self.keep = 4 * KIB - 1,
        }
    }
}
