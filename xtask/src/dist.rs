//! What a C programmer gets: `cargo xtask dist`, the kernel of `new --from c`, and the header.

pub mod libraries;

use crate::{
    checks::host_program,
    cross::Arch,
    shell::{self, Run, cargo, command, root, target_dir},
};
use anyhow::{Context, Result, ensure};
use std::{
    fs,
    path::{self, Path, PathBuf},
};

pub const HEADER: &str = "capi/include/chips_vga.h";
/// The directory inside the archive.
pub const NAME: &str = concat!("chips-vga-c-", env!("CARGO_PKG_VERSION"));
pub const CHIPS: [&str; 6] = ["vga", "ega", "82c451", "82c453", "82c457", "82c435"];
const STARTER: [&str; 7] =
    ["Makefile", "kernel.c", "kernel.h", "test.c", "boot.S", "link.ld", ".gitignore"];

#[derive(clap::Args)]
pub struct Options {
    /// A name that ends in .tar.gz, or a new or empty directory [default: an archive in target/]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

/// The contents of a directory, by their paths inside it.
#[derive(Clone, Default)]
pub struct Files(Vec<(PathBuf, Vec<u8>)>);

pub fn run(options: &Options) -> Result<()> {
    let default = target_dir().join(format!("{NAME}.tar.gz"));
    let output = options.output.as_ref().unwrap_or(&default);
    // Before minutes are spent on building.
    if is_archive(output) { shell::check_output(output) } else { free_place(output).map(drop) }?;
    release(toolkit(optimised_for_host()?)?, libraries::for_wasm()?)?.write(output)?;
    println!("Wrote {}", output.display());
    Ok(())
}

/// `cargo xtask new DIR --from c`.
pub fn new_kernel(directory: &Path) -> Result<()> {
    free_place(directory)?;
    starter(toolkit(optimised_for_host()?)?)?.write_directory(directory)
}

fn optimised_for_host() -> Result<Vec<u8>> {
    ensure!(
        cfg!(all(target_os = "linux", target_arch = "x86_64")),
        "the C libraries are built on x86_64 Linux. Elsewhere, take them from a release"
    );
    libraries::for_host(&mut cargo("build --release --package capi"))
}

/// The header as cbindgen makes it now.
pub fn header() -> Result<String> {
    let mut run = cargo("run --quiet --locked --profile tool --manifest-path header/Cargo.toml");
    run.arg("--target-dir").arg(target_dir()).current_dir(root().join("capi")).read()
}

/// `cargo xtask header`.
pub fn renew_header() -> Result<()> {
    shell::write(&root().join(HEADER), header()?.as_bytes())
}

/// The header, the static libraries, their pkg-config files and the licences.
pub fn toolkit(host_library: Vec<u8>) -> Result<Files> {
    let mut files = Files::default();
    files.copy("include/chips_vga.h", HEADER)?;
    files.add("lib/libchips_vga.a", host_library);
    let host = pkg_config("chips-vga", "lib", "-Wl,--gc-sections -lpthread -ldl -lm");
    files.add("lib/pkgconfig/chips-vga.pc", host);
    for arch in Arch::ALL {
        files.add(format!("lib/{arch}/libchips_vga.a"), libraries::for_kernel(arch)?);
        let name = format!("chips-vga-{arch}");
        let text = pkg_config(&name, &format!("lib/{arch}"), "-Wl,--gc-sections");
        files.add(format!("lib/pkgconfig/{name}.pc"), text);
    }
    files.copy("licenses/LICENSE-MIT", "LICENSE-MIT")?;
    files.copy("licenses/LICENSE-APACHE", "LICENSE-APACHE")?;
    files.copy("licenses/LICENSE-SPLEEN", "src/driver/font/data/LICENSE-SPLEEN")?;
    files.add("licenses/NOTICE", notice()?);
    Ok(files)
}

/// The starter, with the toolkit inside it.
pub fn starter(toolkit: Files) -> Result<Files> {
    let mut files = toolkit.below("chips-vga");
    STARTER.iter().try_for_each(|name| files.copy(name, format!("kernels/c/{name}")))?;
    Ok(files)
}

/// The toolkit, and all else that a release has.
pub fn release(mut files: Files, wasm: Vec<u8>) -> Result<Files> {
    files.add("lib/chips_vga.wasm", wasm);
    files.copy("examples/embed.c", "capi/examples/embed.c")?;
    for name in STARTER {
        files.copy(format!("starter/{name}"), format!("kernels/c/{name}"))?;
    }
    for entry in fs::read_dir(root().join("docs"))? {
        let page = Path::new("docs").join(entry?.file_name());
        if page.extension().is_some_and(|extension| extension == "md") {
            files.copy(&page, &page)?;
        }
    }
    let directory = tempfile::tempdir()?;
    for chip in CHIPS {
        // With no other option, a ROM assumes the safest board.
        let rom = directory.path().join(chip);
        host_program("chips-vga")?.args(["rom", "--chip", chip, "-o"]).arg(&rom).read()?;
        files.add(format!("roms/{chip}.bin"), shell::read(&rom)?);
    }
    Ok(files)
}

/// It finds its directories from its own place, so they can be moved together.
fn pkg_config(name: &str, directory: &str, flags: &str) -> String {
    format!(
        "prefix=${{pcfiledir}}/../..\n\n\
        Name: {name}\n\
        Description: A driver, a terminal and an emulated card for VGA and EGA\n\
        Version: {}\n\
        Cflags: -I${{prefix}}/include\n\
        Libs: -L${{prefix}}/{directory} -lchips_vga {flags}\n",
        env!("CARGO_PKG_VERSION")
    )
}

fn notice() -> Result<String> {
    let mut tree = cargo("tree --package capi --edges normal,no-proc-macro --prefix none");
    let tree = tree.args(["--format", "{p}: {l}"]).read()?;
    let is_foreign = |line: &&str| !line.starts_with("capi ") && !line.starts_with("chips-vga ");
    let crates = tree.lines().filter(is_foreign).map(|line| line.trim_end_matches(" (*)"));
    Ok(format!(
        "chips-vga is under LICENSE-MIT or LICENSE-APACHE, at your choice. Its 8x14 and 8x16 fonts\n\
        derive from Spleen, so LICENSE-SPLEEN goes with any program or ROM that holds them.\n\n\
        The libraries may hold parts of Rust's standard library (MIT OR Apache-2.0), and of these:\n\n\
        {}\n",
        Vec::from_iter(std::collections::BTreeSet::from_iter(crates)).join("\n")
    ))
}

fn is_archive(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(b".tar.gz")
}

/// The absolute path of a directory that is empty or does not exist.
fn free_place(directory: &Path) -> Result<PathBuf> {
    let place = fs::canonicalize(directory).or_else(|_| path::absolute(directory))?;
    let is_free = !place.exists() || fs::read_dir(&place).is_ok_and(|it| it.count() == 0);
    ensure!(is_free, "{} exists, and is not an empty directory", directory.display());
    Ok(place)
}

impl Files {
    fn add(&mut self, path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) {
        self.0.push((path.into(), bytes.into()));
    }

