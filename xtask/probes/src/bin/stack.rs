//! Reports the stack that each deep call uses, on every chip and in every kind of mode.
//!
//! It paints the free stack, makes the call, and looks how far the paint is gone. Each line of the
//! report is the number of bytes and the name of the call.
#![cfg_attr(target_os = "none", no_std, no_main)]

extern crate alloc;

use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Bus, forward_bus},
    card::{Card, Contents, Emulation, FontSlot},
    color::{Color, Rgb6, Rgb8},
    emu::Emulator,
    font::{CP437_8X16, SMOOTH_7X16},
    framebuffer::{self, Framebuffer, PixelFormat, RgbImage, Rotation},
    global,
    graphics::{Blend, Canvas, Image, Point, Pointer, Rect, Sprite, pointer_bytes, sprite_bytes},
    mode::Mode,
    test_card,
    text::{Attribute, Cell, Console, FramebufferScreen, Surface, Terminal, TextScreen},
    units::Size,
};
use core::{arch::asm, fmt::Write, hint::black_box, mem::MaybeUninit};
use embedded_graphics_core::{
    Pixel, draw_target::DrawTarget, geometry, pixelcolor::Rgb888, primitives::Rectangle,
};

/// The most that can be measured. A frame of a page or more would be probed, and spoil the paint.
const PAINTED: usize = 4000;
const PAINT: u8 = 0xA7;

/// An emulated card whose own stack lies beyond the paint. Each access is one call through a table,
/// which is more than hardware takes.
struct Distant(Box<dyn Bus + Send>);

impl Distant {
    fn new(emulator: Emulator<Vec<u8>>) -> Self {
        Self(black_box(Box::new(Leap(black_box(Box::new(emulator))))))
    }
}

impl Bus for Distant {
    forward_bus!(|this| &mut *this.0);
}

/// Leaves a gap in the stack before each access.
struct Leap(Box<dyn Bus + Send>);

impl Bus for Leap {
    forward_bus!(|this, call| {
        let mut gap = MaybeUninit::<[u8; PAINTED]>::uninit();
        black_box(&mut gap);
        let result = call(&mut *this.0);
        black_box(&mut gap);
        result
    });
}

