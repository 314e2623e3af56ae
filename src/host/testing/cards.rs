//! Every card that the datasheets allow, for running one test on all of them.

use crate::{
    Chip,
    board::{Board, Monitor, Slot},
    emu::{Emulator, LookAlike, Quirk, Variant, Wiring},
    panel::{self, BuiltIn},
    units::Kib,
};
use core::{fmt, panic::AssertUnwindSafe};
use std::{env, panic::catch_unwind, string::String, vec, vec::Vec};

/// The environment variable that gives [`on_every_card`] another seed than 0.
pub const SEED: &str = "CHIPS_VGA_SEED";

/// A monitor and its name on the command line.
type NamedMonitor = (&'static str, Monitor);

const ANALOG: [NamedMonitor; 4] = [
    ("multisync", Monitor::MULTISYNC),
    ("vga", Monitor::VGA),
    ("8514", Monitor::IBM_8514),
    ("vga-mono", Monitor::VGA_MONO),
];

const TTL: [NamedMonitor; 4] = [
    ("multisync-ttl", Monitor::MULTISYNC_TTL),
    ("enhanced", Monitor::ENHANCED),
    ("color", Monitor::COLOR),
    ("mono", Monitor::MONO),
];

/// What a card drives.
#[derive(Clone, Copy)]
struct Attached {
    monitor: NamedMonitor,
    panel: Option<&'static BuiltIn>,
}

/// The description of one card. It displays as the command line's options for that card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestCard {
    /// The chip.
    pub chip: Chip,
    /// Its video memory.
    pub memory: Kib,
    /// The name of the board's clocks.
    pub wiring: Wiring,
    /// The board, with its display.
    pub board: Board,
    /// The chip's revision, quirks and seed.
    pub variant: Variant,
}

impl TestCard {
    /// The card, awake. [`power_on`](Emulator::power_on) puts it to sleep.
    ///
    /// # Panics
    /// If the fields were changed to a card that cannot be.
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
    /// If the test does, with the card and its seed before the test's own message.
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
        let mut monitors = ANALOG.iter().chain(&TTL).filter(|known| known.1 == board.monitor);
        monitors.try_for_each(|(name, _)| write!(f, " --monitor {name}"))?;
        let panel = panel::BUILT_IN.iter().find(|known| Some(known.panel) == board.panel);
        panel.iter().try_for_each(|panel| write!(f, " --panel {}", panel.name))?;
        variant.look_alike.iter().try_for_each(|other| write!(f, " --look-alike {other}"))?;
        variant.revision.iter().try_for_each(|revision| write!(f, " --revision {revision}"))?;
        variant.quirks.iter().try_for_each(|quirk| write!(f, " --quirk {quirk}"))?;
        variant.seed.iter().try_for_each(|seed| write!(f, " --seed {seed}"))
    }
}

/// The cards with this chip.
///
/// Each wiring and bus meets each display that suits it, and each other memory size, revision,
/// look-alike and quirk, and all the quirks at once. The first card has every undefined bit 0.
/// Each of the others has a seed of its own, counted from `seed`.
pub fn cards(chip: Chip, seed: u64) -> Vec<TestCard> {
    let slots = [Slot::Isa, Slot::MicroChannel];
    let slots =
        slots.into_iter().filter(|slot| *slot == Slot::Isa || chip.has_extension_registers());
    let boards = slots.flat_map(|slot| Wiring::of(chip).iter().map(move |wiring| (slot, *wiring)));
    let usual = (chip.max_memory(), Variant::default());
    let mut cards = Vec::new();
    for (turn, (slot, wiring)) in boards.enumerate() {
        let displays = displays(chip, wiring);
        // On each board the displays start one further on, so that they meet every variant.
        let in_turn = displays.iter().cycle().skip(turn);
        let unusual = unusual_chips(chip).into_iter().zip(in_turn);
        for ((memory, mut variant), attached) in
            displays.iter().map(|it| (usual, it)).chain(unusual)
        {
            let mut board = Board::fully_fitted(chip);
            (board.slot, board.clocks) = (slot, wiring.clocks());
            (board.monitor, board.panel) = (attached.monitor.1, attached.panel.map(|it| it.panel));
            if cards.is_empty() {
                cards.push(TestCard { chip, memory, wiring, board, variant });
            }
            variant.seed = Some(seed.wrapping_add(cards.len() as u64));
            cards.push(TestCard { chip, memory, wiring, board, variant });
        }
    }
    cards
}

fn displays(chip: Chip, wiring: Wiring) -> Vec<Attached> {
    let monitors = if wiring.is_ttl() { TTL } else { ANALOG };
    let mut displays: Vec<_> = monitors.map(|monitor| Attached { monitor, panel: None }).into();
    for built_in in panel::BUILT_IN.iter().filter(|_| chip.drives_panel() && !wiring.is_ttl()) {
        // Several panels have the same registers.
        if !displays.iter().any(|it| it.panel.is_some_and(|other| other.panel == built_in.panel)) {
            displays.push(Attached { monitor: monitors[0], panel: Some(built_in) });
        }
    }
    displays
}

fn unusual_chips(chip: Chip) -> Vec<(Kib, Variant)> {
    let (most, usual) = (chip.max_memory(), Variant::default());
    let changed = |change: &dyn Fn(&mut Variant)| {
        let mut variant = usual;
        change(&mut variant);
        (most, variant)
    };
    let smaller = chip.memory_sizes().iter().filter(|size| **size != most);
    let look_alikes = LookAlike::ALL.iter().filter(|other| other.chip() == chip);
    let quirks = Quirk::of(chip);
    let mut chips: Vec<_> = smaller.map(|size| (*size, usual)).collect();
    chips.extend(
        Variant::revisions(chip).iter().map(|step| changed(&|it| it.revision = Some(*step))),
    );
    chips.extend(look_alikes.map(|other| changed(&|it| it.look_alike = Some(*other))));
    chips.extend(quirks.iter().map(|quirk| (most, usual.with_quirk(*quirk))));
    if quirks.len() > 1 {
        chips.push(changed(&|it| it.quirks = quirks.iter().copied().collect()));
    }
    chips
}

/// Runs a test on each of the [`cards`] of these chips, and returns how many there were.
///
/// ```
/// use chips_vga::{Chip, card::Card, testing};
///
/// testing::on_every_card(&[Chip::Vga, Chip::C451], |emulator| {
///     let chip = emulator.chip();
///     assert_eq!(Card::detect(emulator).unwrap().chip(), chip);
/// });
/// ```
///
/// # Panics
/// At the first card on which the test does, with that card and its seed. Also if [`SEED`] is set
/// to anything but a number.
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
