# Ring 0. It touches no floating-point register, so a job's are saved only when jobs change.

KERNEL_CODE = -O2 $(BARE_FLAGS) $(NEWLIB_INCLUDE) -ffreestanding -mcmodel=kernel -mno-red-zone \
	-mgeneral-regs-only -fno-omit-frame-pointer -fno-strict-aliasing
KERNEL_FLAGS = $(COMMON_FLAGS) $(KERNEL_CODE) -Wframe-larger-than=4096
KERNEL_SOURCES := $(call sources,boot drivers kernel)
KERNEL_ASSEMBLY := $(wildcard boot/*.S kernel/*.S)
KERNEL_SHARED := lib/abi/error.c lib/job/memory.c lib/text/ebcdic.c lib/text/words.c $(call sources,lib/rules)
KERNEL_STRINGS := memchr memcmp strchr strcmp strlcat strlcpy strlen \
	strncmp strnlen strrchr

build/ring0/%.o: %.c | $(LIBC)
	@echo "CC      $<"
	@mkdir -p $(@D)
	@$(CC) $(KERNEL_FLAGS) -MMD -MP -c $< -o $@

build/ring0/%.o: %.S
	@mkdir -p $(@D)
	@$(CC) -I. -g -MMD -MP -c $< -o $@

$(KERNEL_STRINGS:%=build/ring0/newlib/%.o): build/ring0/newlib/%.o: | $(NEWLIB)/libc
	@mkdir -p $(@D)
	@$(CC) $(KERNEL_CODE) -I$(NEWLIB)/libc/string \
	    -c $(NEWLIB)/libc/string/$*.c -o $@

build/kernel.elf: $(call objects,ring0,$(KERNEL_ASSEMBLY) $(KERNEL_SOURCES) $(KERNEL_SHARED)) \
	    $(KERNEL_STRINGS:%=build/ring0/newlib/%.o) linker.ld
	@echo "LD      $@"
	@ld -T linker.ld --gc-sections -z max-page-size=4096 -z noexecstack --no-warn-rwx-segments \
	    -o $@ $(filter %.o,$^)
