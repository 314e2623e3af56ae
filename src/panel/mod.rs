//! The `panel` module.
pub use crate::board::panel::Panel;
