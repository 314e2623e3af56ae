//! The ROM itself, in QEMU: against the same services compiled for the host, and against SeaVGABIOS.

use super::{
    garbage::random_call,
    made_up_font,
    pc::{Call, Pc},
};
use crate::common::{boot_sector::qemu_booting, emulator_with_panel, mc6845::CGA_GRAPHICS};
use bios::{Far, Machine};
use chips_vga::{
    Chip,
    bus::{Bus, Counting, Port, forward_bus},
    color::Rgb8,
    emu::Emulator,
    frame::Frame,
    panel,
    qemu::{Qemu, Rom},
    testing, trace,
};
use fastrand::Rng;
use std::{fs, path::Path, process::Command, time::Duration};

/// So long that only a hang reaches it.
const TIMEOUT: Duration = Duration::from_secs(600);
const MAX_STACK: u16 = 256;
/// The segment of the made-up fonts of 8 and 16 lines, at 0 and 1000h, and of buffers after them.
const DATA: u16 = 0x1000;
/// What player.s puts in the upper halves of the registers.
const MARK: u16 = 0x5AC3;

#[derive(Clone, Copy, Debug)]
enum Step {
    Call(Call),
    Indexed(u16, u8, u8),
    Out(u16, u8),
    Store(Far, u16),
    Snapshot,
    EnterVirtual8086,
    End,
}

impl Step {
    fn video(ax: u16, bx: u16, cx: u16, dx: u16) -> Self {
        Self::Call(Call { es: DATA, ..Call::new(ax, bx, cx, dx) })
    }

    /// The registers, and the address of its code in player.s.
    fn bytes(self) -> impl Iterator<Item = u8> {
        let (call, kind) = match self {
            Self::Call(call) => (call, 0),
            Self::Indexed(port, index, value) => {
                (Call::new(u16::from_le_bytes([index, value]), 0, 0, port), 1)
            }
            Self::Out(port, value) => (Call::new(value.into(), 0, 0, port), 2),
            Self::Store(at, ax) => {
                (Call { ax, di: at.offset, es: at.segment, ..Call::default() }, 3)
            }
            Self::Snapshot => (Call::default(), 4),
            Self::EnterVirtual8086 => (Call::default(), 5),
            Self::End => (Call::default(), 6),
        };
        call.words().into_iter().chain([0x7C80 + 4 * kind]).flat_map(u16::to_le_bytes)
    }
}

fn data() -> Vec<u8> {
    let mut data = made_up_font(8);
    data.resize(0x1000, 0);
    [data, made_up_font(16)].concat()
}

/// What a run gave: the answer to each call, and at each snapshot the picture and the bus cycles since the last.
#[derive(Default)]
struct Outcome {
    answers: Vec<Call>,
    snapshots: Vec<(Frame, u64)>,
    stack: u16,
}

/// Takes a snapshot at each read of port 3C7h, which is how player.s asks for one.
struct SnapshotTaker(Counting<Emulator<Vec<u8>>>, Vec<(Frame, u64)>);

impl Bus for SnapshotTaker {
    forward_bus!(except in8; |this| &mut this.0);

    fn in8(&mut self, port: Port) -> u8 {
        if port == Port(0x3C7) {
            self.1.push((self.0.bus().frame(), self.0.take_cycles().total()));
        }
        self.0.in8(port)
    }
}

