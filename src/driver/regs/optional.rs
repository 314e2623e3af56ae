//! Registers that only some chips have, for code that asks whether this chip has the register.

pub(crate) use super::ega::c435::{EmulationMode, Latch0};
#[cfg(feature = "std")]
pub(crate) use super::{
    ega::c435::Line400,
    xr::c453::{
        CpuInterface, CpuPaging, EgaSwitches, Interface1, Interface2, LowMap, MaskSource,
        SequencerControl, VideoInterface, WriteBitMask, WriteBitMaskControl,
    },
};
