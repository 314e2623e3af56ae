//! How processor addresses become plane offsets: the window, the address modes and paging.

use super::{Emulation, fields::*, registers::xr, state::State};
use crate::Chip;

/// What happens to an address on its way to the planes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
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
    /// The 82C453's division by four.
    Divided,
}

/// The mapping in force, read from the registers once for a whole run of accesses.
#[derive(Clone, Copy)]
pub(super) struct Window {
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
pub(super) struct Target {
    pub offset: u32,
    pub write_planes: u8,
    pub read_plane: u8,
}

/// Within each aligned run of this many addresses, offsets follow one straight rule.
pub(super) const RUN: u32 = 0x1000;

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

impl State {
    #[inline]
    pub fn window(&self) -> Window {
        let regs = &self.regs;
        let (base, len) = match regs.get(MEMORY_MAP) {
            0 => (0xA_0000, 0x2_0000),
            1 => (0xA_0000, 0x1_0000),
            2 => (0xB_0000, 0x8000),
            _ => (0xB_8000, 0x8000),
        };
        let mut window = Window {
            base,
            len,
            order: Order::Flat,
            keep: 0xFFFF,
            high_from: u32::MAX,
            maps: [0; 2],
            write_select: (!regs.is(SEQUENTIAL)).into(),
            read_select: regs.get(READ_ODD_EVEN).into(),
            map_mask: regs.get(MAP_MASK),
            read_map: regs.get(READ_MAP),
        };
        if regs.is(CHAIN_4) {
            (window.order, window.write_select, window.read_select) = (Order::Sparse, 3, 3);
        } else if regs.is(CHAIN_ODD_EVEN) && len == 0x2_0000 {
            (window.order, window.keep) = (Order::OddEven { from: 1 << 16, page: 0 }, 0x1_FFFF);
        } else if regs.is(CHAIN_ODD_EVEN) {
            window.order = Order::OddEven { from: 0, page: (!regs.is(NORMAL_PAGE)).into() };
        }
        if self.chip != Chip::Vga {
            self.extend(&mut window);
        }
        if !regs.is(RAM_ENABLE) || regs.is(FLOAT_MEMORY) || !self.answers() {
            window.len = 0;
        }
        window
    }

    fn extend(&self, window: &mut Window) {
        let regs = &self.regs;
        let small = !regs.is(EXTENDED_MEMORY);
        let whole = window.len == 0x2_0000;
        match (self.chip, window.order) {
            (Chip::Ega, Order::OddEven { .. }) if small => {
                (window.order, window.keep) = (Order::OddEven { from: 1 << 14, page: 0 }, 0x7FFF);
            }
            (Chip::Ega, _) if small => window.keep = 0x3FFF,
            (_, Order::Sparse) if regs.is(QUAD_MODE) => {
                let page = regs.get(xr(0x0B)) & if whole { 2 } else { 3 };
                (window.order, window.keep) = (Order::Rotated { page: page.into() }, 0x1_FFFF);
            }
            (_, Order::Sparse) => window.order = Order::Rotated { page: 0 },
            _ => {}
        }
        if self.chip == Chip::C453 && regs.is(xr(0x0B).bit(0)) {
            window.maps = [0x10, 0x11].map(|map| u32::from(regs.get(xr(map))) << 10);
            if regs.is(xr(0x0B).bit(2)) {
                window.order = Order::Divided;
            }
            if matches!(window.order, Order::Flat | Order::Divided) {
                window.keep = 0x1_FFFF;
            }
            if regs.is(xr(0x0B).bit(1)) && window.base == 0xA_0000 {
                window.high_from = window.len / 2;
            }
        }
        match self.emulation() {
            None => {}
            Some(Emulation::Cga) if small => window.keep = 0x3FFF,
            Some(Emulation::Cga) => {}
            Some(emulation) => {
                let hercules = emulation == Emulation::Hercules;
                if small && !(hercules && regs.is(HERCULES_GRAPHICS)) {
                    window.keep = 0x0FFF;
                }
                if hercules && regs.is(HERCULES_PAGE_1) && window.base == 0xB_0000 {
                    window.len = 0x1_0000;
                }
            }
        }
    }
}