/// Plays the steps with our ROM for the card, or else with SeaVGABIOS.
fn in_qemu(name: &str, card: &Emulator<Vec<u8>>, ours: bool, steps: &[Step]) -> Outcome {
    let path =
        |extension| Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("bios-{name}.{extension}"));
    let mut gcc = Command::new("gcc");
    gcc.args([
        "-m32",
        "-nostdlib",
        "-static",
        "-Wl,-Ttext=0x7C00,--oformat=binary,--build-id=none",
        "-o",
    ]);
    gcc.arg(path("bin")).arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/host/bios/player.s"));
    assert!(gcc.status().unwrap().success());
    let mut command = qemu_booting(&format!("bios-{name}"), &[]);
    // The disk is loaded at 7C00h.
    let mut disk = fs::read(path("bin")).unwrap();
    disk.resize(0x400, 0);
    disk.extend(steps.iter().chain([&Step::End]).flat_map(|step| step.bytes()));
    assert!(disk.len() <= 0x8400);
    disk.resize(0x8400, 0);
    disk.extend(data());
    disk.resize(1 << 20, 0);
    fs::write(path("img"), disk).unwrap();
    command.push("-no-reboot".into());
    command.extend(["-debugcon".into(), format!("file:{}", path("out").display())]);

    let rom = if ours { Rom::BuiltIn } else { Rom::SeaBios };
    let pc = Qemu::new(card.clone(), command).rom(rom).trace(path("trace")).start().unwrap();
    pc.wait_for_exit(TIMEOUT).unwrap();
    pc.finish().unwrap();
    let mut taker = SnapshotTaker(Counting::counting(card.clone()), Vec::new());
    let _ = trace::play(fs::File::open(path("trace")).unwrap(), &mut taker).unwrap();

    let mut outcome = Outcome { snapshots: taker.1, ..Outcome::default() };
    let calls =
        steps.iter().filter_map(|step| if let Step::Call(call) = step { Some(call) } else { None });
    for (call, report) in calls.zip(fs::read(path("out")).unwrap().chunks(44)) {
        let word = |at: usize| u16::from_le_bytes([report[at], report[at + 1]]);
        outcome.answers.push(Call::from_words([0, 4, 8, 12, 16, 20, 24, 36].map(word)));
        outcome.stack = outcome.stack.max(word(30));
        if ours {
            const DIRECTION: u16 = 0x400;
            assert_eq!(
                [2, 6, 10, 14, 18, 22].map(word),
                [MARK; 6],
                "{call:X?} changes an upper half"
            );
            assert_eq!([32, 34].map(word), [0x0FFF, MARK], "{call:X?} changes ESP");
            assert_eq!(
                [38, 40, 42].map(word),
                [call.si, call.di, call.cx],
                "{call:X?} changes a segment"
            );
            assert_ne!(word(28) & DIRECTION, 0);
            assert!(word(30) <= MAX_STACK, "{call:X?} takes {} bytes of stack", word(30));
        }
    }
    outcome
}

fn on_host(card: &Emulator<Vec<u8>>, steps: &[Step]) -> Outcome {
    let (pc, mut outcome) = (&Pc::start(card.clone()), Outcome::default());
    pc.poke(usize::from(DATA) * 16, &data());
    for step in steps {
        match *step {
            Step::Call(call) => outcome.answers.push(pc.call(call)),
            Step::Indexed(port, index, value) => pc.output_indexed(port, index, value),
            Step::Out(port, value) => pc.output(port, value),
            Step::Store(at, value) => pc.write(at, value),
            Step::Snapshot => outcome.snapshots.push((pc.frame(), 0)),
            Step::EnterVirtual8086 | Step::End => {}
        }
    }
    outcome
}

/// Runs the steps on the ROM and on the host, which must agree.
fn compare_with_host(name: &str, card: &Emulator<Vec<u8>>, steps: &[Step]) -> Outcome {
    let (real, model) = (in_qemu(name, card, true, steps), on_host(card, steps));
    let calls = steps.iter().filter(|step| matches!(step, Step::Call(_)));
    for ((call, real), model) in calls.zip(&real.answers).zip(&model.answers) {
        assert_eq!(real, model, "{name}: {call:X?}");
    }
    assert_eq!(
        (real.answers.len(), real.snapshots.len()),
        (model.answers.len(), model.snapshots.len())
    );
    for (number, (real, model)) in real.snapshots.iter().zip(&model.snapshots).enumerate() {
        assert_eq!(real.0.difference(&model.0), None, "{name}: snapshot {number}");
    }
    println!("{name}: {} bytes of stack", real.stack);
    real
}

/// Characters, pixels and scrolling in a small window, with a snapshot after each kind.
fn drawing(rng: &mut Rng, colors: u16) -> Vec<Step> {
    let mut steps = vec![Step::Snapshot];
    for row in 1..5 {
        steps.push(Step::video(0x0200, 0, 0, row << 8 | rng.u16(..8)));
        steps.push(Step::video(0x0900 | rng.u16(33..128), rng.u16(1..colors), 3, 0));
    }
    steps.push(Step::Snapshot);
    steps.extend(b"Ab\x08c\r\nd".map(|code| Step::video(0x0E00 | u16::from(code), 1, 0, 0)));
    steps.extend([Step::video(0x0300, 0, 0, 0), Step::Snapshot]);
    steps.extend([
        Step::Call(Call { bp: 0x208, es: DATA, ..Call::new(0x1301, 1, 1, 0x0203) }),
        Step::Snapshot,
    ]);
    steps.extend([
        Step::video(0x0601, 0, 0x0102, 0x0407),
        Step::video(0x0702, 0, 0x0100, 0x0503),
        Step::Snapshot,
    ]);
    steps
}

