# make               builds kernel.elf, for a 386 or later
# make ARCH=x86_64   builds it for a 64-bit PC
# make run           boots it in QEMU
# make test          runs the same code on an emulated card, on this machine
#
# Every .c and .cpp file here is compiled. CC may be gcc or clang; g++ or clang++ reads .c as C++.

ARCH = i386
CFLAGS = -O2 -g -Wall -Wextra -pedantic
# Without a display you get QEMU's monitor, where `screendump screen.png -f png` saves the screen.
QEMUFLAGS = $(if $(DISPLAY)$(WAYLAND_DISPLAY),,-display none -monitor stdio)
# The directory with include/ and lib/.
CHIPS_VGA = $(firstword $(wildcard chips-vga) ..)

FLAGS_i386 = -m32 -march=i386
FLAGS_x86_64 = -m64 -mno-red-zone
ifndef FLAGS_$(ARCH)
$(error ARCH must be i386 or x86_64)
endif
KERNEL_FLAGS = $(FLAGS_$(ARCH)) -ffreestanding -mgeneral-regs-only -fno-pic -fno-pie \
	-fno-stack-protector -fcf-protection=none -fno-asynchronous-unwind-tables

AS_CPP = -x c++ -fno-exceptions -fno-rtti -fno-threadsafe-statics
LANGUAGE = $(if $(findstring ++,$(CC))$(filter %.cpp,$<),$(AS_CPP))
COMPILE = $(CC) $(LANGUAGE) $(CFLAGS) -I$(CHIPS_VGA)/include -MMD -MP -c $< -o $@
SOURCES = $(filter-out test.c,$(wildcard *.c *.cpp))
OBJECTS = build/kernel/boot.o $(SOURCES:%=build/kernel/%.o)

# --gc-sections leaves out the parts of the library that the kernel does not call.
kernel.elf: $(OBJECTS) $(CHIPS_VGA)/lib/$(ARCH)/libchips_vga.a link.ld
	$(LD) -m elf_$(ARCH) -T link.ld -z max-page-size=4096 --gc-sections $(filter-out %.ld,$^) -o $@

run: kernel.elf
	qemu-system-$(ARCH) -kernel kernel.elf $(QEMUFLAGS)

test: build/host/test
	build/host/test

clean:
	rm -rf build kernel.elf

build/host/test: build/host/test.c.o $(SOURCES:%=build/host/%.o) $(CHIPS_VGA)/lib/libchips_vga.a
	$(CC) $(CFLAGS) -Wl,--gc-sections $^ -lpthread -ldl -lm -o $@

build/kernel/boot.o: boot.S build/settings
	$(CC) $(FLAGS_$(ARCH)) -c $< -o $@

build/kernel/%.o: % build/settings
	$(COMPILE) $(KERNEL_FLAGS)

build/host/%.o: % build/settings
	$(COMPILE)

# Rewritten only when a setting changes, so that all is then built again.
SETTINGS = '$(subst ','\'',$(CC) $(LD) $(CFLAGS) $(KERNEL_FLAGS) $(CHIPS_VGA) $(SOURCES))'
build/settings: FORCE
	@mkdir -p build/kernel build/host
	@echo $(SETTINGS) | cmp -s - $@ || echo $(SETTINGS) > $@

-include $(wildcard build/*/*.d)
.PHONY: run test clean FORCE
MAKEFLAGS += --no-builtin-rules
