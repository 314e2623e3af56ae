//! Must not link: it shows that the proof can fail.
#![cfg_attr(target_os = "none", no_std, no_main)]

probes::never_panics!(run);

fn run() {
    probes::keep![byte_at];
}

fn byte_at(bytes: &[u8], index: usize) -> u8 {
    bytes[index]
}
