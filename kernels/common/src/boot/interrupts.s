# The way into `handle` and back. Stable Rust cannot write an interrupt's entry itself.

# A bit for each exception that pushes an error code: 8, 10 to 14, 17, 21, 29 and 30.
.set HAS_ERROR_CODE, 0x60227D00

.section .text
.balign {stub_bytes}
.global interrupt_stubs
interrupt_stubs:
.set vector, 0
.rept {vectors}
    .balign {stub_bytes}
    .if ((HAS_ERROR_CODE >> vector) & 1) == 0
        push 0                      # so that the stack looks the same for all
    .endif
    push vector
    jmp call_handler
    .set vector, vector + 1
.endr

# Saves the registers that a function may change. This target uses no SSE and no red zone.
call_handler:
.irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    push \register
.endr
    lea rdi, [rsp + 9 * 8]          # the `Frame`
    cld
    call {handle}                   # after 16 words in all, so the stack is aligned
.irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
    pop \register
.endr
    add rsp, 2 * 8                  # the vector and the error code
    iretq
