// chips-vga: a driver, a terminal and an emulated card for VGA, EGA and four Chips & Technologies
// chips. cbindgen made this file from the Rust source in capi/.
//
// Libraries
//   For i386 and x86_64 kernels: the card, drawing and the terminal. They need no heap, no libc and
//     no floating point. Link with --gc-sections to leave out what you do not call.
//   For the host: all of that, the emulated card, and tests that join the two.
//   For WebAssembly: the emulated card, cvga_alloc and cvga_free.
//
// Errors
//   A call checks all its arguments first. Unless its comment says otherwise, it changes nothing
//   when it fails. A pointer must be null, or valid for its type and for the size given with it.
//   Strings end with a zero byte. Objects and buffers must not overlap. A callback must return: it
//   may not throw or longjmp, nor initialise the object that called it.
//
// Objects
//   You supply the memory of a cvga_card, a cvga_terminal or a cvga_emulator, with any contents.
//   Once initialised, it cannot be copied or moved. There are no locks: use an object on one
//   processor at a time. An interrupt handler or a callback that finds an object in the middle of a
//   call gets CVGA_ERROR_BUSY. A kernel's panic handler can initialise the objects afresh.

#ifndef CHIPS_VGA_H
#define CHIPS_VGA_H

#include <stddef.h>
#include <stdint.h>

// The mask of a colour channel that has this many bits, from this bit up.
#define CVGA_MASK(bits, shift) ((uint32_t)((((uint64_t)1 << (bits)) - 1) << (shift)))

// How many words a terminal needs on a framebuffer of this many pixels.
#define CVGA_TERMINAL_WORDS(width, height) ((size_t)((width) / 8) * (size_t)((height) / 16) * 6)

// In place of a background or of an image's transparent colour: there is none.
#define CVGA_NO_COLOR -1

// A pixel is the number 0xFFRRGGBB.
#define CVGA_ARGB 0

// A pixel is four bytes in this order: red, green, blue and 255.
#define CVGA_RGBA_BYTES 1

// The result of a call. `cvga_strerror` has a message for each. The numbers never change.
typedef enum {
    CVGA_OK = 0,
    CVGA_ERROR_NULL = 1,
    CVGA_ERROR_ALIGNMENT = 2,
    CVGA_ERROR_UNINITIALIZED = 3,
    CVGA_ERROR_BUSY = 4,
    CVGA_ERROR_RANGE = 5,
    CVGA_ERROR_SHORT_BUFFER = 6,
    CVGA_ERROR_UTF8 = 7,
    CVGA_ERROR_NO_CARD = 8,
    CVGA_ERROR_CHIP = 9,
    CVGA_ERROR_MONITOR = 10,
    CVGA_ERROR_WIRING = 11,
    CVGA_ERROR_PANEL = 12,
    CVGA_ERROR_DISPLAY_FILE = 13,
    CVGA_ERROR_MODE_NAME = 14,
    CVGA_ERROR_MODE_DISPLAY = 15,
    CVGA_ERROR_MODE_CLOCK = 16,
    CVGA_ERROR_MODE_MEMORY = 17,
    CVGA_ERROR_WRONG_MODE = 18,
    CVGA_ERROR_ONE_PAGE = 19,
    CVGA_ERROR_UNSUPPORTED = 20,
    CVGA_ERROR_NO_RETRACE = 21,
    CVGA_ERROR_PIXEL_FORMAT = 22,
    CVGA_ERROR_PITCH = 23,
    CVGA_ERROR_MEMORY_SIZE = 24,
    CVGA_ERROR_SNAPSHOT = 25,
    CVGA_ERROR_SNAPSHOT_VERSION = 26,
    CVGA_ERROR_SNAPSHOT_CARD = 27,
    CVGA_ERROR_BIOS = 28,
    CVGA_ERROR_NO_TEST = 29,
    CVGA_ERROR_NO_ACCESSES = 30,
    CVGA_ERROR_FINDINGS = 31,
    CVGA_ERROR_INTERNAL = 32,
} cvga_status;

// A VGA or an EGA in this PC. The library for the host drives the card of `cvga_test_begin`.
typedef struct {
    uint64_t opaque[192];
} cvga_card;

