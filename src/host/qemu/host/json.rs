//! Looks up values in QMP's JSON messages.
//!
//! This uses `miniserde` because `serde_json` implements `PartialEq` between integers and its
//! values, which breaks type inference in dependent crates.

pub use miniserde::json::Value as Json;
use miniserde::json::{Number, Value};

/// Lookups by a path such as `return/qemu/major`. A missing value reads as empty, 0 or false.
pub trait Lookup {
    fn at(&self, path: &str) -> &Value;

    fn text(&self, path: &str) -> &str {
        if let Value::String(text) = self.at(path) { text } else { "" }
    }

    fn number(&self, path: &str) -> u64 {
        if let Value::Number(Number::U64(number)) = *self.at(path) { number } else { 0 }
    }

    fn list(&self, path: &str) -> &[Value] {
        if let Value::Array(list) = self.at(path) { list } else { &[] }
    }

    fn is_true(&self, path: &str) -> bool {
        matches!(self.at(path), Value::Bool(true))
    }
}

impl Lookup for Value {
    fn at(&self, path: &str) -> &Value {
        static MISSING: Value = Value::Null;
        path.split('/').fold(self, |value, name| match value {
            Value::Object(members) => members.get(name).unwrap_or(&MISSING),
            _ => &MISSING,
        })
    }
}
