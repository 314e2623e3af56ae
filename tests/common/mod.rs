//! What the test binaries share.
#![allow(dead_code, reason = "each binary uses a part")]

pub mod boot_sector;
mod cards;
pub mod guest;
pub mod mc6845;
pub mod pixels;
pub mod screendump;

pub use cards::*;

use std::{
    fs,
    io::Read,
    path::{Path, PathBuf},
};

/// A file of the larger collection of samples, which may lie beside the checkout.
pub fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name)
}

/// The files of one of its directories that have this extension, by name. There must be some.
pub fn shared_files(directory: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(shared(directory)).expect(directory).map(|it| it.unwrap().path());
    let mut files = Vec::from_iter(paths.filter(|it| it.extension() == Some(extension.as_ref())));
    files.sort();
    assert!(!files.is_empty(), "{directory} holds no .{extension} file");
    files
}

/// An empty directory for one test.
pub fn scratch(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME")).join(name);
    let _ = fs::remove_dir_all(&path);
    fs::create_dir_all(&path).unwrap();
    path
}

pub fn gunzip(packed: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(packed).read_to_end(&mut bytes).unwrap();
    bytes
}
