/* The slow path to storage, which makes every check and then fills the cache. */
#include "emu/s370/cpu/storage.h"

#include "emu/s370/cpu/events.h"
#include "emu/s370/cpu/interruptions.h"
#include "emu/s370/cpu/psw.h"
#include "emu/s370/cpu/translation.h"

#define INTERRUPTION_AREA (S370_IO_CODE + 4)

/* With the entries for operands that run into the block, and out of it. */
static void forget_reach(uint32_t *table, uint32_t block)
{
    memset(table + 2 * block, 0, 2 * sizeof *table);
    if (block > 0)
        table[2 * block - 1] = 0;
}

static void forget_unwatched_stores(struct s370_block_cache *cache, uint32_t block)
{
    cache->storable[block] = NULL;
    forget_reach(cache->reach[S370_STORE_UNWATCHED], block);
}

static void forget_stores(struct s370_block_cache *cache, uint32_t block)
{
    forget_reach(cache->reach[S370_STORE], block);
    forget_unwatched_stores(cache, block);
}

void s370_purge(struct s370_cpu *cpu)
{
    struct s370_block_cache *cache = &cpu->cache;
    for (uint32_t i = 0; i < cache->filled_count; i++) {
        uint32_t block = cache->filled[i];
        cache->fetchable[block] = NULL;
        forget_reach(cache->reach[S370_FETCH], block);
        forget_stores(cache, block);
    }
    cache->filled_count = 0;
    cache->lent_count = 0;
    drop_code(cpu);
}

void s370_watch_block(struct s370_cpu *cpu, uint32_t absolute)
{
    struct s370_block_cache *cache = &cpu->cache;
    if (cpu->storage->watched[absolute >> S370_KEY_SHIFT])
        return;
    cpu->storage->watched[absolute >> S370_KEY_SHIFT] = true;
    for (uint32_t i = 0; i < cache->filled_count; i++) {
        uint32_t block = cache->filled[i];
        if (cache->fetchable[block] == cpu->storage->bytes + absolute - block_offset(absolute))
            forget_unwatched_stores(cache, block);
    }
}

/* A program and its supervisor take turns very often, and the program's entries outlast that. */
void s370_check_cache(struct s370_cpu *cpu)
{
    const struct s370_psw *psw = &cpu->psw;
    struct s370_block_cache *cache = &cpu->cache;
    uint32_t context = events_wanted(cpu) << 8 | psw->secondary << 1 | psw_translates(psw);
    if (context != cache->context)
        s370_purge(cpu);
    cache->context = context;
    if (psw->key == 0)
        return;
    if (psw->key != cache->key || cache->lent_count > S370_LENT_MAX)
        s370_purge(cpu);
    cache->key = psw->key;
    while (cache->lent_count > 0)
        forget_stores(cache, cache->lent[--cache->lent_count]);
}

uint32_t s370_absolute(struct s370_cpu *cpu, uint32_t real)
{
    uint32_t absolute = prefixed(cpu, real);
    if (absolute >= cpu->storage->size)
        s370_suppress(cpu, S370_ADDRESSING);
    return absolute;
}

static uint8_t *touch(struct s370_cpu *cpu, uint32_t absolute, uint32_t length,
                      enum s370_access access)
{
    if (access == S370_STORE)
        s370_note_store(cpu->storage, absolute, length);
    uint8_t marks = S370_KEY_REFERENCED | (access == S370_STORE ? S370_KEY_CHANGED : 0);
    cpu->storage->keys[absolute >> S370_KEY_SHIFT] |= marks;
    return cpu->storage->bytes + absolute;
}

const uint8_t *s370_real_storage(struct s370_cpu *cpu, uint32_t real)
{
    return touch(cpu, s370_absolute(cpu, real), 1, S370_FETCH);
}

uint8_t *s370_alter_real_storage(struct s370_cpu *cpu, uint32_t real, uint32_t length)
{
    return touch(cpu, s370_absolute(cpu, real), length, S370_STORE);
}

uint8_t *s370_low_storage(struct s370_cpu *cpu)
{
    return touch(cpu, cpu->prefix, INTERRUPTION_AREA, S370_STORE);
}

bool s370_key_allows(uint8_t storage_key, uint8_t access_key, enum s370_access access)
{
    if (access_key == 0 || access_key == (storage_key & S370_KEY_ACCESS))
        return true;
    return access == S370_FETCH && !(storage_key & S370_KEY_FETCH_PROTECTED);
}

bool s370_low_address_protected(const struct s370_cpu *cpu, uint32_t address)
{
    return address < S370_LOW_ADDRESSES_END && (cpu->cr[0] & S370_CR0_LOW_ADDRESS_PROTECTION);
}

/* The absolute address for a logical one, if the access is allowed. */
static uint32_t check(struct s370_cpu *cpu, uint32_t address, enum s370_access access,
                      struct s370_accessor accessor)
{
    uint32_t real = address;
    if (psw_translates(&cpu->psw)) {
        struct s370_translation found = s370_translate_or_nullify(cpu, address, accessor.secondary);
        if (access == S370_STORE && found.read_only)
            s370_suppress(cpu, S370_PROTECTION);
        real = found.address;
    }
    uint32_t absolute = s370_absolute(cpu, real);
    if (access == S370_STORE && s370_low_address_protected(cpu, address))
        s370_suppress(cpu, S370_PROTECTION);
    if (!s370_key_allows(cpu->storage->keys[absolute >> S370_KEY_SHIFT], accessor.key, access))
        s370_suppress(cpu, S370_PROTECTION);
    return absolute;
}

