//! The emulated card's I/O ports: `decode` finds the port that an access reaches, and `access`
//! carries the access out.

pub mod access;
pub mod banks;
pub mod decode;
mod setup;
mod traps;
