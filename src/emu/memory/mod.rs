//! The CPU's path to video memory: address mapping, then the graphics controller's ALU.

pub mod alu;
pub mod data;
pub mod dirty_map;
pub mod path;
pub mod plain;
pub mod planes;
pub mod window;
