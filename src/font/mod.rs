//! The `font` module.
