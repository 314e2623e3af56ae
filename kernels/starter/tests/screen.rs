use chips_vga::{Chip, card::Card, strict::Strict, testing};

#[test]
fn the_kernel_greets() {
    let mut card = Card::detect(Strict::new(testing::after_bios(Chip::Vga))).unwrap();
    kernel::greet(&mut kernel::open_console(&mut card).unwrap()).unwrap();

    let mut bench = card.release();
    let text = testing::screen_text(bench.emulator()).unwrap();
    assert!(text.starts_with("Hello from a 64-bit kernel."), "{text}");
    // No fault of the kind that QEMU hides.
    bench.assert_clean();
    // When you change the screen, `CHIPS_VGA_ACCEPT=1 cargo test` stores the new picture.
    testing::assert_frame(&bench.emulator().frame(), "tests/screen.png");
}
