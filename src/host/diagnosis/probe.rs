//! Answers "what if" questions by changing registers on a copy of the card and rendering it. This
//! way the diagnosis does not repeat the emulator's logic.

use crate::{
    board::Board,
    bus::{Bus, Port},
    color::{Color, Rgb8},
    driver::ports,
    emu::{Emulator, View},
    frame::{Frame, Pixel},
    regs::{
        Location, Register, ar, cr, dac,
        general::{CrtcPorts, MiscOutput},
    },
    strict::{Inspector, Memory, VIDEO_ENABLE},
};
use std::{collections::BTreeSet, vec, vec::Vec};

/// A copy of the card, with the ports at which its CRT controller answers.
struct Scratch {
    card: Emulator<Vec<u8>>,
    crtc: Port,
    status: Port,
}

impl Scratch {
    fn of(card: Inspector<'_, impl Memory>, board: Board) -> Option<Self> {
        let memory = vec![0; card.memory().len()];
        let mut copy = Emulator::with_variant(card.chip(), board, card.variant(), memory).ok()?;
        copy.restore(&card.snapshot()).ok()?;
        let (crtc, status) = match card.register::<MiscOutput>().crtc_ports() {
            CrtcPorts::Color => (ports::COLOR_CRTC, ports::COLOR_STATUS),
            CrtcPorts::Mono => (ports::MONO_CRTC, ports::MONO_STATUS),
        };
        Some(Self { card: copy, crtc, status })
    }

    /// A copy on a colour monitor, in which each DAC entry's colour encodes the entry's number.
    /// [`entry_number`] then shows which entry a rendered pixel came from.
    fn with_numbered_dac(card: Inspector<'_, impl Memory>) -> Option<Self> {
        let mut board = Board::fully_fitted(card.chip());
        board.slot = card.board().slot;
        let mut copy = Self::of(card, board)?;
        copy.write(dac::WriteIndex::LOCATION, 0);
        let levels = (0..=u8::MAX).flat_map(|entry| [entry % 64, entry / 64, 0]);
        levels.for_each(|level| copy.write(dac::Data::LOCATION, level));
        // The writes are lost if the card has no DAC, or XR15 protects it.
        (entry_number(copy.card.dac_entry(u8::MAX).into()) == u8::MAX).then_some(copy)
    }

    fn write(&mut self, location: Location, value: u8) {
        match location {
            Location::Crtc(index) => self.card.out16(self.crtc, u16::from_le_bytes([index, value])),
            Location::Attribute(index) => {
                // The read resets the flip-flop, and the last byte turns the picture on again.
                self.card.in8(self.status);
                for byte in [index, value, VIDEO_ENABLE] {
                    self.card.out8(ports::ATTRIBUTE, byte);
                }
            }
            Location::Direct(port) => self.card.out8(port, value),
            _ => {}
        }
    }
}

/// Decodes a colour of the numbered DAC: red has the low six bits, and green the high two.
fn entry_number(color: Rgb8) -> u8 {
    let [red, green] = [color.red, color.green].map(|level| level >> 2);
    green << 6 | red
}

/// The frame, with the cursor moved off the screen to before the start address.
pub(super) fn frame_without_cursor(card: Inspector<'_, impl Memory>) -> Frame {
    let copy = card.cursor().and_then(|_| Scratch::of(card, *card.board()));
    let Some(mut copy) = copy else { return card.frame() };
    // A high byte 2 below the start address's puts the cursor before it, whatever the low bytes are.
    let start_high = card.register::<cr::StartAddressHigh>().address();
    copy.write(cr::CursorLocationHigh::LOCATION, start_high.wrapping_sub(2));
    copy.card.frame()
}

/// Whether anything but the cursor would be seen if blanking never began.
pub(super) fn is_lit_without_blanking(card: Inspector<'_, impl Memory>) -> bool {
    let Some(mut copy) = Scratch::of(card, *card.board()) else { return false };
    let unprotected = card.register::<cr::VerticalSyncEnd>().with_protect(false);
    let overflow = card.register::<cr::Overflow>().with_blank_start_bit8(true);
    let max_scan_line = card.register::<cr::MaximumScanLine>().with_blank_start_bit9(true);
    copy.write(cr::VerticalSyncEnd::LOCATION, unprotected.bits());
    copy.write(cr::HorizontalBlankStart::LOCATION, u8::MAX);
    copy.write(cr::VerticalBlankStart::LOCATION, u8::MAX);
    copy.write(cr::Overflow::LOCATION, overflow.bits());
    copy.write(cr::MaximumScanLine::LOCATION, max_scan_line.bits());
    let frame = frame_without_cursor(Inspector(&copy.card));
    frame.pixels().iter().any(|pixel| *pixel != Pixel::BLACK)
}

/// The column and row of the cursor's address, even if its first and last lines hide it.
pub(super) fn cursor_cell(card: Inspector<'_, impl Memory>) -> Option<(u16, u16)> {
    let mut copy = Scratch::of(card, *card.board())?;
    copy.write(cr::CursorStart::LOCATION, 0);
    copy.write(cr::CursorEnd::LOCATION, 1);
    copy.card.cursor()
}

/// The DAC entry that each pixel value selects.
pub(super) fn dac_entries(card: Inspector<'_, impl Memory>) -> Option<Vec<u8>> {
    let copy = Scratch::with_numbered_dac(card)?;
    Some((0..=u8::MAX).map(|value| entry_number(copy.card.color(Color(value)))).collect())
}

/// The pixel values on the screen.
pub(super) fn pixel_values(card: Inspector<'_, impl Memory>) -> Option<BTreeSet<u8>> {
    let mut copy = Scratch::with_numbered_dac(card)?;
    (0..16).for_each(|index| copy.write(Location::Attribute(index), index));
    let control = card.register::<ar::ModeControl>().with_select_bits_5_4(false);
    // Blinking stays on in text, where it decides which background colours exist.
    let control = control.with_blink(control.blink() && !control.graphics());
    copy.write(ar::ModeControl::LOCATION, control.bits());
    copy.write(ar::ColorSelect::LOCATION, 0);
    copy.write(dac::PelMask::LOCATION, u8::MAX);
    let mut seen = [false; 256];
    for run in copy.card.view(View::Crt).pixels().chunk_by(PartialEq::eq) {
        let value = run.first().map_or(0, |pixel| entry_number(pixel.rgb()));
        if let Some(seen) = seen.get_mut(usize::from(value)) {
            *seen = true;
        }
    }
    Some((0..=u8::MAX).zip(seen).filter_map(|(value, seen)| seen.then_some(value)).collect())
}
