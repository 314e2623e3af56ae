//! Finding out what card is on the bus.

use super::{Card, Error, State, chips, setup};
use crate::{
    Chip,
    board::{Clocks, Slot},
    bus::{Bus, Port},
};

impl<B: Bus> Card<B> {
    /// Finds out which chip the card has and how much memory, and wakes it if no BIOS has.
    ///
    /// Any VGA but the three from Chips & Technologies counts as [`Chip::Vga`]. The board is found
    /// out as by [`Card::new`]. The picture stays as it is, except that IBM's EGA, which cannot be read,
    /// gets the timing of 80x25 text.
    ///
    /// The probe writes port 46E8h, which enables a VGA that was disabled on purpose, and which a
    /// serial port at 2E8h may take for its own. If no chip answers there it tries a Micro Channel's
    /// ports 3C3h and 94h. [`Card::new`] avoids all that for a plain VGA.
    ///
    /// # Errors
    /// If no card answers.
    pub fn detect(mut bus: B) -> Result<Self, Error> {
        let (chip, slot) = identify_in_any_slot(&mut bus);
        Self::found(bus, chip, slot, None)
    }

    /// As [`detect`](Card::detect), in this kind of slot only. In a machine with several Chips &
    /// Technologies VGAs, `switches` names one of them by its DIP switches.
    ///
    /// # Errors
    /// If no such card answers.
    pub fn detect_at(mut bus: B, slot: Slot, switches: Option<u8>) -> Result<Self, Error> {
        let chip = match switches {
            Some(switches) => identify_one_of_several(&mut bus, slot, switches)?,
            None => identify(&mut bus, slot),
        };
        Self::found(bus, chip, slot, switches)
    }

    fn found(bus: B, chip: Chip, slot: Slot, switches: Option<u8>) -> Result<Self, Error> {
        let mut card = Self { bus, state: State::new(chip) };
        let board = &mut card.state.board;
        board.slot = slot;
        (board.several_cards, board.switches) = (switches.is_some(), switches.unwrap_or(0));
        card.driver().attach_and_find_out()?;
        Ok(card)
    }

    /// Leaves the Bochs VBE mode, in which boot loaders leave QEMU, Bochs and VirtualBox, and in
    /// which no VGA mode shows. Returns whether the card has that extension. Set a mode next.
    ///
    /// This is not part of a mode set, because other cards have other things at ports 1CEh and
    /// 1CFh: ATI's have their own extension registers there.
    pub fn leave_bochs_vbe(&mut self) -> bool {
        const INDEX: Port = Port(0x1CE);
        const ID: u16 = 0;
        const ENABLE: u16 = 4;
        self.bus.out16(INDEX, ID);
        let found = self.bus.in16(INDEX.next()) & 0xFFF0 == 0xB0C0;
        if found {
            self.bus.out16(INDEX, ENABLE);
            self.bus.out16(INDEX.next(), 0);
            // These cards are all virtual, and have the VGA's two clocks whatever mode they were in.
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
    // An EGA may take a write to 3C3h for one to Miscellaneous Output, which would change its clock.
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

/// Wakes and names an 82C451, 82C453 or 82C457. Their maker's other chips are woken, and locked again.
fn identify_by_setup_mode(bus: &mut dyn Bus, slot: Slot) -> Option<Chip> {
    let awake = setup::wake(bus, slot, None)?;
    let chip = awake.chip();
    if chip.is_none() {
        awake.relock(bus, slot);
    }
    chip
}

/// Names any other card that answers.
fn identify_awake(bus: &mut dyn Bus) -> Option<Chip> {
    let chip = chips::without_setup_mode(bus);
    (chip != Chip::Ega || chips::ega::find_crtc(bus).is_some()).then_some(chip)
}

/// Other VGAs sleep after a reset too, and show no ID.
fn wake_and_identify(bus: &mut dyn Bus, slot: Slot) -> Chip {
    setup::wake_unnamed(bus, slot);
    chips::without_setup_mode(bus)
}
