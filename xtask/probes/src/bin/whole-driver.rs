//! Links every function of the driver with arguments that the optimiser cannot see, to prove that
//! none has a panic path.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::{
    Chip, bochs,
    bus::{Counting, Hardware},
    card::{self, PowerStep},
    color::{Color, Rgb8},
    font::{self, cp437},
    framebuffer::{self, PixelFormat, RgbImage},
    global,
    graphics::{self, Image, Point},
    mode::{self, Builder, Mode, Palette},
    panel::{self, Design, Panel},
    regs::{self, ar, cr, dac, general, sr, vbe, xr},
    test_card, text,
};
use core::fmt::{self, Display, Write};
use embedded_graphics_core::{Pixel, draw_target::DrawTarget, pixelcolor::Rgb888};
use log::Log;
use probes::keep;

type Card = card::Card<Hardware>;
type Regs = card::Regs<'static, regs::C453>;
type PowerHook = fn(&mut Hardware, PowerStep);
type Retired = card::Retired<'static, Hardware, PowerHook>;
type Font = font::Font<'static>;
type TextScreen = text::TextScreen<Card>;
type Console = text::Console<'static, TextScreen>;
type FramebufferScreen = text::FramebufferScreen<'static>;
type VirtualScreen = text::VirtualScreen<TextScreen>;
type Terminal = text::Terminal<'static>;
type Canvas = graphics::Canvas<Card>;
type RgbCanvas = graphics::RgbCanvas<'static, Card, Rgb888>;
type Sprite = graphics::Sprite<&'static mut [u8]>;
type Pointer = graphics::Pointer<&'static mut [u8]>;
type Framebuffer = framebuffer::Framebuffer<'static>;
/// An iterator that the optimiser knows nothing about.
type Any<T> = &'static mut dyn Iterator<Item = T>;

probes::never_panics!(run);

fn run() {
    card();
    registers();
    tables();
    text();
    terminals();
    graphics();
    framebuffers();
    bochs_vbe();
    messages();
}

#[rustfmt::skip]
fn card() {
    keep![
        Card::new, Card::with_board, Card::detect, Card::detect_at, Card::leave_bochs_vbe,
        Card::chip, Card::revision, Card::memory_size, Card::board, Card::set_board, Card::set_panel,
        Card::reload, Card::bus, Card::bus_mut, Card::release,
        Card::set_mode, Card::check_mode, Card::check_timing, Card::find_mode, Card::text_mode,
        Card::load_palette, Card::read_palette, Card::fade, Card::set_border,
        Card::load_font, Card::read_font, Card::select_fonts,
        Card::wait_for_retrace, Card::set_virtual_width, Card::pan, Card::set_split,
        Card::set_screen_on, Card::set_monitor_power, Card::retire::<PowerHook>,
        Retired::bus_mut, Retired::wake,
        Card::set_vertical_interrupt, Card::take_vertical_interrupt, Card::set_output,
        Card::save, Card::restore, Card::emulate, Card::leave_emulation, Card::service_trap,
        card::Card::<Counting<Hardware>>::set_mode, test_card::draw::<Hardware>,
        Card::set_color as fn(_, _, Rgb8) -> _,
        (|card| Card::modes(card).count()) as fn(_) -> _,
    ];
}

/// One register of each protocol. The rest differ only in their constants.
#[rustfmt::skip]
fn registers() {
    macro_rules! access {
        ($Owner:ident: $($R:ty),*) => {$(
            keep![$Owner::read::<$R>, $Owner::write::<$R>, $Owner::modify as fn(_, fn($R) -> $R) -> _];
        )*};
    }
    access!(Card: general::MiscOutput, sr::ClockingMode, cr::HorizontalTotal, ar::ModeControl, dac::PelMask);
    access!(Regs: xr::c453::CpuPaging);
    keep![Card::regs::<regs::C453>];
}

#[rustfmt::skip]
fn tables() {
    keep![
        Font::new, Font::from_psf, Font::width, Font::height, Font::glyph_count, Font::glyph,
        Font::index_of, Font::char_of, Font::index_or_stand_in, cp437::from_char, cp437::to_char,
        (|| [font::UNICODE_8X16, font::SMOOTH_9X20]) as fn() -> _,
        Mode::size, Mode::frame_size, Mode::colors, Mode::dot_clock, Mode::hsync, Mode::vsync,
        Mode::stride, Mode::memory_size, Mode::check, Builder::build, Palette::color, Palette::nearest,
        Panel::parse, Panel::size, panel::timing, Panel::colors,
        Panel::dithered_colors, Panel::centered, Panel::stretched, Panel::with_crt,
        panel::find, Design::build, str::parse::<Chip>,
    ];
}

