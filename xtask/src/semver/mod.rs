//! `cargo xtask semver`: what a release promised still holds.
//!
//! `api/` keeps a [listing](listing) of each release, so the check needs no history.

mod checkout;
mod command_line;
mod items;
mod library;
mod listing;
mod names;
mod syntax;
#[cfg(test)]
mod tests;

use crate::{
    checks::Cases,
    shell::{self, root},
};
use anyhow::{Context, Result, ensure};
use checkout::Checkout;
use listing::{Listing, Part};
use std::fs;

#[derive(clap::Args)]
pub struct Options {
    /// A git revision [default: each release in api/; with --record, the working tree]
    #[arg(value_name = "REV")]
    revision: Option<String>,
    /// Keep the API as that of a release, in api/VERSION.txt
    #[arg(long)]
    record: bool,
}

pub fn run(Options { revision, record }: &Options) -> Result<()> {
    let earlier = revision.as_deref().map(Checkout::of_revision).transpose()?;
    match (earlier, revision) {
        (checkout, _) if *record => record_release(&checkout.unwrap_or_else(Checkout::present)),
        (Some(checkout), Some(name)) => compare(&[(name.clone(), listing_of(&checkout)?)]),
        _ => check(),
    }
}

/// Compares the working tree with each release.
pub fn check() -> Result<()> {
    let mut releases = Vec::new();
    for entry in fs::read_dir(root().join("api")).context("cannot read api/")? {
        let path = entry?.path();
        let listing = Listing::parse(&String::from_utf8(shell::read(&path)?)?);
        let version = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        releases.push((version, listing.with_context(|| path.display().to_string())?));
    }
    releases.sort_by(|a, b| a.0.cmp(&b.0));
    compare(&releases)
}

/// No change of the version number excuses a break.
fn compare(releases: &[(String, Listing)]) -> Result<()> {
    let present = Checkout::present();
    let (library, commands) = (present.library()?, command_line::promises(&present.program()?)?);
    let mut cases = Cases::default();
    for (name, listing) in releases {
        let count: usize = listing.0.values().map(|promises| promises.count()).sum();
        cases.check(&format!("the {count} promises of {name}"), || {
            ensure!(count > 0, "the listing is empty");
            let mut breaks = library.breaks(listing)?;
            breaks.extend(
                listing.0.get(&Part::CommandLine).iter().flat_map(|it| it.breaks(&commands)),
            );
            ensure!(breaks.is_empty(), "add and deprecate instead:\n  {}", breaks.join("\n  "));
            Ok(())
        });
    }
    cases.finish()
}

fn listing_of(checkout: &Checkout) -> Result<Listing> {
    let mut listing = checkout.library()?.listing()?;
    listing.0.insert(Part::CommandLine, command_line::promises(&checkout.program()?)?);
    Ok(listing)
}

fn record_release(checkout: &Checkout) -> Result<()> {
    let version = checkout.version()?;
    let path = root().join(format!("api/{version}.txt"));
    ensure!(!path.exists(), "{version} is recorded already: raise the version in Cargo.toml first");
    shell::check_output(&path)?;
    let text = format!(
        "# What chips-vga {version} promises, from `cargo xtask semver --record`. Never edit it.\n\
         # A later version may add promises (between |) and drop conditions (after if).\n\
         # ::Name is the standard library's. T0 and '0 are the first generic parameters.\n{}",
        listing_of(checkout)?
    );
    shell::write(&path, text.as_bytes())?;
    println!("Wrote {}", path.display());
    Ok(())
}
