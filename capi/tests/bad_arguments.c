// A seeded property test: random calls, in which any argument may be bad.
//
// A call with a bad pointer or object must fail. A call that fails must say why with a known code,
// and must leave video memory, the timing, the framebuffer and the buffers for results as they
// were.
#include "check.h"

enum { CALLS = 6000, KINDS = 38, VIDEO_MEMORY = 256 * 1024 };
static uint64_t seed = 1;
// Whether the present call has an argument that no call may take.
static int is_bad;

static uint32_t below(uint32_t limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 32) % limit;
}

static uint32_t number(uint32_t usual_limit) {
    static const uint32_t edges[] = {
        0, 1, 2, 4, 255, 256, 0xFFFF, 0x10000, INT32_MAX, 0x80000000u, UINT32_MAX - 1, UINT32_MAX};
    return below(4) ? below(usual_limit) : edges[below(COUNT(edges))];
}

// The true size of a buffer, a smaller one, or one that no memory has.
static size_t size_of(size_t size) {
    if (below(4)) return size;
    return below(2) ? 1 + below(size) : (is_bad = 1, SIZE_MAX - below(9));
}

static void *bytes(void *good) {
    return below(8) ? good : (is_bad = 1, NULL);
}

static void *pointer(void *good) {
    return below(12) ? bytes(good) : (is_bad = 1, (char *)good + 1 + below(3));
}

static void *object(void *good, size_t size) {
    static cvga_emulator spare;
    if (below(6)) return pointer(good);
    is_bad = 1;
    switch (below(3)) {
    case 0: return memset(&spare, below(256), size);
    case 1: return memcpy(&spare, good, size);
    default: return good == &card ? (void *)&emulator : &card;
    }
}

static const char *one_of(const char *const *names, size_t count) {
    return below(8) ? names[below(count)] : below(2) ? "" : "\xFF";
}

static cvga_board *any_board(void) {
    static const char *const monitors[] = {"multisync", "vga", "mono", "8514"};
    static const char *const wirings[] = {"82c403", "ttl", "multiplexer", "ega"};
    static cvga_board board;
    board = (cvga_board){0};
    switch (below(7)) {
    case 0: board.monitor = one_of(monitors, COUNT(monitors)); break;
    case 1: board.wiring = one_of(wirings, COUNT(wirings)); break;
    case 2: board.oscillators_hz[below(4)] = number(80000000); break;
    case 3: board.hsync_khz[0] = number(40), board.hsync_khz[1] = number(120); // fall through
    case 4: board.vsync_hz[0] = number(70), board.vsync_hz[1] = number(220); break;
    case 5: board.memory_ns = number(160), board.fast_grade = number(2); break;
    default: board.dac_limit_hz = number(80000000), board.micro_channel = number(2);
    }
    return &board;
}

// All that a call can write, apart from the objects and video memory.
static struct {
    uint32_t pixels[32][64], results[64];
} outputs;
static uint32_t words[CVGA_TERMINAL_WORDS(64, 32)];

static cvga_framebuffer *any_framebuffer(void) {
    static cvga_framebuffer it;
    it = (cvga_framebuffer){
        bytes(outputs.pixels), below(65), below(33), 256, 32, 0xFF, 0xFF00, 0xFF0000, 1};
    switch (below(8)) {
    case 0: it.pitch = below(2) ? below(256) : SIZE_MAX - below(256); break;
    case 1: it.bits_per_pixel = number(33); break;
    case 2: it.red_mask = number(256); break;
    case 3: it.scale = number(3); break;
    case 4: it.width += 0x10000;
    }
    return &it;
}

static cvga_picture *any_picture(void) {
    static cvga_picture it;
    it = (cvga_picture){pointer(outputs.pixels), below(65), below(33), below(2) ? 256 : below(257),
                        number(2)};
    return &it;
}

#define CARD object(&card, sizeof card)
#define TERMINAL object(&terminal, sizeof terminal)
#define EMULATOR object(&emulator, sizeof emulator)
#define RESULT pointer(outputs.results)
#define PORT (below(4) ? 0x3C0 + below(32) : number(0x400))
#define ADDRESS (below(4) ? 0xA0000 + below(0x20000) : number(UINT32_MAX))

