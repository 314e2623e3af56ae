/* A triple fault, which resets the machine. It counts its boots in the CMOS, and ends at the third. */
#include "pc.h"

void kernel(void) {
    static const char no_table[6];
    outb(0x70, 0x7E);
    unsigned char boots = inb(0x71) + 1;
    outb(0x71, boots);
    if (boots < 3)
        __asm__ volatile("lidt %0\n int3" : : "m"(no_table));
    print(20, "Third boot");
}
