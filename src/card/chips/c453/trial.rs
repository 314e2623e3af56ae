//! Trying the 82C453's interlace and its aids to drawing. The sheet leaves their details open, so an
//! aid is used only once it has been seen to do what the drawing code expects.
//!
//! The trials run in a mode set, on the first bytes of a screen that is off and yet to be cleared.

use super::WriteAssist;
use crate::{
    bus::Address,
    card::Driver,
    color::Color,
    mode::{Layout, Mode},
    regs::{Bits, general::InputStatus1, gr},
};

const TRIED: Address = Address::GRAPHICS;
/// A byte whose planes differ from those at [`TRIED`], to fill the latches with.
const OTHER: Address = Address::GRAPHICS.offset(1);
/// No two of these are each other's mirror image or inverse.
const OLD: u8 = 0x35;
const NEW: u8 = 0x1E;
const DECOY: u8 = 0xC9;

/// Status reads that two fields take on the fastest bus.
const PATIENCE: u32 = 200_000;

pub(super) fn try_out(driver: &mut Driver<'_>, mode: &Mode) {
    if mode.interlaced && driver.state.learned.counts_frames.is_none() {
        // A slow bus misses some lines, so nothing but a clean half counts.
        let half = mode.raster().lines / 4;
        let is_half = lines_in_a_field(driver).is_some_and(|lines| lines.abs_diff(half) <= 2);
        driver.state.learned.counts_frames = Some(is_half);
        if is_half {
            count_frames(driver, mode);
            driver.write_crtc();
        }
    }
    if !mode.is_text() && driver.state.learned.write_bit_mask.is_none() {
        driver.with_planes(|driver| {
            driver.state.learned.write_bit_mask = Some(masks_by_data(driver));
            driver.state.learned.read_modify_write = reads_before_writing(driver);
        });
    }
    if mode.layout == Layout::Banked && driver.state.learned.color_expansion.is_none() {
        driver.state.learned.color_expansion = Some(expands_colors(driver));
    }
}

/// Leaves in the copy the vertical registers for a chip that counts whole frames. With those of one
/// field, it would give the monitor twice the field rate.
pub(super) fn count_frames(driver: &mut Driver<'_>, mode: &Mode) {
    if let Some(registers) = mode.counting_frames() {
        driver.state.registers.crtc = registers.crtc;
    }
}

/// The lines that are shown from one vertical retrace to the next.
fn lines_in_a_field(driver: &mut Driver<'_>) -> Option<u16> {
    driver.wait_until(InputStatus1::vertical_retrace).ok()?;
    driver.wait_until(|status| !status.vertical_retrace()).ok()?;
    let interrupts = driver.bus.hold_interrupts();
    let (mut before, mut edges) = (driver.status(), 0_u16);
    let ended = (0..PATIENCE).any(|_| {
        let status = driver.status();
        edges = edges.saturating_add((status.display_off() != before.display_off()).into());
        before = status;
        status.vertical_retrace()
    });
    driver.bus.restore_interrupts(interrupts);
    ended.then_some(edges / 2)
}

/// Writes [`NEW`] over [`OLD`] with the wrong byte in the latches. Returns planes 0 and 1.
fn write_assisted(
    driver: &mut Driver<'_>,
    assist: WriteAssist,
    mode: gr::WriteMode,
    function: gr::Function,
) -> [u8; 2] {
    driver.bus.write8(TRIED, OLD);
    driver.bus.write8(OTHER, DECOY);
    driver.bus.read8(OTHER);
    let (rotate, plain) = (gr::DataRotate::default(), driver.cached::<gr::GraphicsMode>());
    driver.with(plain.with_write_mode(mode), |driver| {
        driver.with(rotate.with_function(function), |driver| {
            driver.set_write_assist(assist);
            driver.bus.write8(TRIED, NEW);
            driver.set_write_assist(WriteAssist::Off);
        });
    });
    let planes = [0, 1].map(|plane| {
        driver.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
        driver.bus.read8(TRIED)
    });
    // Some modes clear only the planes that they show.
    driver.bus.fill(TRIED, 2, 0);
    planes
}

fn masks_by_data(driver: &mut Driver<'_>) -> bool {
    let planes = driver.with(gr::SetReset::default().with_color(Bits::low(1)), |driver| {
        write_assisted(
            driver,
            WriteAssist::MaskFromData,
            gr::WriteMode::Mask,
            gr::Function::Replace,
        )
    });
    planes == [OLD | NEW, OLD & !NEW]
}

fn reads_before_writing(driver: &mut Driver<'_>) -> bool {
    let assist = WriteAssist::ReadModifyWrite;
    write_assisted(driver, assist, gr::WriteMode::Data, gr::Function::Xor) == [OLD ^ NEW; 2]
}

/// Expands two groups of four pixels, and looks at them and at their neighbours.
fn expands_colors(driver: &mut Driver<'_>) -> bool {
    const PAPER: u8 = OLD;
    const INK: u8 = NEW;
    driver.bus.fill(TRIED, 4, PAPER);
    driver.bus.fill(TRIED.offset(4), 16, DECOY);
    driver.bus.read8(TRIED);
    driver.set_color_expansion(Some(Color(INK)));
    driver.bus.write8(TRIED.offset(8), 0b1101_1101);
    driver.bus.write8(TRIED.offset(12), 0b0010_0010);
    driver.set_color_expansion(None);
    let mut pixels = [[0; 4]; 4];
    driver.bus.read_bytes(TRIED.offset(4), pixels.as_flattened_mut());
    pixels == [[DECOY; 4], [INK, INK, PAPER, INK], [PAPER, PAPER, INK, PAPER], [DECOY; 4]]
}
