//! The `xtask` package.

fn main() {}
