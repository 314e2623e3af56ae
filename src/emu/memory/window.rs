//! Maps a CPU address to a plane offset and a set of planes. This covers the memory window (A0000h
//! to BFFFFh), odd/even and chain 4 addressing, and each chip's paging.

use crate::{
    bus::Address,
    emu::{
        blocks::{legacy::Emulation, registers::Registers},
        chips::{
            model::{Chain4, MemoryDesign},
            overrides::Paging,
        },
        state::CardState,
        variant::quirk::Quirk,
    },
};

const KIB: u32 = 1024;
/// The largest window: all of A0000h to BFFFFh.
const FULL_WINDOW: u32 = 128 * KIB;

/// How an address within the window becomes a plane offset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AddressMode {
    Flat,
    /// Odd/even: bit 0 is replaced by the address bit that the mask `from` selects, or by `page`.
    OddEven {
        from: u32,
        page: u32,
    },
    /// Chain 4 that uses every fourth offset.
    Sparse,
    /// Chain 4 with address bits 15 and 14 copied to bits 1 and 0, which is how doubleword mode
    /// fetches them. In quad mode they are XORed with the page (address bits 17 and 16).
    Rotated {
        page: u32,
    },
    /// Addresses are divided by four.
    Divided,
}

/// The current mapping.
#[derive(Clone, Copy)]
pub struct Window {
    pub base: u32,
    pub len: u32,
    pub mode: AddressMode,
    /// The mask of address bits that are decoded.
    address_mask: u32,
    /// Where the window's high half starts, if the halves are banked separately, or else
    /// `u32::MAX`.
    high_from: u32,
    /// The plane offsets of the low half's bank and the high half's.
    maps: [u32; 2],
    /// The address bits that choose the plane of a write, and of a read.
    pub write_select: u32,
    read_select: u32,
    pub map_mask: u8,
    read_map: u8,
}

/// Where one CPU address lands.
#[derive(Clone, Copy)]
pub struct Target {
    pub offset: u32,
    pub write_planes: u8,
    pub read_plane: u8,
}

/// Within an aligned block of this many addresses, the mapping is linear.
pub const LINEAR_BLOCK: u32 = 0x1000;

impl Window {
    /// A bit for each plane that a write to the address changes.
    #[inline]
    pub fn write_planes(&self, address: u32) -> u8 {
        let group = match self.write_select {
            0 => 0b1111,
            1 => 0b0101,
            _ => 0b0001,
        };
        self.map_mask & group << (address & self.write_select)
    }

    /// Whether four aligned addresses reach the four planes of one offset.
    #[inline]
    pub fn is_chained(&self) -> bool {
        self.write_select == 3
            && !matches!(self.mode, AddressMode::Flat | AddressMode::OddEven { .. })
    }

    /// Returns a function that gives an address's plane offset relative to that of `first`. Both
    /// addresses must be in the same [`LINEAR_BLOCK`].
    #[inline]
    pub fn relative_offsets(&self, first: u32) -> impl Fn(u32) -> usize + Copy + use<> {
        let (address_mask, shift) = match self.mode {
            AddressMode::Flat => (!0, 0),
            AddressMode::OddEven { .. } => (!1, 0),
            AddressMode::Sparse | AddressMode::Rotated { .. } => (!3, 0),
            AddressMode::Divided => (!3, 2),
        };
        move |address| {
            ((address & address_mask).wrapping_sub(first & address_mask) >> shift) as usize
        }
    }

    #[inline]
    pub fn locate(&self, address: u32) -> Option<Target> {
        let at = address.wrapping_sub(self.base);
        if at >= self.len {
            return None;
        }
        let (at, map) = match at.checked_sub(self.high_from) {
            Some(at) => (at & self.address_mask, self.maps[1]),
            None => (at & self.address_mask, self.maps[0]),
        };
        let offset = match self.mode {
            AddressMode::Flat => at,
            AddressMode::OddEven { from, page } => {
                at & !1 & !from | u32::from(at & from != 0) | page
            }
            AddressMode::Sparse => at & !3,
            AddressMode::Rotated { page } => at & 0xFFFC | (at >> 14 ^ (at >> 16 | page)) & 3,
            AddressMode::Divided => at >> 2,
        };
        Some(Target {
            offset: offset + map,
            write_planes: self.write_planes(at),
            read_plane: (u32::from(self.read_map) & !self.read_select | at & self.read_select)
                as u8,
        })
    }