struct s370_span s370_locate_as(struct s370_cpu *cpu, uint32_t address, uint32_t length,
                                enum s370_access access, struct s370_accessor accessor)
{
    struct s370_span span = {.first_length = length};
    uint32_t first = check(cpu, address, access, accessor);
    if (length > left_in_block(address)) {
        span.first_length = left_in_block(address);
        uint32_t rest = check(cpu, wrap(address + span.first_length), access, accessor);
        span.rest = touch(cpu, rest, length - span.first_length, access);
    }
    span.first = touch(cpu, first, span.first_length, access);
    if (access == S370_STORE && cpu->events.enabled)
        s370_note_access(cpu, S370_EVENT_STORE, address, length);
    return span;
}

static void enter_reach(uint32_t *table, uint32_t block, uint32_t entry)
{
    uint32_t *own = table + 2 * block;
    own[0] = entry;
    own[1] = own[2] == entry ? entry : 0;
    if (block > 0)
        own[-1] = own[-2] == entry ? entry : 0;
}

/* Notes an entry that only key 0 has a right to. */
static void note_loan(struct s370_cpu *cpu, uint32_t block, uint32_t absolute,
                      enum s370_access access)
{
    struct s370_block_cache *cache = &cpu->cache;
    uint8_t key = cpu->storage->keys[absolute >> S370_KEY_SHIFT];
    if (s370_key_allows(key, cache->key, access))
        return;
    if (cache->lent_count < S370_LENT_MAX && s370_key_allows(key, cache->key, S370_FETCH))
        cache->lent[cache->lent_count++] = block;
    else
        cache->lent_count = S370_LENT_MAX + 1;
}

static void enter_block(struct s370_cpu *cpu, uint32_t address, uint8_t *byte,
                        enum s370_access access)
{
    struct s370_block_cache *cache = &cpu->cache;
    uint32_t block = address >> S370_KEY_SHIFT;
    uint32_t absolute = byte - cpu->storage->bytes;
    uint32_t entry = absolute - address + S370_REACHED;
    if (cache->fetchable[block] && cache->reach[S370_FETCH][2 * block] != entry)
        s370_purge(cpu); /* the program has changed a table, and not said so */
    if (!cache->fetchable[block])
        cache->filled[cache->filled_count++] = block;
    note_loan(cpu, block, absolute, access);
    cache->fetchable[block] = byte - block_offset(address);
    enter_reach(cache->reach[S370_FETCH], block, entry);
    if (access == S370_FETCH || (events_wanted(cpu) & S370_EVENT_STORE) ||
        s370_low_address_protected(cpu, block << S370_KEY_SHIFT))
        return;
    enter_reach(cache->reach[S370_STORE], block, entry);
    if (cpu->storage->watched[absolute >> S370_KEY_SHIFT])
        return;
    enter_reach(cache->reach[S370_STORE_UNWATCHED], block, entry);
    cache->storable[block] = cache->fetchable[block];
}

struct s370_span s370_locate(struct s370_cpu *cpu, uint32_t address, uint32_t length,
                             enum s370_access access)
{
    /* Programs keep their variables beside their code, so this is a common case. */
    uint32_t reached = address + cpu->cache.reach[access][reach_index(address, length)];
    uint32_t absolute = reached - S370_REACHED;
    if (access == S370_STORE && reached >= S370_REACHED && length <= left_in_block(address) &&
        cpu->storage->watched[absolute >> S370_KEY_SHIFT]) {
        cpu->storage->tell_watcher(cpu->storage->watcher, absolute, length);
        return (struct s370_span){.first = cpu->storage->bytes + absolute, .first_length = length};
    }
    struct s370_accessor program = {.key = cpu->psw.key, .secondary = cpu->psw.secondary};
    struct s370_span span = s370_locate_as(cpu, address, length, access, program);
    enter_block(cpu, address, span.first, access);
    if (span.rest)
        enter_block(cpu, wrap(address + span.first_length), span.rest, access);
    return span;
}

uint64_t s370_fetch_uncached(struct s370_cpu *cpu, uint32_t address, uint32_t size)
{
    struct s370_span span = s370_locate(cpu, address, size, S370_FETCH);
    uint64_t value = 0;
    for (uint32_t i = 0; i < size; i++)
        value = value << 8 | *span_byte(&span, i);
    return value;
}

void s370_store_uncached(struct s370_cpu *cpu, uint32_t address, uint32_t size, uint64_t value)
{
    struct s370_span span = s370_locate(cpu, address, size, S370_STORE);
    for (uint32_t i = size; i-- > 0; value >>= 8)
        *span_byte(&span, i) = value;
}

const uint8_t *s370_code_block(struct s370_cpu *cpu, uint32_t address)
{
    struct s370_accessor primary = {.key = cpu->psw.key};
    struct s370_span span = cpu->psw.secondary
                                ? s370_locate_as(cpu, address, 1, S370_FETCH, primary)
                                : locate(cpu, address, 1, S370_FETCH);
    return span.first - block_offset(address);
}
