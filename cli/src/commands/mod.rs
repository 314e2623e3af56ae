//! One module for each subcommand, with its `Options` and its `run` function.

pub mod cards;
pub mod decode;
pub mod demo;
pub mod modes;
pub mod panel;
pub mod print;
pub mod qemu;
pub mod replay;
pub mod rom;
pub mod serve;
