//! Text and graphics on a card or a framebuffer. It imports `base` and `driver`, and runs in a
//! kernel.

#[cfg(feature = "global")]
pub mod global;
pub mod graphics;
#[cfg(feature = "test-card")]
pub mod test_card;
pub mod text;
