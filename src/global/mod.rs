//! The `global` module.
