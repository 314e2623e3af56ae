//! Remembers where accesses came from, since a fault may come to light long after it was made.

use super::{Finding, Symbols};
use crate::{
    bus::Port,
    qemu::card::{GuestAccess, Target},
    strict,
};
use core::ops::Range;
use std::collections::VecDeque;

/// The video ROM, other option ROMs and the system BIOS.
const BIOS: Range<u64> = 0xC_0000..0x10_0000;
/// The DAC's write index and data, of which an animation writes hundreds in a frame.
const DAC: [Target; 2] = [Target::Port(Port(0x3C8)), Target::Port(Port(0x3C9))];
/// How many writes to registers are remembered, and how many other accesses.
const KEPT: usize = 1 << 18;

/// Return addresses, innermost first. 0 ends them.
pub type Callers = [u64; 4];

pub fn is_bios(address: u64) -> bool {
    BIOS.contains(&address)
}

/// Where an access came from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub instruction: u64,
    pub callers: Callers,
}

impl Origin {
    pub fn new(instruction: u64) -> Self {
        Self { instruction, callers: Callers::default() }
    }
}

#[derive(Default)]
pub struct Ledger {
    /// The number of the latest access, as strict mode counts them.
    number: u64,
    /// By number. They are kept apart so that drawing does not push out the mode set.
    register_writes: VecDeque<(u64, Origin)>,
    others: VecDeque<(u64, Origin)>,
}

impl Ledger {
    pub fn enter(&mut self, access: GuestAccess, origin: Option<Origin>) {
        let lasts = access.writes_port() && !DAC.contains(&access.target);
        let list = if lasts { &mut self.register_writes } else { &mut self.others };
        for _ in 0..access.pieces() {
            self.number += 1;
            if list.len() == KEPT {
                list.pop_front();
            }
            list.extend(origin.map(|origin| (self.number, origin)));
        }
    }

    /// Adds what has been learnt of the latest access, which wrote no register.
    pub fn amend_latest(&mut self, origin: Origin) {
        if let Some((_, entered)) = self.others.back_mut() {
            *entered = origin;
        }
    }

    pub fn place(&self, mut fault: strict::Finding, symbols: Option<&Symbols>) -> Finding {
        let number = fault.access.as_ref().map(|access| access.number);
        let origin = [&self.register_writes, &self.others].into_iter().find_map(|list| {
            let at = list.binary_search_by_key(&number?, |&(number, _)| number).ok()?;
            list.get(at).map(|&(_, origin)| origin)
        });
        let instruction = origin.map(|origin| origin.instruction);
        let calls = symbols.zip(origin).map(|(symbols, origin)| {
            // A return address is just past its call.
            let calls = origin.callers.into_iter().map_while(|address| address.checked_sub(1));
            [origin.instruction]
                .into_iter()
                .chain(calls)
                .flat_map(|at| symbols.sources(at))
                .collect()
        });
        // The guest answers for what it wrote, even if that comes to light while the BIOS runs.
        fault.from_bios &= instruction.is_none_or(is_bios);
        Finding { fault, instruction, calls: calls.unwrap_or_default() }
    }
}
