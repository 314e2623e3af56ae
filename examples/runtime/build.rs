//! Gives every bare-metal program that uses the runtime its linker script.

use std::{env, fs, io, path::Path};

const SCRIPT: &str = "../../linker/kernel.ld";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={SCRIPT}");
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os != "none") {
        return Ok(());
    }
    let directory = env::var("OUT_DIR").map_err(io::Error::other)?;
    let mut script = fs::read_to_string(SCRIPT)?;
    if cfg!(feature = "defmt") {
        script += "INCLUDE defmt.x\n";
    }
    fs::write(Path::new(&directory).join("kernel.ld"), script)?;
    // Cargo passes a library on to dependents, but no linker argument. The linker takes a
    // library that turns out to be text as a script.
    println!("cargo::rustc-link-search={directory}");
    println!("cargo::rustc-link-lib=static:+verbatim,-bundle=kernel.ld");
    Ok(())
}
