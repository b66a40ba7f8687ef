/* Storage as instructions see it. A logical address is translated (if DAT is on) to a real one,
 * prefixed to an absolute one, and checked against the size of storage and the block's key.
 *
 * All of that gives the same answer throughout a 2 KB block, so it is done once and the block is
 * entered in the cache. An entry means: the access is allowed under the present PSW, and the
 * block's reference bit (and for a store, its change bit) is already on. Whatever could make that
 * false calls s370_purge(). A block that a translator watches is never entered as storable.
 *
 * Translated code has tables of its own, `reach`: for fetching, for storing, and for storing where
 * no one watches. Entry 2n is for an operand within block n, and entry 2n + 1 for one that runs on
 * into the next. An entry is zero, or what must be added to a logical address to give the absolute
 * one plus S370_REACHED. */
#pragma once

#include "emu/s370/cpu/bytes.h"
#include "emu/s370/cpu/cpu.h"

#define S370_PAGE 4096U
#define S370_REACHED 0x80000000U

enum s370_access {
    S370_FETCH,
    S370_STORE,
};

#define S370_STORE_UNWATCHED (S370_STORE + 1)

/* In whose name an access is made. */
struct s370_accessor {
    uint8_t key;
    bool secondary;
};

/* An operand of at most a block's length, all of which may be accessed. It lies in one or two
 * pieces of the host's memory. */
struct s370_span {
    uint8_t *first;
    uint8_t *rest;
    uint32_t first_length;
};

static inline uint32_t wrap(uint32_t address)
{
    return address & S370_ADDRESS_MASK;
}

/* Prefixing exchanges page 0 with the page at the prefix. */
static inline uint32_t prefixed(const struct s370_cpu *cpu, uint32_t real)
{
    uint32_t page = real & ~(S370_PAGE - 1);
    return page == 0 || page == cpu->prefix ? real ^ cpu->prefix : real;
}

static inline uint32_t block_offset(uint32_t address)
{
    return address & (S370_KEY_BLOCK - 1);
}

static inline uint32_t left_in_block(uint32_t address)
{
    return S370_KEY_BLOCK - block_offset(address);
}

/* As much of `length` as lies in the block of `address`. */
static inline uint32_t within_block(uint32_t address, uint32_t length)
{
    return length < left_in_block(address) ? length : left_in_block(address);
}

static inline uint8_t *span_byte(const struct s370_span *span, uint32_t index)
{
    return index < span->first_length ? span->first + index
                                      : span->rest + (index - span->first_length);
}

static inline uint32_t reach_index(uint32_t address, uint32_t length)
{
    return (address >> S370_KEY_SHIFT) + ((address + length - 1) >> S370_KEY_SHIFT);
}

/* The cached block that holds the whole of an operand, or null. */
static inline uint8_t *cached_block(const struct s370_cpu *cpu, uint32_t address, uint32_t length,
                                    enum s370_access access)
{
    if (__builtin_expect(block_offset(address) + length > S370_KEY_BLOCK, 0))
        return NULL;
    uint32_t block = address >> S370_KEY_SHIFT;
    return access == S370_STORE ? cpu->cache.storable[block] : cpu->cache.fetchable[block];
}

/* These end the instruction on an access exception, before anything is marked as changed. */
struct s370_span s370_locate(struct s370_cpu *cpu, uint32_t address, uint32_t length,
                             enum s370_access access);
struct s370_span s370_locate_as(struct s370_cpu *cpu, uint32_t address, uint32_t length,
                                enum s370_access access, struct s370_accessor accessor);
uint64_t s370_fetch_uncached(struct s370_cpu *cpu, uint32_t address, uint32_t size);
void s370_store_uncached(struct s370_cpu *cpu, uint32_t address, uint32_t size, uint64_t value);

static inline struct s370_span locate(struct s370_cpu *cpu, uint32_t address, uint32_t length,
                                      enum s370_access access)
{
    uint8_t *block = cached_block(cpu, address, length, access);
    if (!block)
        return s370_locate(cpu, address, length, access);
    return (struct s370_span){.first = block + block_offset(address), .first_length = length};
}

/* `size` is 1, 2, 4 or 8. */
static inline uint64_t get_number(const uint8_t *bytes, uint32_t size)
{
    return size == 1 ? *bytes : size == 2 ? get16(bytes) : size == 4 ? get32(bytes) : get64(bytes);
}

static inline uint64_t fetch(struct s370_cpu *cpu, uint32_t address, uint32_t size)
{
    const uint8_t *block = cached_block(cpu, address, size, S370_FETCH);
    if (!block)
        return s370_fetch_uncached(cpu, address, size);
    return get_number(block + block_offset(address), size);
}

static inline void store(struct s370_cpu *cpu, uint32_t address, uint32_t size, uint64_t value)
{
    uint8_t *block = cached_block(cpu, address, size, S370_STORE);
    if (!block)
        s370_store_uncached(cpu, address, size, value);
    else if (size == 1)
        block[block_offset(address)] = value;
    else if (size == 2)
        put16(block + block_offset(address), value);
    else if (size == 4)
        put32(block + block_offset(address), value);
    else
        put64(block + block_offset(address), value);
}

/* The block of instructions that holds an address. They come from the primary space. */
const uint8_t *s370_code_block(struct s370_cpu *cpu, uint32_t address);

/* The absolute address for a real one; an addressing exception if there is no such storage. */
uint32_t s370_absolute(struct s370_cpu *cpu, uint32_t real);

/* For the processor's own tables, which no key protects. Each lies within a block, which is marked
 * as referenced or changed. */
const uint8_t *s370_real_storage(struct s370_cpu *cpu, uint32_t real);
uint8_t *s370_alter_real_storage(struct s370_cpu *cpu, uint32_t real, uint32_t length);

/* Real page 0, for storing PSWs, interruption codes and the interval timer. */
uint8_t *s370_low_storage(struct s370_cpu *cpu);

/* From now on, the storage's watcher is told of each store into the block. */
void s370_watch_block(struct s370_cpu *cpu, uint32_t absolute);

bool s370_key_allows(uint8_t storage_key, uint8_t access_key, enum s370_access access);
bool s370_low_address_protected(const struct s370_cpu *cpu, uint32_t address);

/* Drops the entries that do not hold under the PSW's present key and modes. */
void s370_check_cache(struct s370_cpu *cpu);
