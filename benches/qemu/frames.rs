//! Whole frames a second in each kind of mode, and the rate of the vertical interrupt. Each guest
//! times itself with the ACPI timer.

use crate::{
    Result,
    boot_sector::qemu_booting,
    guest::{Kernel, interrupt_counter},
};
use chips_vga::{
    Chip,
    board::Board,
    bus::Address,
    card::Card,
    mode::{self, Mode},
    qemu::{Qemu, Rom},
    testing,
};
use std::{fs, path::PathBuf, process::Command, time::Duration};

const TIMER_PORT: u16 = 0x608;
const TIMER_HZ: f64 = 3_579_545.0;
const TIMER_MASK: u32 = 0xFF_FFFF;
/// A guest draws until this many counts have passed: one second.
const RUN_TIME: u32 = 3_579_545;
const RUNS: usize = 3;
/// The share of the rate of QEMU's own VGA in mode 13h, and the frames a second at 1024x768x256.
const TARGETS: [f64; 2] = [1.0 / 50.0, 60.0];

/// How a guest copies one frame.
struct Workload {
    mode: &'static Mode,
    window: Address,
    /// The bytes of each pass, and the 16-bit port write that comes before it.
    pass_len: u32,
    passes: Vec<Option<(u16, u16)>>,
    /// Whether the timer's interrupt is left pending, as in a kernel that has only run `cli`. A QEMU
    /// that single-steps then looks at it after each instruction.
    leaves_timer_pending: bool,
}

impl Workload {
    fn single(mode: &'static Mode, window: Address, pass_len: u32) -> Self {
        Self { mode, window, pass_len, passes: vec![None], leaves_timer_pending: false }
    }

    fn in_passes(
        mode: &'static Mode,
        pass_len: u32,
        port: u16,
        values: impl Iterator<Item = u16>,
    ) -> Self {
        let passes = values.map(|value| Some((port, value))).collect();
        Self { mode, window: Address::GRAPHICS, pass_len, passes, leaves_timer_pending: false }
    }

    /// Copies from one of two sources in turn, so that each frame differs from the last.
    fn copy_frame(&self, kernel: &mut Kernel) {
        kernel.emit_with(&[0x81, 0xF3], 0xC_0000); // xor ebx: from 30000h to F0000h and back
        for pass in &self.passes {
            if let Some((port, value)) = *pass {
                kernel.port(port, value.into(), &[0x66, 0xEF]); // out dx, ax
            }
            kernel.emit(&[0x89, 0xDE]).repeat(self.window, self.pass_len / 4, 0xA5); // movsd from ebx
        }
    }

    /// A guest that reports its frames and their time.
    fn command(&self, chip: Chip) -> Result<Vec<String>> {
        let mut kernel = Kernel::new(testing::emulator(chip));
        Card::with_board(&mut kernel, chip, Board::fully_fitted(chip))?.set_mode(self.mode)?;
        if !self.leaves_timer_pending {
            kernel.emit(&[0xB0, 0xFF, 0xE6, 0x21]); // mask the first 8259's inputs
        }
        kernel.emit_with(&[0xBB], 0x3_0000).emit(&[0x31, 0xED]); // mov ebx; xor ebp, ebp
        self.copy_frame(&mut kernel);
        kernel.port(TIMER_PORT, 0, &[0xED, 0x89, 0xC4]); // in eax, dx; mov esp, eax
        let again = kernel.here();
        self.copy_frame(&mut kernel);
        kernel.port(TIMER_PORT, 0, &[0xED, 0x29, 0xE0, 0x45]); // in eax, dx; sub eax, esp; inc ebp
        kernel.emit_with(&[0x25], TIMER_MASK).emit_with(&[0x3D], RUN_TIME); // and eax; cmp eax
        kernel.jump(&[0x0F, 0x82], again); // jb again
        let report = [0xE6, 0xE9, 0xC1, 0xE8, 0x08].repeat(3); // out E9h, al; shr eax, 8
        kernel.emit(&report).emit(&[0x89, 0xE8]).emit(&report); // the time, and then ebp
        Ok(kernel.command("bench-frames"))
    }

