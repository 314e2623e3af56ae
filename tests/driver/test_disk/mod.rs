//! The card test disk, on emulated cards that are healthy and on some that are not.

mod bench;
mod boards;
mod faults;
mod healthy;
mod quirks;
mod tour;
