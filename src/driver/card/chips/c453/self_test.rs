//! Self-tests of the 82C453's interlace and drawing aids. The datasheet leaves their details open,
//! so the driver uses an aid only after a test shows that it behaves as the drawing code expects.

use super::WriteAssist;
use crate::{
    bus::Address,
    card::Driver,
    chip::Paging,
    color::Color,
    mode::{Layout, Mode},
    regs::{Bits, cr, gr, sr},
};

const TEST_ADDRESS: Address = Address::GRAPHICS;
/// A byte that differs from the one at [`TEST_ADDRESS`]. Reading it loads the latches.
const LATCH_SOURCE: Address = Address::GRAPHICS.offset(1);
/// The bytes per plane that the tests can change, even if the chip decodes addresses unexpectedly.
const SCRATCH_BYTES: usize = 20;
/// Test patterns. None is the mirror image or the inverse of another.
const OLD: u8 = 0x35;
const NEW: u8 = 0x1E;
const DECOY: u8 = 0xC9;

/// Enough status reads to outlast one field on the fastest bus.
const MAX_READS: u32 = 200_000;
/// More lines than the vertical counter can count.
const MAX_LINES: u16 = 2048;
/// A pause of more lines than this is vertical blanking. A slow bus may miss a few lines in a row.
const SHORTEST_BLANKING: u32 = 6;

/// Finishes setting an interlaced mode, which starts with sync off. Measures whether the vertical
/// registers count fields or frames, corrects CR17 for that, and turns sync on.
pub(super) fn finish_interlace(driver: &mut Driver<'_>, mode: &Mode) {
    if !mode.interlaced {
        return;
    }
    if driver.state.learned.counts_frames.is_none() {
        // A chip that counts frames shows half as many lines in a field as the mode has. A slow bus
        // misses some lines too, so only a count of almost exactly half is trusted.
        let half = mode.raster().lines / 4;
        let lines = driver.without_interrupts(lines_in_a_field);
        driver.state.learned.counts_frames = Some(lines.is_some_and(|it| it.abs_diff(half) <= 2));
    }
    // If the chip counts whole frames, the mode's per-field values would double the field rate.
    let counts_frames = driver.state.learned.counts_frames == Some(true);
    driver.update(|r: cr::ModeControl| {
        r.with_double_vertical(r.double_vertical() || counts_frames).with_sync_enabled(true)
    });
}

impl Driver<'_> {
    /// Tests the drawing aids that apply to the current graphics mode, unless they were tested
    /// before. Memory and registers are preserved.
    pub(crate) fn probe_drawing_aids(&mut self, mode: &Mode) {
        if self.chip().paging() != Paging::Sliding || self.require_valid_cache().is_err() {
            return;
        }
        if self.state.learned.write_bit_mask.is_none() {
            self.with_scratch_memory(|driver| {
                driver.state.learned.write_bit_mask = Some(masks_by_data(driver));
                driver.state.learned.read_modify_write = reads_before_writing(driver);
            });
        }
        if mode.layout == Layout::Banked && self.state.learned.color_expansion.is_none() {
            self.with_scratch_memory(|driver| {
                driver.update(|r: sr::MemoryMode| r.with_chain4(true));
                driver.set_window_packed(true);
                driver.state.learned.color_expansion = Some(expands_colors(driver));
                driver.set_window_packed(false);
                driver.update(|r: sr::MemoryMode| r.with_chain4(false));
            });
        }
    }

    /// Runs `work` inside `with_planes`, with the window on the last kilobyte of memory. `work` may
    /// overwrite the first [`SCRATCH_BYTES`], which are restored afterwards.
    fn with_scratch_memory(&mut self, work: impl FnOnce(&mut Self)) {
        self.with_planes(|driver| {
            driver.slide_plane_window(driver.plane_bytes() - 1024);
            let mut saved = [[0; SCRATCH_BYTES]; 4];
            for (plane, bytes) in (0..).zip(&mut saved) {
                driver.select_read_plane(plane);
                driver.bus.read_bytes(TEST_ADDRESS, bytes);
            }
            work(driver);
            for (plane, bytes) in (0..4).zip(&saved) {
                driver.select_write_plane(plane);
                driver.bus.write_bytes(TEST_ADDRESS, bytes);
            }
        });
    }
}

/// Counts the visible lines between two vertical blanking intervals. Only the display enable bit is
/// used, because the datasheet does not say whether the retrace bit changes while sync is off.
fn lines_in_a_field(driver: &mut Driver<'_>) -> Option<u16> {
    let mut level = driver.status().display_off();
    let mut reads_to_next_edge = || {
        let reads = (1..MAX_READS).find(|_| driver.status().display_off() != level);
        level = !level;
        reads
    };
    reads_to_next_edge()?;
    // Time two lines and take the shorter, because one may include vertical blanking.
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

/// Writes [`NEW`] over [`OLD`] with [`DECOY`] in the latches. Returns the result in planes 0 and 1.
fn write_assisted(
    driver: &mut Driver<'_>,
    assist: WriteAssist,
    mode: gr::WriteMode,
    function: gr::Function,
) -> [u8; 2] {
    driver.bus.write8(TEST_ADDRESS, OLD);
    driver.bus.write8(LATCH_SOURCE, DECOY);
    driver.bus.read8(LATCH_SOURCE);
    let (rotate, plain) = (gr::DataRotate::default(), driver.cached::<gr::GraphicsMode>());
    driver.with_register(plain.with_write_mode(mode), |driver| {
        driver.with_register(rotate.with_function(function), |driver| {
            driver.set_write_assist(assist);
            driver.bus.write8(TEST_ADDRESS, NEW);
            driver.set_write_assist(WriteAssist::Off);
        });
    });
    [0, 1].map(|plane| {
        driver.select_read_plane(plane);
        driver.bus.read8(TEST_ADDRESS)
    })
}

fn masks_by_data(driver: &mut Driver<'_>) -> bool {
    let assist = WriteAssist::MaskFromData;
    let planes = driver.with_register(gr::SetReset::default().with_color(Bits::low(1)), |driver| {
        write_assisted(driver, assist, gr::WriteMode::Mask, gr::Function::Replace)
    });
    planes == [OLD | NEW, OLD & !NEW]
}

fn reads_before_writing(driver: &mut Driver<'_>) -> bool {
    let assist = WriteAssist::ReadModifyWrite;
    write_assisted(driver, assist, gr::WriteMode::Data, gr::Function::Xor) == [OLD ^ NEW; 2]
}

/// Tests colour expansion on two groups of four pixels, and checks that their neighbours survive.
fn expands_colors(driver: &mut Driver<'_>) -> bool {
    const BG: u8 = OLD;
    const FG: u8 = NEW;
    driver.bus.fill(TEST_ADDRESS, 4, BG);
    driver.bus.fill(TEST_ADDRESS.offset(4), 16, DECOY);
    driver.bus.read8(TEST_ADDRESS);
    driver.set_color_expansion(Some(Color(FG)));
    driver.bus.write8(TEST_ADDRESS.offset(8), 0b1101_1101);
    driver.bus.write8(TEST_ADDRESS.offset(12), 0b0010_0010);
    driver.set_color_expansion(None);
    let mut pixels = [[0; 4]; 4];
    driver.bus.read_bytes(TEST_ADDRESS.offset(4), pixels.as_flattened_mut());
    pixels == [[DECOY; 4], [FG, FG, BG, FG], [BG, BG, FG, BG], [DECOY; 4]]
}
