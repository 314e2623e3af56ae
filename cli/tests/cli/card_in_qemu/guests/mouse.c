/* Follows the PS/2 mouse. It passes if the left button is clicked at (300, -5), and then the right. */
#include "pc.h"

#define DATA 0x60
#define CONTROL 0x64

static unsigned char next_byte(void) {
    while (!(inb(CONTROL) & 1))
        ;
    return inb(DATA);
}

/* Waits for these buttons to be down, and no others. */
static void follow(int buttons, int *right, int *down) {
    for (int flags = ~buttons; (flags & 7) != buttons;) {
        flags = next_byte();
        *right += next_byte() - (flags << 4 & 0x100);
        *down -= next_byte() - (flags << 3 & 0x100);
    }
}

void kernel(void) {
    int right = 0, down = 0;
    outb(CONTROL, 0xA8); /* enable the mouse's port */
    outb(CONTROL, 0xD4); /* send to the mouse: */
    outb(DATA, 0xF4);    /* start reporting */
    next_byte();
    print(20, "Ready");
    follow(1, &right, &down);
    follow(0, &right, &down);
    follow(2, &right, &down);
    quit(right == 300 && down == -5 ? 0x10 : 1);
}
