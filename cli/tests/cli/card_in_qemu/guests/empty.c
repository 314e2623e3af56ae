#include "pc.h"

void kernel(void) { quit(0x10); }
