//! The renderer: from memory to the dots of a scan line.

mod assembler;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2;
mod graphics;
pub mod line;
pub mod text;
mod words;