/// The most bytes that each call has used.
#[derive(Default)]
struct Worst(BTreeMap<&'static str, usize>);

impl Worst {
    fn measure<T>(&mut self, name: &'static str, call: impl FnOnce() -> T) -> T {
        let (mut call, mut result) = (Some(call), None);
        let bytes = stack_used(&mut || result = call.take().map(|call| call()));
        self.0.entry(name).and_modify(|most| *most = bytes.max(*most)).or_insert(bytes);
        result.expect("the call was made")
    }
}

#[inline(never)]
fn stack_used(call: &mut dyn FnMut()) -> usize {
    let top: *mut u8;
    // SAFETY: this only reads the stack pointer.
    unsafe {
        #[cfg(target_arch = "x86")]
        asm!("mov {}, esp", out(reg) top);
        #[cfg(target_arch = "x86_64")]
        asm!("mov {}, rsp", out(reg) top);
    }
    let mut depth = PAINTED;
    // SAFETY: the runtime's stack is far larger, has no red zone, and takes no interrupts.
    unsafe {
        for depth in 1..=PAINTED {
            top.sub(depth).write_volatile(PAINT);
        }
        black_box(call)();
        while depth > 0 && top.sub(depth).read_volatile() == PAINT {
            depth -= 1;
        }
    }
    depth
}

runtime::main!(run);

fn run() -> runtime::Result {
    if cfg!(not(target_os = "none")) {
        return Err("this measures a kernel: run `cargo xtask bench`".into());
    }
    let worst = &mut Worst::default();
    for &chip in Chip::ALL {
        let memory = vec![0; chip.max_memory().bytes() as usize];
        let bus = Distant::new(Emulator::new(chip, memory)?);
        let mut card = worst.measure("Card::detect", || Card::detect(bus))?;
        card.set_board(Board::fully_fitted(chip));
        let mut modes: Vec<_> = card.modes().collect();
        modes.sort_by_key(|mode| mode.layout as u8);
        modes.dedup_by_key(|mode| mode.layout);
        for mode in modes {
            worst.measure("Card::set_mode", || card.set_mode(mode))?;
            if mode.is_text() {
                let screen = worst.measure("TextScreen::new", || TextScreen::new(&mut card, mode));
                console(worst, screen?)?;
                whole_card(worst, &mut card)?;
            } else {
                canvas(worst, &mut card, mode)?;
            }
        }
        if chip == *Chip::ALL.last().ok_or("there is no chip")? {
            global_console(worst, card)?;
        }
    }
    for (rotation, scale) in [(Rotation::None, 1), (Rotation::By180, 2)] {
        framebuffer(worst, rotation, scale)?;
    }
    worst.0.iter().try_for_each(|(name, bytes)| writeln!(runtime::Serial, "{bytes} {name}"))?;
    Ok(())
}

fn framebuffer(worst: &mut Worst, rotation: Rotation, scale: u8) -> runtime::Result {
    let (size, mut pixels, mut back) = (Size::new(320, 64), vec![0; 1280 * 64], vec![0; 1280 * 64]);
    let mut screen =
        Framebuffer::new(&mut pixels, size, 1280, PixelFormat::BGR32)?.rotated(rotation);
    screen.set_back_buffer(&mut back)?;
    let at = Point::new(13, 7);
    worst.measure("Framebuffer::text", || screen.text(at, &SMOOTH_7X16, "Жü", Rgb8::WHITE, None));
    let buffer = vec![0; framebuffer::pointer_bytes(RgbImage::ARROW.size())];
    let mut pointer = framebuffer::Pointer::new(&RgbImage::ARROW, Point::ORIGIN, buffer)?;
    worst.measure("Pointer::show", || pointer.show(&mut screen, at));

    let mut words = vec![0; FramebufferScreen::words_needed(size, &CP437_8X16, scale)];
    let mut smooth = Console::new(FramebufferScreen::new(screen, scale, &mut words)?);
    smooth.set_font(&SMOOTH_7X16)?;
    worst.measure("write! to a Console", || writeln!(smooth, "Ж{}", black_box(PAINTED)))?;
    console(worst, smooth.release())
}

fn whole_card(worst: &mut Worst, card: &mut Card<Distant>) -> runtime::Result {
    let (slot, mut buffer) = (FontSlot::new(1).ok_or("no slot")?, vec![0; 1 << 18]);
    worst.measure("Card::load_font", || card.load_font(slot, &CP437_8X16, 0))?;
    worst.measure("Card::read_font", || card.read_font(slot, 16, &mut buffer).map(drop))?;
    let (dark, light) = ([Rgb6::default(); 16], [Rgb6::new(63, 42, 21).ok_or("no colour")?; 16]);
    worst.measure("Card::fade", || card.fade(&dark, &light, 1))?;
    let saved = worst.measure("Card::save", || card.save(Contents::Text, &mut buffer))?;
    worst.measure("Card::restore", || card.restore(saved))?;
    // Not every chip has emulations.
    if worst.measure("Card::emulate", || card.emulate(Emulation::Cga)).is_ok() {
        worst.measure("Card::leave_emulation", || card.leave_emulation())?;
    }
    let mode = card.text_mode();
    Ok(worst.measure("test_card::draw", || test_card::draw(card, mode))?)
}

fn console(worst: &mut Worst, surface: impl Surface) -> runtime::Result {
    let mut history = vec![Cell::default(); 20_000];
    let mut console = worst.measure("Console::new", || Console::new(surface));
    worst.measure("Console::set_scrollback", || console.set_scrollback(&mut history))?;
    let plain = Attribute::new(Color::WHITE, Color::BLUE);
    worst.measure("Console::set_status", || {
        console.set_status(format_args!("{:9}", PAINTED), plain)
    });
    worst.measure("write! to a Console", || {
        writeln!(console, "\x1b[99;1H\x1b[1;33mGrüße\t{:#200x}\x1b[K", black_box(PAINTED))
    })?;
    let (mut terminal, mut normal) = (Box::new(Terminal::new()), vec![Cell::default(); 20_000]);
    terminal.set_alternate_screen(&mut console, &mut normal)?;
    let bytes = "\x1b[?1049h\x1b[99;999H\x1b[4hGrüße\r\n\x1b[H\x1b[L\x1b[P\x1b]R\x1b[?1049l\x1b[2J";
    worst.measure("Terminal::write", || terminal.write(&mut console, bytes.as_bytes(), |_| {}));
    worst.measure("Console::scroll_back", || console.scroll_back(1));
    worst.measure("Console::release", || console.release());
    Ok(())
}

fn canvas(worst: &mut Worst, card: &mut Card<Distant>, mode: &Mode) -> runtime::Result {
    let mut canvas = worst.measure("Canvas::new", || Canvas::new(card, mode))?;
    let (rect, at, color) = (Rect::new(3, 5, 70, 9), Point::new(13, 7), Color::WHITE);
    let mut pixels: Vec<_> = (0..70 * 9).map(|index| index as u8).collect();
    worst.measure("Canvas::fill", || canvas.fill(rect, color));
    worst.measure("Canvas::line", || canvas.line(at, Point::new(-40, 90), color));
    let image = Image::new(Size::new(70, 9), &pixels)?;
    for image in [image, image.with_transparent(color)] {
        worst.measure("Canvas::image", || canvas.image(at, &image));
        let buffer = vec![0; sprite_bytes(mode, image.size())];
        let mut sprite = worst.measure("Sprite::new", || Sprite::new(mode, &image, buffer))?;
        worst.measure("Canvas::sprite", || canvas.sprite(at, &sprite))?;
        worst.measure("Canvas::capture", || canvas.capture(at, &mut sprite))?;
    }
    let buffer = vec![0; pointer_bytes(mode, Image::ARROW.size())];
    let mut pointer = Pointer::new(mode, &Image::ARROW, Point::ORIGIN, buffer)?;
    for at in [at, Point::ORIGIN] {
        worst.measure("Pointer::show", || pointer.show(&mut canvas, at))?;
    }
    for (at, background) in
        [(at, None), (at, Some(Color::BLUE)), (Point::new(8, 8), Some(Color::BLUE))]
    {
        worst.measure("Canvas::text", || canvas.text(at, &CP437_8X16, "Grüße", color, background));
    }
    for to in [at, Point::new(11, 7)] {
        worst.measure("Canvas::copy", || canvas.copy(rect, to));
    }
    worst.measure("Canvas::read", || canvas.read(rect, &mut pixels))?;
    let area = Rectangle::new(geometry::Point::new(3, 5), geometry::Size::new(70, 2));
    let dots = (0..70).map(|x| Pixel(geometry::Point::new(x, x), Rgb888::new(x as u8, 0, 0)));
    worst.measure("RGB through DrawTarget", || canvas.rgb().draw_iter(dots))?;
    let colors = pixels.iter().map(|&level| Rgb888::new(level, 0, !level));
    worst.measure("RGB through DrawTarget", || canvas.rgb().fill_contiguous(&area, colors))?;
    let colors = pixels.iter().map(|&level| Rgb888::new(level, 0, !level));
    worst.measure("RGB through DrawTarget", || {
        canvas.rgb().dithered().fill_contiguous(&area, colors)
    })?;
    canvas.set_blend(Blend::Xor);
    let colors = pixels.iter().map(|&level| Rgb888::new(level, 0, !level));
    worst.measure("RGB through DrawTarget", || canvas.rgb().fill_contiguous(&area, colors))?;
    console(worst, canvas)
}

fn global_console(worst: &mut Worst, card: Card<Distant>) -> runtime::Result {
    let mode = card.find_mode("640x200x16")?;
    global::install(Console::new(Canvas::new(card, mode)?))?;
    worst.measure("println!", || chips_vga::println!("\x1b[99;1H{:#200x}", black_box(PAINTED)));
    worst.measure("global::take_over_for_panic", || {
        // SAFETY: nothing is using the console.
        unsafe { global::take_over_for_panic(format_args!("at {}", black_box(PAINTED))) }
    })?;
    Ok(())
}
