//! The display side of the card: derives the video timing, the beam position and the picture from
//! registers and memory. Start with `raster.rs` and `screen.rs`.

pub mod beam;
pub mod blank;
pub mod changes;
pub mod clock;
pub mod color;
mod dirty;
pub mod fetch;
mod legacy;
pub mod panel;
pub mod pins;
pub mod raster;
pub mod render;
pub mod row;
pub mod screen;
pub mod status;
pub mod timing;
