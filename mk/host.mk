# The portable code again, for the host, under ASan and UBSan.
#   tests/unit/**/test_*.c   a cmocka program each; other files there are shared support
#   tests/tools/*.c          a program each, which pytest drives: build/host/tests/tools/NAME

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
HOST_FLAGS := $(COMMON_FLAGS) -O1 -D_DEFAULT_SOURCE $(SANITIZERS)

UNIT_SOURCES := $(call sources,tests/unit)
UNIT_MAINS := $(foreach file,$(UNIT_SOURCES),$(if $(filter test_%,$(notdir $(file))),$(file)))
TOOL_MAINS := $(wildcard tests/tools/*.c)
UNIT_TESTS := $(patsubst %.c,build/host/%,$(UNIT_MAINS))
TEST_TOOLS := $(patsubst %.c,build/host/%,$(TOOL_MAINS))

# A job's or the kernel's file is portable if it lies in a folder named rules/.
PORTABLE_SOURCES := $(filter-out lib/job/%,$(JOB_LIBRARY_SOURCES)) \
	$(foreach file,$(call sources,kernel jobs),$(if $(findstring /rules/,$(file)),$(file)))
HOST_LIBRARY_SOURCES := $(PORTABLE_SOURCES) $(filter-out $(UNIT_MAINS),$(UNIT_SOURCES))

build/host/%.o: %.c
	@echo "HOSTCC  $<"
	@mkdir -p $(@D)
	@$(CC) $(HOST_FLAGS) -MMD -MP -c $< -o $@

build/host/library.a: $(call objects,host,$(HOST_LIBRARY_SOURCES))
	@rm -f $@ && ar qcsT $@ $^

$(UNIT_TESTS) $(TEST_TOOLS): %: %.o build/host/library.a
	@$(CC) $(SANITIZERS) -o $@ $^ -lcmocka -lm

.PHONY: test-programs bench-programs
test-programs: build/glasshouse.iso build/test.iso $(UNIT_TESTS) $(TEST_TOOLS)
bench-programs: build/glasshouse.iso build/test.iso build/empty.iso
