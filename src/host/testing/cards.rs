//! Lists the card configurations that the datasheets allow, so that one test can run on all of them.

use crate::{
    Chip,
    board::{Board, Monitor, Slot},
    emu::{Emulator, LookAlike, Quirk, Variant, Wiring},
    panel::{self, BuiltIn},
    units::Kib,
};
use core::{fmt, panic::AssertUnwindSafe};
use std::{env, panic::catch_unwind, string::String, vec, vec::Vec};

/// The environment variable that sets the seed for [`on_every_card`]. The default seed is 0.
pub const SEED: &str = "CHIPS_VGA_SEED";

/// A monitor, and possibly a flat panel beside it.
#[derive(Clone, Copy)]
struct DisplayChoice {
    monitor: Monitor,
    panel: Option<&'static BuiltIn>,
}

/// The configuration of one card. `Display` prints the command-line options that create it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestCard {
    /// The chip.
    pub chip: Chip,
    /// Its video memory.
    pub memory: Kib,
    /// Which dot clocks the board has.
    pub wiring: Wiring,
    /// The board, with its display.
    pub board: Board,
    /// The chip's revision, quirks and seed.
    pub variant: Variant,
}

impl TestCard {
    /// Creates the card, already enabled. [`power_on`](Emulator::power_on) disables it again.
    ///
    /// # Panics
    /// If the fields were changed to an impossible combination.
    #[track_caller]
    #[expect(clippy::panic, reason = "it fails a test")]
    pub fn emulator(&self) -> Emulator<Vec<u8>> {
        let memory = vec![0; self.memory.bytes() as usize];
        match Emulator::with_variant(self.chip, self.board, self.variant, memory) {
            Ok(card) => card,
            Err(error) => panic!("{error}"),
        }
    }

    /// Runs a test on the card.
    ///
    /// # Panics
    /// If the test panics. The message names the card and its seed, then gives the test's own message.
    #[track_caller]
    #[expect(clippy::panic, reason = "it fails a test")]
    pub fn run(&self, test: impl FnOnce(Emulator<Vec<u8>>)) {
        let card = self.emulator();
        if let Err(cause) = catch_unwind(AssertUnwindSafe(|| test(card))) {
            let owned = cause.downcast_ref::<String>().map(String::as_str);
            let message = owned.or(cause.downcast_ref::<&str>().copied());
            panic!("on the card `{self}`: {}", message.unwrap_or("the test panicked"));
        }
    }
}

impl fmt::Display for TestCard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { chip, memory, wiring, board, variant } = self;
        write!(f, "--chip {} --wiring {wiring}", chip.name())?;
        if *memory != chip.max_memory() {
            write!(f, " --vram {}", memory.0)?;
        }
        if board.slot == Slot::MicroChannel {
            f.write_str(" --micro-channel")?;
        }
        if let Some((name, _)) = Monitor::NAMED.iter().find(|known| known.1 == board.monitor) {
            write!(f, " --monitor {name}")?;
        }
        if let Some(panel) = panel::BUILT_IN.iter().find(|known| Some(known.panel) == board.panel) {
            write!(f, " --panel {}", panel.name)?;
        }
        variant.look_alike.iter().try_for_each(|other| write!(f, " --look-alike {other}"))?;
        variant.revision.iter().try_for_each(|revision| write!(f, " --revision {revision}"))?;
        variant.quirks.iter().try_for_each(|quirk| write!(f, " --quirk {quirk}"))?;
        variant.seed.iter().try_for_each(|seed| write!(f, " --seed {seed}"))
    }
}

