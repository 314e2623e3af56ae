//! The I/O ports: which one an access reaches, and what it does there.

pub mod access;
pub mod banks;
pub mod decode;
mod setup;
mod traps;
