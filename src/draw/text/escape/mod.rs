//! Parses control characters and escape sequences, for both `Console` and `Terminal`.

pub(super) mod parser;
pub(super) mod sgr;
