//! The canvas and the test card, judged by the frames that the emulated card renders.

mod clip;
mod cycles;
mod embedded;
mod faults;
mod mode_change;
mod model;
mod pages;
mod random;
mod rig;
mod sprites;
mod test_card;
#[path = "../../../benches/bus_cycles/workloads.rs"]
mod workloads;
