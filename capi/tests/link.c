// A kernel whose own code calls memcpy and memset. It defines them only with -DOWN_MEMCPY, and
// takes memmove from the library either way. It is linked, but never run.
#include <chips_vga.h>

void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);

#ifdef OWN_MEMCPY
void *memcpy(void *to, const void *from, size_t size) {
    return memmove(to, from, size);
}

void *memset(void *to, int byte, size_t size) {
    while (size > 0) ((volatile char *)to)[--size] = (char)byte;
    return to;
}
#endif

void _start(char *buffer, size_t size) {
    memset(buffer, 0, size);
    memcpy(buffer, cvga_strerror(CVGA_OK), size);
    for (;;) {}
}
