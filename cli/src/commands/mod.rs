//! A module for each command: its options and its `run`.

pub mod cards;
pub mod decode;
pub mod demo;
pub mod modes;
pub mod panel;
pub mod print;
pub mod qemu;
pub mod replay;
pub mod serve;
