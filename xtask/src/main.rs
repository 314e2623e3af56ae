//! Builds, boots, checks and measures chips-vga. Run it as `cargo xtask`.

mod bench;
mod bios;
mod checks;
mod code;
mod cross;
mod defmt;
mod dist;
mod files;
mod image;
mod kernel;
mod machine;
mod new;
mod picture;
mod run;
mod shell;
mod targets;
mod tools;

use clap::Parser;
use std::process::ExitCode;

/// Builds, boots, checks and measures chips-vga.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Makes a small kernel, in Rust or C, that boots in QEMU and has a test
    New(new::Options),
    /// Builds an example and boots it in QEMU
    Run(run::Options),
    /// Makes a bootable image of an example
    Image(image::Options),
    /// Rebuilds the video BIOS's cores, which are committed, after a change to bios/
    Bios,
    /// Packs the C header, the libraries and the ROMs, for those who have no Rust
    Dist(dist::Options),
    /// Rewrites the C header, which is committed, after a change to capi/
    Header,
    /// Prints every benchmark
    Bench(bench::Options),
    /// Runs every check, and installs the tools that are missing
    Test(checks::Options),
}

fn main() -> ExitCode {
    let outcome = checks::stand_in_for_rustdoc().unwrap_or_else(|| match Task::parse() {
        Task::New(options) => new::run(&options),
        Task::Run(options) => run::run(&options),
        Task::Image(options) => image::run(&options),
        Task::Bios => bios::renew(),
        Task::Dist(options) => dist::run(&options),
        Task::Header => dist::renew_header(),
        Task::Bench(options) => bench::run(&options),
        Task::Test(options) => checks::run(&options),
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
