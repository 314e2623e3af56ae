//! Ten times the trace must take ten times as long, and no more memory.

use crate::{Result, test_card_trace, verdict};
use chips_vga::{Chip, mode, testing, trace};
use std::{
    alloc::{GlobalAlloc, Layout, System},
    io::{self, Read},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    time::{Duration, Instant},
};

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

/// The system's allocator, with its high-water mark.
struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller keeps this method's contract, which is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// A text over and over, without a copy of it.
struct Repeated<'a> {
    text: &'a [u8],
    rest: &'a [u8],
    times: usize,
}

impl Read for Repeated<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.times > 0 {
            (self.rest, self.times) = (self.text, self.times - 1);
        }
        self.rest.read(into)
    }
}

pub fn run() -> Result {
    println!(
        "Streaming; best of 5 (target: 10 times as long, to within a fifth, in no more memory)"
    );
    let text = test_card_trace(Chip::Vga, &mode::G640X480X16)?;
    let measure = |times: usize| -> Result<(Duration, usize)> {
        let (mut card, mut best) = (testing::emulator(Chip::Vga), Duration::MAX);
        let before = IN_USE.load(Relaxed);
        PEAK.store(before, Relaxed);
        for _ in 0..5 {
            let start = Instant::now();
            let _ = trace::play(Repeated { text: &text, rest: &[], times }, &mut card)?;
            best = best.min(start.elapsed());
        }
        let (heap, megabytes) = (PEAK.load(Relaxed) - before, times * text.len() / 1_000_000);
        println!("  {megabytes:>4} MB of trace{best:>10.1?}{:>6} KiB of heap", heap / 1024);
        Ok((best, heap))
    };
    let times = 10_000_000_usize.div_ceil(text.len());
    let (short, long) = (measure(times)?, measure(10 * times)?);
    let (time, heap) = (long.0.div_duration_f64(short.0), long.1 as f64 / short.1 as f64);
    let verdict = verdict(time <= 12.0 && heap <= 1.0);
    println!("  {time:.1} times as long in {heap:.2} times the memory  {verdict}");
    Ok(())
}
