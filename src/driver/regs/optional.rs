//! Re-exports chip-specific registers under a chip-neutral path. The tracing and checking tools use
//! these after testing at run time that the chip has the register.

pub(crate) use super::ega::c435::{EmulationMode, Latch0};
#[cfg(feature = "std")]
pub(crate) use super::{
    ega::c435::Line400,
    xr::c453::{
        CpuInterface, CpuPaging, EgaSwitches, Interface1, Interface2, LowMap, MaskSource,
        SequencerControl, VideoInterface, WriteBitMask, WriteBitMaskControl,
    },
};
