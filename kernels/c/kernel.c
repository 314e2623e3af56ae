#include "kernel.h"

static cvga_card card;
static cvga_terminal terminal;

cvga_status kernel_main(void) {
    // boot.S leaves low memory at its physical addresses.
    cvga_status status = cvga_card_detect(&card, (void *)0xA0000);
    if (status == CVGA_OK) status = cvga_terminal_init_text(&terminal, &card);
    if (status == CVGA_OK) status = cvga_terminal_print(&terminal, "\033[93mHello from C\033[m\n");
    return status;
}
