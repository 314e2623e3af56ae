//! `cargo test`, and then each test that it ignores, if this machine can run it.

use super::{builds, not_run, say};
use crate::{
    shell::{cargo, root},
    tools::{self, QEMU_32, Tool},
};
use anyhow::{Result, ensure};
use std::collections::BTreeMap;

const FONTS: Tool =
    Tool { package: "console-setup-linux", names: &["/usr/share/consolefonts/Lat15-VGA16.psf.gz"] };
const VGABIOS: Tool = Tool { package: "vgabios", names: &["/usr/share/vgabios/vgabios.bin"] };
const GCC: Tool = Tool { package: "gcc", names: &["gcc"] };
pub const TOOLS: &[Tool] = &[QEMU_32, FONTS, VGABIOS, GCC];

/// xtask's own tests use the dependencies that it was just built with.
const SELECTIONS: [&str; 2] = [builds::PRODUCT, "--package xtask"];

pub fn check() -> Result<()> {
    let mut failures = Vec::new();
    for selection in SELECTIONS {
        let (results, failure) = test(selection, &[])?;
        failures.extend(failure);
        let mut wanted = Vec::new();
        for (reason, names) in ignored(&results) {
            if provide(reason)? {
                wanted.extend(names);
            } else {
                not_run(format!("{reason}: {}", names.join(", ")));
            }
        }
        say(format_args!("{} passed, and {} more to run", passed(&results), wanted.len()));
        if !wanted.is_empty() {
            let arguments = [&["--ignored", "--exact", "--test-threads=1"], &wanted[..]].concat();
            let (results, failure) = test(&format!("{selection} --tests"), &arguments)?;
            let count = passed(&results);
            ensure!(failure.is_some() || count == wanted.len(), "only {count} of {wanted:?} ran");
            failures.extend(failure);
        }
    }
    ensure!(failures.is_empty(), "cargo test\n{}", failures.concat());
    Ok(())
}

/// Makes sure of what a test that is ignored for this reason needs, and tells whether it can run.
/// A tool that cannot be installed is an error.
fn provide(reason: &str) -> Result<bool> {
    match reason {
        "needs QEMU"
        | "needs QEMU and gcc"
        | "needs QEMU and Debian's vgabios"
        | "needs Debian's console-setup-linux" => tools::need(TOOLS).map(|()| true),
        "needs ../shared" => Ok(root().join("../shared").is_dir()),
        "needs AVX2" => Ok(has_avx2()),
        "takes minutes" => Ok(false),
        _ => anyhow::bail!("a test is ignored for a reason that xtask does not know: {reason}"),
    }
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// What the tests printed, and a report if any failed.
fn test(selection: &str, arguments: &[&str]) -> Result<(String, Option<String>)> {
    let mut cargo = cargo(&format!("test --no-fail-fast {selection} --"));
    let output = cargo.args(arguments).output()?;
    let [results, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    errors.lines().filter(|line| line.starts_with("sweep of")).for_each(say);
    let of_note = |line: &&str| !line.ends_with("... ok") && !line.contains("Compiling ");
    let report = || results.lines().chain(errors.lines()).filter(of_note).collect::<Vec<_>>();
    let failure = (!output.status.success()).then(|| report().join("\n"));
    Ok((results.into(), failure))
}

/// The names of the ignored tests, by the reason that they give.
fn ignored(results: &str) -> BTreeMap<&str, Vec<&str>> {
    let mut tests = BTreeMap::<_, Vec<_>>::new();
    for line in results.lines().filter_map(|line| line.strip_prefix("test ")) {
        if let Some((name, reason)) = line.split_once(" ... ignored") {
            tests.entry(reason.trim_start_matches(", ")).or_default().push(name);
        }
    }
    tests
}

pub fn passed(results: &str) -> usize {
    let totals = results.lines().filter_map(|line| line.strip_prefix("test result: "));
    totals.filter_map(|total| total.split(' ').nth(1)?.parse::<usize>().ok()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ignored_test_is_named_and_not_counted_as_passed() {
        let results = "test a::b ... ok\n\
            test a::c ... ignored, needs QEMU\n\
            test d ... ignored\n\
            test result: ok. 1 passed; 0 failed; 2 ignored\n\
            test result: FAILED. 4 passed; 1 failed; 0 ignored\n";
        assert_eq!(ignored(results), [("", vec!["d"]), ("needs QEMU", vec!["a::c"])].into());
        assert_eq!(passed(results), 5);
        assert!(provide("").is_err());
    }
}
