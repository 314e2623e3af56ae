//! Trying the 82C453's interlace and its aids to drawing. The sheet leaves their details open, so an
//! aid is used only once it has been seen to do what the drawing code expects.

use super::WriteAssist;
use crate::{
    bus::Address,
    card::Driver,
    chip::Paging,
    color::Color,
    mode::{Layout, Mode},
    regs::{Bits, cr, gr, sr},
};

const TRIED: Address = Address::GRAPHICS;
/// A byte whose planes differ from those at [`TRIED`], to fill the latches with.
const OTHER: Address = Address::GRAPHICS.offset(1);
/// The bytes of each plane that the trials reach, even if the chip takes their addresses otherwise.
const BORROWED: usize = 20;
/// No two of these are each other's mirror image or inverse.
const OLD: u8 = 0x35;
const NEW: u8 = 0x1E;
const DECOY: u8 = 0xC9;

/// Status reads that outlast a field on the fastest bus.
const MAX_READS: u32 = 200_000;
/// More lines than the vertical counter can count.
const MAX_LINES: u16 = 2048;
/// A pause of more lines than this is vertical blanking. A slow bus may miss a few lines in a row.
const SHORTEST_BLANKING: u32 = 6;

/// Runs once the registers hold an interlaced mode, with sync off, and turns sync on.
pub(super) fn try_interlace(driver: &mut Driver<'_>, mode: &Mode) {
    if !mode.interlaced {
        return;
    }
    if driver.state.learned.counts_frames.is_none() {
        // A slow bus misses some lines, so nothing but a clean half counts.
        let half = mode.raster().lines / 4;
        let lines = driver.without_interrupts(lines_in_a_field);
        driver.state.learned.counts_frames = Some(lines.is_some_and(|it| it.abs_diff(half) <= 2));
    }
    // On a chip that counts whole frames, the counts of one field would double the field rate.
    let counts_frames = driver.state.learned.counts_frames == Some(true);
    driver.update(|r: cr::ModeControl| {
        r.with_double_vertical(r.double_vertical() || counts_frames).with_sync_enabled(true)
    });
}

impl Driver<'_> {
    /// Tries the aids that suit the graphics mode which the card is in, unless that has been done.
    /// Memory and registers stay as they are.
    pub(crate) fn try_drawing_aids(&mut self, mode: &Mode) {
        if self.chip().paging() != Paging::Sliding || self.require_known().is_err() {
            return;
        }
        if self.state.learned.write_bit_mask.is_none() {
            self.borrowing_memory(|driver| {
                driver.state.learned.write_bit_mask = Some(masks_by_data(driver));
                driver.state.learned.read_modify_write = reads_before_writing(driver);
            });
        }
        if mode.layout == Layout::Banked && self.state.learned.color_expansion.is_none() {
            self.borrowing_memory(|driver| {
                driver.update(|r: sr::MemoryMode| r.with_chain4(true));
                driver.set_window_packed(true);
                driver.state.learned.color_expansion = Some(expands_colors(driver));
                driver.set_window_packed(false);
                driver.update(|r: sr::MemoryMode| r.with_chain4(false));
            });
        }
    }

    /// Runs `work` within `with_planes`, on the last kilobyte of memory, whose first bytes it may
    /// spoil. They are put back.
    fn borrowing_memory(&mut self, work: impl FnOnce(&mut Self)) {
        self.with_planes(|driver| {
            driver.slide_plane_window(driver.plane_bytes() - 1024);
            let mut kept = [[0; BORROWED]; 4];
            for (plane, bytes) in (0..).zip(&mut kept) {
                driver.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
                driver.bus.read_bytes(TRIED, bytes);
            }
            work(driver);
            for (plane, bytes) in (0..4).zip(&kept) {
                driver.write_if_changed(sr::MapMask::from_bits(1 << plane));
                driver.bus.write_bytes(TRIED, bytes);
            }
        });
    }
}

/// The lines that are shown from one vertical blanking to the next. This goes by display enable
/// alone, since the sheet does not say whether the retrace bit moves while sync is off.
fn lines_in_a_field(driver: &mut Driver<'_>) -> Option<u16> {
    let mut level = driver.status().display_off();
    let mut reads_to_next_edge = || {
        let reads = (1..MAX_READS).find(|_| driver.status().display_off() != level);
        level = !level;
        reads
    };
    reads_to_next_edge()?;
    // One of two lines may hold vertical blanking.
    let mut reads_in_a_line = || Some(reads_to_next_edge()? + reads_to_next_edge()?);
    let pause = reads_in_a_line()?.min(reads_in_a_line()?) * SHORTEST_BLANKING;
    let mut edges_to_blanking = || {
        for edges in 0..2 * MAX_LINES {
            if reads_to_next_edge()? > pause {
                return Some(edges);
            }
        }
        None
    };
    edges_to_blanking()?;
    Some(edges_to_blanking()?.div_ceil(2))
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
    [0, 1].map(|plane| {
        driver.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
        driver.bus.read8(TRIED)
    })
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