    /// The best rate, on QEMU's own VGA or on the card.
    fn rate(&self, is_own: bool) -> Result<f64> {
        let chip = if self.mode == &mode::extended::G1024X768X256 { Chip::C453 } else { Chip::Vga };
        let card = (!is_own).then(|| testing::emulator(chip));
        let mut best = 0.0_f64;
        for _ in 0..RUNS {
            let [time, frames] = report_of(self.command(chip)?, card.clone())?[..] else {
                return Err("the guest did not report its frames".into());
            };
            best = best.max(f64::from(frames) * TIMER_HZ / f64::from(time));
        }
        Ok(best)
    }
}

/// Runs a guest to its end, and returns the 24-bit numbers that it wrote to port E9h.
fn report_of(
    mut command: Vec<String>,
    card: Option<chips_vga::emu::Emulator<Vec<u8>>>,
) -> Result<Vec<u32>> {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("bench-report");
    command.extend(["-debugcon".into(), format!("file:{}", path.display())]);
    if let Some(card) = card {
        Qemu::new(card, command).rom(Rom::None).start()?.wait_for_exit(Duration::from_secs(600))?;
    } else {
        Command::new(&command[0]).args(&command[1..]).args(["-display", "none"]).status()?;
    }
    let number = |&[a, b, c]: &[u8; 3]| u32::from_le_bytes([a, b, c, 0]);
    Ok(fs::read(path)?.as_chunks().0.iter().map(number).collect())
}

fn interrupt_rate() -> Result<f64> {
    let command = qemu_booting("bench-interrupts", &[&interrupt_counter(220)]);
    let times = report_of(command, Some(testing::after_bios(Chip::Vga)))?;
    // The first few make up for the time before the guest armed the interrupt.
    let [_, _, _, first, .., last] = times[..] else { return Err("no interrupts came".into()) };
    Ok((times.len() - 4) as f64 * TIMER_HZ / f64::from(last.wrapping_sub(first) & TIMER_MASK))
}

pub fn run() -> Result {
    let chained = Workload::single(&mode::G320X200X256, Address::GRAPHICS, 64_000);
    let banks = (0..12).map(|bank| bank << 12 | 0x10); // XR10, in steps of 4 KiB
    let banked = Workload::in_passes(&mode::extended::G1024X768X256, 64 << 10, 0x3D6, banks);
    let planes = || (0..4).map(|plane| 0x100 << plane | 0x02); // the map mask
    let (own, ours, by_banks) = (chained.rate(true)?, chained.rate(false)?, banked.rate(false)?);
    println!("Whole frames a second");
    let show = |name: &str, rate: f64| println!("{name:<46} {rate:>9.1}");
    show("mode 13h on QEMU's own VGA", own);
    show("mode 13h", ours);
    show("1024x768x256, in 12 banks", by_banks);
    for (name, workload) in [
        ("the same, with an interrupt pending", Workload { leaves_timer_pending: true, ..banked }),
        ("320x200x4", Workload::single(&mode::G320X200X4, Address::COLOR, 16_384)),
        ("80x25 text", Workload::single(&mode::TEXT_80X25, Address::COLOR, 4000)),
        ("Mode X, in 4 planes", Workload::in_passes(&mode::G320X240X256, 19_200, 0x3C4, planes())),
        (
            "640x480x16, in 4 planes",
            Workload::in_passes(&mode::G640X480X16, 38_400, 0x3C4, planes()),
        ),
    ] {
        show(name, workload.rate(false)?);
    }
    show("Vertical interrupts a second, of 70.09", interrupt_rate()?);
    let verdict = |is_met| if is_met { "met" } else { "MISSED" };
    let [share, rate] = TARGETS;
    println!(
        "Mode 13h has 1/{:.1} of QEMU's own rate; the target is 1/{:.0}: {}",
        own / ours,
        1.0 / share,
        verdict(ours / own >= share)
    );
    println!("The target for 1024x768x256 is {rate}: {}", verdict(by_banks >= rate));
    Ok(())
}
