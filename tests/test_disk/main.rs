//! The card test disk, on emulated cards that are sound and on some that are not.

mod bench;
mod boards;
#[path = "../../examples/test-disk/disk/mod.rs"]
mod disk;
mod faults;
mod quirks;
mod sound;
mod tour;
