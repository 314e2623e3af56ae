//! Tests the pacer on a mock PC whose clock advances with each port read. `cargo xtask bench
//! frames` measures the pacer in QEMU itself.

use super::Pacer;
use crate::bus::{Address, Bus, Pacing, Port};
use crate::units::Micros;
use std::vec::Vec;

const STATUS: Port = Port(0x3DA);
const PERIOD: Micros = Micros(16_683);

#[derive(Clone, Default)]
struct Pc {
    is_qemu: bool,
    has_vbe: bool,
    status_flips: bool,
    has_timer: bool,
    nanos: u64,
    status: u8,
    latch: Vec<u8>,
    ports_written: Vec<u16>,
}

fn qemu() -> Pc {
    Pc { is_qemu: true, has_vbe: true, status_flips: true, has_timer: true, ..Pc::default() }
}

impl Bus for Pc {
    fn in8(&mut self, Port(port): Port) -> u8 {
        self.nanos += 2000;
        self.status ^= if port == STATUS.0 && self.status_flips { 9 } else { 0 };
        match port {
            0x41 => self.latch.pop().unwrap_or(0xFF),
            0x3DA => self.status,
            0x514.. if self.is_qemu => *b"QEMU CFG".get(usize::from(port - 0x514)).unwrap_or(&0),
            _ => 0xFF,
        }
    }

    fn in16(&mut self, port: Port) -> u16 {
        if port == Port(0x1CF) && self.has_vbe { 0xB0C5 } else { 0xFFFF }
    }

    fn out8(&mut self, Port(port): Port, value: u8) {
        if !self.ports_written.contains(&port) {
            self.ports_written.push(port);
        }
        if port == 0x43 {
            assert_eq!(value >> 6, 1, "only channel 1 is free");
            let count = ((self.nanos * 1_193_182 / 1_000_000_000) as u16).wrapping_neg();
            self.latch = if self.has_timer { count.to_be_bytes().into() } else { Vec::new() };
        }
    }

    fn read8(&mut self, _: Address) -> u8 {
        0xFF
    }

    fn write8(&mut self, _: Address, _: u8) {}

    fn delay(&mut self, time: Micros) {
        self.nanos += u64::from(time.0) * 1000;
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }
}

/// Paces one frame after each of these delays, in microseconds. Returns the total time in frame
/// periods.
fn periods(mut pc: Pc, delays: impl IntoIterator<Item = u32>) -> u64 {
    let mut pacer = Pacer::Unknown;
    for delay in delays {
        pc.delay(Micros(delay));
        assert_eq!(pacer.pace(&mut pc, STATUS, PERIOD), Pacing::ByTimer);
    }
    (pc.nanos / 1000 + u64::from(PERIOD.0) / 2) / u64::from(PERIOD.0)
}

#[test]
fn each_of_qemus_cards_keeps_the_refresh_rate_on_a_busy_host() {
    let (precise, cirrus) = (Pc { status_flips: false, ..qemu() }, Pc { has_vbe: false, ..qemu() });
    for (seed, pc) in (0..).zip([qemu(), precise, cirrus]) {
        let mut random = fastrand::Rng::with_seed(seed);
        let busy = (0..590).map(|frame| random.u32(..if frame % 8 == 7 { 50_000 } else { 9000 }));
        assert_eq!(periods(pc, [0].into_iter().chain(busy).chain([0; 9])), 600);
    }
}

#[test]
fn catching_up_after_slow_frames_is_limited_to_a_tenth_of_a_second() {
    let slow = [3 * PERIOD.0; 100];
    // A tenth of a second is six frames.
    assert_eq!(periods(qemu(), [0].into_iter().chain(slow).chain([0; 100])), 1 + 300 + 100 - 6);
}

#[test]
fn pacing_is_off_without_a_qemu_card_or_a_timer_and_writes_no_port_of_a_real_pc() {
    let paced = |mut pc: Pc| {
        let mut pacer = Pacer::Unknown;
        ([(); 2].map(|()| pacer.pace(&mut pc, STATUS, PERIOD)), pc.ports_written)
    };
    assert_eq!(paced(Pc { is_qemu: false, ..qemu() }), ([Pacing::ByRetrace; 2], Vec::new()));
    assert_eq!(
        paced(Pc { has_vbe: false, status_flips: false, ..qemu() }).0,
        [Pacing::ByRetrace; 2]
    );
    assert_eq!(paced(Pc { has_timer: false, ..qemu() }).0, [Pacing::ByRetrace; 2]);
}
