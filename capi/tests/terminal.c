// The terminal, on a card and on a framebuffer.
#include "check.h"

static int has_size(uint32_t columns, uint32_t rows) {
    uint32_t found[2] = {0, 0};
    OK(cvga_terminal_get_size(&terminal, &found[0], &found[1]));
    return found[0] == columns && found[1] == rows;
}

static void take_reply(void *typed, const char *bytes, size_t size) {
    FAILS(cvga_terminal_print(&terminal, "echo"), BUSY);
    FAILS(cvga_terminal_release(&terminal), BUSY);
    FAILS(cvga_set_mode(&card, "13h"), BUSY);
    if (bytes) strncat(typed, bytes, size);
    else strcat(typed, "bell");
}

static void in_a_text_mode(void) {
    char typed[20] = "", short_text[4];
    begin("vga");
    OK(cvga_terminal_init_text(&terminal, &card));
    TRUE(has_size(80, 25));
    for (const char *byte = "Grüße\n\033[2C┌\xFF"; *byte; byte++) {
        OK(cvga_terminal_write(&terminal, byte, 1));
    }
    OK(cvga_terminal_set_raw(&terminal, 1));
    OK(cvga_terminal_print(&terminal, "\nraw\033[6n"));
    OK(cvga_terminal_on_reply(&terminal, take_reply, typed));
    OK(cvga_terminal_print(&terminal, "\033[6n\a"));
    TRUE(strcmp(typed, "\033[3;8Rbell") == 0);
    OK(cvga_set_palette(&card, 0, (uint32_t[]){0x204060}, 1));
    OK(cvga_terminal_print(&terminal, "!"));
    TRUE(shows("Grüße\n  ┌■\n    raw!") && dot(700, 390) == 0x204060);
    FAILS(cvga_test_get_text(&emulator, short_text, sizeof short_text), SHORT_BUFFER);
    FAILS(cvga_fill(&card, 0, 0, 1, 1, 1), WRONG_MODE);
    FAILS(cvga_terminal_init_graphics(&terminal, &card), WRONG_MODE);
    FAILS(cvga_terminal_set_raw(&terminal, 2), RANGE);
    OK(cvga_terminal_write(&terminal, NULL, 0));

    OK(cvga_set_mode(&card, "80x50"));
    FAILS(cvga_terminal_print(&terminal, "ended"), WRONG_MODE);
    OK(cvga_terminal_init_text(&terminal, &card));
    TRUE(has_size(80, 50));
    OK(cvga_card_release(&card));
    FAILS(cvga_terminal_print(&terminal, "no card"), UNINITIALIZED);
    end();
}

static void in_a_graphics_mode(void) {
    begin("vga");
    OK(cvga_set_mode(&card, "0Dh"));
    OK(cvga_terminal_init_graphics(&terminal, &card));
    TRUE(has_size(40, 25));
    OK(cvga_terminal_print(&terminal, "\n\033[91m█\033[25H\n"));
    OK(cvga_fill(&card, 8, 0, 1, 1, 1));
    TRUE(dot(0, 0) == 0xFC5454 && dot(16, 0) == 0x0000A8 && dot(0, 16) == 0);
    FAILS(cvga_flip(&card), ONE_PAGE);
    end();
}

// The buffers have their exact sizes, so that AddressSanitizer sees a step beyond them.
static void on_a_framebuffer(uint32_t bits, uint32_t red, uint32_t green, uint32_t blue) {
    const size_t bytes = (bits + 7) / 8, pitch = 33 * bytes + 1,
                 count = CVGA_TERMINAL_WORDS(33, 32);
    uint8_t *pixels = malloc(31 * pitch + 33 * bytes);
    uint32_t *words = malloc(count * sizeof *words);
    cvga_framebuffer screen = {pixels, 33, 32, pitch, bits, red, green, blue, 0};
    OK(cvga_terminal_init_framebuffer(&terminal, &screen, words, count));
    TRUE(has_size(4, 2));
    OK(cvga_terminal_print(&terminal,
                           "\n\033[38;2;255;0;0m█\033[38;2;0;255;0m█\033[38;2;0;0;255m█"));
    const uint32_t wanted[] = {red, green, blue, 0};
    for (size_t cell = 0; cell < 4; cell++) {
        uint32_t pixel = 0;
        memcpy(&pixel, pixels + 16 * pitch + cell * 8 * bytes, bytes);
        EQUAL(pixel, wanted[cell]);
    }
    screen.scale = 2;
    OK(cvga_terminal_init_framebuffer(&terminal, &screen, words, count));
    TRUE(has_size(2, 1));
    OK(cvga_terminal_release(&terminal));
    free(pixels);
    free(words);
}

static void a_bad_framebuffer_is_left_alone(void) {
    static uint32_t pixels[32][32] = {{1}}, words[CVGA_TERMINAL_WORDS(32, 32)];
    const cvga_framebuffer good = {pixels, 32, 32, 128, 32, 0xFF0000, 0xFF00, 0xFF, 1};
#define REFUSED(field, value, error)                                                               \
    do {                                                                                           \
        cvga_framebuffer bad = good;                                                               \
        bad.field = value;                                                                         \
        EQUAL(cvga_terminal_init_framebuffer(&terminal, &bad, words, COUNT(words)), error);        \
    } while (0)
    REFUSED(address, 0, CVGA_ERROR_NULL);
    REFUSED(width, 0, CVGA_ERROR_RANGE);
    REFUSED(width, 0x10020, CVGA_ERROR_RANGE);
    REFUSED(height, 15, CVGA_ERROR_RANGE);
    REFUSED(pitch, 32, CVGA_ERROR_PITCH);
    REFUSED(pitch, SIZE_MAX / 31 + 1, CVGA_ERROR_RANGE);
    REFUSED(bits_per_pixel, 8, CVGA_ERROR_PIXEL_FORMAT);
    REFUSED(bits_per_pixel, 256 + 32, CVGA_ERROR_PIXEL_FORMAT);
    REFUSED(red_mask, 0xFF, CVGA_ERROR_PIXEL_FORMAT);
    REFUSED(scale, 257, CVGA_ERROR_RANGE);
    FAILS(cvga_terminal_init_framebuffer(&terminal, &good, words, COUNT(words) / 3 - 1),
          SHORT_BUFFER);
    FAILS(cvga_terminal_init_framebuffer(&terminal, &good, words, SIZE_MAX / 4 + 100), RANGE);
    FAILS(cvga_terminal_init_framebuffer(NULL, &good, words, COUNT(words)), NULL);
    EQUAL(pixels[0][0], 1);
    FAILS(cvga_terminal_print(&terminal, "released"), UNINITIALIZED);
}

void test_terminal(void) {
    in_a_text_mode();
    in_a_graphics_mode();
    on_a_framebuffer(32, CVGA_MASK(8, 16), CVGA_MASK(8, 8), CVGA_MASK(8, 0));
    on_a_framebuffer(32, CVGA_MASK(10, 0), CVGA_MASK(10, 10), CVGA_MASK(10, 20));
    on_a_framebuffer(24, 0xFF, 0xFF00, 0xFF0000);
    on_a_framebuffer(16, 0xF800, 0x07E0, 0x001F);
    on_a_framebuffer(15, 0x7C00, 0x03E0, 0x001F);
    a_bad_framebuffer_is_left_alone();
}
