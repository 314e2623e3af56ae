//! The `card` module.
