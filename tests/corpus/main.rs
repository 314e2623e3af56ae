//! Traces from outside witnesses, each with the frame that it must give.
//!
//! They hold the fonts and palettes of BIOSes, so they are not part of this repository. These tests
//! play whatever is in `../shared/corpus` and `../shared/corpus-chips`, and say so if it is absent.

use chips_vga::{Chip, frame::Frame, testing, trace};
use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

/// Plays each trace of a directory on the chip that `chip_of` gives for its name.
fn check_all(directory: &str, chip_of: impl Fn(&str) -> Chip) {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(directory);
    let Ok(entries) = fs::read_dir(&directory) else {
        return eprintln!("skipped: there is no {}", directory.display());
    };
    let mut traces: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    traces.retain(|path| path.extension().is_some_and(|ending| ending == "trace"));
    traces.sort();
    assert!(!traces.is_empty());

    let mut faults = Vec::new();
    for path in traces {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut card = testing::emulator(chip_of(name));
        if name.contains("-cold-") {
            card.power_on();
        }
        let report = trace::play(File::open(&path).unwrap(), &mut card).unwrap();
        faults.extend(report.mismatches.iter().take(3).map(|read| format!("{name}: {read}")));
        let picture = path.with_extension("png");
        if picture.exists() {
            let difference = card.frame().difference(&Frame::load_png(picture).unwrap());
            faults.extend(difference.map(|difference| format!("{name}: {difference}")));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn vga() {
    check_all("corpus", |_| Chip::Vga);
}

#[test]
fn vga_on_the_82c451() {
    check_all("corpus", |_| Chip::C451);
}

#[test]
fn vga_on_the_82c453() {
    check_all("corpus", |_| Chip::C453);
}

#[test]
fn vga_on_the_82c457() {
    check_all("corpus", |_| Chip::C457);
}

#[test]
fn each_chips_own() {
    check_all("corpus-chips", |name| name.split('-').next().unwrap().parse().unwrap());
}
