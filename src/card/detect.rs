//! Finding out what card is on the bus.

use super::{Card, Error, State, chips, setup};
use crate::{
    Chip,
    board::Slot,
    bus::{Bus, Port},
};

impl<B: Bus> Card<B> {
    /// Finds out which chip an ISA card has and how much memory, and wakes it if no BIOS has.
    ///
    /// Any VGA but the three from Chips & Technologies counts as [`Chip::Vga`]. The board is found
    /// out as by [`Card::new`]. The picture stays as it is, except that IBM's EGA is assumed to be in
    /// its text mode of power-on.
    ///
    /// The probe writes port 46E8h, which enables a VGA that was disabled on purpose, and which a
    /// serial port at 2E8h may take for its own. [`Card::new`] avoids that for a plain VGA.
    ///
    /// # Errors
    /// If no card answers.
    pub fn detect(bus: B) -> Result<Self, Error> {
        Self::detect_at(bus, Slot::Isa, None)
    }

    /// As [`detect`](Card::detect), in this kind of slot. In a machine with several Chips &
    /// Technologies VGAs, `switches` names one of them by its DIP switches.
    ///
    /// # Errors
    /// If no such card answers.
    pub fn detect_at(mut bus: B, slot: Slot, switches: Option<u8>) -> Result<Self, Error> {
        let chip = identify(&mut bus, slot, switches)?;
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
        }
        found && self.reload().is_ok()
    }
}

fn identify(bus: &mut dyn Bus, slot: Slot, switches: Option<u8>) -> Result<Chip, Error> {
    let card_id = switches.map(|switches| setup::card_id(None, switches));
    if let Some(awake) = setup::wake(bus, slot, card_id) {
        match awake.chip() {
            Some(chip) if switches.is_some() && chip.card_switches() == 0 => {
                awake.relock(bus, slot);
                return Err(setup::NO_CARD_NUMBER);
            }
            Some(chip) => return Ok(chip),
            None => awake.relock(bus, slot),
        }
    }
    if switches.is_some() {
        return Err(Error::NoCard);
    }
    let chip = chips::without_setup_mode(bus);
    if chip != Chip::Ega || chips::ega::find_crtc(bus).is_some() {
        return Ok(chip);
    }
    // Nothing answers, but other VGAs sleep after a reset too, and show no ID.
    setup::wake_unnamed(bus, slot);
    Ok(chips::without_setup_mode(bus))
}
