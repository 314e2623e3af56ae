// Embeds the emulated card: plays a trace on it, and writes the frame as a PPM file.
//
//     cc embed.c $(pkg-config --cflags --libs chips-vga) -o embed
//     ./embed vga 256 < demo.trace > frame.ppm
//
// `chips-vga demo --chip CHIP --mode MODE --trace FILE` makes other traces.
// An emulator makes the same calls from its processor's IN, OUT and memory accesses.
#define _POSIX_C_SOURCE 200809L
#include <chips_vga.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static cvga_emulator card;
static uint8_t memory[1024 * 1024];
static unsigned long line_number;

static void fail(const char *cause) {
    if (line_number > 0) fprintf(stderr, "line %lu: ", line_number);
    fprintf(stderr, "%s\n", cause);
    exit(EXIT_FAILURE);
}

static void check(cvga_status status) {
    if (status != CVGA_OK) fail(cvga_strerror(status));
}

static char *word(void) {
    char *next = strtok(NULL, " \t\r\n");
    if (!next) fail("an operand is missing");
    return next;
}

static uint64_t number(uint64_t max) {
    char *end;
    unsigned long long value = strtoull(word(), &end, 0);
    if (*end || value > max) fail("an operand is no number, or too large");
    return value;
}

// The bytes that a command moves, if it is `stem` followed by b, w or l. Otherwise 0.
static uint32_t width(const char *command, const char *stem) {
    size_t end = strlen(stem);
    if (strncmp(command, stem, end) != 0 || strlen(command) != end + 1) return 0;
    return command[end] == 'b' ? 1 : command[end] == 'w' ? 2 : command[end] == 'l' ? 4 : 0;
}

static void play(const char *command) {
    if (strcmp(command, "clock_step") == 0) {
        check(cvga_emulator_advance(&card, number(UINT64_MAX)));
        return;
    }
    uint32_t at = number(UINT32_MAX), bytes, value;
    if ((bytes = width(command, "in"))) {
        check(cvga_emulator_in(&card, at, bytes, &value));
    } else if ((bytes = width(command, "out"))) {
        check(cvga_emulator_out(&card, at, bytes, number(UINT32_MAX)));
    } else if ((bytes = width(command, "read"))) {
        check(cvga_emulator_read(&card, at, bytes, &value));
    } else if ((bytes = width(command, "write"))) {
        check(cvga_emulator_write(&card, at, bytes, number(UINT32_MAX)));
    } else if (strcmp(command, "memset") == 0) {
        bytes = number(sizeof memory);
        value = number(0xFF);
        for (uint32_t i = 0; i < bytes; i++) check(cvga_emulator_write(&card, at + i, 1, value));
    } else if (strcmp(command, "write") == 0) {
        bytes = number(sizeof memory);
        const char *hex = word();
        if (strlen(hex) != 2 + 2 * bytes) fail("the data does not have that size");
        for (uint32_t i = 0; i < bytes; i++) {
            char digits[] = {hex[2 + 2 * i], hex[3 + 2 * i], 0}, *end;
            check(cvga_emulator_write(&card, at + i, 1, strtoul(digits, &end, 16)));
            if (*end) fail("the data is not hexadecimal");
        }
    } else {
        fail("unknown command");
    }
}

static void write_frame(void) {
    cvga_timing timing;
    check(cvga_emulator_get_timing(&card, &timing));
    size_t count = (size_t)timing.width * timing.height;
    cvga_picture picture = {calloc(count, 4), timing.width, timing.height, 0, CVGA_RGBA_BYTES};
    check(cvga_emulator_render(&card, &picture));
    printf("P6\n%u %u\n255\n", (unsigned)timing.width, (unsigned)timing.height);
    for (size_t i = 0; i < count; i++) fwrite(&picture.pixels[i], 3, 1, stdout);
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the frame");
    free(picture.pixels);
}

int main(int argc, char **argv) {
    if (argc != 3) fail("usage: embed CHIP KIB < TRACE > FRAME.ppm");
    cvga_board board = {.chip = argv[1]};
    unsigned long kib = strtoul(argv[2], NULL, 10);
    if (kib > sizeof memory / 1024) check(CVGA_ERROR_MEMORY_SIZE);
    check(cvga_emulator_init(&card, &board, memory, kib * 1024));

    static char *line;
    for (size_t room = 0; getline(&line, &room, stdin) >= 0;) {
        line_number++;
        line[strcspn(line, "#")] = 0;
        const char *command = strtok(line, " \t\r\n");
        if (command) play(command);
    }
    if (line_number == 0) fail("the trace is empty");
    line_number = 0;
    write_frame();
    return EXIT_SUCCESS;
}
