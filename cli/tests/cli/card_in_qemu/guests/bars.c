/* Copper bars: gives DAC entry 0, the background, another level of red on each line of three frames. */
#include "pc.h"

#define STATUS 0x3DA
#define BLANK 0x01
#define RETRACE 0x08

static void wait_for(unsigned char bit, unsigned char level) {
    while ((inb(STATUS) & bit) != level)
        ;
}

void kernel(void) {
    for (int frame = 0; frame < 3; frame++) {
        wait_for(RETRACE, RETRACE);
        for (int line = 0; line < 400; line++) {
            wait_for(BLANK, 0);
            wait_for(BLANK, BLANK);
            outb(0x3C8, 0);
            outb(0x3C9, line % 64);
            outb(0x3C9, 0);
            outb(0x3C9, 0);
        }
    }
#ifdef LAST_WORDS
    print(20, "Done");
#endif
    quit(0);
}