// A card and its display. Start with all zeros. On a real card, a field left at zero keeps what
// was detected. On an emulated card it means the best that the chip can use, and a multisync
// monitor. Names take any letter case.
typedef struct {
    // "vga" (an emulated card's default), "ega", "82c451", "82c453", "82c457" or "82c435".
    const char *chip;
    // Analogue: "vga", "vga-mono", "8514". TTL: "mono", "color", "enhanced", "multisync-ttl".
    // "multisync" is analogue, except on an EGA or with the wiring "ttl".
    const char *monitor;
    // The dot clocks: "two-oscillators", "three-oscillators", "panel-oscillator",
    // "feature-control", "multiplexer", "82c403", "ttl", "ega" or "ega-four-oscillators".
    const char *wiring;
    // An 82C457's flat panel, by a name that `chips-vga panel` lists, such as "LQ10D01".
    const char *panel;
    // Or the contents of the panel's display file.
    const uint8_t *display_file;
    size_t display_file_size;
    // In place of a wiring: the oscillator for each clock select, or 0 for an empty socket.
    uint32_t oscillators_hz[4];
    // In place of a monitor's name, an analogue monitor's lowest and highest line rate: 15 to 100.
    uint32_t hsync_khz[2];
    // With those, its lowest and highest refresh rate: 40 to 200.
    uint32_t vsync_hz[2];
    // The access time of the video memory: 80, 100, 120 or 150.
    uint32_t memory_ns;
    // The fastest clock that the DAC is rated for.
    uint32_t dac_limit_hz;
    // 1 for an 82C435 for 38 MHz, or an 82C453 that its maker runs at 75 MHz.
    uint32_t fast_grade;
    // 1 puts an emulated card on a Micro Channel system board. A real card's bus is detected.
    uint32_t micro_channel;
} cvga_board;

// A mode.
typedef struct {
    // For `cvga_set_mode`, such as "80x25" or "640x480x16".
    char name[32];
    // In pixels, or in cells in a text mode.
    uint32_t width;
    uint32_t height;
    uint32_t colors;
    // 1 or 0.
    uint32_t is_text;
    uint32_t hsync_hz;
    uint32_t vsync_millihertz;
} cvga_mode;

// What the driver knows of a card.
typedef struct {
    // As in `cvga_board`. Any other maker's VGA is "vga".
    char chip[16];
    uint32_t memory_kib;
    // The pages that `cvga_flip` can use. It needs two.
    uint32_t pages;
    // All zeros until a mode is set.
    cvga_mode mode;
} cvga_card_info;

// A terminal that behaves as Linux's console (TERM=linux), in the glyphs of code page 437.
typedef struct {
    uint64_t opaque[192];
} cvga_terminal;

// A linear framebuffer, as a boot loader describes it.
typedef struct {
    void *address;
    // In pixels, up to 65535.
    size_t width;
    size_t height;
    // The bytes from one row to the next. UEFI counts pixels instead.
    size_t pitch;
    // 15, 16, 24 or 32.
    uint32_t bits_per_pixel;
    // The bits of each channel, such as 0xFF0000 for red. `CVGA_MASK` takes a size and a shift.
    uint32_t red_mask;
    uint32_t green_mask;
    uint32_t blue_mask;
    // Glyphs are 8 by 16 pixels, times this. 0 counts as 1.
    uint32_t scale;
} cvga_framebuffer;

// Is given the terminal's answers, such as the cursor's position, to pass on to the program as if
// they were typed. For the bell, `bytes` is null and `size` is 0.
typedef void (*cvga_reply_fn)(void *user, const char *bytes, size_t size);

// An emulated card. The libraries for kernels have none of its calls.
typedef struct {
    uint64_t opaque[512];
} cvga_emulator;

// What an emulated card shows to the rest of the PC.
typedef struct {
    // The card's time since power-on.
    uint64_t time_ns;
    // How long until the vertical interrupt, or UINT64_MAX if none is due.
    uint64_t interrupt_in_ns;
    // 1 while the card asks for its interrupt: IRQ 2 or 9.
    uint32_t irq;
    // 1 while the TRAP/ pin is low. Some boards use it as a plain output.
    uint32_t trap;
    // 1 while that pin asks for an NMI.
    uint32_t nmi;
    // The physical addresses that the card decodes. Only a port write moves them.
    uint32_t window_start;
    uint32_t window_size;
    // 1 while an 82C451 or 82C457 selects the ROM at C0000h. Other chips leave that to the board.
    uint32_t rom_select;
} cvga_signals;

