//! A guest leaves the same video memory with the direct window as an emulator that sees every access.

use super::{TIMEOUT, run_to_end};
use crate::common::{Emulated, card_in, guest::Kernel};
use chips_vga::{
    Chip,
    bus::{Address, Bus, Port},
    card::Card,
    color::Color,
    font::CP437_8X16,
    graphics::{Canvas, Image, Point},
    mode::{self},
    qemu::{Outcome, Qemu, Rom},
    testing,
    units::Size,
};
use fastrand::Rng;

const SEQUENCER: Port = Port(0x3C4);
const GRAPHICS: Port = Port(0x3CE);
const EXTENSIONS: Port = Port(0x3D6);
const PCI_ADDRESS: u16 = 0xCF8;
const PCI_DATA: u16 = 0xCFC;
const OUT_32: &[u8] = &[0xEF];
/// The accesses in a row after which the window becomes direct.
const MIN_RUN: u32 = 256;
/// The RAM for A0000h is function 1 of this slot. Those for B0000h and B8000h follow it.
const RAM_SLOT: u32 = 0x19;
const COMMAND: u32 = 0x04;
/// A value for port CF8h, which must outlast the switches.
const GUESTS_ADDRESS: u32 = 0x8000_0054;

fn set(bus: &mut impl Bus, port: Port, index: u8, value: u8) {
    bus.out16(port, u16::from_le_bytes([index, value]));
}

fn ram_register(function: u32, register: u32) -> u32 {
    1 << 31 | RAM_SLOT << 11 | function << 8 | register
}

/// The window opens a moment after it is due. Waiting for that makes the counts exact.
fn wait_until_direct(kernel: &mut Kernel) {
    let function = match kernel.model.window().start {
        Address::GRAPHICS => 1,
        Address::MONO => 2,
        _ => 3,
    };
    kernel.port(PCI_ADDRESS, ram_register(function, COMMAND), OUT_32);
    // Until the register says "decodes memory" and no more, or FFh for no device.
    // again: in al, dx; cmp al, 2; je done; inc al; jnz again
    kernel.port(PCI_DATA, 0, &[0xEC, 0x3C, 0x02, 0x74, 0x04, 0xFE, 0xC0, 0x75, 0xF7]);
    kernel.port(PCI_ADDRESS, GUESTS_ADDRESS, OUT_32);
}

#[track_caller]
fn assert_same_memory(outcome: &Outcome, kernel: &Kernel, case: &str) {
    let pairs = outcome.card.memory().iter().zip(kernel.model.memory()).enumerate();
    let wrong: Vec<_> = pairs.filter(|(_, (found, wanted))| found != wanted).collect();
    let first = &wrong[..wrong.len().min(8)];
    assert!(
        wrong.is_empty(),
        "{case}: {} bytes differ, from {first:x?}; {:?}",
        wrong.len(),
        outcome.notes
    );
}

/// A random guest, and what it should count.
struct RandomGuest {
    kernel: Kernel,
    rng: Rng,
    accesses: u64,
    direct_windows: u64,
    /// The accesses in a row to a window that is plain RAM.
    run: u32,
}

impl RandomGuest {
    fn new(card: Emulated, seed: u64) -> Self {
        let (kernel, rng) = (Kernel::new(card), Rng::with_seed(seed));
        let mut guest = Self { kernel, rng, accesses: 0, direct_windows: 0, run: 0 };
        for _ in 0..100 {
            guest.change_registers();
            (0..guest.rng.u8(1..4)).for_each(|_| guest.draw());
        }
        guest.set(GRAPHICS, 8, 0);
        guest.kernel.port(PCI_ADDRESS, 0, &[0xED]); // in eax, dx
        guest
    }

    fn set(&mut self, port: Port, index: u8, value: u8) {
        let range = |card: &Emulated| card.plain_window().map(|plain| plain.range());
        let before = range(&self.kernel.model);
        set(&mut self.kernel, port, index, value);
        if self.run >= MIN_RUN && range(&self.kernel.model) != before {
            self.run = 0;
        }
    }

    fn count(&mut self, accesses: u32) {
        let is_plain = self.kernel.model.plain_window().is_some();
        let run = if is_plain { self.run + accesses } else { 0 };
        if self.run < MIN_RUN && run >= MIN_RUN {
            self.direct_windows += 1;
            wait_until_direct(&mut self.kernel);
        }
        self.accesses += u64::from(accesses);
        self.run = run;
    }

