// A whole kernel that prints through a terminal on its boot loader's framebuffer. It is linked and
// measured, but never run. With -DFLANTERM it does the same through flanterm.
#include <stddef.h>
#include <stdint.h>

struct boot_info {
    void *address;
    size_t width, height, pitch;
    uint8_t bits_per_pixel, red_bits, red_shift, green_bits, green_shift, blue_bits, blue_shift;
};

#ifdef FLANTERM
#include "backends/fb.h"
#include "flanterm.h"

static void greet(const struct boot_info *it) {
    struct flanterm_context *terminal = flanterm_fb_init(
        NULL, NULL, it->address, it->width, it->height, it->pitch, it->red_bits, it->red_shift,
        it->green_bits, it->green_shift, it->blue_bits, it->blue_shift, NULL, NULL, NULL, NULL,
        NULL, NULL, NULL, NULL, 0, 0, 1, 1, 1, 0);
    flanterm_write(terminal, "hello\n", 6);
}
#else
#include "chips_vga.h"

static void greet(const struct boot_info *it) {
    static cvga_terminal terminal;
    static uint32_t words[CVGA_TERMINAL_WORDS(1920, 1080)];
    cvga_framebuffer screen = {
        it->address, it->width, it->height, it->pitch, it->bits_per_pixel,
        CVGA_MASK(it->red_bits, it->red_shift), CVGA_MASK(it->green_bits, it->green_shift),
        CVGA_MASK(it->blue_bits, it->blue_shift), 1};
    cvga_terminal_init_framebuffer(&terminal, &screen, words, sizeof words / sizeof *words);
    cvga_terminal_write(&terminal, "hello\n", 6);
}
#endif

void _start(const struct boot_info *info) {
    greet(info);
    for (;;) {}
}
