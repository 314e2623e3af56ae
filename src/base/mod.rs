//! What every other wing builds on: the bus, the description of a chip and its board, and plain values
//! such as colours and frames. It imports nothing, and runs in a kernel.

pub mod board;
pub mod bus;
pub(crate) mod chip;
pub mod color;
pub mod frame;
pub mod framebuffer;
pub mod units;
