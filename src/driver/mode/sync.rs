//! Protects the monitor by checking sync rates and polarities against its limits. Mode sets,
//! restored states and single register writes all go through this check.

use super::{Error, Family, Flaw, Registers, registers::Raster};
use crate::{
    board::{Board, Monitor},
    regs::general::Polarity,
    units::Hertz,
};

/// Line rates below this are those of 200-line modes on a TTL monitor.
const TTL_200_LINES_BELOW: Hertz = Hertz(17_000);

/// The sync signals that the standard registers produce, independent of the dot clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SyncPulses {
    pub raster: Raster,
    /// Horizontal, then vertical.
    pub polarity: [Polarity; 2],
    /// CR17 bit 7 enables the sync outputs.
    pub enabled: bool,
    /// Both pulses start before their counter restarts. A pulse set to start later never occurs.
    pub within_totals: bool,
}

impl SyncPulses {
    pub(crate) const fn new(registers: &Registers, family: Family, interlaced: bool) -> Self {
        let (raster, vertical) = (registers.raster(family, interlaced), registers.vertical(family));
        let hsync_start = registers.horizontal_sync_start().character() as u16;
        Self {
            raster,
            polarity: [registers.misc_output().hsync(), registers.misc_output().vsync()],
            enabled: registers.crtc_mode().sync_enabled(),
            within_totals: hsync_start < raster.total_characters
                && vertical.sync_start <= vertical.total + 1,
        }
    }

    /// Checks that the board's monitor can take these pulses at this dot clock.
    pub(crate) const fn check(&self, board: &Board, clock: Hertz) -> Result<(), Error> {
        let monitor = &board.monitor;
        let (hsync, vsync) = self.raster.rates(clock);
        if board.is_ttl() && !(self.enabled && self.within_totals) {
            return Err(Error::Timing(Flaw::NoSync));
        }
        if !monitor.takes_hsync(hsync) {
            return Err(Error::Hsync(hsync));
        }
        if !monitor.takes_vsync(vsync) {
            return Err(Error::Vsync(vsync));
        }
        match (required_polarity(monitor, hsync), self.polarity) {
            (Some([h, v]), [found_h, found_v])
                if h as u8 != found_h as u8 || v as u8 != found_v as u8 =>
            {
                Err(Error::SyncPolarity)
            }
            _ => Ok(()),
        }
    }
}

/// The horizontal and the vertical polarity that a fixed-frequency TTL monitor needs at this line
/// rate. IBM's monochrome monitor drives its flyback straight from HSYNC, so an inverted pulse
/// overheats it. Other monitors take either polarity.
pub(super) const fn required_polarity(monitor: &Monitor, hsync: Hertz) -> Option<[Polarity; 2]> {
    if !monitor.is_fixed_frequency_ttl() {
        None
    } else if hsync.0 < TTL_200_LINES_BELOW.0 {
        Some([Polarity::Positive, Polarity::Positive])
    } else {
        Some([Polarity::Positive, Polarity::Negative])
    }
}
