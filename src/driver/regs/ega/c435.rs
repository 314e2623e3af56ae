//! What the 82C435 and its 82A436 add to the EGA.
//!
//! CRF7 to CRFF can always be read and written, but act only while CR17's `extensions` is set.

use crate::regs::{
    Bits,
    declare::registers,
    general::{ClockSelect, CrtcPorts, Polarity},
};

registers! {
    /// Which of the 6845's first registers have been written. A read clears it.
    Tags0 "CRF7" at Crtc(0xF7), ro [C435] {
        /// Bit 0 for R0, up to bit 7 for R7.
        0..=7 registers: u8,
    }

    /// Which other registers have been written. A read clears it. The order of the bits is inferred
    /// from how a BIOS uses them.
    Tags1 "CRF8" at Crtc(0xF8), ro [C435] {
        /// The 6845's R8.
        0 interlace_mode: bool,
        /// The 6845's R9.
        1 maximum_scan_line: bool,
        /// The 6845's R10.
        2 cursor_start: bool,
        /// The 6845's R11.
        3 cursor_end: bool,
        /// Port 3B8h or 3D8h.
        4 mode_control: bool,
        /// Port 3BFh.
        5 hercules_configuration: bool,
        /// A register that only an EGA has.
        6 ega_register: bool,
        /// Port 3D9h.
        7 color_select: bool,
    }

    /// Doubles lines and dots, chooses the border, and opens the read-back paths.
    Line400 "CRF9" at Crtc(0xF9), rw [C435] {
        /// The row scan counter moves on with every second line.
        0 double_rows: bool,
        /// The vertical counter moves on with every second line.
        1 double_vertical: bool,
        /// CR13 is as on an EGA. Clear, half a step is added to it.
        2 whole_offset: bool,
        /// The border is shown in 80-column CGA text.
        3 cga_border: bool,
        /// In an emulation, the border's colour comes from AR11, not from 3D9h.
        4 border_from_ar11: bool,
        /// Clear, timings for 320 dots give 640, as the CGA's 640x200 needs.
        5 normal_width: bool,
        /// Bit 3 of 3B8h and 3D8h cannot blank the screen.
        6 ignore_video_enable: bool,
        /// CR0E to CR11 read as the cursor and the light pen. Clear, they are the read-backs.
        7 normal_reads: bool,
    }

    /// A spare byte in the 82A436.
    Scratch0 "CRFA" at Crtc(0xFA), rw [C435] {
        /// The chip gives it no meaning.
        0..=7 value: u8,
    }

    /// A spare byte in the 82A436.
    Scratch1 "CRFB" at Crtc(0xFB), rw [C435] {
        /// The chip gives it no meaning.
        0..=7 value: u8,
    }

    /// A spare byte in the 82A436.
    Scratch2 "CRFC" at Crtc(0xFC), rw [C435] {
        /// The chip gives it no meaning.
        0..=7 value: u8,
    }

    /// A spare byte in the 82A436.
    Scratch3 "CRFD" at Crtc(0xFD), rw [C435] {
        /// The chip gives it no meaning.
        0..=7 value: u8,
    }

    /// A spare byte in the 82A436.
    Scratch4 "CRFE" at Crtc(0xFE), rw [C435] {
        /// The chip gives it no meaning.
        0..=7 value: u8,
    }

    /// CGA and Hercules emulation, and the traps that help it.
    EmulationMode "CRFF" at Crtc(0xFF), rw [C435] {
        /// A program may switch to CGA emulation.
        0 allow_cga: bool,
        /// A program may switch to MDA or Hercules emulation.
        1 allow_hercules: bool,
        /// An emulation is running.
        2 emulating: bool,
        /// Colours come from 3D9h, not from the attribute palette.
        3 cga_palette: bool,
        /// Of 3B8h and 3D8h, the program last used 3B8h. Writes here do not change it.
        4 wants_hercules: bool,
        /// An access that needs the processor's help raises an NMI.
        5 traps: bool,
        /// The CRTC's data port reaches the EGA's registers. Clear, reads give the 6845's.
        6 crtc_registers: bool,
        /// Writes to the CRTC's data port reach the 6845's registers.
        7 mc6845_registers: bool,
    }

    /// Feature Control, which reads at CR0E while CRF9's `normal_reads` is clear.
    FeatureControlReadback "FCRR" at Crtc(0x0E), ro [C435] {
        /// The two feature outputs.
        0..=1 outputs: Bits<2>,
    }

    /// Miscellaneous Output, which reads at CR0F while CRF9's `normal_reads` is clear.
    MiscOutputReadback "MSRR" at Crtc(0x0F), ro [C435] {
        /// Where the CRT controller and the status register answer.
        0 crtc_ports: CrtcPorts,
        /// The processor can reach video memory.
        1 memory_enabled: bool,
        /// The dot clock, and the switch that Input Status 0 shows.
        2..=3 clock: ClockSelect,
        /// The card's own video drivers are off, and the feature connector drives the monitor.
        4 external_video: bool,
        /// In odd/even addressing, the usual one of two pages. The 82C435 needs it set.
        5 usual_page: bool,
        /// Horizontal sync.
        6 hsync: Polarity,
        /// Vertical sync. Negative tells an Enhanced Color Display to show 350 lines.
        7 vsync: Polarity,
    }

    /// CR10, which reads as itself while CRF9's `normal_reads` is clear.
    VerticalSyncStartReadback "CR10" at Crtc(0x10), ro [C435] {
        /// The low eight bits of the line at which sync starts.
        0..=7 line: u8,
    }

    /// CR11, which reads as itself while CRF9's `normal_reads` is clear.
    VerticalSyncEndReadback "CR11" at Crtc(0x11), ro [C435] {
        /// The low four bits of the line at which sync ends.
        0..=3 line: Bits<4>,
        /// While this is clear, the pending interrupt is cleared and no other can occur.
        4 interrupt_armed: bool,
        /// The vertical interrupt is off.
        5 interrupt_disabled: bool,
        /// The maker's own test. Keep it clear.
        6 test: bool,
    }

    /// The latch of plane 0.
    Latch0 "GRF8" at Graphics(0xF8), ro [C435] {
        /// What the last read of memory left in it.
        0..=7 latch: u8,
    }

    /// The latch of plane 1.
    Latch1 "GRF9" at Graphics(0xF9), ro [C435] {
        /// What the last read of memory left in it.
        0..=7 latch: u8,
    }

    /// The latch of plane 2.
    Latch2 "GRFA" at Graphics(0xFA), ro [C435] {
        /// What the last read of memory left in it.
        0..=7 latch: u8,
    }

    /// The latch of plane 3.
    Latch3 "GRFB" at Graphics(0xFB), ro [C435] {
        /// What the last read of memory left in it.
        0..=7 latch: u8,
    }
}
