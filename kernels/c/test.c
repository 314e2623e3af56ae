// Runs the kernel's code on emulated cards. Strict mode finds the faults that QEMU hides.
#include "kernel.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static cvga_emulator emulator;
static cvga_board board;
static uint8_t memory[256 * 1024];
static char screen[32768], findings[32768];

static void check(const char *step, cvga_status status) {
    if (status == CVGA_OK) return;
    fprintf(stderr, "FAILED on the %s: %s: %s\n%s", board.chip, step, cvga_strerror(status),
            findings);
    exit(EXIT_FAILURE);
}

int main(void) {
    const char *chips[] = {"vga", "ega", "82c451", "82c453", "82c457", "82c435"};
    for (size_t i = 0; i < sizeof chips / sizeof *chips; i++) {
        board.chip = chips[i];
        check("making the card", cvga_emulator_init(&emulator, &board, memory, sizeof memory));
        check("starting the test", cvga_test_begin(&emulator));
        check("kernel_main", kernel_main());
        check("ending the test", cvga_test_end(&emulator, findings, sizeof findings));

        // For a graphics mode, look at the pixels of cvga_emulator_render instead.
        check("reading the text", cvga_test_get_text(&emulator, screen, sizeof screen));
        if (!strstr(screen, "Hello from C")) {
            fprintf(stderr, "FAILED on the %s, which shows:\n%s\n", board.chip, screen);
            return EXIT_FAILURE;
        }
        printf("ok on the %s\n", board.chip);
    }
    return EXIT_SUCCESS;
}
