//! The paths by which a user can name each item of a crate.

use rustdoc_types::{Crate, Id, ItemEnum};
use std::collections::{BTreeSet, HashMap};

pub struct Names<'a> {
    pub docs: &'a Crate,
    /// Each item's public paths, with the one that stands for it first.
    pub paths: HashMap<Id, Vec<String>>,
}

impl<'a> Names<'a> {
    /// An item with several paths goes by the one in `preferred`, or else by the shortest.
    pub fn new(docs: &'a Crate, preferred: &BTreeSet<String>) -> Self {
        let mut names = Self { docs, paths: HashMap::new() };
        names.enter(docs.root, "", &mut Vec::new());
        for paths in names.paths.values_mut() {
            paths.sort_by_key(|path| (!preferred.contains(path), path.len(), path.clone()));
            paths.dedup();
        }
        names
    }

    /// Names all that a module holds. `within` ends a circle of re-exports.
    fn enter(&mut self, module: Id, prefix: &str, within: &mut Vec<Id>) {
        let docs = self.docs;
        let members = match docs.index.get(&module).map(|item| &item.inner) {
            _ if within.contains(&module) => return,
            Some(ItemEnum::Module(module)) => &module.items,
            Some(ItemEnum::Enum(glob)) => &glob.variants,
            _ => return,
        };
        within.push(module);
        for item in members.iter().filter_map(|id| docs.index.get(id)) {
            let (id, name) = match (&item.inner, &item.name) {
                (ItemEnum::Use(import), _) => match import.id {
                    Some(id) if import.is_glob => {
                        self.enter(id, prefix, within);
                        continue;
                    }
                    Some(id) => (id, &import.name),
                    None => continue,
                },
                (ItemEnum::Module(private), _) if private.is_stripped => continue,
                (_, Some(name)) => (item.id, name),
                (_, None) => continue,
            };
            self.paths.entry(id).or_default().push(format!("{prefix}{name}"));
            if let Some(ItemEnum::Module(_)) = docs.index.get(&id).map(|item| &item.inner) {
                self.enter(id, &format!("{prefix}{name}::"), within);
            }
        }
        within.pop();
    }

    /// The path that stands for an item of this crate, if a user can name it.
    pub fn own(&self, id: Id) -> Option<&str> {
        self.paths.get(&id)?.first().map(String::as_str).filter(|_| self.foreign(id).is_none())
    }

    /// A name for another crate's item that leaves out that crate's private modules.
    pub fn foreign(&self, id: Id) -> Option<String> {
        let summary = self.docs.paths.get(&id).filter(|summary| summary.crate_id != 0)?;
        Some(match summary.path.as_slice() {
            [library, module, .., name] if ["core", "alloc", "std"].contains(&library.as_str()) => {
                // Only these names mean different things in different modules.
                let ambiguous = ["Error", "Result", "Write", "Iter", "IntoIter", "Ordering"];
                match ambiguous.contains(&name.as_str()) && module != "result" {
                    true => format!("std::{module}::{name}"),
                    false => format!("::{name}"),
                }
            }
            [library, .., name] => format!("{library}::{name}"),
            path => path.concat(),
        })
    }

    /// Whether this is an item of this crate that no user can name, such as the seal of a trait.
    pub fn is_hidden(&self, id: Id) -> bool {
        self.own(id).is_none() && self.foreign(id).is_none()
    }
}
