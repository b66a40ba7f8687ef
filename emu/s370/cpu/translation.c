/* The walk through a segment table and a page table, and the instructions that concern them.
 *
 *   CR1, CR7        length (8 bits), origin (18), 6 others
 *   segment entry   page-table length (4), zeros (4), origin (21), protected, common, invalid
 *   4 KB page       frame (12), invalid, two high bits of the frame, spare
 *   2 KB page       frame (13), invalid, zero, spare
 */
#include "emu/s370/cpu/translation.h"

#include "emu/s370/cpu/instruction.h"

enum table_bits {
    SEGMENT_TABLE_ORIGIN = 0x00FFFFC0,
    SEGMENT_UNASSIGNED = 0x0F000000,
    PAGE_TABLE_ORIGIN = 0x00FFFFF8,
    SEGMENT_PROTECTED = 0x4,
    SEGMENT_INVALID = 0x1,
    LARGE_PAGE_FRAME = 0xFFF0,
    LARGE_PAGE_INVALID = 0x8,
    LARGE_PAGE_HIGH_FRAME = 0x6,
    SMALL_PAGE_FRAME = 0xFFF8,
    SMALL_PAGE_INVALID = 0x4,
    SMALL_PAGE_UNASSIGNED = 0x2,
};

#define IN_SECONDARY_SPACE 0x80000000U

struct sizes {
    unsigned page_shift;
    unsigned segment_shift;
    uint16_t page_invalid;
};

static bool sizes_are_valid(const struct s370_cpu *cpu)
{
    uint32_t page = cpu->cr[0] & S370_CR0_PAGE_SIZE;
    return (page == S370_CR0_4K_PAGES || page == S370_CR0_2K_PAGES) &&
           !(cpu->cr[0] & S370_CR0_SEGMENT_SIZE & ~S370_CR0_1M_SEGMENTS);
}

static struct sizes current_sizes(const struct s370_cpu *cpu)
{
    bool large_pages = (cpu->cr[0] & S370_CR0_PAGE_SIZE) == S370_CR0_4K_PAGES;
    return (struct sizes){
        .page_shift = large_pages ? 12 : 11,
        .segment_shift = cpu->cr[0] & S370_CR0_SEGMENT_SIZE ? 20 : 16,
        .page_invalid = large_pages ? LARGE_PAGE_INVALID : SMALL_PAGE_INVALID,
    };
}

static uint32_t page_entry_address(uint32_t segment_entry, uint32_t address, struct sizes sizes)
{
    uint32_t page_index = (address & ((1U << sizes.segment_shift) - 1)) >> sizes.page_shift;
    return (segment_entry & PAGE_TABLE_ORIGIN) + 2 * page_index;
}

static uint32_t frame_address(uint32_t page_entry, struct sizes sizes)
{
    if (sizes.page_invalid == LARGE_PAGE_INVALID)
        return (page_entry & LARGE_PAGE_HIGH_FRAME) << 23 | (page_entry & LARGE_PAGE_FRAME) << 8;
    return (page_entry & SMALL_PAGE_FRAME) << 8;
}

static struct s370_translation failure(enum s370_translation_outcome outcome, uint32_t entry)
{
    return (struct s370_translation){.outcome = outcome, .address = entry};
}

/* Null if it lies outside storage. */
static const uint8_t *table_entry(const struct s370_cpu *cpu, uint32_t real, uint8_t mark)
{
    uint32_t absolute = prefixed(cpu, real);
    if (absolute >= cpu->storage->size)
        return NULL;
    cpu->storage->keys[absolute >> S370_KEY_SHIFT] |= mark;
    return cpu->storage->bytes + absolute;
}