// The video signal that the registers now describe.
typedef struct {
    // The size of a frame.
    uint32_t width;
    uint32_t height;
    // 0 if the selected clock is not installed. The beam then stands still.
    uint32_t dot_clock_hz;
    // A whole line and a whole frame, with blanking. With interlace, one field.
    uint32_t total_dots;
    uint32_t total_lines;
    uint32_t hsync_hz;
    uint32_t vsync_millihertz;
    // 1 or 0.
    uint32_t interlaced;
} cvga_timing;

// Your memory for a frame: one pixel for each dot and one row for each scan line, with no border.
// So 80x25 text is 720x400, and mode 13h is 640x400. On a flat panel, the frame is the panel.
typedef struct {
    uint32_t *pixels;
    // The size of that array, in pixels. The widest built-in mode is 1056, and the tallest 768.
    uint32_t width;
    uint32_t height;
    // The bytes from one row to the next, or 0 if there is no gap between them.
    uint32_t pitch;
    // `CVGA_ARGB` or `CVGA_RGBA_BYTES`.
    uint32_t format;
} cvga_picture;

// Is called when line `y` of a frame of `width` by `height` has been drawn. The frame is whole
// after line `height - 1`. With interlace, the even lines come first.
typedef void (*cvga_line_fn)(void *user, uint32_t y, uint32_t width, uint32_t height);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The message for a `cvga_status`. It is a constant string, and never null.
const char *cvga_strerror(int status);

// Finds the card's chip, memory and clocks, and wakes it if no BIOS has. The picture stays.
//
// Call it in ring 0. `window` is where the 128 KiB from physical A0000h are mapped, writable and
// not cached: `(void *)0xA0000` without paging. It writes to port 46E8h, and may to 3C3h and 94h.
cvga_status cvga_card_detect(cvga_card *card, void *window);

// The same for a plain VGA, without those ports. It leaves the other chips' code out of a kernel.
cvga_status cvga_card_init_vga(cvga_card *card, void *window);

// Turns off the framebuffer that a boot loader set in QEMU, Bochs or VirtualBox. No VGA mode shows
// while it is on. Set a mode next. It uses ports 1CEh and 1CFh, where ATI's cards have registers.
cvga_status cvga_card_leave_vbe(cvga_card *card);

// Describes what cannot be detected, from the next mode set on. Until then, an analogue monitor
// counts as a plain VGA monitor, and faster modes are refused.
//
// The driver trusts you: a wrong description can damage the monitor or the card.
cvga_status cvga_card_set_board(cvga_card *card, const cvga_board *board);

// Gives the card's chip, memory and present mode.
cvga_status cvga_card_get_info(cvga_card *card, cvga_card_info *info);

// Ends the use of a card, so that other code can write video memory. The picture stays.
cvga_status cvga_card_release(cvga_card *card);

// Lists the modes that the card and its display can show, from `index` 0 until CVGA_ERROR_RANGE.
cvga_status cvga_get_mode(cvga_card *card, size_t index, cvga_mode *mode);

// Sets a mode by its name or BIOS number, such as "320x240x256" or "12h", with its usual palette
// and a clear screen. That ends a terminal on the card. A mode that could harm the display is
// refused.
cvga_status cvga_set_mode(cvga_card *card, const char *name);

// Sets `count` palette colours from `first` on, each as 0xRRGGBB. The top byte is ignored. A VGA
// keeps 6 bits of each channel, and an EGA takes the nearest colour that its monitor has.
cvga_status cvga_set_palette(cvga_card *card, int32_t first, const uint32_t *colors, size_t count);

// Fills a rectangle. All drawing needs a graphics mode, and is clipped to the screen. A colour is
// a palette index from 0 to 255, and is cut to the mode's bits per pixel.
cvga_status cvga_fill(cvga_card *card,
                      int32_t x,
                      int32_t y,
                      int32_t width,
                      int32_t height,
                      int32_t color);

// Draws an image of up to 65535 by 65535 pixels. `pixels` has `size` bytes: a colour for each
// pixel, row after row. Those of the colour `transparent` are left out.
cvga_status cvga_image(cvga_card *card,
                       int32_t x,
                       int32_t y,
                       int32_t width,
                       int32_t height,
                       const uint8_t *pixels,
                       size_t size,
                       int32_t transparent);

