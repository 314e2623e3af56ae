//! What real BIOSes do is no fault.

use crate::{card_for, own_chip, traces};
use chips_vga::{
    Chip,
    strict::{Kind, Strict},
    trace,
};
use std::fs;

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
#[ignore = "needs ../shared"]
fn recorded_traces_have_only_the_faults_that_they_set_out_to_show() {
    let mut wrong = Vec::new();
    for (name, path) in ["corpus", "corpus-chips"].into_iter().flat_map(traces) {
        for chip in own_chip(&name).map_or(vec![Chip::Vga, Chip::C453], |chip| vec![chip]) {
            let mut strict = Strict::new(card_for(&name, chip));
            let _ = trace::play(fs::File::open(&path).unwrap(), &mut strict).unwrap();
            let findings = strict.finish();
            let mut kinds: Vec<_> = findings.iter().map(|finding| finding.kind).collect();
            kinds.dedup();
            if kinds != expected(&name) {
                let findings: Vec<_> = findings.iter().map(ToString::to_string).collect();
                wrong.push(format!("{name} on the {chip}:\n  {}", findings.join("\n  ")));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