/* `mark` is put in the keys of the tables. */
SPECIALIZED struct s370_translation walk(const struct s370_cpu *cpu, uint32_t address,
                                         bool secondary, uint8_t mark)
{
    if (!sizes_are_valid(cpu))
        return failure(S370_TABLE_MALFORMED, 0);
    struct sizes sizes = current_sizes(cpu);
    uint32_t designation = cpu->cr[secondary ? 7 : 1];
    uint32_t segment_index = address >> sizes.segment_shift;
    uint32_t entry_at = (designation & SEGMENT_TABLE_ORIGIN) + 4 * segment_index;
    if (segment_index / 16 > designation >> 24)
        return failure(S370_PAST_SEGMENT_TABLE, entry_at);
    const uint8_t *entry = table_entry(cpu, entry_at, mark);
    if (!entry)
        return failure(S370_TABLE_OUTSIDE_STORAGE, entry_at);
    uint32_t segment = get32(entry);
    if (segment & SEGMENT_INVALID)
        return failure(S370_SEGMENT_INVALID, entry_at);
    if (segment & SEGMENT_UNASSIGNED)
        return failure(S370_TABLE_MALFORMED, entry_at);

    entry_at = page_entry_address(segment, address, sizes);
    uint32_t sixteenth_of_segment = address >> (sizes.segment_shift - 4) & 15;
    if (sixteenth_of_segment > segment >> 28)
        return failure(S370_PAST_PAGE_TABLE, entry_at);
    entry = table_entry(cpu, entry_at, mark);
    if (!entry)
        return failure(S370_TABLE_OUTSIDE_STORAGE, entry_at);
    uint16_t page = get16(entry);
    if (page & sizes.page_invalid)
        return failure(S370_PAGE_INVALID, entry_at);
    if (sizes.page_invalid == SMALL_PAGE_INVALID && (page & SMALL_PAGE_UNASSIGNED))
        return failure(S370_TABLE_MALFORMED, entry_at);
    return (struct s370_translation){
        .outcome = S370_TRANSLATED,
        .address = frame_address(page, sizes) | (address & ((1U << sizes.page_shift) - 1)),
        .read_only = segment & SEGMENT_PROTECTED,
    };
}

struct s370_translation s370_walk_tables(struct s370_cpu *cpu, uint32_t address, bool secondary)
{
    struct s370_translation found = walk(cpu, address, secondary, S370_KEY_REFERENCED);
    require(cpu, found.outcome != S370_TABLE_MALFORMED, S370_TRANSLATION_SPECIFICATION);
    require(cpu, found.outcome != S370_TABLE_OUTSIDE_STORAGE, S370_ADDRESSING);
    return found;
}

bool s370_inspect_tables(const struct s370_cpu *cpu, uint32_t address, bool secondary,
                         uint32_t *real)
{
    struct s370_translation found = walk(cpu, address, secondary, 0);
    *real = found.address;
    return found.outcome == S370_TRANSLATED;
}

struct s370_translation s370_translate_or_nullify(struct s370_cpu *cpu, uint32_t address,
                                                  bool secondary)
{
    struct s370_translation found = s370_walk_tables(cpu, address, secondary);
    if (found.outcome == S370_TRANSLATED)
        return found;
    bool page = found.outcome == S370_PAGE_INVALID || found.outcome == S370_PAST_PAGE_TABLE;
    s370_nullify(cpu, page ? S370_PAGE_TRANSLATION : S370_SEGMENT_TRANSLATION,
                 address | (secondary ? IN_SECONDARY_SPACE : 0));
}

void s370_load_real_address(struct s370_cpu *cpu, uint64_t text)
{
    struct s370_translation found =
        s370_walk_tables(cpu, indexed_address(cpu, text), cpu->psw.secondary);
    cpu->gr[field_r1(text)] = found.address;
    cpu->psw.condition = found.outcome == S370_PAST_PAGE_TABLE ? 3 : found.outcome;
}

void s370_purge_tlb(struct s370_cpu *cpu, uint64_t text)
{
    (void)text;
    s370_purge(cpu);
}

void s370_invalidate_page_table_entry(struct s370_cpu *cpu, uint64_t text)
{
    require(cpu, sizes_are_valid(cpu), S370_TRANSLATION_SPECIFICATION);
    struct sizes sizes = current_sizes(cpu);
    uint32_t entry_at =
        page_entry_address(cpu->gr[field_rre_r1(text)], cpu->gr[field_rre_r2(text)], sizes);
    uint8_t key = cpu->storage->keys[s370_absolute(cpu, entry_at) >> S370_KEY_SHIFT];
    require(cpu,
            s370_key_allows(key, cpu->psw.key, S370_STORE) &&
                !s370_low_address_protected(cpu, entry_at),
            S370_PROTECTION);
    uint8_t *entry = s370_alter_real_storage(cpu, entry_at, 2);
    put16(entry, get16(entry) | sizes.page_invalid);
    s370_purge(cpu);
}
