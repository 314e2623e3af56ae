# A boot sector that plays the steps of in_qemu.rs, and reports on port E9h.
#
# A step is AX, BX, CX, DX, SI, DI, BP, ES and a kind. A call is made as unkindly as is allowed:
# with an odd stack pointer, the direction flag set, and a mark in the upper half of every register.
    .code16
    .set STEPS, 0x8000
    .set STACK_SEGMENT, 0x0600
    .set STACK_TOP, 0x0FFF
    .set PAINT, 0xA5
    .set MARK, 0x5AC30000
    .set TASK, 0x3000           # A task state of zeros, whose map lets every port through.

    .globl _start
_start:
    xorw %ax, %ax
    movw %ax, %ds
    movw $packet, %si
    movb $0x42, %ah
    int $0x13
next:
    cli
    movw $STACK_SEGMENT, %ax
    movw %ax, %ss
    movl $MARK + STACK_TOP, %esp
    movw %ax, %es
    cld
    movw $STACK_TOP - 1024, %di
    movw $1024, %cx
    movb $PAINT, %al
    rep stosb
    movw %cs:step, %bp
    addw $18, %cs:step
    .irp r, eax, ebx, ecx, edx, esi, edi
    movl $MARK, %\r
    .endr
    movw %cs:0(%bp), %ax
    movw %cs:2(%bp), %bx
    movw %cs:4(%bp), %cx
    movw %cs:6(%bp), %dx
    movw %cs:8(%bp), %si
    movw %cs:10(%bp), %di
    movw %cs:14(%bp), %es
    jmp *%cs:16(%bp)

    .org 0x80
    jmp call
    .org 0x84
    outw %ax, %dx
    jmp settle
    .org 0x88
    outb %al, %dx
    jmp settle
    .org 0x8C
    stosw
    jmp next
    .org 0x90
    jmp snapshot
    .org 0x94
    jmp enter_v86
    .org 0x98
    outb %al, $0xF4

# Gives the card's NMI time to arrive.
settle:
    movw $0x3DA, %dx
    inb %dx, %al
    inb %dx, %al
    jmp next

# The host takes a picture at this read.
snapshot:
    movw $0x3C7, %dx
    inb %dx, %al
    jmp next

# Reports the registers, and then the bytes of stack that were used.
call:
    movw %cs:12(%bp), %bp
    movw %si, %ds
    movw %di, %fs
    movw %cx, %gs
    std
    pushfw
    lcall *%cs:0x40
    movl %esp, %cs:result + 32
    movw %es, %cs:result + 36
    movw %ds, %cs:result + 38
    movw %fs, %cs:result + 40
    movw %gs, %cs:result + 42
    .set at, 0
    .irp r, eax, ebx, ecx, edx, esi, edi, ebp
    movl %\r, %cs:result + at
    .set at, at + 4
    .endr
    pushfw
    popw %cs:result + 28
    cld
    pushw %ss
    popw %es
    movw $STACK_TOP - 1024, %di
    movw $1024, %cx
    movb $PAINT, %al
    repe scasb
    incw %cx
    movw %cx, %cs:result + 30
    movw $result, %si
    movw $44, %cx
    movw $0xE9, %dx
    rep outsb %cs:(%si), (%dx)
    jmp next

# With I/O privilege 3 and interrupts off, nothing traps, so there need be no monitor.
enter_v86:
    lgdt %cs:gdt
    movl %cr0, %eax
    incw %ax
    movl %eax, %cr0
    movw $8, %ax
    ltr %ax
    .irp value, 0, 0, 0, 0, STACK_SEGMENT, STACK_TOP, 0x23002, 0, next
    pushl $\value
    .endr
    iretl

step:
    .word STEPS
packet:
    .word 16, 127, 0, 0x07E0, 1, 0, 0, 0
gdt:
    .word 15, gdt, 0, 0
    .word 0x2100, TASK, 0x8900, 0
    .set result, 0x7B00
    .org 510
    .word 0xAA55
