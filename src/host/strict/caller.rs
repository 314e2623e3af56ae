//! The line of a user's source that an access came from.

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
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Origin {
    /// A trace or a guest in QEMU, which have places of their own.
    #[default]
    Trace,
    /// This crate's driver or an adapter. Only the stack can tell who called that.
    Library,
    User(&'static panic::Location<'static>),
}

impl Origin {
    pub fn of(place: &'static panic::Location<'static>) -> Self {
        let (own, _) = file!().split_at(file!().len() - "strict/caller.rs".len());
        match place.file().strip_prefix(own) {
            Some(module) if module.starts_with("trace") || module.starts_with("qemu") => {
                Self::Trace
            }
            Some(_) => Self::Library,
            None => Self::User(place),
        }
    }
}

impl Caller {
    pub(super) fn at(place: &panic::Location<'_>) -> Self {
        Self { file: place.file().into(), line: place.line() }
    }

    /// The innermost frame outside this crate, the standard library and other dependencies. There
    /// is none in a build without debug information.
    pub(super) fn on(stack: &Backtrace) -> Option<Self> {
        let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        Self::in_listing(&stack.to_string(), &own, &env::current_dir().unwrap_or_default())
    }

    fn in_listing(listing: &str, own: &Path, here: &Path) -> Option<Self> {
        let foreign = |path: &Path| {
            let through = |folder: &str| path.iter().any(|part| part == folder);
            here.join(path).starts_with(own)
                || through("library") && (through("rustc") || through("rustlib"))
                || through("registry") && through(".cargo")
        };
        listing.lines().find_map(|line| {
            let mut parts = line.trim_start().strip_prefix("at ")?.rsplitn(3, ':');
            let (line, file) = (parts.nth(1)?.parse().ok()?, Path::new(parts.next()?));
            let file = file.strip_prefix(".").unwrap_or(file);
            let is_rust = file.extension().is_some_and(|ending| ending == "rs");
            (is_rust && !foreign(file)).then(|| Self { file: file.display().to_string(), line })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_frame_of_the_users_own_is_taken() {
        let listing = "   0: chips_vga::strict::finding::Log::keep_stack
             at /deps/chips-vga/src/strict/finding.rs:250:13
   1: core::iter::traits::iterator::Iterator::for_each
             at /rustc/6b00bc38/library/core/src/iter/traits/iterator.rs:817:9
   2: embedded_graphics::Drawable::draw
             at /u/.cargo/registry/src/index/embedded-graphics-0.8.1/src/lib.rs:9:1
   3: kernel::vga::init
             at ./src/vga.rs:41:5
   4: kernel::tests::boots
             at ./src/lib.rs:7:9";
        let found = |here| {
            Caller::in_listing(listing, Path::new("/deps/chips-vga/src"), Path::new(here))
                .map(|caller| caller.to_string())
        };
        assert_eq!(found("/kernel").as_deref(), Some("src/vga.rs:41"));
        assert_eq!(found("/deps/chips-vga"), None);
    }
}
