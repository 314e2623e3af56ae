//! An API as a list of promises, and its text form in `api/`.
//!
//! A line names an item and then its promises, with ` | ` between them. A promise may hold only
//! ` if ` some conditions do, with ` && ` between those. A later version may add promises and drop
//! conditions, and nothing else.

use anyhow::{Context, Result};
use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

/// Something that a user can do with an item.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Promise {
    what: String,
    /// What the user must bring or put up with, such as a bound or `unsafe`.
    conditions: BTreeSet<String>,
}

impl Promise {
    fn keeps(&self, earlier: &Self) -> bool {
        self.what == earlier.what && self.conditions.is_subset(&earlier.conditions)
    }

    fn parse(text: &str) -> Self {
        let (what, conditions) = text.split_once(" if ").unwrap_or((text, ""));
        let conditions = conditions.split(" && ").filter(|condition| !condition.is_empty());
        Self { what: what.into(), conditions: conditions.map(String::from).collect() }
    }

    /// Its first word, such as `fn` or `field`.
    fn kind(&self) -> Option<&str> {
        self.what.split([' ', '(', '<']).next()
    }
}

impl fmt::Display for Promise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.what)?;
        self.conditions.iter().enumerate().try_for_each(|(place, condition)| {
            write!(f, " {} {condition}", if place == 0 { "if" } else { "&&" })
        })
    }
}

/// Starts the promise that a path is a second name for an item.
pub const SAME_AS: &str = "same as";

/// The promises of one build, by item.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Promises(BTreeMap<String, BTreeSet<Promise>>);

impl Promises {
    pub fn add(&mut self, item: &str, what: impl Into<String>) {
        self.add_if(item, what, []);
    }

    pub fn add_if(
        &mut self,
        item: &str,
        what: impl Into<String>,
        conditions: impl IntoIterator<Item = String>,
    ) {
        let promise = Promise { what: what.into(), conditions: conditions.into_iter().collect() };
        self.0.entry(item.into()).or_default().insert(promise);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn count(&self) -> usize {
        self.0.values().map(BTreeSet::len).sum()
    }

    /// Those of these promises that `later` does not keep.
    pub fn not_kept_by(&self, later: &Self) -> Self {
        let lost = self.0.iter().filter_map(|(item, promises)| {
            let offered = || later.0.get(item).into_iter().flatten();
            let lost = promises.iter().filter(|old| !offered().any(|new| new.keeps(old)));
            let lost: BTreeSet<_> = lost.cloned().collect();
            (!lost.is_empty()).then(|| (item.clone(), lost))
        });
        Self(lost.collect())
    }

    /// A line for each of these promises that `later` breaks.
    pub fn breaks(&self, later: &Self) -> Vec<String> {
        let mut lines = Vec::new();
        for (item, lost) in &self.not_kept_by(later).0 {
            let Some(offered) = later.0.get(item) else {
                lines.push(format!("{item}: is gone"));
                continue;
            };
            lines.extend(lost.iter().map(|old| {
                let same_kind =
                    |new: &&Promise| new.kind() == old.kind() && old.kind() != Some("impl");
                let nearest = offered.iter().find(|new| new.what == old.what);
                match nearest.or_else(|| offered.iter().find(same_kind)) {
                    Some(new) => format!("{item}: was `{old}`, is `{new}`"),
                    None => format!("{item}: lost `{old}`"),
                }
            }));
        }
        lines
    }
}

/// What a part of a listing describes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// The library, with these features asked for.
    Library(Vec<String>),
    CommandLine,
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(features) if features.is_empty() => f.write_str("library"),
            Self::Library(features) => write!(f, "library with {}", features.join(" ")),
            Self::CommandLine => f.write_str("command line"),
        }
    }
}

/// All that a version promises. Each promise stands under the fewest features that bring it.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Listing(pub BTreeMap<Part, Promises>);

impl Listing {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut listing, mut part) = (Self::default(), None);
        for (number, line) in (1..).zip(text.lines()) {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if line == "[command line]" {
                part = Some(Part::CommandLine);
            } else if let Some(rest) = line.strip_prefix("[library") {
                let features = rest.trim_end_matches(']').split_whitespace().skip(1);
                part = Some(Part::Library(features.map(String::from).collect()));
            } else {
                let (part, (item, promises)) = (part.clone().zip(line.split_once(": ")))
                    .with_context(|| format!("line {number} is no item under a heading"))?;
                let known = listing.0.entry(part).or_default().0.entry(item.into()).or_default();
                known.extend(promises.split(" | ").map(Promise::parse));
            }
        }
        Ok(listing)
    }

    /// The path by which each item is known here, of the several that it may have.
    pub fn names(&self) -> BTreeSet<String> {
        let items = self.0.values().flat_map(|promises| &promises.0);
        let own = items.filter(|(_, all)| !all.iter().any(|it| it.what.starts_with(SAME_AS)));
        own.map(|(item, _)| item.clone()).collect()
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (part, promises) in &self.0 {
            writeln!(f, "\n[{part}]")?;
            for (item, promises) in &promises.0 {
                let promises: Vec<_> = promises.iter().map(Promise::to_string).collect();
                writeln!(f, "{item}: {}", promises.join(" | "))?;
            }
        }
        Ok(())
    }
}
