ENTRY(_start)

/* One segment, since the Multiboot header describes the image as one run of bytes. */
PHDRS { image PT_LOAD; }

SECTIONS {
    . = 1M;
    __image_start = .;
    /* A loader looks for the header in the first 8 KiB of the file. */
    .text : { KEEP(*(.multiboot)) *(.text .text.*) } :image
    .rodata : { *(.rodata .rodata.*) }
    .data : { *(.data .data.* .got .got.*) }
    __image_end = .;
    .bss : { *(.bss .bss.*) }
    __bss_end = .;
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}
