// The tests of the C interface. `cargo xtask test c` builds them under AddressSanitizer.
#include "check.h"

cvga_emulator emulator;
cvga_card card;
cvga_terminal terminal;
uint8_t memory[1024 * 1024];
static int failures;

void expect(long long found, long long wanted, const char *code, const char *file, int line) {
    if (found == wanted) return;
    fprintf(stderr, "%s:%d: %s is %lld, not %lld\n", file, line, code, found, wanted);
    if (++failures == 30) exit(EXIT_FAILURE);
}

void begin(const char *chip) {
    OK(cvga_emulator_init(&emulator, &(cvga_board){.chip = chip}, memory, 256 * 1024));
    OK(cvga_test_begin(&emulator));
    OK(cvga_card_detect(&card, WINDOW));
}

void end(void) {
    char report[2000] = "";
    OK(cvga_test_end(&emulator, report, sizeof report));
    fputs(report, stderr);
}

uint32_t dot(unsigned x, unsigned y) {
    static uint32_t pixels[600][800];
    OK(cvga_emulator_render(&emulator, &(cvga_picture){*pixels, 800, 600, 0, CVGA_ARGB}));
    return pixels[y][x] & 0xFCFCFC;
}

int shows(const char *text) {
    char screen[4000] = "";
    OK(cvga_test_get_text(&emulator, screen, sizeof screen));
    return strcmp(screen, text) == 0;
}

int main(int argc, char **argv) {
    if (argc != 2) return fputs("usage: tests SNAPSHOT-IN-MODE-13H\n", stderr), EXIT_FAILURE;
    test_driver();
    test_terminal();
    test_emulator(argv[1]);
    test_bad_arguments();
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
