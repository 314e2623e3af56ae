//! Some of the VGA's modes, and four that the 82C451's BIOS adds.

use super::*;

pub const MODE_3: Table = Table {
    misc: 0x67,
    sequencer: "00 03 00 02",
    crtc: "5F 4F 50 82 55 81 BF 1F 00 4F 0D 0E 00 00 00 00 9C 8E 8F 28 1F 96 B9 A3 FF",
    attributes: "0C 00 0F 08",
    graphics: "10 0E 00",
    palette: &LINES_350,
    layout: Layout::Text { columns: 80, lines: 16 },
    size: (720, 400),
};

pub const MODE_3_200: Table = Table {
    misc: 0x63,
    sequencer: "01 03 00 02",
    crtc: "5F 4F 50 82 55 81 BF 1F 00 C7 06 07 00 00 00 00 9C 8E 8F 28 1F 96 B9 A3 FF",
    attributes: "08 00 0F 00",
    graphics: "10 0E 00",
    palette: &LINES_350,
    layout: Layout::Text { columns: 80, lines: 8 },
    size: (640, 400),
};

pub const MODE_7_350: Table = Table {
    misc: 0xA6,
    sequencer: "00 03 00 02",
    crtc: "5F 4F 50 82 55 81 BF 1F 00 4D 0B 0C 00 00 00 00 83 85 5D 28 0D 63 BA A3 FF",
    attributes: "0E 00 0F 08",
    graphics: "10 0A 00",
    palette: &MONO_TEXT,
    layout: Layout::Text { columns: 80, lines: 14 },
    size: (720, 350),
};

pub const MODE_12: Table = Table {
    misc: 0xE3,
    sequencer: "01 0F 00 06",
    crtc: "5F 4F 50 82 54 80 0B 3E 00 40 00 00 00 00 00 00 EA 8C DF 28 00 E7 04 E3 FF",
    attributes: "01 00 0F 00",
    graphics: "00 05 0F",
    palette: &LINES_350,
    layout: Layout::Planar { width: 640 },
    size: (640, 480),
};

pub const MODE_60: Table = Table {
    misc: 0xAB,
    crtc: "9D 83 85 9F 89 1F 6C 1F 00 4D 0B 0C 00 00 00 00 60 A9 5D 42 1F 60 6A A3 FF",
    layout: Layout::Text { columns: 132, lines: 14 },
    size: (1056, 350),
    ..MODE_3_200
};

pub const MODE_62: Table = Table {
    crtc: "9D 83 85 9F 89 1F 6C 1F 00 47 06 07 00 00 00 00 60 A9 57 42 1F 5D 68 A3 FF",
    layout: Layout::Text { columns: 132, lines: 8 },
    size: (1056, 344),
    ..MODE_60
};

pub const MODE_63: Table = Table {
    misc: 0x27,
    crtc: "6C 59 5A 8F 5E 8D 2E F0 00 60 00 00 00 00 00 00 1C 8E 1B 2D 00 1C 2E E3 FF",
    layout: Layout::Planar { width: 720 },
    size: (720, 540),
    ..MODE_12
};

pub const MODE_64: Table = Table {
    misc: 0x2B,
    crtc: "7A 63 64 9D 6A 99 66 F0 00 60 00 00 00 00 00 00 58 8A 57 32 00 58 66 E3 FF",
    layout: Layout::Planar { width: 800 },
    size: (800, 600),
    ..MODE_12
};
