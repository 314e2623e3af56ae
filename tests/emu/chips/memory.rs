//! The three VGA chips: paging, the 82C453's write paths, and the addresses of the picture.

use crate::chips::{
    case::{Outcome, same},
    rig::{BLACK, BLUE, Rig, WHITE},
};
use chips_vga::{
    Chip::{C451, C453, C457},
    board::Slot,
    units::Kib,
};

/// Writes a byte, which must arrive at this offset of this plane.
#[track_caller]
fn lands(rig: &mut Rig, at: u32, plane: u8, offset: usize) -> Outcome {
    let mark = !rig.card.plane(plane).nth(offset).unwrap();
    rig.poke(at, &[mark]);
    let read = rig.peek(at);
    same((rig.card.plane(plane).nth(offset), read), (Some(mark), mark))
}

/// Writes `value` over a byte of 33h while the latches hold zeros.
fn overwrite(rig: &mut Rig, control: u8, value: u8) -> u8 {
    rig.xr(0x23, 0x00);
    let (rotate, mask) = (rig.get(0x3CE, 3), rig.get(0x3CE, 8));
    rig.gr(3, 0x00);
    rig.gr(8, 0xFF);
    rig.poke(0xA0000, &[0x33]);
    rig.peek(0xA0001);
    rig.gr(3, rotate);
    rig.gr(8, mask);
    rig.xr(0x23, control);
    rig.poke(0xA0000, &[value]);
    rig.xr(0x23, 0x00);
    rig.peek(0xA0000)
}

