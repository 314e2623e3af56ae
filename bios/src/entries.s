# The header of the option ROM, and the entries that call Rust. See real_mode.rs.
    .section .entries, "ax"
    .code16
    .byte 0x55, 0xAA, 0         # The builder fills in the length.
    jmp power_on_entry
    .org 0x06
    .word video_entry, print_screen_entry, window_entry, nmi_entry  # See `directory` in layout.rs.
    .org 0x1E
    .ascii "IBM compatible"     # Some programs look for the first three letters here.
    .org {directory_end}

# Returns at once unless the processor is a 386 or later, so the test uses only 8086 instructions.
# An 8086 cannot clear bit 15 of the flags, and a 286 in real mode cannot set bit 14.
    .globl power_on_entry
power_on_entry:
    pushfw
    pushw %ax
    pushfw
    popw %ax
    andb $0x3F, %ah
    orb $0x40, %ah
    pushw %ax
    popfw
    pushfw
    popw %ax
    andb $0xC0, %ah
    cmpb $0x40, %ah
    popw %ax
    je 1f
    popfw
    lretw
1:  popfw
    pushfw
    pushw ${power_on}
far_call:
    callw call_rust
    popfw
    lretw

print_screen_entry:
    sti
    pushw ${print_screen}
    jmp 2f

# A scroll takes long enough to lose timer ticks, so interrupts are as the caller had them.
video_entry:
    pushw %bp
    movw %sp, %bp
    testb $0x02, 7(%bp)         # IF, in the flags that INT pushed.
    popw %bp
    jz 1f
    sti
1:  pushw ${video}
2:  callw call_rust
    iretw

window_entry:
.if {has_vbe}
    pushfw
    pushw ${window}
    jmp far_call
.endif

nmi_entry:
.if {is_c435}
    pushl %eax
    pushw ${nmi}
    callw call_rust
    testl %eax, %eax
    jnz 1f
    popl %eax
    iretw
1:  pushw %bp                   # Not ours: go on to the old handler, with every register as it was.
    movw %sp, %bp
    xchgl %eax, 2(%bp)
    popw %bp
    lretw
.endif

# Calls the function whose address was pushed, with a pointer to the saved registers in ECX.
call_rust:
    pushw %gs
    pushw %fs
    pushw %ds
    pushw %es
    pushal
    movl %esp, %ebp
    movzwl %sp, %esp
    cld
    pushw %ss
    popw %ds
    pushw %ss
    popw %es
    pushw $0
    popw %fs
    movl %esp, %ecx
    andw $-4, %sp               # The compiler counts on this alignment.
    pushw %cs                   # Rust's functions return far: see xtask/src/bios/shorten.
    callw *42(%bp)              # Above 40 bytes of registers and the return address.
    movl %ebp, %esp
    popal
    popw %es
    popw %ds
    popw %fs
    popw %gs
    retw $2
    .globl entries_end
entries_end:
    .text
