/* What the kernels here share. Each is one file that QEMU boots with -kernel. */

__asm__(".section .text.start, \"ax\"\n"
        ".long 0x1BADB002, 0, -0x1BADB002\n" /* the Multiboot header */
        ".globl _start\n"
        "_start: mov $0x90000, %esp\n"
#ifdef HIGHER_HALF
        /* A page directory at 80000h maps the first 4 MiB at 0 and at C0000000h. */
        "movl $0x83, 0x80000\n movl $0x83, 0x80C00\n"
        "mov $0x80000, %eax\n mov %eax, %cr3\n"
        "mov $0x10, %eax\n mov %eax, %cr4\n"
        "mov %cr0, %eax\n bts $31, %eax\n mov %eax, %cr0\n"
        "add $0xC0000000, %esp\n"
        "mov $2f, %eax\n jmp *%eax\n 2:\n"
#endif
        "call kernel\n"
        "1: hlt\n"
        "jmp 1b\n"
        ".text");

static inline void outb(unsigned short port, unsigned char value) {
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

static inline unsigned char inb(unsigned short port) {
    unsigned char value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void print(int row, const char *text) {
    volatile unsigned short *cell = (unsigned short *)0xB8000 + 80 * row;
    while (*text)
        *cell++ = 0x0700 | *text++;
}

/* With isa-debug-exit at F4h, QEMU ends with status 2 * code + 1. */
static inline void quit(unsigned char code) { outb(0xF4, code); }
