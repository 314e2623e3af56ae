//! The registers that the 82C435 and its 82A436 bus interface add to the EGA.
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

    /// Doubles lines and dots, selects the border colour, and enables register read-back.
    Line400 "CRF9" at Crtc(0xF9), rw [C435] {
        /// The row scan counter advances on every second line.
        0 double_rows: bool,
        /// The vertical counter advances on every second line.
        1 double_vertical: bool,
        /// CR13 is as on an EGA. If clear, half a step is added to it.
        2 whole_offset: bool,
        /// The border is shown in 80-column CGA text.
        3 cga_border: bool,
        /// While the chip emulates an older card, the border's colour comes from AR11, not 3D9h.
        4 border_from_ar11: bool,
        /// If clear, timings for 320 dots give 640 dots, as the CGA's 640x200 needs.
        5 normal_width: bool,
        /// Bit 3 of 3B8h and 3D8h cannot blank the screen.
        6 ignore_video_enable: bool,
        /// If clear, reads of CR0E to CR11 return the `Readback` registers instead of the cursor
        /// and light pen addresses.
        7 normal_reads: bool,
    }

    /// A scratch byte in the 82A436.
    Scratch0 "CRFA" at Crtc(0xFA),
    /// A scratch byte in the 82A436.
    Scratch1 "CRFB" at Crtc(0xFB),
    /// A scratch byte in the 82A436.
    Scratch2 "CRFC" at Crtc(0xFC),
    /// A scratch byte in the 82A436.
    Scratch3 "CRFD" at Crtc(0xFD),
    /// A scratch byte in the 82A436.
    Scratch4 "CRFE" at Crtc(0xFE), rw [C435] {
        /// Free for software to use.
        0..=7 value: u8,
    }

    /// Controls CGA and Hercules emulation, and the NMI traps that the emulation relies on.
    EmulationMode "CRFF" at Crtc(0xFF), rw [C435] {
        /// A program may switch to CGA emulation.
        0 allow_cga: bool,
        /// A program may switch to MDA or Hercules emulation.
        1 allow_hercules: bool,
        /// The chip is emulating a CGA, MDA or Hercules card.
        2 emulating: bool,
        /// Colours come from 3D9h, not from the attribute palette.
        3 cga_palette: bool,
        /// Of 3B8h and 3D8h, the program last used 3B8h. Read-only.
        4 wants_hercules: bool,
        /// An access that needs the processor's help raises an NMI.
        5 traps: bool,
        /// The CRTC's data port accesses the EGA's registers. If clear, reads return the 6845's.
        6 crtc_registers: bool,
        /// Writes to the CRTC's data port reach the 6845's registers.
        7 mc6845_registers: bool,
    }

    /// The value of Feature Control, read at CR0E while CRF9's `normal_reads` is clear.
    FeatureControlReadback "FCRR" at Crtc(0x0E), ro [C435] {
        /// The two feature outputs.
        0..=1 outputs: Bits<2>,
    }

    /// The value of Miscellaneous Output, read at CR0F while CRF9's `normal_reads` is clear.
    MiscOutputReadback "MSRR" at Crtc(0x0F), ro [C435] {
        /// Where the CRT controller and the status register respond.
        0 crtc_ports: CrtcPorts,
        /// The processor can access video memory.
        1 memory_enabled: bool,
        /// The dot clock, and the switch that Input Status 0 shows.
        2..=3 clock: ClockSelect,
        /// The card's own video drivers are off, and the feature connector drives the monitor.
        4 external_video: bool,
        /// In odd/even addressing, selects one of two pages. The 82C435 needs it set.
        5 usual_page: bool,
        /// The polarity of horizontal sync.
        6 hsync: Polarity,
        /// The polarity of vertical sync. Negative switches an Enhanced Color Display to 350 lines.
        7 vsync: Polarity,
    }

    /// The value of CR10, readable while CRF9's `normal_reads` is clear.
    VerticalSyncStartReadback "CR10" at Crtc(0x10), ro [C435] {
        /// The low eight bits of the line at which sync starts.
        0..=7 line: u8,
    }

    /// The value of CR11, readable while CRF9's `normal_reads` is clear.
    VerticalSyncEndReadback "CR11" at Crtc(0x11), ro [C435] {
        /// The low four bits of the line at which sync ends.
        0..=3 line: Bits<4>,
        /// While this is clear, the pending interrupt is cleared and no other can occur.
        4 interrupt_armed: bool,
        /// The vertical interrupt is off.
        5 interrupt_disabled: bool,
        /// A factory test mode. Keep it clear.
        6 test: bool,
    }

    /// The latch of plane 0.
    Latch0 "GRF8" at Graphics(0xF8),
    /// The latch of plane 1.
    Latch1 "GRF9" at Graphics(0xF9),
    /// The latch of plane 2.
    Latch2 "GRFA" at Graphics(0xFA),
    /// The latch of plane 3.
    Latch3 "GRFB" at Graphics(0xFB), ro [C435] {
        /// The byte loaded by the last read of video memory.
        0..=7 latch: u8,
    }
}
