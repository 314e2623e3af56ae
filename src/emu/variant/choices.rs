//! [`Variant`] describes how one physical chip may differ from others with the same part number.

use super::{
    look_alike::LookAlike,
    quirk::{Quirk, Quirks},
};

/// How a chip differs from the default emulated one. `Variant::default()` changes nothing.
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
    /// The silicon revision, 0 to 15: the low bits of XR00. `None` is the datasheet's revision.
    pub revision: Option<u8>,
    /// A similar chip that replaces the plain VGA or EGA.
    pub look_alike: Option<LookAlike>,
    /// The non-default behaviours that the chip has.
    pub quirks: Quirks,
    /// Fills everything that is undefined at power-on with random values: registers, latches, DAC
    /// and memory. With `None` they are 0.
    pub seed: Option<u64>,
}

impl Variant {
    /// Adds a quirk.
    #[must_use]
    pub const fn with_quirk(mut self, quirk: Quirk) -> Self {
        self.quirks = self.quirks.with(quirk);
        self
    }

    /// Sets the seed.
    #[must_use]
    pub const fn with_seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }
}