cases! {
    quad_mode_pages: [C451, C457], [0x04 & 0x04, 0x0B & 0x03], |rig| {
        rig.packed();
        rig.xr(0x04, 0x04);
        for page in 0..4 {
            rig.xr(0x0B, page);
            rig.poke(0xA0000, &[[15, 1, 15, 1][usize::from(page)], [15, 15, 1, 1][usize::from(page)]]);
        }
        // The pages follow each other in the picture: 64 KB is 4000h doublewords.
        for (start, colors) in [(0x00, [WHITE, WHITE]), (0x40, [BLUE, WHITE]), (0x80, [WHITE, BLUE]), (0xC0, [BLUE, BLUE])] {
            rig.cr(0x0C, start);
            same([rig.pixel(0, 0), rig.pixel(2, 0)], colors.map(Some))?;
        }
        Ok(())
    };

    quad_mode_has_two_pages_of_128_kb: [C451, C457], [], |rig| {
        rig.packed();
        rig.xrs(&[(0x04, 0x04), (0x0B, 0x01)]);
        rig.poke(0xA0005, &[0x5A]);
        rig.xr(0x0B, 0x00);
        rig.gr(6, 0x01);
        same(rig.peek(0xB0005), 0x5A)
    };

    half_step_of_the_offset: [C451, C453, C457], [0x0D & 0x01], |rig| {
        rig.text(400, 16, &[(b'#', vec![0xFF; 16])]);
        rig.poke(0xB8000 + 2 * 81, b"#\x0F");
        same([rig.pixel(0, 16), rig.pixel(9, 16)], [Some(BLACK), Some(WHITE)])?;
        rig.xr(0x0D, 0x01);
        same([rig.pixel(0, 16), rig.pixel(9, 16)], [Some(WHITE), Some(BLACK)])
    };

    half_step_is_one_byte_in_byte_mode: [C451, C453, C457], [], |rig| {
        rig.planar(480);
        rig.poke(0xA0000 + 81, &[0xFF]);
        same([rig.pixel(0, 1), rig.pixel(8, 1)], [Some(BLACK), Some(WHITE)])?;
        rig.xr(0x0D, 0x01);
        same([rig.pixel(0, 1), rig.pixel(8, 1)], [Some(WHITE), Some(BLACK)])
    };

    single_window: [C453], [0x0B & 0x01, 0x10 & 0xFF], |rig| {
        rig.planar(480);
        rig.xr(0x10, 0x95);
        lands(rig, 0xA0123, 0, 0x123)?;
        rig.xr(0x0B, 0x01);
        lands(rig, 0xA0123, 0, 0x95 * 1024 + 0x123)?;
        lands(rig, 0xAFFFF, 0, 0x95 * 1024 + 0xFFFF)
    };

    dual_windows: [C453], [0x0B & 0x02, 0x11 & 0xFF], |rig| {
        rig.planar(480);
        rig.xrs(&[(0x0B, 0x03), (0x10, 0x03), (0x11, 0x6A)]);
        lands(rig, 0xA7FFF, 0, 3 * 1024 + 0x7FFF)?;
        lands(rig, 0xA8000, 0, 0x6A * 1024)?;
        rig.gr(6, 0x01);
        lands(rig, 0xAFFFF, 0, 3 * 1024 + 0xFFFF)?;
        lands(rig, 0xB0001, 0, 0x6A * 1024 + 1)?;
        rig.gr(6, 0x0D);
        lands(rig, 0xB8002, 0, 3 * 1024 + 2)
    };

    address_divided_by_four: [C453], [0x0B & 0x04], |rig| {
        rig.packed();
        rig.xrs(&[(0x0B, 0x05), (0x10, 0xC1)]);
        lands(rig, 0xA0107, 3, (0xC1 * 4096 + 0x107) / 4)
    };

    start_address_top: [C453], [0x0C & 0x03, 0x20 & 0x02], |rig| {
        rig.planar(480);
        rig.xrs(&[(0x0B, 0x01), (0x10, 0x80)]);
        rig.poke(0xA0000, &[0xFF]);
        rig.xr(0x0C, 0x02);
        same(rig.pixel(0, 0), Some(BLACK))?;
        rig.xr(0x20, 0x02);
        same(rig.pixel(0, 0), Some(WHITE))
    };

    write_bit_mask: [C453], [0x23 & 0x07, 0x24 & 0xFF], |rig| {
        rig.planar(480);
        rig.xr(0x24, 0xA5);
        same(overwrite(rig, 0x01, 0xCC), 0xCC & 0xA5 | 0x33 & !0xA5)?;
        rig.gr(3, 0x04);
        same(overwrite(rig, 0x05, 0x0C), 0xF3)?;
        rig.gr(3, 0x00);
        rig.gr(8, 0x0F);
        same(overwrite(rig, 0x00, 0xCC), 0x0C)?;
        same(overwrite(rig, 0x03, 0xCC), 0x3C)
    };

    read_modify_write: [C453], [0x23 & 0x08], |rig| {
        rig.planar(480);
        rig.gr(3, 0x18);
        same((overwrite(rig, 0x00, 0x0F), overwrite(rig, 0x08, 0x0F)), (0x0F, 0x3C))
    };

    color_expansion: [C453], [0x02 & 0x02, 0x45 & 0xFF], |rig| {
        rig.packed();
        rig.xr(0x0B, 0x05);
        rig.poke(0xA0000, &[1, 2, 3, 4]);
        rig.peek(0xA0000);
        rig.xrs(&[(0x45, 0x6B), (0x02, 0x02)]);
        rig.poke(0xA0100, &[0xAA]);
        rig.xr(0x02, 0x00);
        same([0, 1, 2, 3].map(|at| rig.peek(0xA0100 + at)), [0x6B, 2, 0x6B, 4])
    };

    video_flags_are_for_software: [C453], [0x44 & 0xFF], |rig| {
        rig.xr(0x44, 0xC3);
        same(rig.read_xr(0x44), 0xC3)
    };

    configuration: [C453], [0x26 & 0x07], |rig| {
        for (memory, slot, value) in
            [(256, Slot::Isa, 7), (512, Slot::Isa, 3), (1024, Slot::Isa, 5), (512, Slot::MicroChannel, 2)]
        {
            rig.refit(Kib(memory), |board| board.slot = slot);
            same(rig.read_xr(0x26), value)?;
        }
        Ok(())
    };

    reading_3c3_on_micro_channel: [C453], [0x03 & 0x01], |rig| {
        rig.refit(Kib(256), |board| board.slot = Slot::MicroChannel);
        same(rig.inb(0x3C3), 0xFF)?;
        rig.xr(0x03, 0x01);
        same(rig.inb(0x3C3), 0x01)
    };
}
