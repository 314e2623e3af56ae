//! The software-rendered card.

mod framebuffers;
mod pictures;
