// The emulated card, as a PC emulator uses it.
#include "check.h"

enum { FRAME_NS = 14268000, LINE_NS = 31778 }; // of mode 13h
static uint8_t snapshot[300 * 1024];
static size_t snapshot_size;

static void restore_mode_13h(void) {
    OK(cvga_emulator_init(&emulator, NULL, memory, 256 * 1024));
    OK(cvga_emulator_restore(&emulator, snapshot, snapshot_size));
}

static cvga_signals signals(void) {
    cvga_signals now = {0};
    OK(cvga_emulator_get_signals(&emulator, &now));
    return now;
}

static uint32_t in(uint32_t port, uint32_t bytes) {
    uint32_t value = 0;
    OK(cvga_emulator_in(&emulator, port, bytes, &value));
    return value;
}

static void out(uint32_t port, uint32_t bytes, uint32_t value) {
    OK(cvga_emulator_out(&emulator, port, bytes, value));
}

static int decodes(uint32_t port) {
    uint32_t answer = 2;
    OK(cvga_emulator_decodes(&emulator, port, &answer));
    return answer;
}

static void snapshots_are_the_command_lines(void) {
    static uint8_t saved[sizeof snapshot];
    size_t size = 0;
    restore_mode_13h();
    FAILS(cvga_emulator_save(&emulator, NULL, 0, &size), SHORT_BUFFER);
    EQUAL(size, snapshot_size);
    FAILS(cvga_emulator_save(&emulator, saved, size - 1, &size), SHORT_BUFFER);
    EQUAL(saved[0], 0);
    OK(cvga_emulator_save(&emulator, saved, size, &size));
    TRUE(memcmp(saved, snapshot, size) == 0);

    FAILS(cvga_emulator_restore(&emulator, saved, size - 1), SNAPSHOT);
    saved[8] = 99;
    FAILS(cvga_emulator_restore(&emulator, saved, size), SNAPSHOT_VERSION);
    OK(cvga_emulator_init(&emulator, &(cvga_board){.micro_channel = 1}, memory, 256 * 1024));
    FAILS(cvga_emulator_restore(&emulator, snapshot, size), SNAPSHOT_CARD);
}

static void accesses_of_each_width(void) {
    uint32_t value = 0;
    restore_mode_13h();
    TRUE(signals().window_start == 0xA0000 && signals().window_size == 0x10000);
    TRUE(decodes(0x3D4) && !decodes(0x3B4) && !decodes(0x60));
    out(0x3C4, 4, 0x01550F02); // the map mask, the PEL mask and the DAC's read index
    TRUE(in(0x3C4, 2) == 0x0F02 && in(0x3C6, 1) == 0x55 && in(0x3C4, 4) == 0x03550F02);
    EQUAL(in(0x60, 4), 0xFFFFFFFF);
    OK(cvga_emulator_write(&emulator, 0xA0000, 4, 0x44332211));
    OK(cvga_emulator_write(&emulator, 0xA0001, 2, 0x6655));
    OK(cvga_emulator_read(&emulator, 0xA0000, 4, &value));
    EQUAL(value, 0x44665511);
    OK(cvga_emulator_read(&emulator, 0xAFFFF, 2, &value));
    EQUAL(value >> 8, 0xFF);
    FAILS(cvga_emulator_out(&emulator, 0x103C4, 1, 0), RANGE);
    FAILS(cvga_emulator_out(&emulator, 0x3C4, 1, 0x100), RANGE);
    FAILS(cvga_emulator_read(&emulator, 0xA0000, 3, &value), RANGE);
}

static void time_and_the_interrupt(void) {
    cvga_timing timing;
    restore_mode_13h();
    OK(cvga_emulator_get_timing(&emulator, &timing));
    TRUE(timing.width == 640 && timing.height == 400 && timing.dot_clock_hz == 25175000);
    TRUE(timing.total_dots == 800 && timing.total_lines == 449 && !timing.interlaced);
    TRUE(timing.hsync_hz == 31469 && timing.vsync_millihertz == 70086);

    TRUE(signals().interrupt_in_ns == UINT64_MAX);
    out(0x3D4, 2, 0x9E11); // CR11 arms the interrupt
    const uint64_t due = signals().time_ns + signals().interrupt_in_ns;
    OK(cvga_emulator_run_until(&emulator, due - 1));
    OK(cvga_emulator_run_until(&emulator, 0));
    TRUE(signals().time_ns == due - 1 && !signals().irq);
    OK(cvga_emulator_advance(&emulator, 1));
    TRUE(signals().irq);
    FAILS(cvga_emulator_advance(&emulator, UINT64_MAX), RANGE);
}

static void a_cold_chip_wakes_and_traps(void) {
    OK(cvga_emulator_init(&emulator, &(cvga_board){.chip = "82C451"}, memory, 256 * 1024));
    TRUE(decodes(0x3C4));
    OK(cvga_emulator_power_on(&emulator));
    TRUE(!decodes(0x3C4) && decodes(0x46E8) && signals().rom_select);
    out(0x46E8, 1, 0x18); // setup mode
    out(0x102, 1, 1);
    out(0x103, 1, 0x80);
    out(0x46E8, 1, 0x08);
    out(0x3D6, 2, 0x0416); // XR16 traps writes to 3Cxh
    TRUE(!signals().trap && !signals().nmi);
    out(0x3C4, 1, 0);
    TRUE(signals().trap && signals().nmi);
}

