//! Detection and wake-up.

use crate::card::support::{
    EXTENDED, Emulated, assert_same, board_with, cold, emulator_on, quirk, showing, with_monitor,
};
use chips_vga::{
    Chip,
    board::{Board, Monitor, Slot},
    bus::{Address, Bus, Interrupts, Port},
    card::{Card, Contents, Error},
    color::{Color, Rgb6},
    emu::{Quirk, Variant},
    mode, testing,
    units::{Kib, Micros},
};

/// Any number of cards in one machine. A line that one of them pulls low reads low.
struct Machine {
    cards: Vec<Emulated>,
    /// Overrides the value of XR00, to imitate another chip.
    version: Option<u8>,
    interrupts: Interrupts,
    ports_written: Vec<(u16, Interrupts)>,
}

impl Machine {
    fn of(cards: Vec<Emulated>) -> Self {
        Self { cards, version: None, interrupts: Interrupts::Enabled, ports_written: Vec::new() }
    }
}

impl Bus for Machine {
    fn in8(&mut self, port: Port) -> u8 {
        let value = self.cards.iter_mut().fold(0xFF, |lines, card| lines & card.in8(port));
        self.version.filter(|_| port == Port(0x3D7)).unwrap_or(value)
    }

    fn out8(&mut self, port: Port, value: u8) {
        self.ports_written.push((port.0, self.interrupts));
        self.cards.iter_mut().for_each(|card| card.out8(port, value));
    }

    fn read8(&mut self, at: Address) -> u8 {
        self.cards.iter_mut().fold(0xFF, |lines, card| lines & card.read8(at))
    }

    fn write8(&mut self, at: Address, value: u8) {
        self.cards.iter_mut().for_each(|card| card.write8(at, value));
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, _: Micros) {}

    fn hold_interrupts(&mut self) -> Interrupts {
        std::mem::replace(&mut self.interrupts, Interrupts::Disabled)
    }

    fn restore_interrupts(&mut self, before: Interrupts) {
        self.interrupts = before;
    }
}

#[test]
fn detection_leaves_the_picture_as_it_is() {
    for &chip in Chip::ALL {
        for name in ["80x25", "640x350x16"].into_iter().take(if chip == Chip::Ega { 1 } else { 2 })
        {
            let bus = showing(chip, name).release();
            let before = bus.frame();
            let after = Card::detect(bus).unwrap().bus().frame();
            assert_same(&after, &before, format_args!("{chip} {name}"));
        }
    }
}

#[test]
fn naming_the_wrong_chip_is_an_error_that_leaves_the_card_working() {
    for &installed in Chip::ALL {
        for &named in Chip::ALL {
            let suits = named == installed || named == Chip::Vga && !installed.is_ega();
            let mut bus = testing::emulator(installed);
            match Card::new(&mut bus, named) {
                Ok(_) => assert!(suits, "{installed} was accepted as {named}"),
                Err(refused) => {
                    assert!(!suits, "{installed} as {named}: {refused}");
                    assert_eq!(Card::detect(bus).unwrap().chip(), installed);
                }
            }
        }
    }
}

#[test]
fn an_empty_slot_is_an_error() {
    assert_eq!(Card::detect(Machine::of(vec![])).err().unwrap(), Error::NoCard);
    for &chip in Chip::ALL {
        assert!(Card::new(Machine::of(vec![]), chip).is_err(), "{chip}");
    }
}

#[test]
fn a_wait_ends_when_the_card_has_gone() {
    let mut card = Card::detect(Machine::of(vec![testing::emulator(Chip::Vga)])).unwrap();
    card.bus_mut().cards.clear();
    assert_eq!(card.wait_for_retrace(), Err(Error::NoRetrace));
    assert_eq!(card.pan(0, 1), Err(Error::NoRetrace));
}

#[test]
fn a_card_that_has_gone_cannot_be_saved() {
    for &chip in Chip::ALL {
        let mut card = Card::detect(Machine::of(vec![testing::emulator(chip)])).unwrap();
        card.set_mode(card.text_mode()).unwrap();
        let gone = std::mem::take(&mut card.bus_mut().cards);
        assert_eq!(card.save(Contents::Registers, &mut [0; 1024]), Err(Error::NoCard), "{chip}");
        card.bus_mut().cards = gone;
        assert_eq!(card.wait_for_retrace(), Ok(()));
    }
}

#[test]
fn the_option_registers_are_written_only_on_our_chips_and_with_interrupts_off() {
    for &chip in Chip::ALL {
        let machine =
            Card::detect(Machine::of(vec![testing::emulator(chip)])).ok().unwrap().release();
        let mut options =
            machine.ports_written.iter().filter(|(port, _)| (0x100..0x108).contains(port));
        assert_eq!(options.clone().count() > 0, chip.has_extension_registers(), "{chip}");
        assert!(options.all(|(_, interrupts)| *interrupts == Interrupts::Disabled));
        assert_eq!(machine.interrupts, Interrupts::Enabled);
    }
}

