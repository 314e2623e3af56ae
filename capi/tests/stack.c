// Takes the place of the starter's kernel.c, and makes the kernel's calls in QEMU. It prints the
// starter's greeting only if each succeeds within the stack that the manual states.
#include "kernel.h"

enum { SETUP_BYTES = 6 * 1024, DRAW_BYTES = 2 * 1024, WATCHED_BYTES = 16 * 1024, UNUSED = 0xA5 };
enum { WIDTH = 128, HEIGHT = 32 };

static cvga_card card;
static cvga_terminal terminal;
static cvga_mode mode;
static uint32_t pixels[WIDTH * HEIGHT], words[CVGA_TERMINAL_WORDS(WIDTH, HEIGHT)];
static const uint8_t image[64] = {1, 2, 3};
static const cvga_board board = {.monitor = "multisync"};
static const cvga_framebuffer screen = {pixels, WIDTH, HEIGHT, 4 * WIDTH, 32, 0xFF0000, 0xFF00, 0xFF, 1};
// It wraps, scrolls, changes colours, inserts a line and asks for a reply.
static const char text[] = "Grüße from a line that wraps\n\n\033[1;38;2;1;2;3m\033[L\033[6n\033[30Bx\n\nx";

static const char *fault, *faulty_call;

#ifdef __x86_64__
#define READ_STACK_POINTER "mov %%rsp, %0"
#else
#define READ_STACK_POINTER "mov %%esp, %0"
#endif

// Fills the free stack with a pattern, makes the call, and finds the deepest byte that changed.
#define WITHIN(limit, call)                                          \
    if (!fault) {                                                    \
        volatile uint8_t *top;                                       \
        int depth;                                                   \
        __asm__ volatile(READ_STACK_POINTER : "=r"(top));            \
        for (depth = WATCHED_BYTES; depth;) top[-depth--] = UNUSED;  \
        cvga_status status = call;                                   \
        for (depth = WATCHED_BYTES; top[-depth] == UNUSED;) depth--; \
        if (depth > limit) fault = "too much stack";                 \
        if (status != CVGA_OK) fault = cvga_strerror(status);        \
        faulty_call = #call;                                         \
    }

static void draw_in(const char *name) {
    WITHIN(SETUP_BYTES, cvga_set_mode(&card, name))
    WITHIN(DRAW_BYTES, cvga_set_palette(&card, 0, pixels, 16))
    WITHIN(DRAW_BYTES, cvga_fill(&card, 3, 3, 100, 100, 1))
    WITHIN(DRAW_BYTES, cvga_image(&card, 3, 3, 8, 8, image, sizeof image, 0))
    WITHIN(DRAW_BYTES, cvga_text(&card, 3, 3, "Grüße", 1, CVGA_NO_COLOR))
    WITHIN(SETUP_BYTES, cvga_terminal_init_graphics(&terminal, &card))
    WITHIN(DRAW_BYTES, cvga_terminal_print(&terminal, text))
}

cvga_status kernel_main(void) {
    WITHIN(SETUP_BYTES, cvga_terminal_init_framebuffer(&terminal, &screen, words, sizeof words / 4))
    WITHIN(DRAW_BYTES, cvga_terminal_print(&terminal, text))
    uint32_t drawn = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) drawn |= pixels[i];
    if (!fault && !drawn) fault = "the framebuffer is black";

    WITHIN(SETUP_BYTES, cvga_card_init_vga(&card, (void *)0xA0000))
    WITHIN(SETUP_BYTES, cvga_card_detect(&card, (void *)0xA0000))
    WITHIN(SETUP_BYTES, cvga_card_set_board(&card, &board))
    WITHIN(SETUP_BYTES, cvga_get_mode(&card, 0, &mode))
    draw_in("640x480x16");
    draw_in("320x200x256");
    draw_in("320x240x256");
    WITHIN(SETUP_BYTES, cvga_set_mode(&card, "320x240x256"))
    WITHIN(DRAW_BYTES, cvga_flip(&card))
    WITHIN(SETUP_BYTES, cvga_terminal_init_text(&terminal, &card))
    WITHIN(DRAW_BYTES, cvga_terminal_print(&terminal, text))
    WITHIN(SETUP_BYTES, cvga_card_release(&card))

    cvga_card_detect(&card, (void *)0xA0000);
    cvga_terminal_init_text(&terminal, &card);
    if (!fault) return cvga_terminal_print(&terminal, "\033[93mHello from C");
    cvga_terminal_print(&terminal, faulty_call);
    cvga_terminal_print(&terminal, ": ");
    return cvga_terminal_print(&terminal, fault);
}
