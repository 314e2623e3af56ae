//! The `mode` module.