    pub fn new(state: &CardState) -> Self {
        let (regs, model) = (&state.regs, state.model);
        let mut window = Self::standard(regs);
        if state.chain_4() == Chain4::Rotated && window.mode == AddressMode::Sparse {
            window.mode = AddressMode::Rotated { page: 0 };
        }
        if model.memory == MemoryDesign::Banked && !regs.sequencer.extended_memory() {
            window.limit_to_first_bank();
        }
        let emulation = state.emulation();
        // A Hercules card's second page extends the window to B8000h and up. Datasheet: "Hercules
        // Configuration Register".
        let second_page =
            emulation == Some(Emulation::Hercules) && regs.legacy.hercules.allows_page_1();
        if second_page && window.base == Address::MONO.0 {
            window.len = 64 * KIB;
        }
        window.apply_paging(state.logic().paging(regs));
        let expanding = || state.logic().write_features(regs).expand_to.is_some();
        if state.has(Quirk::ExpansionByOffset) && expanding() {
            window.mode = AddressMode::Flat;
        }
        if state.has(Quirk::HighMapFromBase) && window.high_from != u32::MAX {
            window.maps[1] +=
                window.high_from >> if window.mode == AddressMode::Divided { 2 } else { 0 };
        }
        if let Some(emulation) = emulation
            && !regs.sequencer.extended_memory()
        {
            window.limit_to_legacy_memory(emulation, regs);
        }
        if !regs.misc.ram_enable() || regs.extensions.memory_floats() || !state.answers() {
            window.len = 0;
        }
        window
    }

    /// A standard VGA's mapping. Datasheet: "Miscellaneous Register (GR06)" and "Sequencer Memory
    /// Mode Register (SR04)".
    fn standard(regs: &Registers) -> Self {
        let Registers { sequencer, graphics, .. } = regs;
        let (Address(base), len) = match graphics.memory_map() {
            0 => (Address::GRAPHICS, FULL_WINDOW),
            1 => (Address::GRAPHICS, 64 * KIB),
            2 => (Address::MONO, 32 * KIB),
            _ => (Address::COLOR, 32 * KIB),
        };
        let mut window = Self {
            base,
            len,
            mode: AddressMode::Flat,
            address_mask: 64 * KIB - 1,
            high_from: u32::MAX,
            maps: [0; 2],
            write_select: (!sequencer.sequential()).into(),
            read_select: graphics.read_odd_even().into(),
            map_mask: sequencer.map_mask(),
            read_map: graphics.read_map(),
        };
        if sequencer.chain_4() {
            window.mode = AddressMode::Sparse;
            (window.write_select, window.read_select) = (0b11, 0b11);
        } else if graphics.chain_odd_even() && len == FULL_WINDOW {
            window.mode = AddressMode::OddEven { from: 64 * KIB, page: 0 };
            window.address_mask = FULL_WINDOW - 1;
        } else if graphics.chain_odd_even() {
            window.mode = AddressMode::OddEven { from: 0, page: (!regs.misc.normal_page()).into() };
        }
        window
    }

    /// Limits a plane to 16 KiB, and an odd/even pair to 32 KiB.
    fn limit_to_first_bank(&mut self) {
        if let AddressMode::OddEven { .. } = self.mode {
            self.mode = AddressMode::OddEven { from: 16 * KIB, page: 0 };
            self.address_mask = 32 * KIB - 1;
        } else {
            self.address_mask = 16 * KIB - 1;
        }
    }

    fn apply_paging(&mut self, paging: Paging) {
        match paging {
            Paging::Quad { page } if matches!(self.mode, AddressMode::Rotated { .. }) => {
                // The largest window holds two pages.
                let page = if self.len == FULL_WINDOW { page & !1 } else { page };
                self.mode = AddressMode::Rotated { page: page.into() };
                self.address_mask = FULL_WINDOW - 1;
            }
            Paging::Maps { low, high, divided } => {
                self.maps = [low, high.unwrap_or(low)];
                if divided {
                    self.mode = AddressMode::Divided;
                }
                if matches!(self.mode, AddressMode::Flat | AddressMode::Divided) {
                    self.address_mask = FULL_WINDOW - 1;
                }
                // The 32 KiB windows cannot be split. Datasheet: "Single/Low Map Register (XR10)".
                if high.is_some() && self.base == Address::GRAPHICS.0 {
                    self.high_from = self.len / 2;
                }
            }
            Paging::MonoTextOnly if self.base == Address::MONO.0 => self.len = 4 * KIB,
            Paging::MonoTextOnly | Paging::None | Paging::Quad { .. } => {}
        }
    }

    /// Limits memory to that of the CGA, MDA or Hercules card being emulated. Datasheet: "Sequencer
    /// Memory Mode Register (SR04)", bit 1.
    fn limit_to_legacy_memory(&mut self, emulation: Emulation, regs: &Registers) {
        match emulation {
            Emulation::Cga => self.address_mask = 16 * KIB - 1,
            Emulation::Hercules if regs.legacy.hercules.allows_graphics() => {}
            Emulation::Mda | Emulation::Hercules => self.address_mask = 4 * KIB - 1,
        }
    }
}
