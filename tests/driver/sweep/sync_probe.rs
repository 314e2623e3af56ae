//! A check of the sync rates that is stricter than strict mode's, and shares no code with it.
//!
//! Strict mode gives a program 50 ms to get from one timing to another. Our driver must do it
//! within two lines, and with interrupts disabled so that nothing prolongs the change.

use chips_vga::{
    bus::{Bus, Interrupts, Port, forward_bus},
    emu::{Bank, Register},
    strict::Strict,
};
use std::time::Duration;

/// Two lines of a VGA.
const MAX_TRANSIENT: Duration = Duration::from_micros(64);
/// The DAC's data port, which gets most of the writes and does not affect the timing.
const DAC_DATA: Port = Port(0x3C9);

pub struct SyncProbe {
    pub card: Strict<Vec<u8>>,
    interrupts: Interrupts,
    /// When the rates left the monitor's range, if they are outside it.
    out_of_range_since: Option<Duration>,
    fault: Option<String>,
}

impl SyncProbe {
    pub fn new(card: Strict<Vec<u8>>) -> Self {
        Self { card, interrupts: Interrupts::Enabled, out_of_range_since: None, fault: None }
    }

    /// The first fault since the last call.
    pub fn take_fault(&mut self) -> Option<String> {
        self.fault.take()
    }

    fn sample(&mut self) {
        let card = self.card.emulator();
        let register = |bank, index| card.peek(Register::Indexed(bank, index)).unwrap_or(0);
        let is_on_panel = register(Bank::Xr, 0x51) & 0x0C != 0x04 && card.chip().drives_panel();
        let has_sync = register(Bank::Sr, 0) == 3 && register(Bank::Cr, 0x17) & 0x80 != 0;
        let (timing, monitor) = (card.timing(), card.board().monitor);
        let in_range = monitor.takes_hsync(timing.hsync()) && monitor.takes_vsync(timing.vsync());

        let lasted = self.out_of_range_since.map(|since| card.elapsed() - since);
        if let Some(lasted) = lasted.filter(|lasted| *lasted > MAX_TRANSIENT) {
            self.fault.get_or_insert(format!("the rates were out of range for {lasted:?}"));
        }
        if is_on_panel || !has_sync || in_range {
            self.out_of_range_since = None;
            return;
        }
        self.out_of_range_since.get_or_insert(card.elapsed());
        if self.interrupts == Interrupts::Enabled {
            let (hsync, vsync) = (timing.hsync(), timing.vsync());
            self.fault.get_or_insert(format!("an interrupt could prolong {hsync} and {vsync}"));
        }
    }
}

impl Bus for SyncProbe {
    forward_bus!(except out8, out16, hold_interrupts, restore_interrupts; |this| &mut this.card);

    fn out8(&mut self, port: Port, value: u8) {
        self.card.out8(port, value);
        if port != DAC_DATA {
            self.sample();
        }
    }

    fn out16(&mut self, port: Port, value: u16) {
        self.card.out16(port, value);
        self.sample();
    }

    fn hold_interrupts(&mut self) -> Interrupts {
        std::mem::replace(&mut self.interrupts, Interrupts::Disabled)
    }

    fn restore_interrupts(&mut self, before: Interrupts) {
        self.interrupts = before;
        if before == Interrupts::Enabled && self.out_of_range_since.is_some() {
            self.sample();
        }
    }
}
