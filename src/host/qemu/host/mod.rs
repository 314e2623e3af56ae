//! Controls QEMU as a process on the host: its command line, its lifetime and its two monitors.

pub mod command;
pub mod hmp;
pub mod hotplug;
pub mod json;
pub mod probe;
pub mod process;
pub mod qmp;
pub mod qtest;
pub mod registers;
pub mod rom;
pub mod supervisor;

#[cfg(target_os = "linux")]
pub mod linux;
#[cfg(not(target_os = "linux"))]
pub mod other;

#[cfg(target_os = "linux")]
pub use linux as system;
#[cfg(not(target_os = "linux"))]
pub use other as system;
