//! Finds the line of the user's source that made an access, for
//! [`Finding::caller`](super::Finding::caller).

use core::{fmt, panic};
use std::{
    backtrace::Backtrace,
    env,
    path::Path,
    string::{String, ToString},
};

/// A line of source code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caller {
    /// The file, as the compiler names it.
    pub file: String,
    /// The line, counted from 1.
    pub line: u32,
}

impl fmt::Display for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// Who called the bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Origin {
    /// A trace or a guest in QEMU. These report a trace line or a guest address instead.
    #[default]
    Trace,
    /// This crate's driver, or one of its bus wrappers. Only a backtrace can show who called that.
    Library,
    User(&'static panic::Location<'static>),
}

impl Origin {
    pub fn of(source: &'static panic::Location<'static>) -> Self {
        let src = file!().split_at(file!().len() - "host/strict/caller.rs".len()).0;
        // Either slash may follow "host", depending on the system that compiled the crate.
        let is_in_host = |file: &str, module: &str| {
            file.starts_with("host")
                && file.get("host/".len()..).is_some_and(|it| it.starts_with(module))
        };
        match source.file().strip_prefix(src) {
            Some(file) if is_in_host(file, "trace") || is_in_host(file, "qemu") => Self::Trace,
            Some(_) => Self::Library,
            None => Self::User(source),
        }
    }
}

impl Caller {
    pub(super) fn at(source: &panic::Location<'_>) -> Self {
        Self { file: source.file().into(), line: source.line() }
    }

    /// The innermost frame outside this crate, the standard library and other dependencies. There
    /// is none in a build without debug information.
    pub(super) fn in_backtrace(stack: &Backtrace) -> Option<Self> {
        let crate_src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        Self::in_listing(&stack.to_string(), &crate_src, &env::current_dir().unwrap_or_default())
    }

    /// Searches a backtrace's text, since the standard library has no stable access to its frames.
    fn in_listing(listing: &str, crate_src: &Path, current_dir: &Path) -> Option<Self> {
        let is_library = |path: &Path| {
            let contains = |folder: &str| path.iter().any(|part| part == folder);
            current_dir.join(path).starts_with(crate_src)
                || contains("library") && (contains("rustc") || contains("rustlib"))
                || contains("registry") && contains(".cargo")
        };
        listing.lines().find_map(|line| {
            let mut parts = line.trim_start().strip_prefix("at ")?.rsplitn(3, ':');
            let (line, file) = (parts.nth(1)?.parse().ok()?, Path::new(parts.next()?));
            let file = file.strip_prefix(".").unwrap_or(file);
            let is_rust = file.extension().is_some_and(|ending| ending == "rs");
            (is_rust && !is_library(file)).then(|| Self { file: file.display().to_string(), line })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_frame_of_the_users_own_is_taken() {
        let listing = "   0: chips_vga::host::strict::log::Log::keep_backtrace
             at /deps/chips-vga/src/host/strict/log.rs:250:13
   1: core::iter::traits::iterator::Iterator::for_each
             at /rustc/6b00bc38/library/core/src/iter/traits/iterator.rs:817:9
   2: embedded_graphics::Drawable::draw
             at /u/.cargo/registry/src/index/embedded-graphics-0.8.1/src/lib.rs:9:1
   3: kernel::vga::init
             at ./src/vga.rs:41:5
   4: kernel::tests::boots
             at ./src/lib.rs:7:9";
        let found = |current_dir| {
            Caller::in_listing(listing, Path::new("/deps/chips-vga/src"), Path::new(current_dir))
                .map(|caller| caller.to_string())
        };
        assert_eq!(found("/kernel").as_deref(), Some("src/vga.rs:41"));
        assert_eq!(found("/deps/chips-vga"), None);
    }
}