    fn change_registers(&mut self) {
        let byte = self.rng.u8(..);
        match self.rng.u8(..12) {
            0 => self.set(GRAPHICS, 5, byte & 0x03),  // write mode
            1 => self.set(GRAPHICS, 8, byte),         // bit mask
            2 => self.set(GRAPHICS, 3, byte & 0x1F),  // function and rotation
            3 => self.set(SEQUENCER, 2, byte & 0x0F), // map mask
            4 => self.set(SEQUENCER, 4, 0x06),        // planar
            5..=7 => self.set(EXTENSIONS, 0x10 + byte % 2, byte & 0x38), // a bank
            // Chain 4 in each window, with one map or two, or odd/even at B8000h.
            kind => {
                let [map_mask, memory_mode, mode, window] = match kind {
                    8 => [0x03, 0x02, 0x10, 0x0F],
                    9 => [0x0F, 0x0E, 0x40, byte & 0x0C | 1],
                    _ => [0x0F, 0x0E, 0x40, 0x05],
                };
                self.set(
                    EXTENSIONS,
                    0x0B,
                    if kind == 8 { 0 } else { [0, 5, 5, 7][byte as usize % 4] },
                );
                self.set(SEQUENCER, 2, map_mask);
                self.set(SEQUENCER, 4, memory_mode);
                for (index, value) in [(3, 0), (5, mode), (6, window), (8, 0xFF)] {
                    self.set(GRAPHICS, index, value);
                }
            }
        }
        // The one difference that is allowed: a read of the direct window loads no latch.
        let at = self.place(1);
        self.kernel.read8(at);
        self.count(1);
    }

    /// A place for `len` bytes, near one of a few spots so that the drawing overlaps.
    fn place(&mut self, len: u32) -> Address {
        let window = self.kernel.model.window();
        let size = window.end.0 - window.start.0;
        window.start.offset(
            (self.rng.u32(..=4) * size / 4 + self.rng.u32(..600))
                .saturating_sub(300)
                .min(size - len),
        )
    }

    fn draw(&mut self) {
        let (len, value) = (self.rng.u32(1..400), self.rng.u8(..));
        let (from, to) = (self.place(len), self.place(len));
        let accesses = match self.rng.u8(..4) {
            0 => {
                self.kernel.write8(to, value);
                1
            }
            1 => {
                self.kernel.copy(from, to, len);
                2 * len
            }
            _ => {
                self.kernel.fill(to, len, value);
                len
            }
        };
        self.count(accesses);
    }
}

#[test]
#[ignore = "needs QEMU"]
fn random_guests_cannot_tell() {
    for (seed, chip, mode) in [
        (1, Chip::Vga, &mode::G320X200X256),
        (2, Chip::C453, &mode::extended::G1024X768X256),
        (3, Chip::C453, &mode::extended::G1024X768X256),
        (4, Chip::C451, &mode::G320X200X256),
    ] {
        let (card, case) = (card_in(chip, mode), format!("seed {seed}"));
        let guest = RandomGuest::new(card.clone(), seed);
        let mut command = guest.kernel.command("random");
        command.extend(["-smp", if seed == 3 { "2" } else { "1" }].map(String::from));
        let qemu = || Qemu::new(card.clone(), &command);

        let pc = qemu().rom(Rom::None).start().unwrap();
        let has_ended = |_: &Emulated| {
            // The guest would wait in vain for a window that has been given up.
            assert!(
                !pc.take_notes().concat().contains("latches"),
                "{case}: a read was not trapped"
            );
            pc.exit_status().unwrap().is_some()
        };
        pc.wait_until(TIMEOUT, has_ended).unwrap();
        let direct = pc.finish().unwrap();
        assert_same_memory(&direct, &guest.kernel, &case);
        assert_eq!(direct.status.unwrap().code(), Some(2 * 0x54 + 1), "{case}: port CF8h");
        assert_eq!(direct.counts.direct_windows, guest.direct_windows, "{case}");
        assert!(
            guest.direct_windows >= 10 && direct.counts.memory_accesses < guest.accesses,
            "{case}: {:?}",
            direct.counts
        );
        if seed == 2 {
            let trapped = run_to_end(qemu().without_direct_window());
            assert_same_memory(&trapped, &guest.kernel, &case);
            let counts = trapped.counts;
            assert_eq!((counts.direct_windows, counts.memory_accesses), (0, guest.accesses));
        }
    }
}

