# newlib, built from Debian's source package with the host's gcc.

NEWLIB := build/newlib
LIBC := $(NEWLIB)/x86_64-elf/lib/libc.a
GCC_INCLUDE = $(shell $(CC) -print-file-name=include)
NOT_LINUX := -U__linux__ -U__linux -Ulinux -U__gnu_linux__ -U__unix__ -U__unix -Uunix
BARE_FLAGS = -nostdinc $(NOT_LINUX) -fno-pie -fno-stack-protector -fcf-protection=none \
	-fno-asynchronous-unwind-tables -ffunction-sections -fdata-sections
NEWLIB_INCLUDE = -isystem $(GCC_INCLUDE) -isystem $(NEWLIB)/x86_64-elf/include -D_DEFAULT_SOURCE

# Configured outside the tree, because its scripts cannot take a path with a blank in it.
$(LIBC):
	@echo "NEWLIB  (once; about a minute)"
	@rm -rf $(NEWLIB) && mkdir -p $(NEWLIB)
	@set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	tar -xf /usr/src/newlib/newlib-*.tar.xz -C $$work --strip-components=1; \
	mkdir $$work/objects; \
	( cd $$work/objects && \
	  ../newlib/configure --host=x86_64-elf --prefix=$$work/installed --disable-multilib \
	    --enable-newlib-io-long-long --enable-newlib-io-c99-formats --disable-newlib-multithread \
	    CC="$(CC) $(BARE_FLAGS) -isystem $(GCC_INCLUDE)" CFLAGS=-O2 AR=ar RANLIB=ranlib && \
	  $(MAKE) && $(MAKE) -j1 install ) >$(NEWLIB)/log 2>&1 || { tail -30 $(NEWLIB)/log; exit 1; }; \
	cp -r $$work/installed/x86_64-elf $(NEWLIB)

# The kernel compiles a few of the string functions again, with its own flags.
$(NEWLIB)/libc: | $(LIBC)
	@tar -xf /usr/src/newlib/newlib-*.tar.xz -C $(NEWLIB) --strip-components=2 --wildcards \
	    '*/newlib/libc/string' '*/newlib/libc/ctype' '*/newlib/libc/locale'
