//! A module imports only from its own layer and those below, and the emulator and the
//! register maps never import each other.

use std::{fs, path::Path};

/// The modules of `src/`, lowest layer first.
const LAYERS: &[&[&str]] = &[
    &["board", "bus", "chip", "color", "frame", "units"],
    &["emu", "regs"],
    &["font", "framebuffer", "mode", "panel", "router"],
    &["card"],
    &["graphics", "text"],
    &[
        "decode",
        "diagnosis",
        "global",
        "access_log",
        "soft",
        "strict",
        "test_card",
        "testing",
        "trace",
    ],
    &["keyboard", "manual", "qemu", "window"],
];

/// Modules of one layer that must stay strangers, so that each checks the other.
const APART: [&str; 2] = ["emu", "regs"];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|modules| modules.contains(&module))
}

/// The first name of each path that starts with `crate::`, braces included.
fn imports(source: &str) -> Vec<String> {
    let lines = source.lines().take_while(|line| *line != "#[cfg(test)]");
    let code: String = lines.map(|line| line.split("//").next().unwrap()).collect();
    let name = |text: &str| {
        text.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect()
    };
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1) {
        let mut depth = 0;
        if !path.starts_with('{') {
            names.push(name(path));
            continue;
        }
        for (at, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => names.push(name(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names
}

fn faults(module: &str, source: &str) -> Vec<String> {
    let own = layer(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
    let is_forbidden = |import: &String| {
        let apart = import != module && APART.contains(&module) && APART.contains(&import.as_str());
        apart || layer(import).is_some_and(|other| other > own)
    };
    imports(source).into_iter().filter(is_forbidden).collect()
}

fn check(module: &str, path: &Path) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| check(module, &entry.unwrap().path()));
    } else if path.extension().is_some_and(|ending| ending == "rs") {
        let faults = faults(module, &fs::read_to_string(path).unwrap());
        assert!(faults.is_empty(), "{} imports {faults:?}", path.display());
    }
}

#[test]
fn no_import_goes_against_the_layers() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        match path.file_stem().unwrap().to_str().unwrap() {
            "lib" => {}
            module => check(module, &path),
        }
    }
}

#[test]
fn a_forbidden_import_is_seen_in_any_form() {
    assert_eq!(faults("emu", "use crate::{bus::{Bus, Port}, regs::sr, units};"), ["regs"]);
    assert_eq!(faults("mode", "fn f(card: crate::card::Card) {}"), ["card"]);
    assert!(
        faults("mode", "/// See [`crate::card`].\nuse crate::{font::{card}, regs};").is_empty()
    );
}
