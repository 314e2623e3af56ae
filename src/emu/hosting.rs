//! Queries that let a virtual machine avoid calling the emulator: whether the memory window can be
//! mapped as ordinary RAM, and when the next interrupt is due.

#[cfg(feature = "qemu")]
use super::memory::alu::Alu;
use super::{card::Emulator, memory::plain::PlainWindow};
use crate::bus::Address;
use core::time::Duration;

/// What a write to video memory would take from the latches.
#[cfg(feature = "qemu")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LatchUse {
    None,
    /// Data, through the graphics controller's ALU.
    Data,
    /// The background of the 82C453's colour expansion.
    Background,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// The window's mapping, if it now behaves as plain RAM, apart from the latches that a read
    /// loads. Only a port write can change the answer.
    ///
    /// That holds in text modes, 4-colour modes and chained 256-colour modes, while the graphics
    /// controller passes data unchanged. It never holds for planar addressing, where programs rely
    /// on the latches.
    pub fn plain_window(&self) -> Option<PlainWindow> {
        PlainWindow::new(&self.state, self.words())
    }

    /// Copies out the block of `window` that contains `at`, whatever the registers now say. No time
    /// passes and no latch is loaded. Outside the window, it does nothing.
    pub fn read_plain(
        &self,
        window: &PlainWindow,
        at: Address,
        block: &mut [u8; PlainWindow::BLOCK_LEN],
    ) {
        if let Some(words) = window.offsets(at).and_then(|offsets| self.words().get(offsets)) {
            window.read(words.as_flattened(), block);
        }
    }

    /// The reverse of [`read_plain`](Self::read_plain).
    pub fn write_plain(
        &mut self,
        window: &PlainWindow,
        at: Address,
        block: &[u8; PlainWindow::BLOCK_LEN],
    ) {
        const ALL_PLANES: u8 = 0b1111;
        let Some(offsets) = window.offsets(at) else { return };
        if let Some(words) = self.memory.as_mut().as_chunks_mut::<4>().0.get_mut(offsets.clone()) {
            window.write(words.as_flattened_mut(), block);
            self.path.written.mark(offsets.start as u32, offsets.end as u32 - 1, ALL_PLANES);
        }
    }

    /// The emulated time until the vertical interrupt becomes [pending](Self::interrupt), or `None`
    /// if none is coming. With interlace, the result may be one line too short.
    pub fn time_to_interrupt(&self) -> Option<Duration> {
        let crtc = &self.state.regs.crtc;
        if !crtc.interrupt_armed() || crtc.interrupt_off() {
            return None;
        }
        let (counter, timing) = (self.counter(), self.timing());
        let (active, total) = (timing.vertical.active, timing.vertical.total);
        if counter.interrupt || counter.held || active >= total {
            return None;
        }
        let lines = match counter.line {
            line if line < active => active - line,
            line => total.saturating_sub(line) + active,
        };
        counter.time_for_lines(lines, &timing).map(Duration::from_nanos)
    }

    #[cfg(feature = "qemu")]
    pub(crate) fn latch_use(&self) -> LatchUse {
        let features = self.state.logic().write_features(&self.state.regs);
        match features.expand_to {
            // Each write then loads the latches itself.
            _ if features.read_modify_write => LatchUse::None,
            Some(_) => LatchUse::Background,
            None if Alu::new(&self.state.regs.graphics).uses_latches() => LatchUse::Data,
            None => LatchUse::None,
        }
    }
}
