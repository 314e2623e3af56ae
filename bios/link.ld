/* A core starts at offset 0 of the ROM's segment, and holds only code. */
ENTRY(power_on_entry)

SECTIONS {
    .text 0 : { KEEP(*(.entries)) *(.text .text.*) }
    .data : { *(.rodata .rodata.* .data .data.* .bss .bss.*) }
    /DISCARD/ : { *(.eh_frame .comment .note.*) }
}

/* DS is the caller's stack segment, so Rust would look for a constant table or a static there. */
ASSERT(SIZEOF(.data) == 0, "a core can have no data: put tables into the ROM with the builder")
