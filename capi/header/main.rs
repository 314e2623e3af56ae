//! Prints `chips_vga.h`. Run it in `capi/`, or through `cargo xtask header`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = cbindgen::Config::from_file("cbindgen.toml")?;
    let header = cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate()?;
    header.write(std::io::stdout());
    Ok(())
}
