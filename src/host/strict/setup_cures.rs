//! The cures that involve setup mode, which each bus enters in its own way.

use super::{Inspector, Memory};
use crate::{board::Slot, emu::Quirk};

pub(crate) struct SetupCures {
    /// For a chip that is asleep.
    pub wake: &'static str,
    /// For a write to a port that answers only in setup mode.
    pub enter: &'static str,
    /// For locked extension registers.
    pub unlock: &'static str,
    /// For a chip that is left in setup mode.
    pub leave: &'static str,
}

const ISA: SetupCures = SetupCures {
    wake: "write 46E8h = 1Eh, 102h = 01h, 46E8h = 0Eh first",
    enter: "write 46E8h = 1Eh before it, and 46E8h = 0Eh after it",
    unlock: "set bit 7 of port 103h in setup mode: 46E8h = 1Eh, 103h = 80h, 46E8h = 0Eh",
    leave: "write 46E8h = 0Eh",
};

/// The cures for a Micro Channel, given the values of port 94h in setup mode and outside it.
macro_rules! micro_channel {
    ($on:literal, $off:literal) => {
        SetupCures {
            wake: concat!("write 3C3h = 01h, 94h = ", $on, ", 102h = 01h, 94h = ", $off, " first"),
            enter: concat!("write 94h = ", $on, " before it, and 94h = ", $off, " after it"),
            unlock: concat!(
                "set bit 7 of port 103h in setup mode: 94h = ",
                $on,
                ", 103h = 80h, 94h = ",
                $off
            ),
            leave: concat!("write 94h = ", $off),
        }
    };
}

impl SetupCures {
    pub fn of(card: Inspector<'_, impl Memory>) -> Self {
        match (card.board().slot, card.variant().quirks.contains(Quirk::SetupOnHigh)) {
            (Slot::Isa, _) => ISA,
            (Slot::MicroChannel, false) => micro_channel!("DFh", "FFh"),
            (Slot::MicroChannel, true) => micro_channel!("FFh", "DFh"),
        }
    }
}
