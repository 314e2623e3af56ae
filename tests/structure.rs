//! Imports inside the emulator run one way, and only a chip's own files name it.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        return entries(path).iter().flat_map(|entry| sources(entry)).collect();
    }
    path.extension().filter(|ending| *ending == "rs").map(|_| path.into()).into_iter().collect()
}

/// A file without its comments and its unit tests.
fn code(source: &str) -> String {
    let lines = source.lines().take_while(|line| *line != "#[cfg(test)]");
    lines.map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n")
}

/// A module, as the names that lead to it from the crate.
type Module = Vec<String>;

/// Each whole path of a `use` tree.
fn paths(tree: &str) -> Vec<Module> {
    let (mut found, mut path, mut forks) = (Vec::new(), Vec::new(), Vec::new());
    let spaced =
        tree.replace("::", " ").replace('{', " { ").replace('}', " } ").replace(',', " , ");
    for word in spaced.split_whitespace().chain([","]) {
        match word {
            "{" => forks.push(path.len()),
            "," | "}" => {
                found.push(path.clone());
                path.truncate(
                    if word == "}" { forks.pop() } else { forks.last().copied() }.unwrap_or(0),
                );
            }
            name => path.push(name.to_string()),
        }
    }
    found
}

/// The paths, from the crate, that a module imports.
fn imports(module: &[String], source: &str) -> Vec<Module> {
    let code = code(source);
    let trees = code.split("use ").skip(1).map(|rest| rest.split(';').next().unwrap());
    let resolve = |path: Module| match path.first()?.as_str() {
        "crate" => Some(path[1..].to_vec()),
        "super" => Some([&module[..module.len() - 1], &path[1..]].concat()),
        _ => None,
    };
    trees.flat_map(paths).filter_map(resolve).collect()
}

/// The modules that lie on a circle of imports, or lead to one. An import counts between the two
/// children of the deepest module that holds both ends, so folders cannot form a circle either.
fn in_circles(files: &[(Module, String)]) -> Vec<Module> {
    let mut edges = BTreeMap::<Module, BTreeSet<Module>>::new();
    for (module, source) in files {
        for path in imports(module, source) {
            let shared = module.iter().zip(&path).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (module.get(..=shared), path.get(..=shared)) {
                // An item of a parent, which in turn declares this module, closes a circle.
                let is_module = to[shared].starts_with(char::is_lowercase);
                let to = if is_module || shared == 0 { to } else { from };
                edges.entry(from.to_vec()).or_default().insert(to.to_vec());
            }
        }
    }
    let is_leaf =
        |edges: &BTreeMap<_, _>, to: &BTreeSet<_>| to.iter().all(|m| !edges.contains_key(m));
    while let Some(leaf) = edges.iter().find(|(_, to)| is_leaf(&edges, to)).map(|it| it.0.clone()) {
        edges.remove(&leaf);
    }
    edges.into_keys().collect()
}

fn module_of(file: &str) -> Module {
    let path = file.trim_end_matches(".rs").trim_end_matches("/mod");
    path.split('/').map(String::from).collect()
}

fn relative(file: &Path, base: &Path) -> String {
    file.strip_prefix(base).unwrap().to_str().unwrap().replace('\\', "/")
}

#[test]
fn the_emulator_has_no_circle_of_imports() {
    let src = root().join("src");
    let read =
        |file: &PathBuf| (module_of(&relative(file, &src)), fs::read_to_string(file).unwrap());
    let files: Vec<_> = sources(&src.join("emu")).iter().map(read).collect();
    assert!(files.len() > 40);
    assert_eq!(in_circles(&files), Vec::<Module>::new());
}

#[test]
fn a_circle_is_seen_between_files_folders_and_through_a_parent() {
    let count = |files: &[(&str, &str)]| {
        let files: Vec<_> =
            files.iter().map(|(name, text)| (module_of(name), text.to_string())).collect();
        in_circles(&files).len()
    };
    let (a, b) =
        (("emu/a.rs", "use super::{b::B, c};"), ("emu/b.rs", "use crate::{Chip, emu::c};"));
    assert_eq!(count(&[a, b]), 0);
    assert_eq!(count(&[a, b, ("emu/c/deep.rs", "use crate::emu::{d::{E, F}, a::A};")]), 3);
    assert_eq!(count(&[("emu/a.rs", "use super::Emulator;")]), 1);
}

const CHIPS: [&str; 4] = ["c451", "c453", "c457", "c435"];
const HOMES: [&str; 4] = ["src/chip/", "src/card/chips/", "src/emu/chips/", "src/regs/"];

/// Whether a name in the code is that of a chip. Messages may speak of an `82C453`.
fn names_a_chip(source: &str) -> bool {
    let code = code(source).to_lowercase();
    code.split(|c: char| !c.is_alphanumeric()).any(|word| CHIPS.contains(&word))
}

#[test]
fn few_files_outside_its_homes_name_a_chip() {
    assert!(names_a_chip("if chip == Chip::C453 {") && names_a_chip("self.c435_trap()"));
    let files = ["src", "cli/src"].iter().flat_map(|folder| sources(&root().join(folder)));
    let naming = files.filter(|file| names_a_chip(&fs::read_to_string(file).unwrap()));
    let names = naming.map(|file| relative(&file, root()));
    let outside: Vec<_> =
        names.filter(|name| !HOMES.iter().any(|home| name.starts_with(home))).collect();
    assert!(outside.len() <= 8, "ask what the chip can do, not which it is: {outside:?}");
}
