//! Each kind of break is caught, and each harmless change let through, on small crates.

use super::{
    command_line::{fields, flags},
    library::Library,
    listing::{Listing, Promises},
};
use crate::checks::oldest_cargo;
use serde_json::json;
use std::fs;

/// Source before and after, and a part of the message.
#[rustfmt::skip]
const BREAKS: &[(&str, &str, &str)] = &[
    ("pub fn f() {}", "", "f: is gone"),
    ("pub struct A;", "pub struct B;", "A: is gone"),
    ("pub struct A;", "#[doc(hidden)] pub struct A;", "A: is gone"),
    ("pub struct A; pub use A as B;", "pub struct A; pub struct B;", "B: lost `same as"),
    ("pub fn f(_: u8) {}", "pub fn f(_: u16) {}", "is `fn(u16)"),
    ("pub fn f(_: u8) {}", "pub fn f(_: u8, _: u8) {}", "is `fn(u8, u8)"),
    ("pub fn f() -> u8 { 0 }", "pub fn f() -> Option<u8> { None }", "-> ::Option<u8>"),
    ("pub fn f(_: &u8) {}", "pub fn f(_: &'static u8) {}", "is `fn(&'static u8)"),
    ("pub fn f() {}", "pub unsafe fn f() {}", "unsafe`"),
    ("pub const fn f() {}", "pub fn f() {}", "is `fn() if not const`"),
    ("pub fn f<T>(_: T) {}", "pub fn f<T: Copy>(_: T) {}", "T0: ::Copy"),
    ("pub fn f<T: ?Sized>(_: &T) {}", "pub fn f<T>(_: &T) {}", "T0: ::Sized"),
    ("pub fn f(_: impl Clone) {}", "pub fn f(_: impl Copy) {}", "impl ::Copy"),
    ("pub fn f() -> impl Copy + Eq {}", "pub fn f() -> impl Copy {}", "gives ::Eq"),
    ("pub struct A; impl A { pub fn f(&self) {} }", "pub struct A; impl A { pub fn f(&mut self) {} }", "&mut Self"),
    ("pub struct A<T>(T); impl<T> A<T> { pub fn f() {} }", "pub struct A<T>(T); impl<T: Eq> A<T> { pub fn f() {} }", "T0: ::Eq"),
    ("pub struct A<T>(T);", "pub struct A<T: Eq>(T);", "is `struct<T0> if T0: ::Eq"),
    ("pub struct A<T = u8>(T);", "pub struct A<T>(T);", "was `struct<T0 = u8>"),
    ("pub const C: u8 = 0;", "pub const C: u16 = 0;", "is `const u16`"),
    ("pub type A = u8;", "pub type A = i8;", "is `= i8`"),
    ("pub struct A { pub x: u8 }", "pub struct A { pub x: u16 }", "A.x: was `field u8`"),
    ("pub struct A { pub x: [u8; 2] }", "pub struct A { pub x: [u8; 3] }", "is `field [u8; 3]`"),
    ("pub struct A { pub x: u8 }", "pub struct A { pub x: u8, pub y: u8 }", "fields {x, y}"),
    ("pub struct A { pub x: u8 }", "pub struct A { pub x: u8, y: u8 }", "lost `exhaustive"),
    ("pub struct A(pub u8);", "#[non_exhaustive] pub struct A(pub u8);", "lost `exhaustive"),
    ("#[repr(C)] pub struct A(u8);", "pub struct A(u8);", "lost `#[repr(C)]`"),
    ("#[derive(Clone)] pub struct A;", "pub struct A;", "lost `impl ::Clone`"),
    ("pub struct A(u8);", "pub struct A(*const u8);", "lost `impl ::Send`"),
    ("pub struct A(u8);", "pub struct A(core::cell::Cell<u8>);", "lost `impl ::Sync`"),
    ("pub struct A; impl From<A> for u8 { fn from(_: A) -> u8 { 0 } }", "pub struct A;", "A>: is gone"),
    ("pub struct A; impl core::ops::Not for A { type Output = u8; fn not(self) -> u8 { 0 } }",
     "pub struct A; impl core::ops::Not for A { type Output = i8; fn not(self) -> i8 { 0 } }", "Output = u8"),
    ("pub enum E { A }", "pub enum E { A, B }", "is `exhaustive {A, B}`"),
    ("pub enum E { A }", "#[non_exhaustive] pub enum E { A }", "lost `exhaustive {A}`"),
    ("pub enum E { A { x: u8 } }", "pub enum E { A { x: u8, y: u8 } }", "fields {x, y}"),
    ("pub enum E { A(u8) }", "pub enum E { #[non_exhaustive] A(u8) }", "lost `exhaustive tuple"),
    ("pub enum E { A = 1 }", "pub enum E { A = 2 }", "was `= 1`, is `= 2`"),
    ("#[non_exhaustive] pub enum E { A }", "#[non_exhaustive] pub enum E { B, A }", "was `= 0`, is `= 1`"),
    ("#[non_exhaustive] pub enum E { A }", "#[non_exhaustive] pub enum E { A, B(u8) }", "lost `= 0`"),
    ("pub trait T {}", "pub trait T { fn f(&self); }", "is `can be implemented if has f`"),
    ("pub trait T { fn f(&self) {} }", "pub trait T { fn f(&self); }", "if has f`"),
    ("pub trait T {}", "pub trait T: Send {}", "if Self: ::Send"),
    ("pub trait T: Send {}", "pub trait T {}", "lost `extends ::Send`"),
    ("pub trait T {}", "mod p { pub trait S {} } pub trait T: p::S {}", "lost `can be implemented`"),
    ("pub trait T { fn f<A: Eq>(); }", "pub trait T { fn f<A>(); }", "assumes T0: ::Eq"),
    ("pub trait T {}", "pub trait T { fn f<A>(&self) {} }", "lost `dyn-compatible`"),
    ("pub trait T {} impl<A: T> T for &A {}", "pub trait T {}", "for &T0"),
    ("pub fn f() {}", "#[cfg(feature = \"a\")] pub fn f() {}", "needs more than the library)"),
    ("#[cfg(feature = \"a\")] pub fn f() {}", "#[cfg(feature = \"b\")] pub fn f() {}", "library with a)"),
    ("#[derive(Clone)] pub struct A;", "#[cfg_attr(feature = \"a\", derive(Clone))] pub struct A;", "needs more"),
    ("pub struct A; mod p { impl super::A { pub fn f() {} } }",
     "pub struct A; #[cfg(feature = \"a\")] mod p { impl super::A { pub fn f() {} } }", "needs more"),
    ("#[cfg(all(feature = \"a\", feature = \"b\"))] pub fn f() {}",
     "#[cfg(all(feature = \"a\", feature = \"c\"))] pub fn f() {}", "library with a b)"),
    ("pub struct A(u8);", "pub struct A(u8, #[cfg(feature = \"b\")] *const u8);", "lost `impl ::Send`"),
];

