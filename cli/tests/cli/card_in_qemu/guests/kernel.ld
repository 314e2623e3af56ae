ENTRY(_start)
SECTIONS {
    . = (DEFINED(BASE) ? BASE : 0) + 1M;
    .text : AT(1M) { *(.text.start) *(.text*) }
    .rodata : { *(.rodata*) }
    /DISCARD/ : { *(.note*) }
}
