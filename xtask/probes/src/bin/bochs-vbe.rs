//! Draws one picture while a Bochs VBE mode is on, as a boot loader leaves it, and again after
//! leaving that mode.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::{
    bus::{Address, Bus, Port},
    card::Card,
    mode,
};

runtime::main!(run);

fn run() -> runtime::Result {
    let mut card = Card::detect(runtime::bus())?;
    // Width, height, bits to a pixel, and on with a linear framebuffer.
    for (index, value) in [(1, 800), (2, 600), (3, 32), (4, 0x41)] {
        card.bus_mut().out16(Port(0x1CE), index);
        card.bus_mut().out16(Port(0x1CF), value);
    }
    stripes(&mut card)?;
    runtime::checkpoint("hidden");
    card.leave_bochs_vbe();
    stripes(&mut card)
}

fn stripes(card: &mut Card<impl Bus>) -> runtime::Result {
    card.set_mode(&mode::G320X200X256)?;
    for row in 0..200 {
        card.bus_mut().fill(Address::GRAPHICS.offset(u32::from(row) * 320), 320, row);
    }
    Ok(())
}
