ENTRY(_start)

SECTIONS {
    . = 1M;
    /* GRUB looks for the header in the first 8 KiB of the file. */
    .text : { KEEP(*(.multiboot)) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.*) }
    .data : { *(.data .data.*) }
    .bss : { *(.bss .bss.*) }
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}
