//! Scan-out: from registers and memory to the signal, the beam and the picture.

pub mod beam;
pub mod blank;
pub mod changes;
pub mod clock;
pub mod color;
pub mod fetch;
mod legacy;
pub mod panel;
pub mod pins;
pub mod raster;
pub mod render;
pub mod row;
pub mod screen;
mod stale;
pub mod status;
pub mod timing;
