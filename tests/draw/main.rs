//! The `draw` wing.

#[path = "../common/mod.rs"]
mod common;
mod framebuffer;
mod graphics;
mod text;
