/* Writes a line to the serial port. */
#include "pc.h"

void kernel(void) {
    outb(0x3F8, 'A');
    outb(0x3F8, '\n');
    quit(0x10);
}