#[rustfmt::skip]
fn text() {
    type Message = &'static dyn Display;
    keep![
        TextScreen::new, TextScreen::resume, TextScreen::release, TextScreen::card,
        TextScreen::card_mut, TextScreen::size, TextScreen::get, TextScreen::set,
        TextScreen::put_str, TextScreen::fill, TextScreen::cursor, TextScreen::set_cursor,
        TextScreen::set_cursor_shape, TextScreen::set_blink, TextScreen::set_font,
        Console::new, Console::release, Console::set_font, Console::set_blink, Console::surface,
        Console::surface_mut, Console::size, Console::set_colors, Console::clear, Console::cursor,
        Console::set_cursor, Console::show_cursor, Console::set_cursor_shape,
        Console::set_status as fn(_, Message, _), Console::remove_status,
        Console::set_scrollback as fn(_, &'static mut [text::Cell]) -> _,
        Console::scroll_back, Console::scroll_forward, Console::write_str, Console::write_fmt,
        text::Console::<Canvas>::new, text::Console::<Canvas>::write_fmt,
        text::Console::<Canvas>::set_font, text::Console::<Canvas>::release,
        global::install::<TextScreen>, global::install::<Canvas>, global::print, global::Logger::log,
        global::panic_screen as fn(Card, Message) -> _,
        global::take_over_for_panic as unsafe fn(Message) -> _,
    ];
}

#[rustfmt::skip]
fn terminals() {
    type Message = &'static dyn Display;
    type OnEvent = fn(text::Event<'_>);
    type Console<S = VirtualScreen> = text::Console<'static, S>;
    keep![
        Terminal::new, Terminal::with_encoding, Terminal::set_auto_return, Terminal::input_modes,
        Terminal::set_alternate_screen::<TextScreen> as fn(_, _, &'static mut [text::RgbCell]) -> _,
        Terminal::write::<TextScreen> as fn(_, _, _, OnEvent),
        Terminal::write::<Canvas> as fn(_, _, _, OnEvent),
        Terminal::write::<FramebufferScreen> as fn(_, _, _, OnEvent),
        Terminal::write::<VirtualScreen> as fn(_, _, _, OnEvent),
        FramebufferScreen::words_needed, FramebufferScreen::new, FramebufferScreen::framebuffer,
        FramebufferScreen::framebuffer_mut, FramebufferScreen::release, Console::redraw,
        Console::<FramebufferScreen>::new, Console::<FramebufferScreen>::set_font,
        VirtualScreen::screen, VirtualScreen::screen_mut, Console::<VirtualScreen>::set_font,
        Console::in_memory as fn(&'static mut [text::RgbCell], _) -> Result<Console, _>,
        Console::show as fn(_, TextScreen) -> _,
        Console::hide as fn(_) -> Option<Canvas>, Console::switch_to as fn(&'static mut Console, _) -> _,
        Console::cell as fn(&'static mut Console, _) -> _,
        Console::character as fn(&'static mut Console, _) -> _,
        Console::copy_text as fn(&'static mut Console, _, _, _) -> _,
        global::install::<FramebufferScreen>, global::install::<VirtualScreen>,
        global::take::<TextScreen>, global::set_queue, global::set_processor_number,
        global::with_console as fn(fn(&mut Console)) -> _,
        global::panic_screen_on as fn(FramebufferScreen, Message),
    ];
}

#[rustfmt::skip]
fn graphics() {
    keep![
        Image::new, Canvas::new, Canvas::resume, Canvas::mode, Canvas::size, Canvas::bounds,
        Canvas::colors, Canvas::set_blend, Canvas::set_clip, Canvas::with_text_area,
        Canvas::card, Canvas::card_mut,
        Canvas::release, Canvas::clear, Canvas::set_pixel, Canvas::span, Canvas::fill, Canvas::line,
        Canvas::image, Canvas::text, Canvas::copy, Canvas::pixel, Canvas::read,
        Canvas::pixels as fn(_, Any<(Point, Color)>), Canvas::fill_with as fn(_, _, Any<Color>),
        Canvas::glyphs as fn(_, _, _, Any<u16>, _, _),
        Canvas::pages, Canvas::rows_in_memory, Canvas::arrange, Canvas::draw_on,
        Canvas::draw_on_split, Canvas::copy_from, Canvas::show, Canvas::pan, Canvas::flip,
        Canvas::flip_and_pan, Canvas::rgb::<Rgb888>, RgbCanvas::nearest, RgbCanvas::dithered,
        Canvas::draw_iter::<Any<Pixel<Color>>>, Canvas::fill_contiguous::<Any<Color>>,
        Canvas::fill_solid, RgbCanvas::draw_iter::<Any<Pixel<Rgb888>>>,
        RgbCanvas::fill_contiguous::<Any<Rgb888>>, RgbCanvas::fill_solid,
        graphics::sprite_bytes, Sprite::new, Sprite::blank, Sprite::size,
        Canvas::sprite as fn(_, _, &'static Sprite) -> _,
        Canvas::capture as fn(_, _, &'static mut Sprite) -> _,
        graphics::pointer_bytes, Pointer::new, Pointer::position,
        Pointer::show as fn(_, &'static mut Canvas, _) -> _, Pointer::hide as fn(_, &'static mut Canvas),
        text::Pointer::new, text::Pointer::with_glyph, text::Pointer::position,
        text::Pointer::show as fn(_, &'static mut TextScreen, _),
        text::Pointer::hide as fn(_, &'static mut TextScreen),
    ];
}

#[rustfmt::skip]
fn framebuffers() {
    type Pointer = framebuffer::Pointer<'static, &'static mut [u8]>;
    keep![
        Framebuffer::new, Framebuffer::from_raw, Framebuffer::rotated, Framebuffer::size,
        Framebuffer::bounds, Framebuffer::format, Framebuffer::stride, Framebuffer::bytes,
        Framebuffer::bytes_mut, Framebuffer::flush, Framebuffer::part, Framebuffer::into_part,
        Framebuffer::split_at_column, Framebuffer::split_at_row, Framebuffer::back_buffer_bytes,
        Framebuffer::set_back_buffer, Framebuffer::present, Framebuffer::set_clip,
        Framebuffer::clear as fn(_, Rgb8), Framebuffer::set_pixel as fn(_, _, Rgb8),
        Framebuffer::span as fn(_, _, _, Rgb8), Framebuffer::fill as fn(_, _, Rgb8),
        Framebuffer::blend as fn(_, _, Rgb8, _), Framebuffer::line as fn(_, _, _, Rgb8),
        Framebuffer::pixels as fn(_, Any<(Point, Rgb8)>), Framebuffer::fill_with as fn(_, _, Any<Rgb8>),
        Framebuffer::image, Framebuffer::copy, Framebuffer::copy_from, Framebuffer::pixel,
        Framebuffer::text as fn(_, _, &'static Font, _, _, _),
        Framebuffer::glyphs as fn(_, _, &'static Font, Any<u16>, _, _),
        Framebuffer::draw_iter::<Any<Pixel<Rgb888>>>, Framebuffer::fill_contiguous::<Any<Rgb888>>,
        Framebuffer::fill_solid, PixelFormat::from_masks, PixelFormat::encode, PixelFormat::decode,
        RgbImage::new, RgbImage::with_alpha, RgbImage::size, framebuffer::pointer_bytes,
        Pointer::new, Pointer::show, Pointer::hide, Pointer::position,
        text::Console::<FramebufferScreen>::write_fmt,
    ];
}

#[rustfmt::skip]
fn bochs_vbe() {
    type Display<A = bochs::Ports<Hardware>> = bochs::Display<A>;
    type Own = Display;
    keep![
        Display::detect as fn(Hardware) -> _, Display::mapped,
        Display::memory_address as fn(&'static mut Own) -> _, Display::into_card as fn(Own) -> _,
        Display::release as fn(Own) -> _, Display::memory_bytes as fn(&'static Own) -> _,
        Display::set_mode as fn(&'static mut Own, _, _) -> _, Display::<bochs::Mapped>::set_mode,
        Display::show as fn(&'static mut Own, _) -> _, Display::flip as fn(&'static mut Own) -> _,
        Display::read as fn(&'static mut Own) -> vbe::Id, Display::write as fn(&'static mut Own, vbe::Id),
        bochs::Mode::framebuffer, bochs::Mode::page_bytes,
        (|pci| bochs::find_mapped(pci).count()) as fn(&mut Hardware) -> _,
    ];
}

fn messages() {
    macro_rules! display {
        ($($Type:ty),*) => { keep![$(<$Type as fmt::Display>::fmt),*] };
    }
    display!(card::Error, mode::Error, font::Error, panel::ParseError, panel::DesignError);
    display!(global::Error, text::NotShown<TextScreen>, Chip, Mode, Panel);
    display!(framebuffer::Error, bochs::Error);
}
