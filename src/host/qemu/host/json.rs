//! Picks values out of QEMU's answers.
//!
//! Not `serde_json`: it lets integers be compared with its values, which upsets type inference in
//! every crate that depends on it.

pub use miniserde::json::Value as Json;
use miniserde::json::{Number, Value};

/// Each takes a path of members' names, with `/` between them. What is missing is empty or 0.
pub trait Pick {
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

impl Pick for Value {
    fn at(&self, path: &str) -> &Value {
        static MISSING: Value = Value::Null;
        path.split('/').fold(self, |value, name| match value {
            Value::Object(members) => members.get(name).unwrap_or(&MISSING),
            _ => &MISSING,
        })
    }
}