// Draws UTF-8 text on one line, in the mode's font: code page 437, 8 pixels wide and 8, 14 or 16
// high. For text modes, use a terminal.
cvga_status cvga_text(cvga_card *card,
                      int32_t x,
                      int32_t y,
                      const char *text,
                      int32_t foreground,
                      int32_t background);

// Shows the page that you have drawn on, from the next frame, and directs drawing to the other.
// A loop that flips runs at the refresh rate. A mode set clears only the first page.
//
// "320x240x256" has two pages or more. "13h", "640x480x16" in 256 KiB and a terminal have one.
cvga_status cvga_flip(cvga_card *card);

// Waits for the next vertical retrace, to pace a mode that has one page.
cvga_status cvga_wait_for_retrace(cvga_card *card);

// Clears a framebuffer and starts a terminal on it, which never reads the pixels.
//
// `words` is an array of `count` numbers, in which the terminal keeps its cells. For full colour
// it needs `CVGA_TERMINAL_WORDS` of the screen's size. A third of that is the least, and gives 16
// colours and no styles. The array and the pixels must last as long as the terminal.
cvga_status cvga_terminal_init_framebuffer(cvga_terminal *terminal,
                                           const cvga_framebuffer *framebuffer,
                                           uint32_t *words,
                                           size_t count);

// Starts a terminal in the text mode that you last set on the card, or else in 80x25. It sets that
// mode afresh, which clears the screen. The `cvga_card` must last as long as the terminal.
cvga_status cvga_terminal_init_text(cvga_terminal *terminal, cvga_card *card);

// The same in the graphics mode that you last set. You can still draw, and what you draw scrolls
// with the text.
cvga_status cvga_terminal_init_graphics(cvga_terminal *terminal, cvga_card *card);

// Shows `size` bytes of UTF-8 and escape sequences. They may end anywhere, even inside a character
// or a sequence. Malformed bytes show as a square. "\n" starts a new line.
cvga_status cvga_terminal_write(cvga_terminal *terminal, const char *bytes, size_t size);

// The same for a string.
cvga_status cvga_terminal_print(cvga_terminal *terminal, const char *text);

// With 1, "\n" only moves down, for a kernel whose tty adds the "\r". The default is 0.
cvga_status cvga_terminal_set_raw(cvga_terminal *terminal, uint32_t raw);

// Sets the function that a write calls with each reply. Without one, replies are dropped.
cvga_status cvga_terminal_on_reply(cvga_terminal *terminal, cvga_reply_fn reply, void *user);

// Gives the size in cells.
cvga_status cvga_terminal_get_size(cvga_terminal *terminal, uint32_t *columns, uint32_t *rows);

// Ends a terminal, so that its words and pixels are yours again. The text stays.
cvga_status cvga_terminal_release(cvga_terminal *terminal);

// `sizeof(cvga_emulator)`, for a language that cannot read this header.
size_t cvga_emulator_size(void);

// Makes a card that is enabled, with its registers at their reset values and its memory cleared.
//
// `memory` is its video memory, and must last as long as the card. `size` is 256 KiB, or also 512
// or 1024 on an 82C453, or 64 or 128 on an EGA. A null `board` gives a plain VGA.
cvga_status cvga_emulator_init(cvga_emulator *emulator,
                               const cvga_board *board,
                               uint8_t *memory,
                               size_t size);

// Switches the card off and on. Its time is 0 again, and an 82C451, 82C453 or 82C457 is disabled
// until a BIOS or a driver enables it.
cvga_status cvga_emulator_power_on(cvga_emulator *emulator);

// Ends a card, so that its video memory is yours again.
cvga_status cvga_emulator_release(cvga_emulator *emulator);

// Reads 1, 2 or 4 bytes from a port. What the card does not decode reads as all ones. An access
// takes the card's time that it would on an ISA bus: 500 ns for each cycle.
cvga_status cvga_emulator_in(cvga_emulator *emulator,
                             uint32_t port,
                             uint32_t bytes,
                             uint32_t *value);

// Writes 1, 2 or 4 bytes to a port. `value` must fit them.
cvga_status cvga_emulator_out(cvga_emulator *emulator,
                              uint32_t port,
                              uint32_t bytes,
                              uint32_t value);