#[test]
#[ignore = "needs QEMU"]
fn a_guest_may_disable_move_and_enable_the_devices_and_reset() {
    const RAM_BAR: u32 = 0x18;
    let card = card_in(Chip::Vga, &mode::G320X200X256);
    let mut kernel = Kernel::new(card.clone());
    let configure_ram = |kernel: &mut Kernel, register: u32, value: u32| {
        kernel.port(PCI_ADDRESS, ram_register(1, register), OUT_32).port(PCI_DATA, value, OUT_32);
    };
    let mut next = (1..).map(|color| (Address::GRAPHICS.offset(u32::from(color) * 280), color));
    let mut fill = |kernel: &mut Kernel| {
        let (at, color) = next.next().unwrap();
        kernel.fill(at, 150, color);
        kernel.fill(at.offset(150), 150, !color);
    };
    // A flag in the CMOS tells the second boot from the first, which only fills and resets.
    let mut first_boot = Kernel::new(card.clone());
    fill(&mut first_boot);
    wait_until_direct(&mut first_boot);
    fill(&mut first_boot);
    first_boot.emit(&[0xB0, 1, 0xE6, 0x71]).port(0xCF9, 6, &[0xEE, 0xF4]); // set it; reset; hlt
    kernel.emit(&[0xB0, 0x7E, 0xE6, 0x70, 0xE4, 0x71, 0x84, 0xC0]); // read it; test it
    kernel.emit_with(&[0x0F, 0x85], first_boot.here() as u32); // jnz past the first boot
    kernel.append(first_boot);

    for (register, value) in [(COMMAND, 0), (RAM_BAR, 0xE000_0000)] {
        fill(&mut kernel);
        wait_until_direct(&mut kernel);
        fill(&mut kernel);
        configure_ram(&mut kernel, register, value);
        fill(&mut kernel);
        set(&mut kernel, SEQUENCER, 2, 0x05);
        configure_ram(&mut kernel, COMMAND, 0x07);
        fill(&mut kernel);
        set(&mut kernel, SEQUENCER, 2, 0x0F);
    }
    let outcome = run_to_end(Qemu::new(card, kernel.command("meddling")));
    assert_same_memory(&outcome, &kernel, "meddling");
    assert_eq!(outcome.counts.direct_windows, 3);
}

/// The driver loads the background of its text into the latches while the window is still plain RAM.
#[test]
#[ignore = "needs QEMU"]
fn the_driver_draws_the_same_with_the_82c453s_help() {
    let mut kernel = Kernel::new(testing::emulator(Chip::C453));
    let mut card = Card::detect(&mut kernel).unwrap();
    let mut canvas = Canvas::new(&mut card, &mode::extended::G640X400X256).unwrap();
    let pixels: Vec<u8> = (0..=255).cycle().take(64 * 32).collect();
    let image = Image::new(Size::new(64, 32), &pixels).unwrap();
    for (top, color) in [(0, Color::RED), (120, Color::GREEN), (320, Color::BLUE)] {
        canvas.text(Point::new(8, top + 40), &CP437_8X16, "Direct", Color::WHITE, Some(color));
        canvas.image(Point::new(0, top), &image);
        wait_until_direct(canvas.card_mut().bus_mut());
    }
    // The last picture is taken while the window is direct.
    kernel.fill(Address::GRAPHICS, 1000, 0x0F);
    kernel.emit(&[0xF4]); // hlt
    let qemu = Qemu::new(testing::emulator(Chip::C453), kernel.command("driver"));
    let pc = qemu.rom(Rom::None).start().unwrap();
    pc.wait_for_frame(&kernel.model.frame(), TIMEOUT).unwrap();
    let outcome = pc.finish().unwrap();
    assert_same_memory(&outcome, &kernel, "driver");
    assert_eq!(outcome.counts.direct_windows, 3);
}

#[test]
#[ignore = "needs QEMU"]
fn a_write_through_unknown_latches_ends_the_direct_window() {
    let card = card_in(Chip::Vga, &mode::G320X200X256);
    let mut kernel = Kernel::new(card.clone());
    kernel.fill(Address::GRAPHICS, MIN_RUN, 0x77);
    wait_until_direct(&mut kernel);
    for (bit_mask, len) in [(0x0F, 100), (0xFF, 20 * MIN_RUN)] {
        set(&mut kernel, GRAPHICS, 8, bit_mask);
        kernel.fill(Address::GRAPHICS.offset(bit_mask.into()), len, 0x77);
    }
    let outcome = run_to_end(Qemu::new(card, kernel.command("latches")));
    assert_same_memory(&outcome, &kernel, "latches");
    assert_eq!(outcome.counts.direct_windows, 1);
    assert!(outcome.notes.iter().any(|note| note.contains("--no-direct")), "{:?}", outcome.notes);
}
