/* Two mistakes that QEMU's own VGA forgives. The tests look for the comments beside them. */
#include "pc.h"

__attribute__((noinline)) void set_white(void) {
    outb(0x3C8, 7);
    outb(0x3C9, 63);
    outb(0x3C9, 255); /* planted: the DAC has six bits */
    outb(0x3C9, 63);
}

void kernel(void) {
    set_white(); /* planted: its caller */
    print(20, "Done");
    outb(0x3C4, 1);
    outb(0x3C5, 0x20); /* planted: the screen stays off */
    quit(0x10);
}