#[test]
#[ignore = "needs QEMU"]
fn seabios_shows_its_messages_on_each_chip_and_on_a_panel() {
    for mut card in Chip::ALL.iter().copied().map(testing::emulator).chain([laptop()]) {
        let has_panel = card.board().panel.is_some();
        card.power_on();
        let pc =
            Qemu::new(card, qemu_booting("bios-halt", &[&[0xF4, 0xEB, 0xFD]])).start().unwrap();
        let screen = pc.wait_for_text("Booting from Hard Disk", TIMEOUT).unwrap();
        assert!(screen.starts_with("SeaBIOS"), "{screen}");
        let card = pc.finish().unwrap().card;
        assert_eq!((card.blank(), card.panel().is_some()), (None, has_panel));
    }
}

fn laptop() -> Emulator<Vec<u8>> {
    emulator_with_panel(panel::SHARP_LQ10D01_AND_CRT)
}

/// The rewritten real-mode code does what its source does, and keeps the caller's state.
#[test]
#[ignore = "needs QEMU and gcc"]
fn each_core_does_what_its_source_does() {
    let cards = [Chip::C453, Chip::Ega, Chip::C435].map(testing::emulator);
    for (seed, card) in cards.iter().chain([&laptop()]).enumerate() {
        let mut rng = Rng::with_seed(seed as u64);
        let mut steps = vec![Step::video(0x0003, 0, 0, 0)];
        for number in [0x83, 0x84, 0x90, if card.chip() == Chip::C453 { 0xFE } else { 0x93 }] {
            steps.extend([Step::video(number, 0, 0, 0), Step::video(0x0600, 0, 0, 0x0A27)]);
            steps.extend(drawing(&mut rng, 256));
            // The deepest call: a line feed that scrolls. With two rows that is quick.
            steps.extend([Step::video(0x1123, 0, 0, 2), Step::video(0x0200, 0, 0, 0x0100)]);
            steps.extend([0x0E41, 0x0E0A, 0x0800].map(|ax| Step::video(ax, 1, 0, 0)));
            for call in std::iter::repeat_with(|| random_call(&mut rng)).take(if super::in_full() {
                400
            } else {
                130
            }) {
                let call = Call { es: DATA + 0x200, ..call };
                // These take seconds here, or depend on the time, or on memory that QEMU's BIOS owns.
                let is_slow = matches!(call.ax >> 8, 0x00 | 0x06 | 0x07)
                    || matches!(call.ax, 0x4F02 | 0x5F01 | 0x5F02);
                let sets_font = matches!(call.ax, 0x1120 | 0x1121);
                let call = if matches!(call.ax >> 8, 0x09 | 0x0A) {
                    Call { cx: call.cx % 4, ..call }
                } else {
                    call
                };
                let call = if matches!(call.ax >> 8, 0x02 | 0x13) {
                    Call { dx: call.dx & 0x071F, ..call }
                } else {
                    call
                };
                steps.extend((!is_slow && !sets_font).then_some(Step::Call(call)));
            }
            steps.extend([
                Step::Snapshot,
                Step::video(0x1C01, 0x4000, 7, 0),
                Step::video(0x1C02, 0x4000, 7, 0),
            ]);
            steps.extend((number == 0x84).then_some(Step::EnterVirtual8086));
        }
        compare_with_host(card.chip().name(), card, &steps);
    }
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn a_boot_sector_draws_1024x768x256_through_vbe() {
    let mut steps = vec![Step::video(0x4F02, 0x105, 0, 0)];
    for bank in 0..12 {
        steps.push(Step::video(0x4F05, 0, 0, bank));
        steps.push(Step::Store(Far { segment: 0xA000, offset: 0xFFFE }, 0x0F00));
    }
    steps.push(Step::Snapshot);
    let outcome = compare_with_host("vbe", &testing::emulator(Chip::C453), &steps);
    let frame = &outcome.snapshots[0].0;
    let lit: Vec<_> =
        (0..768).filter(|y| frame.pixel(1023, *y) == Some(Rgb8::new(255, 255, 255))).collect();
    assert_eq!(lit, (63..768).step_by(64).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn a_cga_program_runs_through_the_nmi_handler() {
    let mut steps = vec![
        Step::video(0x5F01, 2, 0, 0),
        Step::video(0x0100, 0, 0x0007, 0),
        Step::Out(0x3D8, 0x02),
    ];
    steps.extend((0..).zip(CGA_GRAPHICS).map(|(index, value)| Step::Indexed(0x3D4, index, value)));
    steps.extend([
        Step::Out(0x3D8, 0x0A),
        Step::Store(Far { segment: 0xB800, offset: 0x2000 }, 0x0040),
        Step::Snapshot,
    ]);
    let outcome = compare_with_host("nmi", &testing::emulator(Chip::C435), &steps);
    assert_eq!(outcome.snapshots[0].0.pixel(0, 1), Some(Rgb8::new(85, 255, 255)));
}

/// Where SeaVGABIOS does as IBM's BIOS does, it is an outside witness.
#[test]
#[ignore = "needs QEMU and gcc"]
fn seavgabios_draws_the_same_with_no_fewer_bus_cycles() {
    let (mut rng, mut steps, mut is_drawing) = (Rng::with_seed(1), Vec::new(), Vec::new());
    for (number, colors) in [(0x03, 256), (0x04, 4), (0x12, 16), (0x13, 256)] {
        let font = match number {
            0x03 => Call { bp: 0x1000, ..Call::new(0x1100, 0x1000, 256, 0) },
            0x12 => Call { bp: 0x1000, ..Call::new(0x1121, 0, 16, 30) },
            _ => Call::new(0x1121, 0, 8, 25),
        };
        steps.extend([
            Step::video(number, 0, 0, 0),
            Step::Call(Call { es: DATA, ..font }),
            Step::video(0x0100, 0, 0x2000, 0),
        ]);
        steps.extend(drawing(&mut rng, colors));
        is_drawing.extend([false, true, true, true, true, false]);
        if number != 0x03 {
            steps.extend([
                Step::video(0x0C03, 0, 101, 77),
                Step::video(0x0C81, 0, 101, 77),
                Step::video(0x0D00, 0, 101, 77),
            ]);
        }
        steps.extend([
            Step::video(0x1010, 1, 0x1122, 0x3300),
            Step::video(0x1015, 1, 0, 0),
            Step::video(0x1000, 0x0102, 0, 0),
        ]);
        steps.extend([
            Step::video(0x1007, 2, 0, 0),
            Step::video(0x0F00, 0, 0, 0),
            Step::video(0x1A00, 0, 0, 0),
            Step::Snapshot,
        ]);
    }
    let card = testing::emulator(Chip::Vga);
    let (ours, theirs) =
        (in_qemu("ours", &card, true, &steps), in_qemu("theirs", &card, false, &steps));
    let calls = steps
        .iter()
        .filter_map(|step| if let Step::Call(call) = step { Some(call.ax) } else { None });
    for ((ax, ours), theirs) in calls.zip(&ours.answers).zip(&theirs.answers) {
        match ax >> 8 {
            0x03 => assert_eq!(ours.dx, theirs.dx),
            0x0D | 0x0F => assert_eq!(ours.ax, theirs.ax, "{ax:04X}"),
            0x10 | 0x1A => assert_eq!(
                (ours.bx, ours.cx, ours.dx),
                (theirs.bx, theirs.cx, theirs.dx),
                "{ax:04X}"
            ),
            _ => {}
        }
    }
    assert_eq!([ours.snapshots.len(), theirs.snapshots.len()], [is_drawing.len(); 2]);
    for (number, is_drawing) in is_drawing.into_iter().enumerate() {
        assert_eq!(
            ours.snapshots[number].0.difference(&theirs.snapshots[number].0),
            None,
            "snapshot {number}"
        );
        if is_drawing {
            let [ours, theirs] = [&ours, &theirs].map(|it| it.snapshots[number].1);
            println!("snapshot {number}: {ours} cycles against {theirs}");
            assert!(ours <= theirs, "snapshot {number}: {ours} cycles against {theirs}");
        }
    }
}
