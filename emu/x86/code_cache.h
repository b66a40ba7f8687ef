/* A bounded store of generated code, for any guest machine, and the table of links by which one
 * piece of it finds the next with no return to C.
 *
 * Each piece begins a page. Under QEMU a jump within a page is several times cheaper than one that
 * leaves it, and a store into a page whose code has run is very dear. No piece is ever patched or
 * freed by itself: its links are cut, and when the cache is full it is emptied. */
#pragma once

#include <stddef.h>

#include "emu/x86/emitter.h"

#define X86_LINKS 8192

/* A key names a guest instruction. Its bits 1 and up choose the link. */
struct x86_link {
    uint32_t key;
    uint32_t offset; /* from `start` */
};

/* It lies within 2 GB of its code. The first piece is permanent, and a look-up that fails goes to
 * its first instruction. */
struct x86_code_cache {
    uint8_t *start;
    uint8_t *transient; /* the second piece */
    uint8_t *next;
    uint8_t *end;
    struct x86_link links[X86_LINKS];
};

/* The cache is zeros. `memory` is whole pages, from which code may run. */
void x86_cache_init(struct x86_code_cache *cache, uint8_t *memory, size_t size);

/* All the room that is left, for a new piece, which x86_cache_keep() ends. */
struct x86_code x86_cache_open(const struct x86_code_cache *cache);
void x86_cache_keep(struct x86_code_cache *cache, const struct x86_code *code);
void x86_cache_empty(struct x86_code_cache *cache);

void x86_cache_link(struct x86_code_cache *cache, uint32_t key, const uint8_t *code);
void x86_cache_unlink(struct x86_code_cache *cache, uint32_t key);

/* Writes a jump by way of the link for the key in ECX. It spoils RDX, RSI and RDI. */
void x86_cache_jump(const struct x86_code_cache *cache, struct x86_code *code);
