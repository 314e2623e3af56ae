//! The `strict` module.
