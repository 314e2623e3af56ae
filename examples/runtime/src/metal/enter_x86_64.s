# Enters long mode, with the first 4 GiB mapped one to one in 2 MiB pages.

.set PRESENT_WRITABLE, 0x03
.set HUGE, 0x80

.section .bss.page_tables, "aw", @nobits
.balign 4096
level_4:
    .skip 4096
level_3:
    .skip 4096
level_2:
    .skip 4 * 4096

.section .bootdata, "aw"
.Lneeds_64_bits:
    .asciz " This image needs a 64-bit processor. Make one with --arch i386. "

.section .text.boot, "ax"
.code32
enter_rust:
    pushfl                          # CPUID exists if flag 21 can change
    movl (%esp), %edx
    xorl $1 << 21, (%esp)
    popfl
    pushfl
    popl %eax
    cmpl %eax, %edx
    je .Lno_long_mode
    movl $0x80000000, %eax
    cpuid
    cmpl $0x80000001, %eax
    jb .Lno_long_mode
    movl $0x80000001, %eax
    cpuid
    btl $29, %edx
    jnc .Lno_long_mode

    movl $level_3 + PRESENT_WRITABLE, level_4
    xorl %ecx, %ecx
    movl $level_2 + PRESENT_WRITABLE, %eax
.Lmap_gibibyte:
    movl %eax, level_3(, %ecx, 8)
    addl $4096, %eax
    incl %ecx
    cmpl $4, %ecx
    jb .Lmap_gibibyte
    xorl %ecx, %ecx
    movl $HUGE + PRESENT_WRITABLE, %eax
.Lmap_page:
    movl %eax, level_2(, %ecx, 8)
    incl %ecx
    addl $0x200000, %eax
    jnc .Lmap_page

    movl $level_4, %eax
    movl %eax, %cr3
    movl %cr4, %eax
    orl $1 << 5, %eax               # physical address extension
    movl %eax, %cr4
    movl $0xC0000080, %ecx          # EFER
    rdmsr
    orl $1 << 8, %eax               # long mode
    wrmsr
    movl %cr0, %eax
    orl $1 << 31, %eax              # paging
    movl %eax, %cr0
    ljmpl $CODE_64, $.Llong_entry

.Lno_long_mode:
    movl $.Lneeds_64_bits, %esi
    movl $0xB8000, %edi
    movb $0x4F, %ah                 # white on red
.Lnext_char:
    lodsb
    stosw
    cmpb $0, (%esi)
    jne .Lnext_char
.Lstop:
    hlt
    jmp .Lstop

.code64
.Llong_entry:
    movl $stack_top, %esp
    call kernel_main
