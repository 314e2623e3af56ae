//! Finds the programs that a task needs, and installs those that are missing.

use crate::shell::{Run, cargo, command};
use anyhow::{Result, ensure};
use std::io::{self, IsTerminal};

/// Asks before something is installed. Without a terminal there is nobody to ask.
pub fn consent(what: &str) -> Result<()> {
    if !io::stdin().is_terminal() {
        eprintln!("Installing {what}.");
        return Ok(());
    }
    eprint!("Install {what}? [y/N] ");
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    ensure!(matches!(answer.trim(), "y" | "Y" | "yes"), "cannot go on without {what}");
    Ok(())
}

/// Makes sure of the Cargo subcommand that a rustup component brings.
pub fn component(name: &str, subcommand: &str) -> Result<()> {
    if cargo(subcommand).arg("--version").succeeds() {
        return Ok(());
    }
    consent(&format!("{name} with rustup"))?;
    command("rustup component add").arg(name).run()
}
