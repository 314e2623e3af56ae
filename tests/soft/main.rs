//! The software-rendered card.

mod framebuffers;
mod memory_safety;
mod panic;
mod pictures;
