ENTRY(_start)

SECTIONS {
    . = 1M;
    __image_start = .;
    /* A loader looks for the Multiboot header in the first 8 KiB of the file. */
    .text : { KEEP(*(.multiboot)) *(.text .text.*) *(.rodata .rodata.*) }
    .data : ALIGN(4K) {
        __constructors = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array))
        __constructors_end = .;
        *(.data .data.* .got .got.*)
    }
    __image_end = .;
    .bss : { *(.bss .bss.* COMMON) }
    __bss_end = .;
    /DISCARD/ : { *(.eh_frame .note .note.*) }
}
