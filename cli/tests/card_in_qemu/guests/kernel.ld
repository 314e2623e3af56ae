ENTRY(_start)
SECTIONS {
    . = 1M;
    .text : { *(.text.start) *(.text*) }
    .rodata : { *(.rodata*) }
    /DISCARD/ : { *(.note*) }
}