/// The cards to test for this chip.
///
/// Every wiring and bus is combined with every display that suits it. Each is also combined with
/// every other memory size, revision, look-alike and quirk, and with all quirks at once. On the
/// first card all undefined bits are 0. Every other card has its own seed, counted up from `seed`.
pub fn cards(chip: Chip, seed: u64) -> Vec<TestCard> {
    let slots = [Slot::Isa, Slot::MicroChannel];
    let slots =
        slots.into_iter().filter(|slot| *slot == Slot::Isa || chip.has_extension_registers());
    let boards = slots.flat_map(|slot| Wiring::of(chip).iter().map(move |wiring| (slot, *wiring)));
    let usual = (chip.max_memory(), Variant::default());
    let mut cards = Vec::new();
    for (turn, (slot, wiring)) in boards.enumerate() {
        let displays = displays(chip, wiring);
        // Rotate the displays by one for each board, so that each variant meets different displays.
        let in_turn = displays.iter().cycle().skip(turn);
        let unusual = chip_variants(chip).into_iter().zip(in_turn);
        for ((memory, mut variant), display) in displays.iter().map(|it| (usual, it)).chain(unusual)
        {
            let mut board = Board::fully_fitted(chip);
            board.slot = slot;
            board.clocks = wiring.clocks();
            board.monitor = display.monitor;
            board.panel = display.panel.map(|built_in| built_in.panel);
            if cards.is_empty() {
                cards.push(TestCard { chip, memory, wiring, board, variant });
            }
            variant.seed = Some(seed.wrapping_add(cards.len() as u64));
            cards.push(TestCard { chip, memory, wiring, board, variant });
        }
    }
    cards
}

fn displays(chip: Chip, wiring: Wiring) -> Vec<DisplayChoice> {
    let monitors = Monitor::NAMED.iter().filter(|(_, it)| it.is_analog() != wiring.is_ttl());
    let mut displays: Vec<_> =
        monitors.map(|&(_, monitor)| DisplayChoice { monitor, panel: None }).collect();
    for built_in in panel::BUILT_IN.iter().filter(|_| chip.drives_panel() && !wiring.is_ttl()) {
        // Several panels have the same registers.
        if !displays.iter().any(|it| it.panel.is_some_and(|other| other.panel == built_in.panel)) {
            displays.push(DisplayChoice { monitor: Monitor::MULTISYNC, panel: Some(built_in) });
        }
    }
    displays
}

/// The memory sizes and variants that differ from the chip's default.
fn chip_variants(chip: Chip) -> Vec<(Kib, Variant)> {
    let (max_memory, usual) = (chip.max_memory(), Variant::default());
    let changed = |change: &dyn Fn(&mut Variant)| {
        let mut variant = usual;
        change(&mut variant);
        (max_memory, variant)
    };
    let smaller = chip.memory_sizes().iter().filter(|size| **size != max_memory);
    let look_alikes = LookAlike::ALL.iter().filter(|other| other.chip() == chip);
    let quirks = Quirk::of(chip);
    let mut chips: Vec<_> = smaller.map(|size| (*size, usual)).collect();
    chips.extend(
        Variant::revisions(chip).iter().map(|step| changed(&|it| it.revision = Some(*step))),
    );
    chips.extend(look_alikes.map(|other| changed(&|it| it.look_alike = Some(*other))));
    chips.extend(quirks.iter().map(|quirk| (max_memory, usual.with_quirk(*quirk))));
    if quirks.len() > 1 {
        chips.push(changed(&|it| it.quirks = quirks.iter().copied().collect()));
    }
    chips
}

/// Runs a test on each of the [`cards`] of these chips, and returns how many there were.
///
/// # Panics
/// At the first card on which the test panics, naming that card and its seed. Also if [`SEED`] is
/// set to something other than a number.
#[track_caller]
#[expect(clippy::panic, reason = "it fails a test")]
pub fn on_every_card(chips: &[Chip], mut test: impl FnMut(Emulator<Vec<u8>>)) -> usize {
    let text = env::var_os(SEED).unwrap_or_else(|| "0".into());
    let Some(seed) = text.to_str().and_then(|text| text.parse().ok()) else {
        panic!("{SEED} must be a whole number, not {text:?}");
    };
    let cards: Vec<_> = chips.iter().flat_map(|chip| cards(*chip, seed)).collect();
    for card in &cards {
        card.run(&mut test);
    }
    cards.len()
}
