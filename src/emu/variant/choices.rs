//! One chip among those that go by the same name.

use super::{
    look_alike::LookAlike,
    quirk::{Quirk, Quirks},
};

/// How one chip differs from the usual emulated one. The default differs in nothing.
///
/// ```
/// use chips_vga::{Chip, board::Board, emu::{Bank, Emulator, Quirk, Register, Variant}};
///
/// let mut variant = Variant::default().with_quirk(Quirk::CursorEndsLater).with_seed(7);
/// variant.revision = Some(2);
/// let board = Board::typical(Chip::C451);
/// let card = Emulator::with_variant(Chip::C451, board, variant, vec![0; 256 * 1024])?;
/// assert_eq!(card.peek(Register::Indexed(Bank::Xr, 0)), Some(2));
/// assert!(card.memory().iter().any(|byte| *byte != 0));
/// # Ok::<(), chips_vga::emu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Variant {
    /// The step of the silicon, 0 to 15: the low bits of XR00. `None` is the datasheet's own.
    pub revision: Option<u8>,
    /// Another chip in the place of a plain VGA or EGA.
    pub look_alike: Option<LookAlike>,
    /// The points on which it takes the other side.
    pub quirks: Quirks,
    /// Fills all that is undefined at power-on with random values: registers, latches, DAC and
    /// memory. With `None` they are 0.
    pub seed: Option<u64>,
}

impl Variant {
    /// The variant with this quirk too.
    #[must_use]
    pub const fn with_quirk(mut self, quirk: Quirk) -> Self {
        self.quirks = self.quirks.with(quirk);
        self
    }

    /// The variant with this seed.
    #[must_use]
    pub const fn with_seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }
}
