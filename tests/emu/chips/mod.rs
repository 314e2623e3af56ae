//! The extension registers of the four Chips & Technologies chips, bit by bit against their
//! datasheets, by raw port accesses.

#[macro_use]
mod case;
mod datasheet;
mod modes;
mod rig;

mod c435;
mod coverage;
mod emulation;
mod interface;
mod memory;
mod panel_color;
mod panel_geometry;
mod panel_signals;
mod panels;
mod pins;
mod read_back;
mod video;
