#ifndef KERNEL_H
#define KERNEL_H

#include <chips_vga.h>

// boot.S calls it on a PC, and halts if it returns. test.c calls it on an emulated card.
#ifdef __cplusplus
extern "C"
#endif
cvga_status kernel_main(void);

#endif