#[test]
fn a_later_chip_is_a_plain_vga_and_is_locked_again() {
    for version in [0x10, 0x2C, 0x41, 0x52, 0x70, 0xD8] {
        let mut machine = Machine::of(vec![testing::emulator(Chip::C451)]);
        machine.version = Some(version);
        let mut card = Card::detect(machine).ok().unwrap();
        assert_eq!(card.chip(), Chip::Vga);
        card.set_mode(&mode::G640X480X16).unwrap();
        let later = &mut card.bus_mut().cards[0];
        assert_eq!(later.blank(), None);
        assert_eq!(later.in8(Port(0x3D7)), 0xFF);
    }
}

#[test]
fn extension_registers_at_3b6_are_used_there() {
    for chip in EXTENDED {
        let mut bus = testing::emulator(chip);
        for (port, value) in [(0x46E8, 0x1E), (0x103, 0x40), (0x46E8, 0x0E)] {
            bus.out8(Port(port), value);
        }
        let mut card = Card::detect(bus).unwrap();
        assert_eq!(card.chip(), chip);
        card.set_mode(&mode::TEXT_80X25).unwrap();
        card.bus_mut().out8(Port(0x3B6), 0);
        assert_ne!(card.bus_mut().in8(Port(0x3B7)), 0xFF);
    }
}

#[test]
fn a_micro_channel_chip_is_woken_through_its_own_ports_with_either_sense_of_94h() {
    let senses = [Variant::default(), quirk(Quirk::SetupOnHigh)];
    for (chip, variant) in
        [Chip::C451, Chip::C453].into_iter().flat_map(|it| senses.map(|v| (it, v)))
    {
        let bus = cold(chip, board_with(chip, |board| board.slot = Slot::MicroChannel), variant);
        let mut card =
            Card::detect_at(Machine::of(vec![bus]), Slot::MicroChannel, None).ok().unwrap();
        assert_eq!((card.chip(), card.bus().cards[0].in_setup()), (chip, false));
        card.set_mode(&mode::TEXT_80X25).unwrap();
        assert_eq!(card.bus().cards[0].blank(), None);
        assert!(card.bus().ports_written.iter().all(|(port, _)| *port != 0x46E8));
    }
}

#[test]
fn several_cards_are_selected_by_their_switches() {
    for chip in [Chip::C451, Chip::C453] {
        let cards = [2, 5].map(|switches| {
            let mut board = Board::typical(chip);
            board.switches = switches;
            emulator_on(chip, board, Kib(256))
        });
        let mut machine = Machine::of(cards.into());
        let modes = [mode::G640X480X16, mode::TEXT_80X25];
        for (switches, mode) in [2, 5].into_iter().zip(&modes) {
            let mut card = Card::detect_at(&mut machine, Slot::Isa, Some(switches)).ok().unwrap();
            card.set_mode(mode).unwrap();
        }
        for (card, mode) in machine.cards.iter().zip(&modes) {
            assert_eq!(card.frame().size(), mode.frame_size(), "{chip}");
        }
        assert_eq!(Card::detect_at(&mut machine, Slot::Isa, Some(3)).err().unwrap(), Error::NoCard);
    }
}

#[test]
fn an_egas_switches_name_its_monitor() {
    for chip in [Chip::Ega, Chip::C435] {
        for monitor in [Monitor::MONO, Monitor::COLOR, Monitor::ENHANCED] {
            let board = with_monitor(chip, monitor);
            let bus = || emulator_on(chip, board, Kib(256));
            for card in [Card::detect(bus()).unwrap(), Card::new(bus(), chip).unwrap()] {
                assert_eq!(card.board().monitor, monitor, "{chip}");
                let is_mono = card.text_mode() == &mode::ega::TEXT_80X25_MONO;
                assert_eq!(is_mono, monitor == Monitor::MONO, "{chip}");
            }
        }
    }
}

#[test]
fn ibms_ega_needs_a_mode_set_before_all_else() {
    let mut card = Card::detect(testing::emulator(Chip::Ega)).unwrap();
    let mut buffer = [0; 1024];
    assert_eq!(card.save(Contents::Registers, &mut buffer), Err(Error::Unreadable));
    assert_eq!(card.set_color(Color::RED, Rgb6::WHITE), Err(Error::Unreadable));
    card.set_mode(card.text_mode()).unwrap();
    assert!(card.save(Contents::Registers, &mut buffer).is_ok());
}
