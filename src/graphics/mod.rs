//! The `graphics` module.
