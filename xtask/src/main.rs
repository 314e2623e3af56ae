//! Builds, boots, checks and measures chips-vga. Run it as `cargo xtask`.

mod checks;
mod shell;
mod tools;

use clap::Parser;
use std::process::ExitCode;

/// Builds, boots, checks and measures chips-vga.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Runs every check, and installs the tools that are missing.
    Test(checks::Options),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Test(options) => checks::run(&options),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
