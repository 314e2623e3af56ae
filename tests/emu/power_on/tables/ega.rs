//! The modes of IBM's EGA, and three that Phoenix's BIOS adds on the 82C435.

use super::*;

pub const TEXT_40_200: Table = Table {
    misc: 0x23,
    sequencer: "0B 03 00 03",
    crtc: "37 27 2D 37 31 15 04 11 00 07 06 07 00 00 00 00 E1 24 C7 14 08 E0 F0 A3 FF",
    attributes: "08 00 0F 00",
    graphics: "10 0E 00",
    palette: &LINES_200,
    layout: Layout::Text { columns: 40, lines: 8 },
    size: (640, 200),
};

pub const TEXT_80_200: Table = Table {
    sequencer: "01 03 00 03",
    crtc: "70 4F 5C 2F 5F 07 04 11 00 07 06 07 00 00 00 00 E1 24 C7 28 08 E0 F0 A3 FF",
    layout: Layout::Text { columns: 80, lines: 8 },
    ..TEXT_40_200
};

pub const TEXT_40_350: Table = Table {
    misc: 0xA7,
    sequencer: "0B 03 00 03",
    crtc: "2D 27 2B 2D 28 6D 6C 1F 00 0D 06 07 00 00 00 00 5E 2B 5D 14 0F 5E 0A A3 FF",
    attributes: "08 00 0F 00",
    graphics: "10 0E 00",
    palette: &LINES_350,
    layout: Layout::Text { columns: 40, lines: 14 },
    size: (640, 350),
};

pub const TEXT_80_350: Table = Table {
    sequencer: "01 03 00 03",
    crtc: "5B 4F 53 37 51 5B 6C 1F 00 0D 06 07 00 00 00 00 5E 2B 5D 28 0F 5E 0A A3 FF",
    layout: Layout::Text { columns: 80, lines: 14 },
    ..TEXT_40_350
};

pub const MODE_4: Table = Table {
    misc: 0x23,
    sequencer: "0B 03 00 02",
    crtc: "37 27 2D 37 30 14 04 11 00 01 00 00 00 00 00 00 E1 24 C7 14 00 E0 F0 A2 FF",
    attributes: "01 00 03 00",
    graphics: "30 0F 00",
    palette: &CGA_4,
    layout: Layout::Banks { bits: 2, count: 2 },
    size: (640, 200),
};

pub const MODE_6: Table = Table {
    misc: 0x23,
    sequencer: "01 01 00 06",
    crtc: "70 4F 59 2D 5E 06 04 11 00 01 00 00 00 00 00 00 E0 23 C7 28 00 DF EF C2 FF",
    attributes: "01 00 01 00",
    graphics: "00 0D 00",
    palette: &CGA_2,
    layout: Layout::Banks { bits: 1, count: 2 },
    size: (640, 200),
};

pub const MODE_7: Table = Table {
    misc: 0xA6,
    sequencer: "00 03 00 03",
    crtc: "60 4F 56 3A 51 60 70 1F 00 0D 0B 0C 00 00 00 00 5E 2E 5D 28 0D 5E 6E A3 FF",
    attributes: "0E 00 0F 08",
    graphics: "10 0A 00",
    palette: &MONO_TEXT,
    layout: Layout::Text { columns: 80, lines: 14 },
    size: (720, 350),
};

pub const MODE_0D: Table = Table {
    misc: 0x23,
    sequencer: "0B 0F 00 06",
    crtc: "37 27 2D 37 30 14 04 11 00 00 00 00 00 00 00 00 E1 24 C7 14 00 E0 F0 E3 FF",
    attributes: "01 00 0F 00",
    graphics: "00 05 0F",
    palette: &LINES_200,
    layout: Layout::Planar { width: 320 },
    size: (640, 200),
};

pub const MODE_0E: Table = Table {
    sequencer: "01 0F 00 06",
    crtc: "70 4F 59 2D 5E 06 04 11 00 00 00 00 00 00 00 00 E0 23 C7 28 00 DF EF E3 FF",
    layout: Layout::Planar { width: 640 },
    ..MODE_0D
};

pub const MODE_0F: Table = Table {
    misc: 0xA2,
    sequencer: "01 0F 00 06",
    crtc: "60 4F 56 3A 50 60 70 1F 00 00 00 00 00 00 00 00 5E 2E 5D 28 0D 5E 6E E3 FF",
    attributes: "0B 00 05 00",
    graphics: "00 05 0F",
    palette: &MONO_GRAPHICS,
    layout: Layout::Planar { width: 640 },
    size: (640, 350),
};

pub const MODE_10: Table = Table {
    misc: 0xA7,
    sequencer: "01 0F 00 06",
    crtc: "5B 4F 53 37 52 00 6C 1F 00 00 00 00 00 00 00 00 5E 2B 5D 28 0F 5F 0A E3 FF",
    attributes: "01 00 0F 00",
    graphics: "00 05 0F",
    palette: &LINES_350,
    layout: Layout::Planar { width: 640 },
    size: (640, 350),
};

pub const MODE_0F_CHAINED: Table = Table {
    sequencer: "05 0F 00 00",
    crtc: "60 4F 56 1A 50 E0 70 1F 00 00 00 00 00 00 00 00 5E 2E 5D 14 0D 5E 6E 8B FF",
    graphics: "10 07 0F",
    layout: Layout::Chained,
    ..MODE_0F
};

pub const MODE_10_CHAINED: Table = Table {
    sequencer: "05 0F 00 00",
    crtc: "5B 4F 53 17 50 BA 6C 1F 00 00 00 00 00 00 00 00 5E 2B 5D 14 0F 5F 0A 8B FF",
    attributes: "01 00 05 00",
    graphics: "10 07 0F",
    palette: &FOUR_COLORS,
    layout: Layout::Chained,
    ..MODE_10
};

pub const C435_TEXT_132: Table = Table {
    misc: 0xAB,
    sequencer: "11 03 00 03",
    crtc: "9B 83 87 3B 89 54 69 1F 00 0D 0B 0C 00 00 00 00 5F 24 5D 42 1F 5E 09 B3 FF",
    graphics: "10 06 0F",
    layout: Layout::Text { columns: 132, lines: 14 },
    size: (1056, 350),
    ..TEXT_80_350
};

pub const C435_640X400: Table = Table {
    misc: 0xAF,
    sequencer: "11 0F 00 06",
    crtc: "68 4F 58 3B 56 5C B6 1F 00 00 00 01 00 00 00 00 96 2E 8F 28 11 9E 0A D3 FF",
    size: (640, 400),
    ..MODE_10
};

pub const C435_640X480: Table = Table {
    crtc: "66 4F 53 26 54 1F F3 1F 00 00 0B 0D 00 00 00 00 E3 2F DF 28 0F E2 12 E3 FF",
    size: (640, 480),
    ..C435_640X400
};
