# The first sector of a floppy or a disk. It reads the rest of the image in behind itself.
# It uses only 8086 instructions, so that a PC that is too old can be told so.

.section .boot16.sector, "a"
.code16

.set ATTEMPTS, 5                # a floppy's motor needs up to three to reach its speed

boot_sector:
    jmp boot_sector_code
    nop
    .ascii "CHIPSVGA"
# The parameter block of a 1.44 MB floppy. Some BIOSes rewrite it for a USB stick.
    .word 512                   # bytes in a sector
    .byte 1                     # sectors in a cluster
    .word 1                     # reserved sectors
    .byte 0                     # no file allocation tables: this is not a file system
    .word 0                     # root entries
    .word 2880                  # sectors
    .byte 0xF0                  # media
    .word 0                     # sectors in a table
.Ltrack_sectors:
    .word 18
.Lheads:
    .word 2
    .org 0x3E

boot_sector_code:
    cli
    xorw %ax, %ax
    movw %ax, %ds
    movw %ax, %ss
    movw $boot_sector, %sp
    sti
    cld
    ljmp $0, $.Lgeometry        # some BIOSes enter at 07C0:0000

.Lgeometry:
    movb %dl, .Ldrive
    testb %dl, %dl
    jns .Lnext                  # for a floppy the BIOS reports the drive, not the disk in it
    movb $0x41, %ah
    movw $0x55AA, %bx
    int $0x13
    jc .Lask_geometry
    cmpw $0xAA55, %bx
    jne .Lask_geometry
    andb $1, %cl                # bit 0: reads by LBA
    movb %cl, .Lhas_lba
    jnz .Lnext
.Lask_geometry:
    movb $0x08, %ah
    movb .Ldrive, %dl
    int $0x13
    jc .Lgive_up
    andw $0x3F, %cx
    jz .Lgive_up
    movw %cx, .Ltrack_sectors
    movb %dh, %cl
    incw %cx
    movw %cx, .Lheads

.Lnext:
    movw $ATTEMPTS, %bp
    movw $__image_sectors, %di  # DI: how many sectors to read at once
    subw .Lsector, %di
    jbe setup
    movw .Lsegment, %ax         # DMA cannot cross a multiple of 64 KiB
    notw %ax
    andw $0x0FFF, %ax
    movb $5, %cl
    shrw %cl, %ax
    incw %ax
    call .Lat_most

.Lread:
    movw .Lsector, %ax
    xorw %dx, %dx
    divw .Ltrack_sectors
    pushw %ax                   # the track
    movw .Ltrack_sectors, %ax   # a read ends with its track
    subw %dx, %ax
    call .Lat_most
    movw %dx, %cx
    incw %cx                    # CL: the sector, from 1
    popw %ax
    xorw %dx, %dx
    divw .Lheads
    movb %al, %ch               # the image ends long before cylinder 256
    movb %dl, %dh
    movb .Ldrive, %dl
    movw %di, .Lcount
    movw $.Lpacket, %si
    movw .Lsegment, %es
    xorw %bx, %bx
    movw %di, %ax
    movb $0x02, %ah
    cmpb %bl, .Lhas_lba
    je .Lcall_bios
    movb $0x42, %ah
.Lcall_bios:
    pushw %di
    pushw %bp
    int $0x13
    popw %bp
    popw %di
    jc .Lretry
    addw %di, .Lsector
    movb $5, %cl
    shlw %cl, %di
    addw %di, .Lsegment
    movb $'.', %al
    call .Lprint_char
    jmp .Lnext

.Lretry:
    decw %bp
    jz .Lgive_up
    xorw %ax, %ax               # reset the drive
    movb .Ldrive, %dl
    int $0x13
    movw $1, %di
    jmp .Lread

.Lgive_up:
    movw $.Lread_error, %si
# Prints the string at SI, waits for a key and lets the BIOS boot again.
boot_failed:
    lodsb
    testb %al, %al
    jz .Lreboot
    call .Lprint_char
    jmp boot_failed
.Lreboot:
    cbtw
    int $0x16
    int $0x19

# DI = min(DI, AX)
.Lat_most:
    cmpw %ax, %di
    jbe .Lreturn
    movw %ax, %di
.Lreturn:
    ret

.Lprint_char:
    movb $0x0E, %ah
    movw $0x0007, %bx
    int $0x10
    ret

boot_sector_data:
.Lread_error:
    .asciz "\r\nCannot read the disk: gave up after 5 tries. Press a key.\r\n"
.Ldrive:
    .byte 0
.Lhas_lba:
    .byte 0
    .balign 4
.Lpacket:                       # the disk address packet of INT 13h, function 42h
    .word 16
.Lcount:
    .word 0
    .word 0
.Lsegment:
    .word 0x07E0
.Lsector:
    .quad 1

    .org 0x1B8                  # `cargo xtask image` puts a disk's partition table here
    .org 0x1FE
    .word 0xAA55

# Runs once the image is in memory: checks the PC, and enters protected mode.
.section .boot16.setup, "a"
setup:
    movw $.Ltoo_old, %si
    pushfw                      # an 8086 holds flags 12 to 15 set, a 286 holds them clear
    movw $0x7000, %ax
    pushw %ax
    popfw
    pushfw
    popw %ax
    popfw
    andb $0xF0, %ah
    cmpb $0x70, %ah
    jne .Lrefuse

    int $0x12                   # conventional memory, in KiB
    movzwl %ax, %esi
    movl %esi, %eax
    shll $10, %eax
    cmpl $__bss_end, %eax
    jae .Lenough
    movw $.Ltoo_small, %si
.Lrefuse:
    jmp boot_failed
.Lenough:
    movl %esi, CONVENTIONAL_KIB

    movb $0x88, %ah             # extended memory, in KiB
    int $0x15
    jc .Lmotor_off
    movw %ax, EXTENDED_KIB

.Lmotor_off:
    cli
    cmpb $0, .Ldrive
    js .Lprotect
    movw $0x3F2, %dx            # the BIOS timer that would stop the motor runs no more
    movb $0x0C, %al
    outb %al, %dx
.Lprotect:
    lgdtl gdt_pointer
    movl %cr0, %eax
    orb $1, %al
    movl %eax, %cr0
    ljmpl $CODE_32, $protected_entry

.section .bootdata, "aw"
.Ltoo_old:
    .asciz "\r\nThis disk needs a 386 or later. Press a key.\r\n"
.Ltoo_small:
    .asciz "\r\nThis disk needs more conventional memory. Press a key.\r\n"
