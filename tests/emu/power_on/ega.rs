//! The self-test that IBM published with its EGA's BIOS, and the modes of that BIOS and Phoenix's.

use crate::power_on::{
    machine::{Machine, VIDEO},
    tables::{Table, ega::*},
};
use chips_vga::{
    Chip,
    board::Monitor,
    bus::{Address, Bus},
};

const CARDS: [(Chip, usize); 4] =
    [(Chip::Ega, 64), (Chip::Ega, 128), (Chip::Ega, 256), (Chip::C435, 256)];
const MONITORS: [Monitor; 4] =
    [Monitor::MONO, Monitor::COLOR, Monitor::ENHANCED, Monitor::MULTISYNC_TTL];

fn each_machine(test: impl Fn(Machine, Monitor)) {
    for (chip, kib) in CARDS {
        MONITORS.into_iter().for_each(|monitor| test(Machine::cold(chip, monitor, kib), monitor));
    }
}

/// The text mode of the self-test, with the narrow picture that gives a slow processor time to
/// see each line end. Returns its lines and its refresh rate.
fn enter_test_mode(machine: &mut Machine, monitor: Monitor) -> (u16, u32) {
    let (table, last_column, rate) = match monitor {
        Monitor::MONO => (MODE_7, 39, 50),
        Monitor::COLOR => (TEXT_40_200, 39, 60),
        _ => (TEXT_40_350, 20, 60),
    };
    machine.set_mode(&table);
    machine.set(machine.crtc, 0x01, &[last_column]);
    (table.size.1, rate)
}

#[test]
fn the_switches_name_the_monitor_and_no_feature_card_answers() {
    each_machine(|mut machine, monitor| {
        let switches = [0x01, 0x05, 0x09, 0x0D].into_iter().fold(0, |high, misc| {
            machine.misc(misc);
            high << 1 | machine.inb(0x3C2) >> 4 & 1
        });
        let wanted = match monitor {
            Monitor::MONO => 0xB,
            Monitor::COLOR => 0x7,
            _ => 0x9,
        };
        assert_eq!(switches, wanted);
        // Phoenix's BIOS takes a low bit 6 for a multisync monitor.
        let tied_high = machine.card.chip() == Chip::C435 && monitor != Monitor::MULTISYNC_TTL;
        for outputs in [1, 2] {
            machine.out(0x3BA, outputs);
            machine.out(0x3DA, outputs);
            assert_eq!(machine.inb(0x3C2) & 0x60, if tied_high { 0x60 } else { 0 });
        }
    });
}

#[test]
fn no_second_adapter_is_found_and_setting_one_up_does_no_harm() {
    each_machine(|mut machine, monitor| {
        let (table, other, memory) = match monitor {
            Monitor::MONO => (MODE_7, 0x3D4, 0xB_8000),
            _ => (TEXT_80_200, 0x3B4, 0xB_0000),
        };
        machine.set_mode(&table);
        machine.card.fill(Address(table.base()), 4000, 0x17);
        let before = machine.card.frame();
        assert!(!machine.finds_crtc(other));
        machine.set(other, 0, &[0x5A; 16]);
        machine.out(other + 4, 0x29);
        machine.out(other + 5, 0x30);
        machine.card.fill(Address(memory), 0x4000, 0x20);
        assert_eq!((machine.inb(other + 6), machine.card.read8(Address(memory))), (0xFF, 0xFF));
        assert!(machine.card.frame() == before);
        assert!(machine.finds_crtc(machine.crtc));
    });
}

#[test]
fn a_frame_has_its_exact_count_of_lines_and_its_time_within_a_tenth() {
    each_machine(|mut machine, monitor| {
        let (lines, rate) = enter_test_mode(&mut machine, monitor);
        let (counted, time) = machine.measure_frame();
        assert_eq!(counted, lines);
        assert!((900..1100).contains(&(time * rate).as_millis()), "{time:?}");
    });
}

#[test]
fn each_pair_of_video_pins_comes_on_and_goes_off() {
    each_machine(|mut machine, monitor| {
        enter_test_mode(&mut machine, monitor);
        let base = if monitor == Monitor::MONO { 0xB_0000 } else { 0xB_8000 };
        machine.card.write_bytes(Address(base), &[0xDB, 0x0F].repeat(80));
        // IBM's BIOS writes each attribute value to 3C1h.
        machine.status();
        machine.set(0x3C0, 0x0F, &[0x3F]);
        for planes in [0x0F, 0x1F, 0x2F] {
            machine.set(0x3C0, 0x32, &[planes]);
            machine.poll(|status| status & VIDEO == VIDEO);
            machine.poll(|status| status & VIDEO == 0);
        }
    });
}

