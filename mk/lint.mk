# clang-tidy sees each file with the flags that build it, and leaves a stamp when it is content.

C_FILES = $(shell find $(wildcard boot drivers emu jobs kernel lang lib tests) -name '*.[ch]')
stamps = $(patsubst %.c,build/tidy/$1/%.ok,$2)

.PHONY: format lint-format lint-tidy lint-python
format:
	@clang-format -i $(C_FILES)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-tidy: $(call stamps,ring0,$(KERNEL_SOURCES)) \
	$(call stamps,ring3,$(JOB_LIBRARY_SOURCES) $(JOB_SOURCES)) \
	$(call stamps,host,$(UNIT_SOURCES) $(TOOL_MAINS) $(FUZZ_MAINS))

lint-python:
	@$(PYTHON) -m flake8 . glasshouse
	@$(PYTHON) -m mypy glasshouse tools

# $(call tidy,FLAGS). clang brings its own headers in place of gcc's.
define tidy
	@mkdir -p $(@D)
	@$(CC) $1 -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(subst -isystem $(GCC_INCLUDE),,$(1:-nostdinc=-nostdlibinc)) \
	    >$(@:.ok=.log) 2>&1 || { cat $(@:.ok=.log); exit 1; }
	@touch $@
endef

build/tidy/ring0/%.ok: %.c .clang-tidy | $(LIBC)
	$(call tidy,$(KERNEL_FLAGS))

build/tidy/ring3/%.ok: %.c .clang-tidy | $(LIBC)
	$(call tidy,$(JOB_FLAGS))

build/tidy/host/%.ok: %.c .clang-tidy
	$(call tidy,$(HOST_FLAGS))
