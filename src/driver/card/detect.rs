//! Detects which chip is on the bus, and wakes a card that no BIOS has initialised.

use super::{Card, CardState, Error, chips, setup};
use crate::{
    Chip,
    board::{Clocks, Slot},
    bus::{Bus, vbe_ports},
    regs::vbe::{self, Register},
};

impl<B: Bus> Card<B> {
    /// Detects the chip and its memory size, and wakes the card if no BIOS has.
    ///
    /// Any VGA other than the three from Chips & Technologies counts as [`Chip::Vga`]. The board is
    /// probed as in [`Card::new`]. The picture is preserved, except on IBM's EGA, which cannot be
    /// read back and so is given the timing of 80x25 text.
    ///
    /// The probe writes to port 46E8h. That write enables a VGA that was disabled on purpose, and a
    /// serial port at 2E8h may also decode it. If no chip responds, the probe tries the Micro
    /// Channel ports 3C3h and 94h. For a plain VGA, [`Card::new`] touches none of these ports.
    ///
    /// # Errors
    /// If no card answers.
    pub fn detect(mut bus: B) -> Result<Self, Error> {
        let (chip, slot) = identify_in_any_slot(&mut bus);
        Self::attach_detected(bus, chip, slot, None)
    }

    /// Like [`detect`](Card::detect), but probes only one kind of slot. In a machine with several
    /// Chips & Technologies VGAs, `switches` selects a card by its DIP switches.
    ///
    /// # Errors
    /// If no such card answers.
    pub fn detect_at(mut bus: B, slot: Slot, switches: Option<u8>) -> Result<Self, Error> {
        let chip = match switches {
            Some(switches) => identify_one_of_several(&mut bus, slot, switches)?,
            None => identify(&mut bus, slot),
        };
        Self::attach_detected(bus, chip, slot, switches)
    }

    fn attach_detected(
        bus: B,
        chip: Chip,
        slot: Slot,
        switches: Option<u8>,
    ) -> Result<Self, Error> {
        let mut card = Self { bus, state: CardState::new(chip) };
        let board = &mut card.state.board;
        board.slot = slot;
        board.several_cards = switches.is_some();
        board.switches = switches.unwrap_or(0);
        card.driver().attach_and_probe()?;
        Ok(card)
    }

    /// Turns off Bochs VBE, and returns whether the card has that extension. Set a mode next. Boot
    /// loaders leave VBE on in QEMU, Bochs and VirtualBox, and no VGA mode shows while it is on.
    ///
    /// A mode set does not do this itself, because other cards use ports 1CEh and 1CFh differently.
    /// ATI's cards have their extension registers there. To set a VBE mode, see
    /// [`bochs`](crate::bochs).
    pub fn leave_bochs_vbe(&mut self) -> bool {
        let found = vbe_ports::is_present(&mut self.bus);
        if found {
            vbe_ports::write(&mut self.bus, vbe::Enable::INDEX, vbe::Enable::default().bits());
            // Only hypervisors' cards have Bochs VBE, and they all have the VGA's two clocks.
            if self.state.board.clocks == Clocks::UNKNOWN {
                self.state.board.clocks = Clocks::VGA;
            }
        }
        found && self.reload().is_ok()
    }
}

fn identify(bus: &mut dyn Bus, slot: Slot) -> Chip {
    let chip = identify_by_setup_mode(bus, slot).or_else(|| identify_awake(bus));
    chip.unwrap_or_else(|| wake_and_identify(bus, slot))
}

fn identify_in_any_slot(bus: &mut dyn Bus) -> (Chip, Slot) {
    if let Some(chip) = identify_by_setup_mode(bus, Slot::Isa) {
        return (chip, Slot::Isa);
    }
    let awake = identify_awake(bus);
    // An EGA may decode port 3C3h as Miscellaneous Output, so the probe could change its clock.
    if !awake.is_some_and(Chip::is_ega)
        && setup::has_chip_on_micro_channel(bus)
        && let Some(chip) = identify_by_setup_mode(bus, Slot::MicroChannel)
    {
        return (chip, Slot::MicroChannel);
    }
    (awake.unwrap_or_else(|| wake_and_identify(bus, Slot::Isa)), Slot::Isa)
}

fn identify_one_of_several(bus: &mut dyn Bus, slot: Slot, switches: u8) -> Result<Chip, Error> {
    let awake = setup::wake(bus, slot, Some(setup::card_id(None, switches)));
    let awake = awake.ok_or(Error::NoCard)?;
    let error = match awake.chip() {
        Some(chip) if chip.card_switches() > 0 => return Ok(chip),
        Some(_) => setup::NO_CARD_NUMBER,
        None => Error::NoCard,
    };
    awake.relock(bus, slot);
    Err(error)
}

/// Wakes and identifies an 82C451, 82C453 or 82C457. Any other Chips & Technologies chip is woken
/// too, but its extension registers are locked again.
fn identify_by_setup_mode(bus: &mut dyn Bus, slot: Slot) -> Option<Chip> {
    let awake = setup::wake(bus, slot, None)?;
    let chip = awake.chip();
    if chip.is_none() {
        awake.relock(bus, slot);
    }
    chip
}

/// Identifies a card that already responds without setup mode.
fn identify_awake(bus: &mut dyn Bus) -> Option<Chip> {
    let chip = chips::identify_without_setup_mode(bus);
    let is_absent = chip == Chip::Ega && chips::ega::find_crtc(bus).is_none();
    if is_absent { None } else { Some(chip) }
}

/// Other makers' VGAs are also asleep after a reset, but show no ID in setup mode.
fn wake_and_identify(bus: &mut dyn Bus, slot: Slot) -> Chip {
    setup::wake_without_id(bus, slot);
    chips::identify_without_setup_mode(bus)
}
