//! Each wing of `src` imports only from the wings that `docs/architecture.md` allows it.

use std::{collections::BTreeMap, fs, path::Path};

/// Each wing, and those that it may import. `emu` must not see `driver`, so that each is a check on
/// the other's reading of the datasheets.
const WINGS: [(&str, &[&str]); 5] = [
    ("base", &[]),
    ("driver", &["base"]),
    ("draw", &["base", "driver"]),
    ("emu", &["base"]),
    ("host", &["base", "driver", "draw", "emu"]),
];

/// The wing of each name that can follow `crate::`.
fn wing_of_each_name(src: &Path) -> BTreeMap<String, &'static str> {
    let mut wings: BTreeMap<_, _> = WINGS.map(|(wing, _)| (wing.to_owned(), wing)).into();
    wings.extend([("Chip".into(), "base"), ("UnknownChip".into(), "base"), ("soft".into(), "emu")]);
    for wing in ["base", "driver", "draw", "host"] {
        for entry in fs::read_dir(src.join(wing)).unwrap() {
            wings.insert(entry.unwrap().path().file_stem().unwrap().to_string_lossy().into(), wing);
        }
    }
    wings
}

/// The first name of each path that starts with `crate::`, outside comments and unit tests.
fn imports(source: &str) -> Vec<String> {
    let lines = source.lines().take_while(|line| *line != "#[cfg(test)]");
    let code: String = lines.map(|line| line.split("//").next().unwrap()).collect();
    let first_name = |text: &str| {
        text.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect()
    };
    let mut names: Vec<String> = Vec::new();
    for path in code.split("crate::").skip(1) {
        names.push(first_name(path));
        let mut depth = 0;
        for (at, character) in path.char_indices().filter(|_| path.starts_with('{')) {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => names.push(first_name(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// Calls `visit` with the path and the text of each source file.
fn each_file(path: &Path, visit: &mut dyn FnMut(&Path, &str)) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| each_file(&entry.unwrap().path(), visit));
    } else if path.extension().is_some_and(|it| it == "rs") && !path.ends_with("tests.rs") {
        visit(path, &fs::read_to_string(path).unwrap());
    }
}

#[test]
fn each_wing_imports_only_what_it_may() {
    let example = "use crate::{a::{x, y}, b}; // crate::c\nfn f() { crate::d::g() }";
    assert_eq!(imports(example), ["a", "b", "d"]);

    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let wing_of = wing_of_each_name(&src);
    let mut faults = Vec::new();
    for (wing, allowed) in WINGS {
        each_file(&src.join(wing), &mut |path, source| {
            for name in imports(source) {
                // What is in no wing is an exported macro.
                let other = wing_of.get(&name).unwrap_or(&wing);
                if *other != wing && !allowed.contains(other) {
                    faults.push(format!("{} imports `{name}` from {other}", path.display()));
                }
            }
        });
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
