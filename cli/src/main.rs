//! The `chips-vga-cli` package.

fn main() {}
