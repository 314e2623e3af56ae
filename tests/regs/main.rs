//! The register maps, and the panels that are made of them.

mod display_files;
mod panels;
mod witnesses;
