/* The layout of an example kernel, for i386 and x86_64 alike.
 *
 * The kernel runs at 7C00h, in conventional memory, and begins with its own boot sector. Its one
 * segment is therefore a bootable disk as it stands. A Multiboot loader puts the same bytes at
 * 1 MiB, from where `multiboot_entry` moves them down. */

ENTRY(multiboot_entry_loaded)

__image_start = 0x7C00;
__load_start = 0x100000;

PHDRS { image PT_LOAD; }

SECTIONS {
    . = __image_start;

    /* 16-bit code is not marked executable, so that no disassembler reads it as 32-bit code. */
    .boot16 : AT(__load_start) { KEEP(*(.boot16.sector)) KEEP(*(.boot16.setup)) } :image
    .bootdata : { KEEP(*(.bootdata.multiboot)) KEEP(*(.bootdata)) KEEP(*(.bootdata.settings)) }
    ASSERT(. <= __image_start + 0x1000, "the Multiboot header must lie near the start of the file")

    .text : { KEEP(*(.text.boot)) *(.text .text.*) }
    .rodata : { *(.rodata .rodata.*) }
    .data : { *(.data .data.* .got .got.*) . = ALIGN(4); }
    __image_end = .;

    .bss (NOLOAD) : { *(.bss .bss.*) . = ALIGN(16); }
    __bss_end = .;

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .note .note.*) }
}

/* The BIOS keeps its own data at the top of the 640 KiB. */
ASSERT(__bss_end <= 0x9F000, "the kernel does not fit in conventional memory")

__image_sectors = (__image_end - __image_start + 511) / 512;
__load_offset = __load_start - __image_start;
multiboot_entry_loaded = multiboot_entry + __load_offset;
__multiboot_header_loaded = multiboot_header + __load_offset;
__load_end = __image_end + __load_offset;
