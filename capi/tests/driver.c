// Detection, modes, the monitor's safety, drawing and strict mode.
#include "check.h"
#include <sanitizer/lsan_interface.h>

static int lists(const char *name) {
    cvga_mode mode;
    for (size_t i = 0; cvga_get_mode(&card, i, &mode) == CVGA_OK; i++) {
        if (strcmp(mode.name, name) == 0) return 1;
    }
    return 0;
}

static void each_chip_is_detected_and_draws(void) {
    const char *chips[] = {"vga", "ega", "82c451", "82c453", "82c457", "82c435"};
    for (size_t i = 0; i < COUNT(chips); i++) {
        cvga_card_info info;
        begin(chips[i]);
        OK(cvga_set_mode(&card, "10h"));
        OK(cvga_card_get_info(&card, &info));
        TRUE(strcmp(info.chip, chips[i]) == 0 && strcmp(info.mode.name, "640x350x16") == 0);
        TRUE(info.memory_kib == 256 && info.pages == 2 && !info.mode.is_text);
        TRUE(info.mode.width == 640 && info.mode.height == 350 && info.mode.colors == 16);
        OK(cvga_fill(&card, -5, -5, 15, 15, 14));
        TRUE(dot(9, 9) == 0xFCFC54 && dot(10, 9) == 0);
        OK(cvga_card_release(&card));
        end();
    }
}

static void a_mode_needs_a_monitor_that_takes_it(void) {
    begin("82c451");
    OK(cvga_set_mode(&card, "13h"));
    OK(cvga_fill(&card, 0, 0, 1, 1, 15));
    TRUE(lists("640x480x16") && !lists("800x600x16"));
    FAILS(cvga_set_mode(&card, "800x600x16"), MODE_DISPLAY);
    FAILS(cvga_set_mode(&card, "1024x768x256"), MODE_NAME);
    OK(cvga_fill(&card, 1, 0, 1, 1, 15));
    TRUE(dot(0, 0) == 0xFCFCFC && dot(3, 0) == 0xFCFCFC);

    // The mode takes 37.9 kHz and 40 MHz. A description that fails changes nothing.
    FAILS(cvga_card_set_board(&card, &(cvga_board){.monitor = "multisync", .wiring = "82c403"}),
          WIRING);
    FAILS(cvga_card_set_board(&card, &(cvga_board){.monitor = "multisync", .chip = "vga"}), CHIP);
    FAILS(cvga_set_mode(&card, "800x600x16"), MODE_DISPLAY);
    OK(cvga_card_set_board(&card, &(cvga_board){.hsync_khz = {31, 37}, .vsync_hz = {50, 90}}));
    FAILS(cvga_set_mode(&card, "800x600x16"), MODE_DISPLAY);
    OK(cvga_card_set_board(&card, &(cvga_board){.hsync_khz = {31, 38}, .vsync_hz = {50, 90}}));
    TRUE(lists("800x600x16"));
    OK(cvga_card_set_board(&card, &(cvga_board){.dac_limit_hz = 35000000}));
    FAILS(cvga_set_mode(&card, "800x600x16"), MODE_CLOCK);
    OK(cvga_card_set_board(&card, &(cvga_board){.monitor = "MultiSync", .dac_limit_hz = 50000000}));
    OK(cvga_set_mode(&card, "800x600x16"));
    OK(cvga_fill(&card, 799, 599, 9, 9, 1));
    EQUAL(dot(799, 599), 0x0000A8);
    end();
}

static void an_82c435s_clocks_are_described(void) {
    cvga_board board = {.monitor = "multisync", .memory_ns = 80, .fast_grade = 1};
    begin("82c435");
    OK(cvga_card_set_board(&card, &board));
    FAILS(cvga_set_mode(&card, "800x600x16"), MODE_CLOCK);
    memcpy(board.oscillators_hz, (uint32_t[]){14318180, 16257000, 38000000, 25000000}, 16);
    OK(cvga_card_set_board(&card, &board));
    OK(cvga_set_mode(&card, "800x600x16"));
    end();
}

