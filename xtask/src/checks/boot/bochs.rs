//! Runs the driver of Bochs VBE on each of QEMU's displays that has it.

use crate::checks::frames::{Frames, compare};
use crate::{
    checks::Cases,
    cross::Arch,
    image::Format,
    kernel::{Kernel, Settings},
    machine::{LAST_SCREEN, Machine, Pc, Screen},
    picture::{Picture, Precision},
};
use anyhow::{Context, Result, ensure};

/// Each device, with 4 MiB so that the probe's largest size does not fit, and its depths.
const DEVICES: [(&str, &[u8]); 3] = [
    ("VGA,vgamem_mb=4", &[15, 16, 24, 32]),
    ("secondary-vga,vgamem_mb=4", &[15, 16, 24, 32]),
    ("bochs-display,vgamem=4M", &[16, 32]),
];

pub fn check(cases: &mut Cases) -> Result<()> {
    let frames = Frames::of("bochs-vbe", "")?.including(&["text", "hidden"])?;
    let kernel = Kernel::probe("bochs-vbe", Arch::X86_64)?.with(Settings::UNATTENDED)?;
    for (device, depths) in DEVICES {
        cases.check(&format!("Bochs VBE on {device}"), || {
            let mut pc = Pc::new(&kernel, Format::Elf);
            (pc.vga, pc.device) = ("none", Some(device));
            let (mut pc, mut seen) = (pc.start()?, Vec::new());
            let is_vga = device.starts_with("VGA");
            pc.attend(&mut |name, screen| {
                seen.push(name.to_owned());
                if name == LAST_SCREEN && !is_vga { Ok(()) } else { judge(name, screen, &frames) }
            })?;
            let pages =
                depths.iter().flat_map(|depth| [0, 1].map(|page| format!("{depth} {page}")));
            let rest = if is_vga { &["text", "hidden", LAST_SCREEN][..] } else { &[LAST_SCREEN] };
            ensure!(
                pages.chain(rest.iter().map(|&it| it.into())).eq(seen.clone()),
                "it showed {seen:?}"
            );
            let refusals = pc.serial();
            ensure!(refusals.contains("but the display has 4194304"), "it said: {refusals}");
            Ok(())
        });
    }
    Ok(())
}

fn judge(name: &str, screen: &mut dyn Screen, frames: &Frames) -> Result<()> {
    match name {
        "text" | LAST_SCREEN => compare(screen, frames.get(name)?, "after Bochs VBE"),
        "hidden" => {
            let shown =
                screen.screenshot()?.shows(frames.get(LAST_SCREEN)?, Precision::DAC).is_ok();
            ensure!(!shown, "the picture shows while VBE is on, so leaving it proves nothing");
            Ok(())
        }
        _ => {
            let (depth, page) = name.split_once(' ').context("an unknown screen")?;
            let blue = if page == "0" { 0x30 } else { 0xD0 };
            let expected = Picture::from_fn(136, 70, |x, y| [x as u8, 3 * y as u8, blue]);
            let precision = match depth {
                "15" => Precision::of_bits([5, 5, 5]),
                "16" => Precision::of_bits([5, 6, 5]),
                _ => Precision::EXACT,
            };
            let shot = screen.screenshot()?;
            ensure!((shot.width, shot.height) == (136, 70), "{name}: the screen has another size");
            shot.shows(&expected, precision).with_context(|| format!("depth and page {name}"))
        }
    }
}
