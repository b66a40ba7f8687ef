#include "emu/x86/code_cache.h"

#include <string.h>

#define KEY_BITS ((X86_LINKS - 1) << 1)

void x86_cache_init(struct x86_code_cache *cache, uint8_t *memory, size_t size)
{
    cache->start = memory;
    cache->next = memory;
    cache->end = memory + size;
}

struct x86_code x86_cache_open(const struct x86_code_cache *cache)
{
    return (struct x86_code){.next = cache->next, .end = cache->end};
}

void x86_cache_keep(struct x86_code_cache *cache, const struct x86_code *code)
{
    cache->next = code->next + -(uintptr_t)code->next % X86_PAGE;
    if (!cache->transient)
        cache->transient = cache->next;
}

void x86_cache_empty(struct x86_code_cache *cache)
{
    cache->next = cache->transient;
    memset(cache->links, 0, sizeof cache->links);
}

static struct x86_link *link_for(struct x86_code_cache *cache, uint32_t key)
{
    return &cache->links[(key & KEY_BITS) >> 1];
}

void x86_cache_link(struct x86_code_cache *cache, uint32_t key, const uint8_t *code)
{
    *link_for(cache, key) = (struct x86_link){key, (uint32_t)(code - cache->start)};
}

void x86_cache_unlink(struct x86_code_cache *cache, uint32_t key)
{
    if (link_for(cache, key)->key == key)
        link_for(cache, key)->offset = 0;
}

void x86_cache_jump(const struct x86_code_cache *cache, struct x86_code *code)
{
    int32_t links = (int32_t)((uintptr_t)cache->links - (uintptr_t)cache->start);
    x86_constant(code, RSI, (uintptr_t)cache->start);
    x86_move(code, 4, RDX, RCX);
    x86_and(code, 4, RDX, x86_number(KEY_BITS));
    x86_move(code, 8, RDX, x86_indexed(RSI, RDX, 2, links));
    x86_move(code, 8, RDI, RDX);
    x86_shr(code, RDI, 32);
    x86_add(code, 8, RDI, RSI);
    x86_cmp(code, 4, RDX, RCX);
    x86_move_if(code, X86_EQUAL, RSI, RDI);
    x86_jump_through(code, RSI);
}