static cvga_status any_call(uint32_t kind) {
    static const char *const modes[] = {"13h", "0Dh", "4", "800x600x16", "0", "2000x1", "0Dh"};
    static const char *const texts[] = {"text", "ü\n", "\033[", "\033[6n", "\033[99;99H", "\033c"};
    static uint32_t data[256];
    static cvga_emulator spare;
    static uint8_t spare_memory[VIDEO_MEMORY];
    const size_t half = sizeof outputs.results / 2;
    char *text = (char *)one_of(texts, COUNT(texts)), *buffer = (char *)outputs.results + half;
    switch (kind) {
    case 0: return cvga_card_detect(pointer(&card), pointer(WINDOW));
    case 1: return cvga_card_init_vga(pointer(&spare), pointer(WINDOW));
    case 2: return cvga_card_leave_vbe(CARD);
    case 3: return cvga_card_set_board(CARD, pointer(any_board()));
    case 4: return cvga_card_get_info(CARD, RESULT);
    case 5: return cvga_card_release(CARD);
    case 6: return cvga_get_mode(CARD, number(20), RESULT);
    case 7: return cvga_set_mode(CARD, bytes((char *)one_of(modes, COUNT(modes))));
    case 8: return cvga_set_palette(CARD, number(20), pointer(data), size_of(1 + below(16)));
    case 9: return cvga_fill(CARD, number(400), number(300), number(20), number(20), number(256));
    case 10:
        return cvga_image(CARD, number(400), number(300), number(40), number(40), bytes(data),
                          size_of(sizeof data), number(256));
    case 11:
        return cvga_text(CARD, number(400), number(300), bytes(text), number(256), number(256));
    case 12: return cvga_flip(CARD);
    case 13: return cvga_wait_for_retrace(CARD);
    case 14:
        return cvga_terminal_init_framebuffer(pointer(&terminal), pointer(any_framebuffer()),
                                              pointer(words), size_of(COUNT(words)));
    case 15: return cvga_terminal_init_text(pointer(&terminal), CARD);
    case 16: return cvga_terminal_init_graphics(pointer(&terminal), CARD);
    case 17: return cvga_terminal_write(TERMINAL, bytes(text), size_of(strlen(text) + 1));
    case 18: return cvga_terminal_print(TERMINAL, bytes(text));
    case 19: return cvga_terminal_set_raw(TERMINAL, number(2));
    case 20: return cvga_terminal_on_reply(TERMINAL, NULL, NULL);
    case 21: return cvga_terminal_get_size(TERMINAL, RESULT, pointer(buffer));
    case 22: return cvga_terminal_release(TERMINAL);
    case 23:
        return cvga_emulator_init(pointer(&spare), any_board(), bytes(spare_memory),
                                  size_of(VIDEO_MEMORY));
    case 24: return cvga_emulator_in(EMULATOR, PORT, number(5), RESULT);
    case 25: return cvga_emulator_out(EMULATOR, PORT, number(5), number(256));
    case 26: return cvga_emulator_read(EMULATOR, ADDRESS, number(5), RESULT);
    case 27: return cvga_emulator_write(EMULATOR, ADDRESS, number(5), number(256));
    case 28: return cvga_emulator_decodes(EMULATOR, PORT, RESULT);
    case 29: return cvga_emulator_advance(EMULATOR, (uint64_t)number(99999) << below(2) * 32);
    case 30: return cvga_emulator_run_until(EMULATOR, (uint64_t)number(99999) << below(2) * 32);
    case 31: return cvga_emulator_get_signals(EMULATOR, RESULT);
    case 32: return cvga_emulator_get_timing(EMULATOR, RESULT);
    case 33: return cvga_emulator_render(EMULATOR, pointer(any_picture()));
    case 34: return cvga_emulator_restore(EMULATOR, bytes(data), size_of(sizeof data));
    case 35: return cvga_emulator_save(EMULATOR, bytes(buffer), size_of(half), pointer(data));
    case 36: return cvga_test_get_text(EMULATOR, bytes(buffer), size_of(half));
    default: {
        cvga_status status = cvga_emulator_watch(EMULATOR, any_picture(), NULL, NULL);
        OK(cvga_emulator_advance(&emulator, status == CVGA_OK ? 1000000 : 0));
        OK(cvga_emulator_watch(&emulator, NULL, NULL, NULL));
        return status;
    }
    }
}

static void random_calls(void) {
    static uint8_t old_memory[VIDEO_MEMORY], old_outputs[sizeof outputs];
    int successes = 0, refusals = 0;
    begin("82c453");
    for (int call = 0; call < CALLS; call++) {
        cvga_timing timing[2];
        OK(cvga_emulator_get_timing(&emulator, &timing[0]));
        memcpy(old_memory, memory, VIDEO_MEMORY);
        memcpy(old_outputs, &outputs, sizeof outputs);
        is_bad = 0;
        const uint32_t kind = below(KINDS);
        const cvga_status status = any_call(kind);
        OK(cvga_emulator_get_timing(&emulator, &timing[1]));
        const int is_unchanged = memcmp(old_memory, memory, VIDEO_MEMORY) == 0 &&
                                 memcmp(old_outputs, &outputs, sizeof outputs) == 0 &&
                                 memcmp(&timing[0], &timing[1], sizeof *timing) == 0;
        const int holds =
            status == CVGA_OK ? !is_bad : status < CVGA_ERROR_INTERNAL && is_unchanged;
        if (!holds) fprintf(stderr, "call %d, of kind %u: %s\n", call, kind, cvga_strerror(status));
        TRUE(holds);
        successes += status == CVGA_OK;
        refusals += is_bad;
    }
    TRUE(successes > CALLS / 5 && refusals > CALLS / 5);
    OK(cvga_emulator_release(&emulator));
}

static void each_kind_of_bad_object_has_its_code(void) {
    static cvga_card copy;
    size_t size;
    begin("vga");
    FAILS(cvga_flip(NULL), NULL);
    FAILS(cvga_flip((cvga_card *)((char *)&card + 2)), ALIGNMENT);
    FAILS(cvga_flip(&copy), UNINITIALIZED);
    copy = card;
    FAILS(cvga_flip(&copy), UNINITIALIZED);
    FAILS(cvga_flip((cvga_card *)&emulator), UNINITIALIZED);
    FAILS(cvga_card_detect(&card, NULL), NULL);
    FAILS(cvga_emulator_get_bios(&emulator, NULL, 32768, &size), NULL);
    OK(cvga_card_release(&card));
    FAILS(cvga_card_release(&card), UNINITIALIZED);
    OK(cvga_emulator_release(&emulator));
    FAILS(cvga_emulator_power_on(&emulator), UNINITIALIZED);
    FAILS(cvga_test_begin(&emulator), UNINITIALIZED);
    FAILS(cvga_card_detect(&card, WINDOW), NO_CARD);
}

static void each_code_has_its_own_message(void) {
    for (int code = CVGA_OK; code <= CVGA_ERROR_INTERNAL; code++) {
        for (int other = -1; other < code; other++) {
            TRUE(strcmp(cvga_strerror(code), cvga_strerror(other)) != 0);
        }
    }
}

void test_bad_arguments(void) {
    each_kind_of_bad_object_has_its_code();
    each_code_has_its_own_message();
    random_calls();
}
