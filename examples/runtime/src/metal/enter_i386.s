.section .text.boot, "ax"
.code32
enter_rust:
    call kernel_main
