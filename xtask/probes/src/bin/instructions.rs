//! Reports the instructions that each workload takes on the `Hardware` backend.
//!
//! QEMU's `-icount` makes the time-stamp counter count them, and each repetition of a string
//! instruction as one more. A line of the report is the bus cycles to hold the work against, its
//! instructions, those of them that are outside the bus's bulk calls, and its name.
#![cfg_attr(target_os = "none", no_std, no_main)]

extern crate alloc;

#[path = "../../../../examples/scroller/scene.rs"]
mod scene;
#[path = "../../../../benches/bus_cycles/work.rs"]
#[allow(dead_code, reason = "the rest serves the count of bus cycles")]
mod work;

use alloc::{boxed::Box, vec, vec::Vec};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus, Counting, forward_bus},
    card::Card,
    emu::Emulator,
    graphics::Canvas,
};
use core::{arch::asm, cell::Cell, fmt::Write, hint::black_box};
use runtime::{Serial, VideoBus};
use scene::Scene;
use work::{Calls, WORKLOADS, Workload};

/// Enough for each ball to have been at every place within an address.
const SCROLLER_FRAMES: i32 = 64;

runtime::main!(run);

fn run() -> runtime::Result {
    if cfg!(not(target_os = "none")) {
        return Err("this measures a kernel: run `cargo xtask bench`".into());
    }
    if count(&mut || spin(2000)) - count(&mut || spin(1000)) != 2000 {
        return Err("the time-stamp counter does not count instructions".into());
    }
    for workload in WORKLOADS {
        let Workload { name, floor, work, .. } = workload;
        let forms = [(Calls::Canvas, ""), (Calls::Usual, ", embedded-graphics")];
        for (calls, suffix) in forms.into_iter().take(1 + usize::from(work.has_two_forms())) {
            let all = measure(workload, calls, runtime::bus())?;
            let own = measure(workload, calls, FreeBulk(runtime::bus()))?;
            writeln!(Serial, "{floor} {all} {own} {name}{suffix}")?;
        }
    }
    scroller()
}

/// Two instructions for each turn.
fn spin(turns: u32) {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    // SAFETY: this only counts a register down.
    unsafe {
        asm!("2:", "dec ecx", "jnz 2b", inout("ecx") turns => _, options(nomem, nostack));
    }
}

fn now() -> u32 {
    let low;
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    // SAFETY: this only reads the time-stamp counter, which the PC that runs this probe has.
    unsafe {
        asm!("rdtsc", out("eax") low, out("edx") _, options(nostack));
    }
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    {
        low = 0;
    }
    low
}

#[inline(never)]
fn count(work: &mut dyn FnMut()) -> u32 {
    let start = now();
    black_box(work)();
    now().wrapping_sub(start)
}

fn measure(workload: &Workload, calls: Calls, bus: impl Bus) -> runtime::Result<u32> {
    let Workload { chip, mode, work, .. } = *workload;
    let (board, mut instructions) = (Board::fully_fitted(chip), 0);
    let measuring = &Cell::new(false);
    let measure = &mut |work: &mut dyn FnMut()| {
        measuring.set(true);
        instructions = count(work);
    };
    if chip == Chip::Vga {
        work.perform(&mut Card::with_board(bus, chip, board)?, mode, calls, measure)?;
    } else {
        let memory = vec![0; chip.max_memory().bytes() as usize];
        let bus = StandIn { bus, emulator: Box::new(Emulator::new(chip, memory)?), measuring };
        work.perform(&mut Card::with_board(bus, chip, board)?, mode, calls, measure)?;
    }
    Ok(instructions)
}

/// The dearest frame, against the most bus cycles that any takes.
fn scroller() -> runtime::Result {
    fn worst<B: Bus>(
        bus: B,
        cost: impl Fn(&mut Canvas<Card<B>>, u32) -> u64,
    ) -> runtime::Result<u64> {
        let mut screen = Canvas::new(Card::new(bus, Chip::Vga)?, scene::MODE)?;
        let (mut scene, mut most) = (Scene::new(&mut screen)?, 0);
        cost(&mut screen, 0);
        for frame in 0..SCROLLER_FRAMES {
            let mut outcome = Ok(());
            let instructions = count(&mut || outcome = scene.show(&mut screen, frame));
            most = most.max(cost(&mut screen, instructions));
            outcome?;
        }
        Ok(most)
    }
    let all = worst(Unpaced(runtime::bus()), |_, instructions| instructions.into())?;
    let own = worst(Unpaced(FreeBulk(runtime::bus())), |_, instructions| instructions.into())?;
    let cycles = worst(Counting::counting(Unpaced(runtime::bus())), |screen, _| {
        screen.card_mut().bus_mut().take_cycles().total()
    })?;
    Ok(writeln!(Serial, "{cycles} {all} {own} scroller")?)
}

/// A bus that does not wait for the next frame, so that only the drawing is counted.
struct Unpaced<B>(B);

impl<B: Bus> Bus for Unpaced<B> {
    forward_bus!(except pace_frame; |this| &mut this.0);
}

/// A bus whose bulk calls do nothing. Their arguments are still worked out.
struct FreeBulk(VideoBus);

impl Bus for FreeBulk {
    forward_bus!(except read_bytes, write_bytes, fill; |this| &mut this.0);

    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        black_box((at, bytes));
    }

    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        black_box((at, bytes));
    }

    fn fill(&mut self, at: Address, len: u32, value: u8) {
        black_box((at, len, value));
    }
}

/// A chip that QEMU lacks. The emulator answers until the measuring starts, and QEMU's card from
/// then on: no workload depends on what it reads. The choice adds a few instructions to each call.
struct StandIn<'a, B> {
    bus: B,
    emulator: Box<Emulator<Vec<u8>>>,
    measuring: &'a Cell<bool>,
}

impl<B: Bus> Bus for StandIn<'_, B> {
    forward_bus!(|this, call| {
        if this.measuring.get() {
            call(&mut this.bus as &mut dyn Bus)
        } else {
            call(&mut *this.emulator)
        }
    });
}
