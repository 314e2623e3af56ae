//! The emulated card, driven by raw accesses. Each expected value is worked out from a datasheet
//! or from a bit-by-bit model here, never taken from the renderer.

#[macro_use]
mod port_methods;

mod beam;
mod boards;
mod changes;
mod chips;
mod colors;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod ega;
mod fast_paths;
mod graphics;
mod hosting;
mod memory;
mod ports;
mod power_on;
mod quirks;
mod random;
mod rig;
mod snapshot;
mod soft;
mod text;
mod variants;
