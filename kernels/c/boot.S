// From a Multiboot loader, such as QEMU's -kernel or GRUB, to kernel_main, with interrupts off.

#define MULTIBOOT_MAGIC 0x1BADB002
#ifdef __x86_64__
#define MULTIBOOT_FLAGS (1 << 16) // QEMU reads no 64-bit ELF file, but follows the addresses below
#define NEXT %rbx
#else
#define MULTIBOOT_FLAGS 0
#define NEXT %ebx
#endif

    .section .multiboot, "a"
    .balign 4
header:
    .long MULTIBOOT_MAGIC, MULTIBOOT_FLAGS, -(MULTIBOOT_MAGIC + MULTIBOOT_FLAGS)
    .long header, __image_start, __image_end, __bss_end, _start

    .text
    .code32
    .global _start
_start:
    mov $stack_top, %esp
    cld

#ifdef __x86_64__
#define PAGE 4096
#define PRESENT_WRITABLE 0x03
#define HUGE_PAGE 0x80
#define CR4_PAE (1 << 5)
#define EFER 0xC0000080
#define EFER_LONG_MODE (1 << 8)
#define CR0_PAGING 0x80000000
#define CODE_SEGMENT 8

    // Three levels of tables map the first 4 GiB one to one, in pages of 2 MiB.
    movl $(tables + PAGE + PRESENT_WRITABLE), tables
    .irp gib, 0, 1, 2, 3
    movl $(tables + (2 + \gib) * PAGE + PRESENT_WRITABLE), tables + PAGE + 8 * \gib
    .endr
    mov $(HUGE_PAGE + PRESENT_WRITABLE), %eax
    xor %ecx, %ecx
1:  mov %eax, tables + 2 * PAGE(, %ecx, 8)
    add $(1 << 21), %eax
    inc %ecx
    cmp $(4 * 512), %ecx
    jne 1b

    mov $tables, %eax
    mov %eax, %cr3
    mov %cr4, %eax
    or $CR4_PAE, %eax
    mov %eax, %cr4
    mov $EFER, %ecx
    rdmsr
    or $EFER_LONG_MODE, %eax
    wrmsr
    mov %cr0, %eax
    or $CR0_PAGING, %eax
    mov %eax, %cr0
    lgdt gdt_pointer
    ljmp $CODE_SEGMENT, $long_mode

    .data
gdt:
    .quad 0, 0x00AF9B000000FFFF // nothing, and 64-bit code in ring 0
gdt_pointer:
    .short gdt_pointer - gdt - 1
    .long gdt

    .bss
    .balign PAGE
tables:
    .skip 6 * PAGE

    .text
    .code64
long_mode:
    xor %eax, %eax // the loader's selectors are not in our table
    mov %ax, %ss
    mov %ax, %ds
    mov %ax, %es
    mov $stack_top, %rsp
#endif

    // The constructors of C++'s global objects.
    mov $__constructors, NEXT
2:  cmp $__constructors_end, NEXT
    je 3f
    call *(NEXT)
    add $__SIZEOF_POINTER__, NEXT
    jmp 2b

3:  call kernel_main
4:  hlt
    jmp 4b

    .bss
    .balign 16
    .skip 64 * 1024
stack_top:

    .section .note.GNU-stack, "", @progbits