static void count_line(void *lines, uint32_t y, uint32_t width, uint32_t height) {
    TRUE(y == *(uint32_t *)lines % 400 && width == 640 && height == 400);
    FAILS(cvga_emulator_release(&emulator), BUSY);
    ++*(uint32_t *)lines;
}

static void lines_come_as_the_beam_passes(void) {
    // Smaller than the frame, and with a gap between its rows.
    static uint32_t pixels[300][11];
    cvga_picture picture = {*pixels, 10, 300, sizeof *pixels, CVGA_RGBA_BYTES};
    uint32_t lines = 0;
    restore_mode_13h();
    FAILS(cvga_emulator_render(&emulator, &picture), SHORT_BUFFER);
    out(0x3C6, 1, 0); // every pixel shows colour 0
    OK(cvga_emulator_watch(&emulator, &picture, count_line, &lines));
    for (int step = 0; step < 1000 && lines < 200; step++)
        OK(cvga_emulator_advance(&emulator, LINE_NS));
    out(0x3C8, 2, 0x3F00);
    for (int i = 0; i < 2; i++) out(0x3C9, 1, 0);
    OK(cvga_emulator_advance(&emulator, 210 * LINE_NS));
    EQUAL(lines, 400);
    TRUE(memcmp(&pixels[190][9], "\0\0\0\xFF", 4) == 0 &&
         memcmp(&pixels[210][9], "\xFF\0\0\xFF", 4) == 0);
    EQUAL(pixels[210][10], 0);
    OK(cvga_emulator_watch(&emulator, NULL, NULL, NULL));
    OK(cvga_emulator_advance(&emulator, FRAME_NS));
    EQUAL(lines, 400);
}

static void boards(void) {
    const struct {
        cvga_board board;
        size_t kib;
        cvga_status status;
    } cases[] = {
        {{.chip = "82c453", .wiring = "82c403", .monitor = "8514"}, 512, CVGA_OK},
        {{.chip = "ega", .monitor = "mono"}, 64, CVGA_OK},
        {{.chip = "82c451", .monitor = "enhanced"}, 256, CVGA_OK},
        {{.chip = "cga"}, 256, CVGA_ERROR_CHIP},
        {{.chip = "vga"}, 512, CVGA_ERROR_MEMORY_SIZE},
        {{.chip = "ega", .monitor = "vga"}, 256, CVGA_ERROR_MONITOR},
        {{.monitor = "vga", .hsync_khz = {31, 32}}, 256, CVGA_ERROR_MONITOR},
        {{.hsync_khz = {31, 101}, .vsync_hz = {50, 70}}, 256, CVGA_ERROR_RANGE},
        {{.wiring = "two-oscillators", .oscillators_hz = {1}}, 256, CVGA_ERROR_WIRING},
        {{.panel = "LQ10D01"}, 256, CVGA_ERROR_PANEL},
        {{.chip = "82c457", .display_file = memory, .display_file_size = 9},
         256,
         CVGA_ERROR_DISPLAY_FILE},
        {{.memory_ns = 70}, 256, CVGA_ERROR_RANGE},
        {{.fast_grade = 2}, 256, CVGA_ERROR_RANGE},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        EQUAL(cvga_emulator_init(&emulator, &cases[i].board, memory, cases[i].kib * 1024),
              cases[i].status);
    }
}

static void a_panel_is_the_frame(void) {
    const cvga_board board = {.chip = "82c457", .panel = "LQ10D01"};
    cvga_timing timing;
    OK(cvga_emulator_init(&emulator, &board, memory, 256 * 1024));
    OK(cvga_test_begin(&emulator));
    OK(cvga_card_detect(&card, WINDOW));
    OK(cvga_card_set_board(&card, &board));
    OK(cvga_set_mode(&card, "10h"));
    OK(cvga_emulator_get_timing(&emulator, &timing));
    TRUE(timing.width == 640 && timing.height == 480);
    end();
}

static void the_bios_is_an_option_rom(void) {
    static uint8_t rom[32768];
    size_t size = 0;
    uint8_t sum = 0;
    OK(cvga_emulator_init(&emulator, &(cvga_board){.chip = "ega"}, memory, 128 * 1024));
    OK(cvga_emulator_get_bios(&emulator, rom, sizeof rom, &size));
    for (size_t i = 0; i < size; i++) sum += rom[i];
    TRUE(size == 16384 && rom[0] == 0x55 && rom[1] == 0xAA && rom[2] == size / 512 && sum == 0);
}

void test_emulator(const char *snapshot_file) {
    FILE *file = fopen(snapshot_file, "rb");
    if (!file) perror(snapshot_file), exit(EXIT_FAILURE);
    snapshot_size = fread(snapshot, 1, sizeof snapshot, file);
    fclose(file);
    EQUAL(cvga_emulator_size(), sizeof emulator);
    snapshots_are_the_command_lines();
    accesses_of_each_width();
    time_and_the_interrupt();
    a_cold_chip_wakes_and_traps();
    lines_come_as_the_beam_passes();
    boards();
    a_panel_is_the_frame();
    the_bios_is_an_option_rom();
}
