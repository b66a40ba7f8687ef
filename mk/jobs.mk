# Ring-3 programs. Each folder of jobs/ (and of tests/jobs/) is one ELF file, which takes what it
# needs from an archive of lib/, emu/ and lang/.

JOB_FLAGS = $(COMMON_FLAGS) -O2 $(BARE_FLAGS) $(NEWLIB_INCLUDE)
JOB_LIBRARY_SOURCES := $(call sources,lib emu lang)
JOB_SOURCES := $(call sources,jobs tests/jobs)
programs = $(patsubst %/,build/programs/%.elf,$(sort $(dir $(wildcard $1/*/*.c))))
JOB_PROGRAMS := $(call programs,jobs)
TEST_JOB_PROGRAMS := $(call programs,tests/jobs)

build/ring3/%.o: %.c | $(LIBC)
	@echo "CC      $<"
	@mkdir -p $(@D)
	@$(CC) $(JOB_FLAGS) -MMD -MP -c $< -o $@

build/ring3/library.a: $(call objects,ring3,$(JOB_LIBRARY_SOURCES))
	@rm -f $@ && ar qcsT $@ $^

build/programs/%.elf: $$(call objects,ring3,$$(call sources,$$*)) build/ring3/lib/job/memory.o \
	    build/ring3/library.a lib/job/job.ld
	@echo "LD      $@"
	@mkdir -p $(@D)
	@$(CC) -nostdlib -static -no-pie -T lib/job/job.ld -o $@ -L$(dir $(LIBC)) \
	    -Wl,--gc-sections,--build-id=none,-z,max-page-size=4096,-z,noexecstack \
	    -Wl,--start-group $(filter %.o %.a,$^) -lc -lm -lgcc -Wl,--end-group