static void images_text_and_the_palette(void) {
    const uint8_t pixels[] = {200, 7, 7, 201};
    begin("vga");
    FAILS(cvga_fill(&card, 0, 0, 1, 1, 1), WRONG_MODE);
    OK(cvga_set_mode(&card, "320x200x256"));
    OK(cvga_set_palette(&card, 200, (uint32_t[]){0xFF4080C0, 0x00FC00}, 2));
    OK(cvga_fill(&card, 0, 0, 2, 2, 4));
    OK(cvga_image(&card, 0, 0, 2, 2, pixels, sizeof pixels, 7));
    TRUE(dot(0, 0) == 0x4080C0 && dot(2, 0) == 0xA80000 && dot(2, 2) == 0x00FC00);
    OK(cvga_text(&card, 8, 8, "█ ", 15, 1));
    TRUE(dot(16, 16) == 0xFCFCFC && dot(32, 16) == 0x0000A8 && dot(48, 16) == 0);
    OK(cvga_text(&card, 16, 8, " ", 15, CVGA_NO_COLOR));
    EQUAL(dot(32, 16), 0x0000A8);

    FAILS(cvga_image(&card, 0, 0, 2, 3, pixels, sizeof pixels, CVGA_NO_COLOR), SHORT_BUFFER);
    FAILS(cvga_image(&card, 0, 0, 0x10002, 2, pixels, sizeof pixels, CVGA_NO_COLOR), RANGE);
    FAILS(cvga_set_palette(&card, 255, (uint32_t[]){0, 0}, 2), RANGE);
    FAILS(cvga_fill(&card, 0, 0, -1, 1, 1), RANGE);
    FAILS(cvga_fill(&card, 0, 0, 1, 1, 256), RANGE);
    FAILS(cvga_text(&card, 0, 0, "\xC3", 15, 0), UTF8);
    FAILS(cvga_flip(&card), ONE_PAGE);
    OK(cvga_wait_for_retrace(&card));
    end();
}

static void a_page_shows_after_its_flip(void) {
    begin("vga");
    OK(cvga_set_mode(&card, "320x240x256"));
    OK(cvga_flip(&card));
    OK(cvga_set_palette(&card, 9, (uint32_t[]){0xFC0000}, 1));
    OK(cvga_fill(&card, 0, 0, 320, 240, 9));
    EQUAL(dot(0, 0), 0);
    OK(cvga_flip(&card));
    EQUAL(dot(0, 0), 0xFC0000);
    end();
}

static void strict_mode_fails_a_test(void) {
    char report[2000], tiny[8];
    OK(cvga_emulator_init(&emulator, NULL, memory, 256 * 1024));
    FAILS(cvga_card_detect(&card, WINDOW), NO_CARD);
    FAILS(cvga_test_end(&emulator, report, sizeof report), NO_TEST);
    OK(cvga_test_begin(&emulator));
    FAILS(cvga_test_begin(&emulator), BUSY);
    FAILS(cvga_test_end(&emulator, report, sizeof report), NO_ACCESSES);

    // Making the card afresh ends its test, so the driver keeps no pointer to it. The test's heap
    // memory is lost, as the header says.
    __lsan_disable();
    OK(cvga_test_begin(&emulator));
    __lsan_enable();
    OK(cvga_emulator_init(&emulator, NULL, memory, 256 * 1024));
    FAILS(cvga_card_detect(&card, WINDOW), NO_CARD);

    OK(cvga_test_begin(&emulator));
    OK(cvga_card_init_vga(&card, WINDOW));
    OK(cvga_card_leave_vbe(&card));
    OK(cvga_set_mode(&card, "80x25"));
    OK(cvga_emulator_out(&emulator, 0x3C8, 1, 1));
    for (int i = 0; i < 3; i++) OK(cvga_emulator_out(&emulator, 0x3C9, 1, 255));
    FAILS(cvga_test_end(&emulator, report, 0), SHORT_BUFFER);
    FAILS(cvga_test_end(&emulator, report, sizeof report), FINDINGS);
    TRUE(strstr(report, "outb 0x3c9 0xff") && !strstr(report, ".rs"));

    OK(cvga_test_begin(&emulator));
    for (int i = 0; i < 3; i++) OK(cvga_emulator_out(&emulator, 0x3C9, 1, 255));
    FAILS(cvga_test_end(&emulator, tiny, sizeof tiny), FINDINGS);
    EQUAL(strlen(tiny), 7);
}

void test_driver(void) {
    each_chip_is_detected_and_draws();
    a_mode_needs_a_monitor_that_takes_it();
    an_82c435s_clocks_are_described();
    images_text_and_the_palette();
    a_page_shows_after_its_flip();
    strict_mode_fails_a_test();
}