#[rustfmt::skip]
const HARMLESS: &[(&str, &str)] = &[
    ("", "pub fn f() {}"),
    ("pub fn f() {}", "#[deprecated] pub const fn f() {}"),
    ("pub unsafe fn f(a: u8) {}", "pub fn f(b: u8) {}"),
    ("mod a { pub struct A; } pub use a::A; pub fn f(_: A) {}",
     "mod b { pub mod c { pub struct Z; } } pub use b::c::Z as A; pub fn f(_: b::c::Z) {}"),
    ("pub struct A;", "mod a { pub struct A; } pub use a::*;"),
    ("pub mod a { pub struct A; } pub fn f(_: a::A) {}", "pub mod a { pub use super::A; } pub struct A; pub fn f(_: A) {}"),
    ("pub fn f<'a, T: Eq + Copy>(_: &'a T) {}", "pub fn f<'b, U>(_: &'b U) where U: Copy, U: Eq {}"),
    ("pub struct A<'a>(&'a u8); impl<'a> A<'a> { pub fn f<'b>(_: &'b u8) {} }",
     "pub struct A<'a>(&'a u8); impl A<'_> { pub fn f<'b>(_: &'b u8) {} }"),
    ("pub fn f<T: Eq>(_: &T) {}", "pub fn f<T: ?Sized>(_: &T) {}"),
    ("pub fn f() -> impl Copy {}", "pub fn f() -> impl Copy + Eq {}"),
    ("pub fn f() where u8: Eq {}", "pub fn f() where i8: Eq {}"),
    ("pub struct A; impl A { pub fn f() -> A { A } }", "pub struct A; mod p { impl super::A { pub fn f() -> Self { Self } } }"),
    ("pub struct A { pub x: u8, y: u8 }", "#[derive(Clone)] pub struct A { z: i8, pub w: u8, pub x: u8 }"),
    ("#[non_exhaustive] pub enum E { A }", "#[non_exhaustive] pub enum E { A, B }"),
    ("pub trait T { fn f(&self); }", "pub trait T { fn f(&self) {} fn g(&self) {} }"),
    ("mod p { pub trait S {} } pub trait T: p::S {}", "mod q { pub trait R {} } pub trait T: q::R { fn f(&self); }"),
    ("#[cfg(feature = \"a\")] pub fn f() {}", "pub fn f() {}"),
];