    /// Adds a file of the checkout.
    fn copy(&mut self, path: impl Into<PathBuf>, source: impl AsRef<Path>) -> Result<()> {
        shell::read(&root().join(source)).map(|bytes| self.add(path, bytes))
    }

    fn below(self, directory: &str) -> Self {
        Self(self.0.into_iter().map(|(path, it)| (Path::new(directory).join(path), it)).collect())
    }

    /// Writes an archive or a directory whole, or not at all.
    pub fn write(&self, output: &Path) -> Result<()> {
        if !is_archive(output) {
            return self.write_directory(output);
        }
        let staging = tempfile::tempdir()?;
        self.write_directory(&staging.path().join(NAME))?;
        let mut tar = command("tar --sort=name --owner=0 --group=0 --numeric-owner -czf archive");
        tar.arg(NAME).current_dir(&staging).read()?;
        shell::write(output, &shell::read(&staging.path().join("archive"))?)
    }

    /// Fills a directory beside the new one, and then renames it.
    fn write_directory(&self, directory: &Path) -> Result<()> {
        let place = free_place(directory)?;
        let attempt = || -> Result<()> {
            let top = place.ancestors().take_while(|it| !it.exists()).last().unwrap_or(&place);
            let staging = tempfile::tempdir_in(top.parent().context("it has no parent")?)?;
            let staged_top = staging.path().join("new");
            let staged = staged_top.join(place.strip_prefix(top)?);
            for (path, bytes) in &self.0 {
                let path = staged.join(path);
                fs::create_dir_all(path.parent().unwrap_or(&staged))?;
                fs::write(path, bytes)?;
            }
            Ok(fs::rename(staged_top, top)?)
        };
        attempt().with_context(|| format!("cannot make {}", directory.display()))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    fn files(paths: &[&str]) -> Files {
        Files(paths.iter().map(|path| (path.into(), b"new".into())).collect())
    }

    #[test]
    fn a_directory_is_written_whole_or_not_at_all() {
        let parent = tempfile::tempdir().unwrap();
        let place = parent.path().join("a b/c");
        assert!(files(&["file", "file/below"]).write(&place).is_err());
        assert_eq!(fs::read_dir(&parent).unwrap().count(), 0);

        files(&["lib/file"]).write(&place).unwrap();
        let error = files(&["other"]).write(&place).unwrap_err().to_string();
        assert!(error.ends_with("exists, and is not an empty directory"), "{error}");
        assert_eq!(fs::read(place.join("lib/file")).unwrap(), b"new");
        assert!(!place.join("other").exists());
    }

    #[test]
    fn an_empty_directory_is_filled() {
        let place = tempfile::tempdir().unwrap();
        files(&["file"]).write(place.path()).unwrap();
        assert!(place.path().join("file").is_file());
    }
}