// As `cvga_emulator_in`, from a physical address.
cvga_status cvga_emulator_read(cvga_emulator *emulator,
                               uint32_t address,
                               uint32_t bytes,
                               uint32_t *value);

// As `cvga_emulator_out`, to a physical address.
cvga_status cvga_emulator_write(cvga_emulator *emulator,
                                uint32_t address,
                                uint32_t bytes,
                                uint32_t value);

// Gives 1 if the card now decodes this port, and 0 if not. Only a port write changes the answer.
cvga_status cvga_emulator_decodes(cvga_emulator *emulator, uint32_t port, uint32_t *decodes);

// Lets up to an hour of the card's time pass.
cvga_status cvga_emulator_advance(cvga_emulator *emulator, uint64_t nanoseconds);

// The same, until this time since power-on. If accesses have taken the card past it, no time
// passes. This keeps the card in step with your emulator's clock.
cvga_status cvga_emulator_run_until(cvga_emulator *emulator, uint64_t time_ns);

// Gives the card's time, pins and memory window.
cvga_status cvga_emulator_get_signals(cvga_emulator *emulator, cvga_signals *signals);

// Saves the card's whole state, in the format of `chips-vga replay --snapshot`.
//
// `length` gets the snapshot's size, also with CVGA_ERROR_SHORT_BUFFER. To ask only for that, give
// a null buffer of size 0. This call uses the heap.
cvga_status cvga_emulator_save(cvga_emulator *emulator,
                               uint8_t *buffer,
                               size_t size,
                               size_t *length);

// Loads a snapshot of a card with the same chip, memory size and bus. It sets the card's time too.
cvga_status cvga_emulator_restore(cvga_emulator *emulator, const uint8_t *snapshot, size_t size);

// Builds our video BIOS for this card: 16 or 32 KiB, to map at C0000h. It needs a 386. The buffer
// and the heap are used as by `cvga_emulator_save`.
//
// It has every mode that the emulated display takes, so do not burn it for a real card.
cvga_status cvga_emulator_get_bios(cvga_emulator *emulator,
                                   uint8_t *buffer,
                                   size_t size,
                                   size_t *length);

// Gives the size and the rates of the picture.
cvga_status cvga_emulator_get_timing(cvga_emulator *emulator, cvga_timing *timing);

// Draws a still frame at the top left of `picture`, which must have room for it. No time passes,
// and whatever blinks is visible.
cvga_status cvga_emulator_render(cvga_emulator *emulator, const cvga_picture *picture);

// From the next frame on, draws each line into `picture` as the beam passes it, so that blinking
// and changes in mid-frame show. What does not fit is cut off. If much time passes in one
// call, only its last 64 frames are drawn.
//
// The pixels must last until a null `picture` ends the drawing. `on_line` may be null.
cvga_status cvga_emulator_watch(cvga_emulator *emulator,
                                const cvga_picture *picture,
                                cvga_line_fn on_line,
                                void *user);

// Makes this the card that the driver's calls reach on this thread. `cvga_card_detect` then finds
// it, whatever `window` is. Only the host's library has the `cvga_test_` calls.
//
// Strict mode then checks each access, your own through `cvga_emulator_out` and the like included,
// for what would fail or do harm on a real card. End the test or release the card, on this thread,
// before you free the `cvga_emulator`. Initialising it again ends the test too, but leaks memory.
cvga_status cvga_test_begin(cvga_emulator *emulator);

// Gives the characters of a text screen as a UTF-8 string, without the spaces at the end of each
// row and the blank rows at the bottom. 32 KiB hold any built-in mode.
cvga_status cvga_test_get_text(cvga_emulator *emulator, char *text, size_t size);

// Ends the test, and disconnects the card from the driver. If strict mode found anything, the result is
// CVGA_ERROR_FINDINGS, and the string `report` gets as much as fits of a line for each finding.
// A test that made no access ends with CVGA_ERROR_NO_ACCESSES.
cvga_status cvga_test_end(cvga_emulator *emulator,
                          char *report,
                          size_t size);

#if defined(__wasm__)
// Gives `size` zeroed bytes, aligned for any of these types, or null. The module's memory may
// grow in this call, and in those that use the heap.
void *cvga_alloc(size_t size);
#endif

#if defined(__wasm__)
// Gives back what `cvga_alloc` gave for this size. Null is ignored.
void cvga_free(void *memory, size_t size);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CHIPS_VGA_H */