#[test]
fn memory_is_sized_and_tested_plane_by_plane() {
    for (chip, kib) in CARDS {
        for (monitor, table) in [(Monitor::MONO, MODE_0F), (Monitor::ENHANCED, MODE_0E)] {
            let mut machine = Machine::cold(chip, monitor, kib);
            machine.set_mode(&table);
            for plane in 0..4 {
                machine.select_plane(plane);
                let found = machine.size_plane();
                assert_eq!(found as usize * 4, kib);
                machine.march(found);
            }
        }
    }
}

/// The modes that a BIOS offers on a monitor, in an order that changes layout at every step.
fn modes(monitor: Monitor, kib: usize) -> Vec<Table> {
    let mut modes = vec![TEXT_40_200, MODE_4, MODE_0D, MODE_6, TEXT_80_200, MODE_0E];
    match (monitor, kib) {
        (Monitor::MONO, 64) => modes = vec![MODE_0F_CHAINED, MODE_7],
        (Monitor::MONO, _) => modes = vec![MODE_0F, MODE_7],
        (Monitor::COLOR, _) => {}
        (_, 64) => modes.extend([TEXT_40_350, MODE_10_CHAINED, TEXT_80_350]),
        _ => modes.extend([TEXT_40_350, MODE_10, TEXT_80_350]),
    }
    modes
}

#[test]
fn ibms_modes_show_their_pictures() {
    each_machine(|mut machine, monitor| {
        for table in modes(monitor, machine.card.memory_size().0.into()) {
            machine.set_mode(&table);
            machine.check_picture(&table);
            assert!(monitor.takes_hsync(machine.card.timing().hsync()), "{}", table.crtc);
            assert!(monitor.takes_vsync(machine.card.timing().vsync()), "{}", table.crtc);
        }
    });
}

/// An 82C435 as Phoenix's BIOS keeps it: extended, with each write going to both CRT controllers.
fn phoenix(monitor: Monitor) -> Machine {
    let mut machine = Machine::cold(Chip::C435, monitor, 256);
    machine.misc(0x01);
    assert_eq!([0xF7, 0xF8, 0xFF].map(|index| machine.get(0x3D4, index)), [0; 3]);
    machine.set(0x3D4, 0xF9, &[0xBC]);
    machine.set(0x3D4, 0xFF, &[0xC0]);
    machine
}

fn extend(machine: &mut Machine) {
    let mode = machine.get(machine.crtc, 0x17);
    machine.set(machine.crtc, 0x17, &[mode | 0x10]);
}

#[test]
fn phoenixs_modes_show_their_pictures() {
    let added = vec![C435_640X400, C435_TEXT_132, C435_640X480];
    for (monitor, added) in [(Monitor::MULTISYNC_TTL, added), (Monitor::MONO, vec![])] {
        let mut machine = phoenix(monitor);
        for table in [added, modes(monitor, 256)].concat() {
            machine.set_mode(&table);
            extend(&mut machine);
            machine.check_picture(&table);
            assert_eq!(machine.measure_frame().0, table.size.1);
        }
    }
}

#[test]
fn phoenix_doubles_200_lines() {
    let mut machine = phoenix(Monitor::MULTISYNC_TTL);
    machine.set(0x3D4, 0xF9, &[0xBF]);
    for table in [TEXT_80_200, MODE_4, MODE_6] {
        machine.set_mode(&table);
        extend(&mut machine);
        machine.check_picture(&Table { size: (640, 400), ..table });
    }
}

#[test]
fn the_82a436_holds_unused_status_bits_high() {
    for (table, emulation, high) in
        [(TEXT_80_200, 0xC0, 0xC0), (TEXT_80_200, 0xC5, 0xF0), (MODE_7, 0xC6, 0x70)]
    {
        let mut machine = phoenix(Monitor::MULTISYNC_TTL);
        machine.set_mode(&table);
        extend(&mut machine);
        machine.set(machine.crtc, 0xFF, &[emulation]);
        let always = (0..45_000).fold(0xF0, |bits, _| bits & machine.status());
        assert_eq!(always, high);
    }
}
