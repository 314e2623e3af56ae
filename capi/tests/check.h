// What the tests share. Each file has one entry, which main.c calls.
#include <chips_vga.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void test_driver(void);
void test_terminal(void);
void test_emulator(const char *snapshot_file);
void test_bad_arguments(void);

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define WINDOW ((void *)0xA0000)

void expect(long long found, long long wanted, const char *code, const char *file, int line);
#define EQUAL(found, wanted) expect(found, wanted, #found, __FILE__, __LINE__)
#define TRUE(condition) expect(!!(condition), 1, #condition, __FILE__, __LINE__)
#define OK(call) expect(call, CVGA_OK, #call, __FILE__, __LINE__)
#define FAILS(call, error) expect(call, CVGA_ERROR_##error, #call, __FILE__, __LINE__)

extern cvga_emulator emulator;
extern cvga_card card;
extern cvga_terminal terminal;
extern uint8_t memory[1024 * 1024];

// Puts a new card with 256 KiB into the PC, and detects it.
void begin(const char *chip);
// Ends the test, in which strict mode must have found nothing.
void end(void);
// The dot at this place in a still frame, as 0xRRGGBB with 6 bits to each channel.
uint32_t dot(unsigned x, unsigned y);
// Whether a text screen shows exactly this.
int shows(const char *text);
