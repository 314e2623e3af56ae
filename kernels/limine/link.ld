ENTRY(_start)

/* Limine maps each segment with its own rights, so no two may share a page. */
PHDRS { text PT_LOAD; rodata PT_LOAD; data PT_LOAD; }

SECTIONS {
    /* Its protocol wants the kernel in the top 2 GiB. */
    . = 0xFFFFFFFF80000000;
    .text : { *(.text .text.*) } :text
    . = ALIGN(4K);
    .rodata : { *(.rodata .rodata.*) } :rodata
    . = ALIGN(4K);
    .requests : { KEEP(*(.requests.start)) KEEP(*(.requests)) KEEP(*(.requests.end)) } :data
    .data : { *(.data .data.* .got .got.*) }
    .bss : { *(.bss .bss.*) }
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}
