//! Records which guest instruction made each access, because strict mode can report a fault long
//! after the access that caused it.

use super::{LocatedFinding, Symbols};
use crate::{
    driver::ports::{DAC_DATA, DAC_WRITE_INDEX},
    qemu::card::{GuestAccess, Target},
    strict,
};
use core::ops::Range;
use std::collections::VecDeque;

/// The video ROM, other option ROMs and the system BIOS.
const BIOS: Range<u64> = 0xC_0000..0x10_0000;
/// The DAC's write index and data ports. A palette animation writes them hundreds of times a frame.
const DAC: [Target; 2] = [Target::Port(DAC_WRITE_INDEX), Target::Port(DAC_DATA)];
/// The capacity of each of the log's two lists.
const MAX_ENTRIES: usize = 1 << 18;

/// Return addresses, innermost first. Unused entries are 0.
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
pub struct OriginLog {
    /// The number of the latest access, as strict mode counts them.
    number: u64,
    /// Both lists are sorted by access number. Register writes have their own list, so that heavy
    /// drawing does not evict the mode set.
    register_writes: VecDeque<(u64, Origin)>,
    others: VecDeque<(u64, Origin)>,
}

impl OriginLog {
    pub fn record(&mut self, access: GuestAccess, origin: Option<Origin>) {
        let is_register_write = access.writes_port() && !DAC.contains(&access.target);
        let list = if is_register_write { &mut self.register_writes } else { &mut self.others };
        for _ in 0..access.cycles() {
            self.number += 1;
            if list.len() == MAX_ENTRIES {
                list.pop_front();
            }
            list.extend(origin.map(|origin| (self.number, origin)));
        }
    }

    /// Replaces the origin of the latest access, which must not be a register write.
    pub fn update_latest(&mut self, origin: Origin) {
        if let Some((_, latest)) = self.others.back_mut() {
            *latest = origin;
        }
    }

    /// Attaches to `fault` the location of the access that caused it.
    pub fn locate(&self, mut fault: strict::Finding, symbols: Option<&Symbols>) -> LocatedFinding {
        let number = fault.access.as_ref().map(|access| access.number);
        let origin = [&self.register_writes, &self.others].into_iter().find_map(|list| {
            let at = list.binary_search_by_key(&number?, |&(number, _)| number).ok()?;
            list.get(at).map(|&(_, origin)| origin)
        });
        let instruction = origin.map(|origin| origin.instruction);
        let calls = symbols.zip(origin).map(|(symbols, origin)| {
            // A return address points just past the call instruction, so step back into it.
            let calls = origin.callers.into_iter().map_while(|address| address.checked_sub(1));
            [origin.instruction]
                .into_iter()
                .chain(calls)
                .flat_map(|at| symbols.sources(at))
                .collect()
        });
        // A fault in a guest's access stays the guest's, even if it is detected while the BIOS runs.
        fault.from_bios &= instruction.is_none_or(is_bios);
        LocatedFinding { fault, instruction, calls: calls.unwrap_or_default() }
    }
}
