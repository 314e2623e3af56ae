//! Models of the look-alike chips. Each is a plain VGA or EGA, plus the registers that chip
//! detection reads.

use super::{
    ega, family,
    logic::Logic,
    model::{Emulates, Extension, Model, SetupMode},
    vga,
};
use crate::{
    bus::Port,
    emu::{
        blocks::{
            extensions::SWITCHES,
            port,
            registers::{Bank, Registers},
        },
        variant::look_alike::LookAlike,
    },
};

macro_rules! family_member {
    ($own:expr, has_global_id: $has_global_id:literal) => {{
        const EXTENSIONS: &[&[Extension]] = &[family::EXTENSIONS, &$own];
        const { &family_member(EXTENSIONS, $has_global_id) }
    }};
}

pub fn model_of(look_alike: LookAlike) -> &'static Model {
    // The XR00 values are from VGADOC and XFree86's SuperProbe.
    match look_alike {
        LookAlike::EgaClone => const { &Model { logic: &EgaClone, ..ega::MODEL } },
        LookAlike::C452 => family_member!([family::version(0x10)], has_global_id: true),
        LookAlike::C455 => family_member!([family::version(0x20)], has_global_id: true),
        LookAlike::C450 => family_member!([family::version(0x40)], has_global_id: true),
        LookAlike::C456 => family_member!([family::version(0x50)], has_global_id: true),
        LookAlike::F65530 => family_member!([family::version(0x80)], has_global_id: false),
        LookAlike::F65545 => family_member!([family::version(0xD8)], has_global_id: false),
        LookAlike::F65550 => family_member!(PCI_VENDOR, has_global_id: false),
    }
}

/// XR00 and XR01 hold 102Ch, the PCI vendor ID of Chips & Technologies.
const PCI_VENDOR: [Extension; 2] =
    [family::version(0x2C), Extension::xr(SWITCHES, 0).set_by_chip(0xFF).reset_value(0x10)];

/// The model of another Chips & Technologies VGA.
const fn family_member(extensions: &'static [&'static [Extension]], has_global_id: bool) -> Model {
    let setup_mode = SetupMode {
        // The unlock bit and the port select, but no card ID.
        extension_enable_mask: 0xC0,
        has_global_id,
        three_bit_decode: false,
        card_id_on_micro_channel: false,
    };
    Model {
        masks: family::MASKS,
        extensions,
        setup_mode: Some(setup_mode),
        emulates: Emulates::ByAlternateSet,
        ..vga::MODEL
    }
}

struct EgaClone;

impl Logic for EgaClone {
    /// Reads registers back as 86Box's model of the EGA Wonder 800+ does.
    fn read_port(&self, regs: &mut Registers, port: Port) -> Option<u8> {
        let stored = |bank| regs.byte(bank, regs.index(bank));
        Some(match port {
            port::ATTRIBUTE => regs.attributes.index.0,
            port::SEQUENCER_INDEX => regs.sequencer.index,
            port::SEQUENCER_DATA => stored(Bank::Sr),
            port::MISC_READ => regs.misc.0,
            port::GRAPHICS_INDEX => regs.graphics.index,
            port::GRAPHICS_DATA => stored(Bank::Gr),
            port::CRTC_INDEX => regs.crtc.index,
            port::CRTC_DATA => stored(Bank::Cr),
            _ => return None,
        })
    }
}
