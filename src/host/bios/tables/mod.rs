//! Turns a recording into the ROM's tables, behind the core for its chip.

use super::{
    Builder, Error, MAKER,
    image::{Image, put},
    layout::{
        self, Emulation, Family, NO_PROFILE, SEGMENT, directory, feature, kind, record, setup,
        switch_setting,
    },
    record::{Record, Recording},
    script::{Write, encode, index_of},
};
use crate::{
    Chip,
    board::{Signal, Slot},
    bus::{Address, Port},
    card::Programmed,
    chip::Paging,
    font::{CP437_8X8, CP437_8X14, CP437_8X16, Font},
    mode::{Layout, Mode, Palette, Registers},
    regs::{sr, xr::c453},
};
use alloc::{format, vec, vec::Vec};

mod ibm;
mod vbe;

/// The unit in which the ROM counts memory.
const MEMORY_UNIT: u32 = 64 << 10;
const WINDOW_LEN: u32 = 64 << 10;

/// Returns the ROM, and how much of it is used.
pub fn assemble(builder: &Builder, recording: &Recording) -> Result<(Vec<u8>, usize), Error> {
    let (family, code): (_, &[u8]) = match builder.chip {
        Chip::Ega => (Family::Ega, include_bytes!("../cores/ega.bin")),
        chip if chip.is_ega() => (Family::C435, include_bytes!("../cores/c435.bin")),
        chip if chip.paging() == Paging::Sliding => {
            (Family::C453, include_bytes!("../cores/c453.bin"))
        }
        _ => (Family::Vga, include_bytes!("../cores/vga.bin")),
    };
    if recording.extensions.len() > layout::MAX_EXTENSIONS {
        return Err(Error::Unsupported("this many extension registers"));
    }
    let mut tables = Tables { image: Image::new(code), family, builder, recording };
    // This comes first, since the mode records share its entries.
    tables.add_ibm_tables();
    tables.add_fonts();
    tables.add_modes();
    tables.add_board();
    if family != Family::Ega {
        tables.add_vbe_information();
    }
    let mut image = tables.image;
    // The lowest bit is set, so that the hash is never 0.
    let hash = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(layout::FNV_PRIME);
    image.set(directory::IDENTITY, image.bytes.iter().fold(1, hash) | 1);
    image.finish()
}

struct Tables<'a> {
    image: Image,
    family: Family,
    builder: &'a Builder,
    recording: &'a Recording,
}

/// The standard registers, in the order of IBM's parameter table.
fn register_bytes(registers: &Registers) -> Vec<u8> {
    let Registers {
        misc,
        sequencer: [_, sequencer @ ..],
        crtc,
        graphics,
        attribute: [attribute @ .., _],
    } = registers;
    [sequencer, &[*misc][..], crtc, attribute, graphics].concat()
}

/// How the BIOS lays text out in a mode.
struct Geometry {
    columns: u8,
    rows: u8,
    font: &'static Font<'static>,
    /// The lines of the picture, without double scan.
    lines: u16,
    page_size: u16,
    pages: u8,
}

