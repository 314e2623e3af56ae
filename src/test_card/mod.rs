//! The `test_card` module.
