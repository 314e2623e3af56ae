# From a Multiboot loader or the boot sector to `enter_rust`, in 32-bit protected mode.

.set CODE_32, 0x08
.set DATA, 0x10
.set CODE_64, 0x18
.set STACK_BYTES, 0x10000

.set MULTIBOOT_MAGIC, 0x1BADB002
.set MULTIBOOT_FLAGS, 0x00010002    # memory sizes, and load addresses: QEMU reads no 64-bit ELF

.section .bootdata.multiboot, "aw"
.balign 4
.globl multiboot_header
multiboot_header:
    .long MULTIBOOT_MAGIC, MULTIBOOT_FLAGS, -(MULTIBOOT_MAGIC + MULTIBOOT_FLAGS)
    .long __multiboot_header_loaded, __load_start, __load_end, 0, multiboot_entry_loaded

.section .bootdata, "aw"
.balign 8
gdt:
    .quad 0, 0x00CF9B000000FFFF, 0x00CF93000000FFFF, 0x00AF9B000000FFFF
gdt_pointer:
    .word gdt_pointer - gdt - 1
    .long gdt
.balign 4
.globl CONVENTIONAL_KIB, EXTENDED_KIB
CONVENTIONAL_KIB:
    .long 0
EXTENDED_KIB:
    .long 0

.section .bss.stack, "aw", @nobits
.balign 16
.globl stack_bottom
stack_bottom:
    .skip STACK_BYTES
stack_top:

.section .text.boot, "ax"
.code32

# Runs at 1 MiB, where the loader put the image, and moves it to where it was linked.
.globl multiboot_entry
multiboot_entry:
    cld
    movl 4(%ebx), %edx              # the move may overwrite the loader's information
    movl 8(%ebx), %ebx
    movl $__load_start, %esi
    movl $__image_start, %edi
    movl $__image_end, %ecx
    subl %edi, %ecx
    rep movsb
    movl %edx, CONVENTIONAL_KIB
    movl %ebx, EXTENDED_KIB
    lgdtl gdt_pointer
    ljmpl $CODE_32, $protected_entry

protected_entry:
    movl $DATA, %eax
    movl %eax, %ds
    movl %eax, %es
    movl %eax, %fs
    movl %eax, %gs
    movl %eax, %ss
    movl $stack_top, %esp
    cld
    movl $__image_end, %edi
    movl $__bss_end, %ecx
    subl %edi, %ecx
    xorl %eax, %eax
    rep stosb
    jmp enter_rust