impl Tables<'_> {
    fn geometry(&self, mode: &Mode) -> Geometry {
        // An EGA's ROM has no room for the tallest font.
        let font =
            if !self.family.is_vga() && mode.font.height() > 14 { &CP437_8X14 } else { mode.font };
        let (size, height) = (mode.size(), u16::from(font.height()));
        let (columns, lines) = if mode.is_text() {
            (size.width, size.height * height)
        } else {
            (size.width / 8, size.height)
        };
        let bytes = mode.screen_bytes();
        let (page_size, pages) = match mode.layout {
            Layout::Text => {
                (bytes.next_power_of_two(), (0x8000 / bytes.next_power_of_two()).min(8))
            }
            // This is what IBM reports for mode 13h.
            Layout::Packed | Layout::Banked => (0x2000, 1),
            Layout::Planar | Layout::Mono if bytes <= WINDOW_LEN / 2 => {
                (bytes.next_power_of_two(), WINDOW_LEN / bytes.next_power_of_two())
            }
            _ => (bytes.next_multiple_of(0x1000).min(0xF000), 1),
        };
        Geometry {
            columns: columns as u8,
            rows: (lines / height) as u8,
            font,
            lines,
            page_size: page_size as u16,
            pages: pages as u8,
        }
    }

    fn font(&mut self, font: &Font<'_>) -> u16 {
        let rows = |code| (0..font.height().into()).map(move |row| font.byte(code, row));
        self.image.add(&(0..256).flat_map(rows).collect::<Vec<_>>())
    }

    fn add_fonts(&mut self) {
        let (medium, small) = (self.font(&CP437_8X14), self.font(&CP437_8X8));
        let large = if self.family.is_vga() { self.font(&CP437_8X16) } else { medium };
        // No glyph needs another shape in a 9-dot cell, so IBM's two lists of alternates are empty.
        let none = self.image.add(&[0]);
        let fonts = self.image.add_words(&[medium, small, small + 128 * 8, none, large, none]);
        self.image.set(directory::FONTS, fonts);
    }

    /// The values for Feature Control, and then for each extension register.
    fn chip_values(&self, programmed: &Programmed, selects_half: bool) -> Vec<u8> {
        let feature_control =
            programmed.feature_control | if selects_half { setup::SELECTS_HALF } else { 0 };
        let extensions = self.recording.extensions.iter().map(|index| programmed.extension(*index));
        [feature_control].into_iter().chain(extensions).collect()
    }

    fn add_modes(&mut self) {
        let place = self
            .image
            .reserve(self.recording.records.len() * usize::from(self.family.record_len()));
        self.image.set(directory::MODES_END, place.end as u16);
        let records: Vec<u8> =
            self.recording.records.iter().flat_map(|it| self.mode_record(it)).collect();
        let first = self.image.fill(place, &records);
        self.image.set(directory::MODES, first);
    }

    /// Log2 of the bank granularity in bytes, if the mode is banked.
    fn bank_shift(&self, mode: &Mode) -> Option<u8> {
        let banked =
            self.builder.chip.paging() == Paging::Sliding && mode.screen_bytes() > WINDOW_LEN;
        // A step is 1 KB of each plane, which is 4 KB of addresses in 256 colours.
        banked.then_some(if mode.layout == Layout::Banked { 12 } else { 10 })
    }

    fn mode_record(&mut self, from: &Record) -> Vec<u8> {
        let (mode, geometry) = (&from.mode.mode, self.geometry(&from.mode.mode));
        let (bits, cell_bytes) = match mode.layout {
            Layout::Text => (kind::TEXT, 2),
            Layout::Cga2 | Layout::Hercules => (kind::INTERLEAVED, 1),
            Layout::Cga4 => (kind::INTERLEAVED, 2),
            Layout::Planar | Layout::Mono => (kind::PLANAR, 1),
            Layout::Chained => (kind::PLANAR | kind::CHAINED, 1),
            Layout::Packed | Layout::Banked | Layout::Unchained => (0, 8),
        };
        let mut setups = Vec::new();
        for in_profile in &from.setups {
            let mut entry = [0; setup::LEN as usize];
            if let Some(it) = in_profile {
                let values = self.chip_values(&it.programmed, it.selects_half);
                put(&mut entry, setup::CHIP_VALUES, self.image.add(&values));
                let script =
                    if it.script.is_empty() { 0 } else { self.image.add(&encode(&it.script)) };
                put(&mut entry, setup::SCRIPT, script);
            }
            setups.extend(entry);
        }
        let mut bytes = vec![0; self.family.record_len().into()];
        let to = &mut bytes;
        put(to, record::NUMBER, from.mode.number);
        put(to, record::EMULATIONS, from.emulations);
        put(
            to,
            record::KIND,
            bits | if mode.base() == Address::MONO { kind::MONO_MEMORY } else { 0 },
        );
        put(to, record::CELL_BYTES, cell_bytes);
        put(to, record::COLUMNS, geometry.columns);
        put(to, record::LAST_ROW, geometry.rows - 1);
        put(to, record::CELL_HEIGHT, geometry.font.height());
        put(to, record::PAGE_SIZE, geometry.page_size);
        put(to, record::PAGES, geometry.pages);
        put(to, record::LINES, geometry.lines);
        put(to, record::MEMORY, mode.memory_size().bytes().div_ceil(MEMORY_UNIT) as u8);
        put(to, record::REGISTERS, self.image.add(&register_bytes(&from.registers)));
        put(to, record::SETUPS, self.image.add(&setups));
        put(to, record::FONT, self.font(geometry.font));
        // A core that does not need one of these fields has a record that ends before it.
        if self.family != Family::Ega {
            put(to, record::PALETTE, self.palette(mode.palette));
            put(to, record::COLORS, if mode.palette == Palette::Mono { 0 } else { mode.colors() });
            put(to, record::VBE, from.mode.vbe.map_or(0, |number| self.vbe_mode(number, mode)));
            put(to, record::BANK_SHIFT, self.bank_shift(mode).unwrap_or(0));
            put(
                to,
                record::HALF_FIELD,
                if mode.interlaced { (geometry.lines / 4) as u8 } else { 0 },
            );
        }
        bytes
    }

    /// Adds a palette in the packed form that `layout::palette` describes, and returns its offset.
    fn palette(&mut self, palette: Palette) -> u16 {
        if self.builder.board.is_ttl() {
            return 0;
        }
        let last = (palette.entries() - 1) as u8;
        use layout::palette::*;
        let red = |entry: u8| palette.color(entry).channels()[0];
        // Each channel as a number of thirds of full brightness, in two bits.
        let thirds = |entry| {
            palette
                .color(entry)
                .channels()
                .iter()
                .fold(0, |bits, level| bits << 2 | (level / THIRD))
        };
        let mut table = vec![last];
        if last == u8::MAX {
            table.extend((0..GRAYS).map(thirds).chain((GRAYS..RINGS).map(red)));
            // Red goes through its steps in a ring's first hues.
            let step = |hue| (0..STEPS).find(|step| red(RINGS + step) == red(RINGS + hue % HUES));
            table.extend((0..RING_LEVELS - RINGS).filter_map(step));
            table.extend(
                (RINGS..=last).step_by(HUES.into()).flat_map(|ring| ring..ring + STEPS).map(red),
            );
        } else {
            table.extend(
                (0..=last).map(thirds).chain((0..=last).map(|entry| ibm::gray(palette, entry))),
            );
        }
        self.image.add(&table)
    }

    fn add_board(&mut self) {
        let (Builder { chip, board, .. }, recording) = (*self.builder, self.recording);
        let has_crt_only = !board.is_ttl() && recording.outputs.is_empty();
        let features = [
            (feature::EXTENSION_REGISTERS, chip.has_extension_registers()),
            (feature::MICRO_CHANNEL, board.slot == Slot::MicroChannel),
            (feature::ANALOG_MONITOR, has_crt_only),
        ];
        self.image.set(directory::FEATURES, flags(features));
        self.image.set(directory::PROFILES, recording.profiles.len() as u8);
        let switches = match board.monitor.signal {
            Signal::TtlMono => switch_setting::MONO,
            Signal::TtlColor => switch_setting::COLOR,
            _ => switch_setting::ENHANCED_350,
        };
        self.image.set(directory::DEFAULT_SWITCHES, switches);
        self.image.set(directory::CHIPS_FEATURES, self.chips_features());

        let banner = format!("{MAKER} {} for the {chip}\r\n\0", env!("CARGO_PKG_VERSION"));
        self.link(directory::BANNER, banner.as_bytes());
        self.link(directory::UNLOCK, &encode(&recording.unlock));
        self.link(directory::EXTENSIONS, &[&recording.extensions[..], &[0]].concat());
        if !recording.by_switches.is_empty() {
            self.link(directory::PROFILE_BY_SWITCHES, &recording.by_switches);
        }
        if !recording.outputs.is_empty() {
            self.link(directory::OUTPUTS, &[&recording.outputs[..], &[NO_PROFILE]].concat());
        }
        let probe =
            |it: Programmed| [register_bytes(&it.registers), self.chip_values(&it, false)].concat();
        let (wiring, clock) = (recording.wiring_probe.map(probe), recording.clock_probe.map(probe));
        wiring.inspect(|probe| self.link(directory::WIRING_PROBE, probe));
        clock.inspect(|probe| self.link(directory::CLOCK_PROBE, probe));
        if chip.paging() == Paging::Sliding {
            self.add_banking();
        }
    }

    /// Adds a table, and points a field of the directory at it.
    fn link<const AT: u16>(&mut self, field: layout::Field<u16, AT>, table: &[u8]) {
        let at = self.image.add(table);
        self.image.set(field, at);
    }

    /// Adds the 82C453's registers for bank switching and the size of memory.
    fn add_banking(&mut self) {
        self.image.set(directory::BANK_REGISTER, index_of::<c453::LowMap>());
        self.image.set(directory::START_REGISTER, index_of::<c453::StartAddressTop>());
        self.image.set(directory::SCRATCH_REGISTER, index_of::<c453::VideoFlags>());
        let units =
            |bits| (c453::Configuration::from_bits(bits).memory_size().bytes() / MEMORY_UNIT) as u8;
        let sizes = [index_of::<c453::Configuration>()].into_iter().chain((0..8).map(units));
        self.link(directory::MEMORY_SIZES, &sizes.collect::<Vec<_>>());
        let planar = crate::mode::G640X480X16.registers.get::<sr::MemoryMode>().unwrap_or_default();
        let paging = c453::CpuPaging::default().with_paging(true);
        self.link(
            directory::PLANAR_BANKING,
            &encode(&[Write::of(paging, Port(0)), Write::of(planar, Port(0))]),
        );
    }

    /// What function 5F00h gives in CX.
    fn chips_features(&self) -> u16 {
        const PS_2: u16 = 1 << 1;
        const EXTENDED_TEXT: u16 = 1 << 2;
        const EXTENDED_GRAPHICS: u16 = 1 << 4;
        const EMULATIONS: u16 = 1 << 8;
        const AUTOMATIC_EMULATION: u16 = 1 << 9;
        let records = || self.recording.records.iter();
        let is_extended =
            |text| records().any(|it| it.mode.number > 0x13 && it.mode.mode.is_text() == text);
        let emulates = records().any(|it| it.emulations & Emulation::Off.bit() == 0);
        let features = [
            (PS_2, self.builder.board.slot == Slot::MicroChannel),
            (EXTENDED_TEXT, is_extended(true)),
            (EXTENDED_GRAPHICS, is_extended(false)),
            (EMULATIONS, emulates),
            (AUTOMATIC_EMULATION, emulates && self.family == Family::C435),
        ];
        flags(features)
    }
}

/// A far pointer into the ROM, as two words.
fn far(offset: u16) -> [u16; 2] {
    [offset, SEGMENT]
}

/// The bits whose conditions hold.
fn flags<T: core::iter::Sum>(bits: impl IntoIterator<Item = (T, bool)>) -> T {
    bits.into_iter().filter_map(|(bit, is_set)| is_set.then_some(bit)).sum()
}
