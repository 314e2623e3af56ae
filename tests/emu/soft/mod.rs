//! The software-rendered card.

mod framebuffers;
mod panic;
mod pictures;