type Features<'a> = &'a [(&'a str, &'a [&'a str])];
const THREE: Features<'_> = &[("a", &[]), ("b", &[]), ("c", &[])];

/// The breaks between two crates, by way of the listing's text.
fn breaks(before: (&str, Features<'_>), after: (&str, Features<'_>)) -> Vec<String> {
    let directory = tempfile::tempdir().unwrap();
    let library = |file, (source, features): (&str, Features<'_>)| {
        let path = directory.path().join(file);
        fs::write(&path, format!("#![no_std] {source}")).unwrap();
        let owned = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
        Library {
            rustdoc: oldest_cargo().unwrap().with_file_name("rustdoc"),
            arguments: vec![path.into(), "--edition=2024".into()],
            features: features.iter().map(|(name, more)| (name.to_string(), owned(more))).collect(),
        }
    };
    let listing = library("before.rs", before).listing().unwrap();
    assert_eq!(Listing::parse(&listing.to_string()).unwrap(), listing);
    library("after.rs", after).breaks(&listing).unwrap()
}

/// One crate with a module for each case, since rustdoc takes its time to start.
fn modules<'a>(cases: impl Iterator<Item = &'a str>) -> String {
    cases.enumerate().map(|(place, source)| format!("pub mod m{place} {{ {source} }}\n")).collect()
}

#[test]
#[ignore = "needs the oldest Rust"]
fn each_kind_of_break_is_named() {
    let [before, after] =
        [modules(BREAKS.iter().map(|case| case.0)), modules(BREAKS.iter().map(|case| case.1))];
    let found = breaks((&before, THREE), (&after, THREE));
    for (place, (before, after, message)) in BREAKS.iter().enumerate() {
        let own: Vec<_> = found.iter().filter(|it| it.contains(&format!("m{place}::"))).collect();
        assert!(own.iter().any(|line| line.contains(message)), "{before}\n{after}\n{own:#?}");
    }
}

#[test]
#[ignore = "needs the oldest Rust"]
fn harmless_changes_pass() {
    let [before, after] =
        [modules(HARMLESS.iter().map(|case| case.0)), modules(HARMLESS.iter().map(|case| case.1))];
    assert_eq!(breaks((&before, THREE), (&after, THREE)), [""; 0]);
}

#[test]
#[ignore = "needs the oldest Rust"]
fn macros_and_features_must_stay() {
    let before = "#[macro_export] macro_rules! gone { () => {} }
                  #[macro_export] macro_rules! kept { () => {}; ($a:expr) => {} }";
    let after = "#[macro_export] macro_rules! kept { ($b:expr) => {} }";
    let (old, new): (Features<'_>, Features<'_>) =
        (&[("a", &[]), ("b", &["a"]), ("c", &[])], &[("a", &[]), ("b", &[]), ("d", &[])]);
    let expected = [
        "feature b: was `enables a`, is `enables b`",
        "feature c: is gone",
        "gone: is gone",
        "kept: was `rule ()`, is `rule ($:expr)`",
    ];
    assert_eq!(breaks((before, old), (after, new)), expected);
}

#[test]
fn flags_and_their_values_must_stay() {
    let read = |help: &str| {
        let mut promises = Promises::default();
        flags(&mut promises, "go", help);
        promises
    };
    let short = "Usage: go [OPTIONS] [FILE]\n\nArguments:\n  [FILE]  A file\n\nOptions:\n  \
                 -o, --output <PNG>  Where\n      --cold         Asleep\n      \
                 --view <VIEW>  What [possible values: frame,\n                     text]\n";
    let long = "Usage: go [OPTIONS] [TRACE]\n\nArguments:\n  [TRACE]\n          A file\n\nOptions:\n  \
                -o, --output <FILE>\n          Where\n\n      --cold\n\n      --view <VIEW>\n          \
                Possible values:\n          - frame: One\n          - text:  Words\n          - crt: New\n";
    assert_eq!(read(short).breaks(&read(long)), [""; 0]);
    for (from, to, message) in [
        ("-o, ", "    ", "go -o: is gone"),
        ("--cold", "--cold <WHY>", "go --cold: was `flag`, is `flag with a value`"),
        ("- text:", "- words:", "go --view: was `takes text`, is `takes crt`"),
        ("[TRACE]", "<TRACE>", "go: was `command`, is `command if argument 1`"),
    ] {
        assert_eq!(read(short).breaks(&read(&long.replace(from, to))), [message]);
    }
}

#[test]
fn json_fields_must_stay() {
    let read = |value| {
        let mut promises = Promises::default();
        fields(&mut promises, "", &value);
        promises
    };
    let before = read(json!([{"name": "a", "hz": 1, "registers": {"XR18": 1}}]));
    let after = read(json!([{"title": "a", "hz": 1.5, "registers": {}}]));
    let expected = ["[].hz: was `JSON integer`, is `JSON number`", "[].name: is gone"];
    assert_eq!(before.breaks(&after), expected);
}
