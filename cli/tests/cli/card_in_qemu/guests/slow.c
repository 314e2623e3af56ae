/* Halves the dot clock, which leaves 35 frames a second. */
#include "pc.h"

void kernel(void) {
    outb(0x3C4, 1);
    outb(0x3C5, 0x08);
    quit(0x10);
}
