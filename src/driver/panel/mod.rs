//! Flat panels on the 82C457.
//!
//! In the manual: [Chips](crate::manual::chips).
//!
//! Take a [`Panel`] from [`BUILT_IN`], read it from a display file ([`Panel::parse`]) or build it
//! from its timings ([`Design`]). Then name it in the [`Board`](crate::board::Board):
//!
//! ```
//! use chips_vga::{Chip, board::Board, panel};
//!
//! let board = Board::typical(Chip::C457).with_panel(panel::SHARP_LQ10D01.stretched());
//! ```

mod built_in;
mod design;
mod format;
mod warnings;

pub use crate::board::panel::{Cause, Panel, ParseError, Simultaneous};
pub use built_in::*;
pub use design::{Design, DesignError};
pub use format::{display_file, explain};
pub use warnings::{Warning, warnings};

use crate::{
    board::panel::CHARACTER_DOTS,
    mode::{Mode, Span, registers::ten_bits},
    regs::{Bits, Location, Register, cr, flat_panel, xr},
};

/// The panel's horizontal timing in pixels, and its vertical timing in lines.
///
/// Both are in order even if the settings have [`warnings()`]: a sync pulse that starts inside the
/// picture is moved after it, and the total grows to hold the pulse.
pub fn timing(panel: &Panel) -> (Span, Span) {
    let in_order = |span: Span| {
        let ordered = Span::from_porches(span.active, span.front_porch(), span.sync(), 0);
        Span { total: span.total.max(ordered.total), ..ordered }
    };
    let (line, frame) = programmed_timing(panel);
    (in_order(line), in_order(frame))
}

/// The horizontal and vertical timing exactly as the registers give it.
fn programmed_timing(panel: &Panel) -> (Span, Span) {
    // The registers hold only the low bits of the end of each sync pulse.
    let start = get_or_zero::<xr::AltHorizontalSyncStart>(panel).character();
    let end = get_or_zero::<xr::AltHorizontalSyncEnd>(panel).character().get();
    let sync = u16::from(Bits::<5>::low(end.wrapping_sub(start)).get());
    let total = u16::from(get_or_zero::<xr::AltHorizontalTotal>(panel).characters()) + 5;
    let sync_start = u16::from(start) * CHARACTER_DOTS;
    let sync_end = sync_start + sync * CHARACTER_DOTS;
    let line = Span::of([panel.size().width, sync_start, sync_end, total * CHARACTER_DOTS]);

    let start = get_or_zero::<flat_panel::AltVerticalSyncStart>(panel).line();
    let end = get_or_zero::<flat_panel::AltVerticalSyncEnd>(panel).line().get();
    let sync = u16::from(Bits::<4>::low(end.wrapping_sub(start)).get());
    let overflow: flat_panel::AltOverflow = get_or_zero(panel);
    let sync_start = ten_bits(start, overflow.sync_start_bit8(), overflow.sync_start_bit9());
    let frame = Span::of([panel.size().height, sync_start, sync_start + sync, panel.frame_lines()]);
    (line, frame)
}

/// The value of CR09 with which a mode that is taller than the panel fits it, if there is one. The
/// chip can drop only the second line of a double scan, so rows of two lines become double scan.
pub(crate) fn cr09_to_shrink(panel: &Panel, mode: &Mode) -> Option<cr::MaximumScanLine> {
    let cr09 = mode.registers.maximum_scan_line();
    let has_two_line_rows = cr09.last_line().get() == 1 && mode.registers.row_height().get() == 2;
    if !panel.shrinks_to_fit(mode.raster().lines) {
        None
    } else if cr09.double_scan() {
        Some(cr09)
    } else if has_two_line_rows && !mode.is_text() {
        Some(cr09.with_last_line(Bits::low(0)).with_double_scan(true))
    } else {
        None
    }
}

/// Adjusts a [spaced](Panel::spaced) panel to `mode`, if that is a text mode.
pub(crate) fn place_text(panel: &mut Panel, mode: &Mode) {
    if mode.is_text() {
        let row_height = mode.registers.row_height().get();
        panel.place_text(mode.raster().lines, mode.size().height, row_height);
    }
}

/// The panel's value for the register `R`, if it sets that register.
pub(crate) fn get<R: Register>(panel: &Panel) -> Option<R> {
    let Location::Extension(index) = R::LOCATION else { return None };
    panel.value(index).map(R::from_bits)
}

fn get_or_zero<R: Register>(panel: &Panel) -> R {
    get(panel).unwrap_or(R::from_bits(0))
}

fn store<R: Register>(panel: &mut Panel, register: R) {
    if let Location::Extension(index) = R::LOCATION {
        panel.store_at(index, register.bits());
    }
}
