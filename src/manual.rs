//! The manual. Start with [A kernel in Rust](kernel).
//!
//! These are the pages of `docs/` in the repository, where they have their pictures too.
#![cfg_attr(docsrs, doc(auto_cfg = false))]

/// A module for each page, whose examples are thereby tested too. The script points the links
/// between the pages' files at those modules.
macro_rules! pages {
    ($($module:ident = $file:literal,)*) => {$(
        #[doc = include_str!(concat!("../docs/", $file))]
        #[doc = ""]
        #[doc = r"<script>for (const link of document.querySelectorAll('.docblock a[href]'))
            link.href = link.getAttribute('href').replace(/^([\w-]+)\.md/,
            (_, page) => `../${page.replace('-', '_')}/index.html`)</script>"]
        pub mod $module {}
    )*};
}

pages! {
    architecture = "architecture.md",
    benchmarks = "benchmarks.md",
    bios = "bios.md",
    c = "c.md",
    cards = "cards.md",
    chips = "chips.md",
    datasheets = "datasheets.md",
    diagnosis = "diagnosis.md",
    embedding = "embedding.md",
    formats = "formats.md",
    framebuffer = "framebuffer.md",
    graphics = "graphics.md",
    kernel = "kernel.md",
    qemu = "qemu.md",
    real_cards = "real-cards.md",
    starters = "starters.md",
    testing = "testing.md",
    text = "text.md",
}

/// Its kernel is for a PC.
#[cfg(all(doctest, any(target_arch = "x86", target_arch = "x86_64")))]
#[doc = include_str!("../README.md")]
struct Readme;
