//! Records how a chip is made to act as a CGA, an MDA, a Hercules card or an EGA.

use super::{LoggedCard, Recording, take_writes};
use crate::{
    bios::{
        BiosMode, Error, catalog,
        layout::{Emulation, HERCULES_GRAPHICS},
        script::Write,
    },
    bus::Bus,
    card,
    driver::ports::{CGA_MODE, COLOR_CRTC, HERCULES_MODE, MONO_CRTC},
    mode::{Mode, ega},
    regs::{Bits, cr, ega::c435, sr},
};
use alloc::{vec, vec::Vec};

impl Recording {
    pub(super) fn record_emulations(
        &mut self,
        card: &mut LoggedCard,
        profile: usize,
    ) -> Result<(), Error> {
        use card::Emulation::{Cga, Ega, Hercules, Mda};
        for older in [Cga, Mda, Hercules, Ega] {
            if card.chip().is_ega() {
                self.record_82c435_emulation(card, profile, older)?;
            } else if card.chip().has_extension_registers() {
                self.record_vga_emulation(card, profile, older)?;
            }
        }
        Ok(())
    }

    /// Records a VGA chip's emulation of an older card. The driver sets a base text mode, and the
    /// writes that follow it become the script of each of that card's modes.
    fn record_vga_emulation(
        &mut self,
        card: &mut LoggedCard,
        profile: usize,
        older: card::Emulation,
    ) -> Result<(), Error> {
        let base = LoggedCard::emulation_base(older);
        // `emulate` starts by setting `base`. Count the writes of that mode set alone, from the
        // same starting state, so that they can be skipped.
        if card.set_mode(base).is_err() {
            return Ok(());
        }
        take_writes(card);
        card.set_mode(base)?;
        let (mode_set_len, programmed) = (take_writes(card).len(), card.programmed());
        if card.emulate(older).is_err() {
            return Ok(());
        }
        let mut script: Vec<_> = take_writes(card).into_iter().skip(mode_set_len).collect();
        let (emulation, numbers): (_, &[u8]) = match older {
            card::Emulation::Cga => (Emulation::CgaOrMda, &[4, 6, 1, 3]),
            card::Emulation::Mda => (Emulation::CgaOrMda, &[7]),
            card::Emulation::Hercules => (Emulation::Hercules, &[7]),
            card::Emulation::Ega => (Emulation::Ega, &[1, 3, 4, 6, 0x0D, 0x0E, 0x10]),
        };
        // The value for CR09 depends on the mode, and is added below.
        if older == card::Emulation::Ega {
            script.retain(|write| !matches!(write, Write::Indexed(COLOR_CRTC, ..)));
        }
        let font_height = if older == card::Emulation::Cga { 8 } else { 14 };
        let modes = catalog::candidates(card.chip(), card.board()).concat();
        for &number in numbers {
            let suits = |it: &BiosMode| {
                it.number == number && (!it.mode.is_text() || it.mode.font.height() == font_height)
            };
            let Some(mode) = modes.iter().copied().find(suits) else { continue };
            let (mut programmed, mut script) = (programmed, script.clone());
            if older == card::Emulation::Ega {
                let Ok(own) = card.program(&mode.mode) else { continue };
                programmed = own;
                let cell = own.registers.maximum_scan_line().with_line_compare_bit9(false);
                script.insert(0, Write::of(cell, COLOR_CRTC));
            } else if !mode.mode.is_text() {
                // A CGA's BIOS gives the 6845 rows of two lines in graphics.
                let cell = programmed.registers.maximum_scan_line();
                script.insert(0, Write::of(cell.with_last_line(Bits::low(1)), COLOR_CRTC));
            }
            self.add(card, profile, mode, emulation.bit(), programmed, script);
        }
        Ok(())
    }

    /// Records the 82C435's emulation: what the driver's NMI handler sets for each value of the
    /// older card's mode port.
    fn record_82c435_emulation(
        &mut self,
        card: &mut LoggedCard,
        profile: usize,
        older: card::Emulation,
    ) -> Result<(), Error> {
        // The number, the value for the mode port, and the mode that the handler chooses.
        let (crtc, mode_port, modes): (_, _, &[(u8, u8, Mode)]) = match older {
            card::Emulation::Cga => (
                COLOR_CRTC,
                CGA_MODE,
                &[
                    (1, 0x28, ega::TEXT_40X25_200),
                    (3, 0x29, ega::TEXT_80X25_200),
                    (4, 0x2A, ega::G320X200X4),
                    (6, 0x1E, ega::G640X200X2),
                ],
            ),
            card::Emulation::Hercules => (
                MONO_CRTC,
                HERCULES_MODE,
                &[(HERCULES_GRAPHICS, 0x0A, ega::G720X348X2), (7, 0x29, ega::TEXT_80X25_MONO)],
            ),
            _ => return Ok(()),
        };
        let hercules = if crtc == MONO_CRTC { Emulation::Hercules.bit() } else { 0 };
        for &(number, control, mode) in modes {
            let (Ok(programmed), Ok(())) = (card.program(&mode), card.emulate(older)) else {
                continue;
            };
            card.bus_mut().out8(mode_port, control);
            card.service_trap();
            let state = card.state();
            let script = vec![
                Write::of(state.cached::<sr::MemoryMode>(), crtc),
                Write::of(state.cached::<cr::ModeControl>(), crtc),
                Write::of(state.cached::<c435::Line400>(), crtc),
                Write::of(state.cached::<c435::EmulationMode>().with_traps(false), crtc),
            ];
            let mode = BiosMode { number, vbe: None, mode };
            self.add(card, profile, mode, Emulation::CgaOrMda.bit() | hercules, programmed, script);
        }
        Ok(())
    }
}
