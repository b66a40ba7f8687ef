# The ISOs: the product; the same with the test jobs; and an empty kernel to compare boot times.

EXAMPLES := $(shell find iso/examples)

build/examples.tar: $(EXAMPLES)
	@mkdir -p $(@D)
	@tar -cf $@ --format=ustar --sort=name --owner=0 --group=0 -C iso/examples .

build/glasshouse.iso: build/kernel.elf build/examples.tar $(JOB_PROGRAMS)
build/test.iso: build/kernel.elf build/examples.tar $(JOB_PROGRAMS) $(TEST_JOB_PROGRAMS)
build/empty.iso: build/empty.elf
build/glasshouse.iso build/test.iso build/empty.iso: iso/grub.cfg tools/make-iso
	@echo "ISO     $@"
	@tools/make-iso $@ $(filter build/%,$^)

build/empty.elf: build/ring0/tests/bench/empty.o
	@ld -Ttext=0x100000 -n -z noexecstack -o $@ $<
