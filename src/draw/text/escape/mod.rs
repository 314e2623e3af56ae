//! Control characters and escape sequences, as both `Console` and `Terminal` read them.

pub(super) mod parser;
pub(super) mod sgr;
