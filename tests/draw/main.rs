//! The `draw` wing.

#[path = "../common/mod.rs"]
mod common;
mod graphics;
mod text;
