//! The bottom layer of the library: the bus, the description of a chip and its board, and simple
//! values such as colours and frames. It imports from no other layer, and runs in a kernel.

pub mod board;
pub mod bus;
pub(crate) mod chip;
pub mod color;
pub mod frame;
pub mod framebuffer;
pub(crate) mod geometry;
pub mod units;
