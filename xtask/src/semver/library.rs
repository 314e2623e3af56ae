//! Has rustdoc describe the library under any set of features.

use super::{
    items,
    listing::{Listing, Part, Promises},
};
use crate::shell::{self, Run};
use anyhow::{Context, Result, ensure};
use rustdoc_types::{Crate, FORMAT_VERSION};
use std::{
    collections::{BTreeMap, BTreeSet},
    ffi::OsString,
    path::PathBuf,
    process::Command,
};

/// A crate whose dependencies are built.
///
/// rustdoc is run directly, since Cargo would build the procedural macros anew for most sets of
/// features.
pub struct Library {
    pub rustdoc: PathBuf,
    /// The crate's root file, and where its dependencies are.
    pub arguments: Vec<OsString>,
    /// Each feature, and the features that it turns on.
    pub features: BTreeMap<String, Vec<String>>,
}

impl Library {
    /// The features that are on when these are asked for.
    fn enabled(&self, asked: &[String]) -> BTreeSet<String> {
        let (mut on, mut waiting) = (BTreeSet::new(), Vec::from_iter(asked));
        while let Some(feature) = waiting.pop() {
            if let Some(more) = self.features.get(feature)
                && on.insert(feature.clone())
            {
                waiting.extend(more);
            }
        }
        on
    }

    fn all_features(&self) -> Vec<String> {
        self.features.keys().cloned().collect()
    }

    fn promises(&self, features: &[String], names: &BTreeSet<String>) -> Result<Promises> {
        let directory = tempfile::tempdir()?;
        let mut rustdoc = Command::new(&self.rustdoc);
        rustdoc.args(&self.arguments).arg("--out-dir").arg(directory.path());
        rustdoc.args("--crate-name api --crate-type lib --cap-lints allow".split(' '));
        // JSON is unstable, which does no harm with a compiler of one fixed version.
        rustdoc.args(["-Zunstable-options", "--output-format=json"]).env("RUSTC_BOOTSTRAP", "1");
        rustdoc.args(self.enabled(features).iter().map(|it| format!("--cfg=feature=\"{it}\"")));
        // Macros expect these of Cargo.
        rustdoc.envs([("CARGO_CRATE_NAME", "api"), ("CARGO_PKG_NAME", "api")]);
        rustdoc.env("CARGO_PKG_VERSION", env!("CARGO_PKG_VERSION")).read()?;
        let mismatch = "xtask's rustdoc-types must be the version for the oldest Rust's rustdoc";
        let json = String::from_utf8(shell::read(&directory.path().join("api.json"))?)?;
        let docs: Crate = serde_json::from_str(&json).context(mismatch)?;
        ensure!(docs.format_version == FORMAT_VERSION, mismatch);

        let mut promises = items::promises(&docs, names);
        for feature in self.features.keys() {
            for enabled in self.enabled(std::slice::from_ref(feature)) {
                promises.add(&format!("feature {feature}"), format!("enables {enabled}"));
            }
        }
        Ok(promises)
    }

    /// All that the library promises.
    pub fn listing(&self) -> Result<Listing> {
        let all = self.all_features();
        let mut unplaced = self.promises(&all, &BTreeSet::new())?;
        let names = Listing([(Part::Library(all.clone()), unplaced.clone())].into()).names();
        // A feature goes after those that it turns on.
        let mut singles = all.clone();
        singles.sort_by_key(|feature| self.enabled(std::slice::from_ref(feature)).len());
        let pairs = singles.iter().enumerate().flat_map(|(place, second)| {
            singles[..place].iter().map(move |first| vec![first.clone(), second.clone()])
        });
        let sets = singles.iter().map(|feature| vec![feature.clone()]).chain(pairs);
        let mut listing = Listing::default();
        for features in [Vec::new()].into_iter().chain(sets).chain([all]) {
            if unplaced.is_empty() {
                break;
            }
            let rest = unplaced.not_kept_by(&self.promises(&features, &names)?);
            let gained = std::mem::replace(&mut unplaced, rest).not_kept_by(&unplaced);
            listing.0.extend((!gained.is_empty()).then_some((Part::Library(features), gained)));
        }
        Ok(listing)
    }

    /// A line for each of the listing's promises that is broken, under its own features or all.
    pub fn breaks(&self, listing: &Listing) -> Result<Vec<String>> {
        let names = listing.names();
        let with_all = self.promises(&self.all_features(), &names)?;
        let mut lines = Vec::new();
        for (part, promised) in &listing.0 {
            let Part::Library(features) = part else { continue };
            let broken = promised.breaks(&with_all);
            let kept = promised.not_kept_by(&promised.not_kept_by(&with_all));
            let moved = kept.breaks(&self.promises(features, &names)?);
            lines.extend(broken);
            lines.extend(moved.iter().map(|line| format!("{line} (needs more than the {part})")));
        }
        Ok(lines)
    }
}
