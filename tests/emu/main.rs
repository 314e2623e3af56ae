//! The emulated card, driven by raw accesses. Each expected value is worked out from a datasheet
//! or from a bit-by-bit model here, never taken from the renderer.

mod beam;
mod boards;
mod changes;
mod colors;
mod ega;
mod fast_paths;
mod graphics;
mod memory;
mod ports;
mod quirks;
mod random;
mod rig;
mod snapshot;
mod text;
mod variants;
