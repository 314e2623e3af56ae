//! The `driver` wing, the bus under it, and the test disk that is built on it.

mod bochs;
mod bus;
mod card;
#[path = "../common/mod.rs"]
mod common;
#[path = "../../examples/test-disk/disk/mod.rs"]
mod disk;
mod regs;
mod sweep;
mod test_disk;
