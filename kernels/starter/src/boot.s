# From a Multiboot loader, such as QEMU's or GRUB, to `main` in long mode, with interrupts off.

.set MULTIBOOT_MAGIC, 0x1BADB002
.set HAS_ADDRESSES, 1 << 16         # QEMU reads no 64-bit ELF file, but it follows these
.set PRESENT_WRITABLE, 0x03
.set HUGE_PAGE, 0x80
.set CR4_PAE, 1 << 5
.set EFER, 0xC0000080
.set EFER_LONG_MODE, 1 << 8
.set CR0_PAGING, 1 << 31
.set CODE_SEGMENT, 8

.section .multiboot, "a"
.balign 4
multiboot_header:
    .long MULTIBOOT_MAGIC, HAS_ADDRESSES, -(MULTIBOOT_MAGIC + HAS_ADDRESSES)
    .long multiboot_header, __image_start, __image_end, __bss_end, _start

.section .data
# The first 4 GiB, which hold any PCI framebuffer, are mapped one to one in pages of 2 MiB.
.balign 4096
level_4:
    .quad level_3 + PRESENT_WRITABLE
.balign 4096
level_3:
.irp table, 0, 1, 2, 3
    .quad level_2 + \table * 4096 + PRESENT_WRITABLE
.endr
.balign 4096
.global level_2
level_2:
.set page, 0
.rept 4 * 512
    .quad (page << 21) + HUGE_PAGE + PRESENT_WRITABLE
    .set page, page + 1
.endr

gdt:
    .quad 0, 0x00AF9B000000FFFF     # nothing, and 64-bit code in ring 0
gdt_pointer:
    .short gdt_pointer - gdt - 1
    .long gdt
long_mode_pointer:
    .long long_mode
    .short CODE_SEGMENT

.section .bss
.balign 4096
.global stack_guard
stack_guard:                        # a page to unmap, so that an overflow of the stack faults
    .skip 4096
    .skip 512 * 1024
stack_top:

.section .text
.code32
.global _start
_start:
    mov eax, offset level_4
    mov cr3, eax
    mov eax, cr4
    or eax, CR4_PAE
    mov cr4, eax
    mov ecx, EFER
    rdmsr
    or eax, EFER_LONG_MODE
    wrmsr
    mov eax, cr0
    or eax, CR0_PAGING
    mov cr0, eax
    lgdt [gdt_pointer]
    jmp fword ptr [long_mode_pointer]

.code64
long_mode:
    xor eax, eax                    # the loader's selectors are not in our table
    mov ss, ax
    mov ds, ax
    mov es, ax
    lea rsp, [rip + stack_top]
    cld
    call {main}
