//! What real BIOSes do is sound practice.

use chips_vga::{
    Chip,
    strict::{Kind, Strict},
    testing, trace,
};
use std::{fs, path::Path};

/// The traces that break a rule on purpose, to show what the hardware then does.
fn expected(name: &str) -> &'static [Kind] {
    match name {
        "bit-mask" | "set-reset" | "write-mode-2" | "write-mode-3" => &[Kind::StaleLatches],
        "cr11-protect" => &[Kind::Protected],
        "dac-read-back" => &[Kind::DacHalfWritten],
        "attribute-flip-flop" | "mono-colour-ports" => &[Kind::WrongPorts],
        "82c453-locked" => &[Kind::Locked],
        "82c453-cold-wake" => &[Kind::ReservedBits],
        _ => &[],
    }
}

#[test]
fn recorded_traces_have_only_the_faults_that_they_set_out_to_show() {
    let outside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let folders = ["corpus", "corpus-chips"].map(|folder| fs::read_dir(outside.join(folder)));
    let mut wrong = Vec::new();
    for path in folders.into_iter().flatten().flatten().map(|entry| entry.unwrap().path()) {
        let file = path.file_name().unwrap().to_str().unwrap();
        let Some(name) = file.strip_suffix(".trace") else { continue };
        let own_chip: Option<Chip> = name.split('-').next().unwrap().parse().ok();
        for chip in own_chip.map_or(vec![Chip::Vga, Chip::C453], |chip| vec![chip]) {
            let mut card = testing::emulator(chip);
            if name.contains("-cold-") {
                card.power_on();
            }
            let mut strict = Strict::new(card);
            let _ = trace::play(fs::File::open(&path).unwrap(), &mut strict).unwrap();
            let findings = strict.finish();
            let mut kinds: Vec<_> = findings.iter().map(|finding| finding.kind).collect();
            kinds.dedup();
            if kinds != expected(name) {
                let findings: Vec<_> = findings.iter().map(ToString::to_string).collect();
                wrong.push(format!("{name} on the {chip}:\n  {}", findings.join("\n  ")));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
