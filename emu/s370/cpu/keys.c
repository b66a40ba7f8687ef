/* Instructions on storage keys. A key covers 2 KB; the extended instructions treat the two keys of
 * a 4 KB page as one. */
#include "emu/s370/cpu/instruction.h"
#include "emu/s370/cpu/translation.h"

#define KEY_BITS 0xFE
#define RECORDING_BITS (S370_KEY_REFERENCED | S370_KEY_CHANGED)
#define PAGE_ADDRESS 0x7FFFF000U

static uint8_t *key_at(struct s370_cpu *cpu, uint32_t real)
{
    return &cpu->storage->keys[s370_absolute(cpu, real) >> S370_KEY_SHIFT];
}

static uint8_t *block_key(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t address = wrap(cpu->gr[field_r2(text)]);
    require(cpu, address % 16 == 0, S370_SPECIFICATION);
    return key_at(cpu, address);
}

static uint32_t page_address(const struct s370_cpu *cpu, uint64_t text)
{
    return cpu->gr[field_rre_r2(text)] & PAGE_ADDRESS;
}

/* The first of two. Looking for the second makes sure that both exist. */
static uint8_t *page_keys(struct s370_cpu *cpu, uint64_t text)
{
    return key_at(cpu, page_address(cpu, text) + S370_KEY_BLOCK) - 1;
}

void s370_set_storage_key(struct s370_cpu *cpu, uint64_t text)
{
    *block_key(cpu, text) = cpu->gr[field_r1(text)] & KEY_BITS;
    s370_purge(cpu);
}

void s370_set_storage_key_extended(struct s370_cpu *cpu, uint64_t text)
{
    memset(page_keys(cpu, text), cpu->gr[field_rre_r1(text)] & KEY_BITS, 2);
    s370_purge(cpu);
}

void s370_insert_storage_key(struct s370_cpu *cpu, uint64_t text)
{
    uint8_t key = *block_key(cpu, text);
    insert_byte(cpu, field_r1(text), cpu->psw.extended ? key : key & ~RECORDING_BITS);
}

void s370_insert_storage_key_extended(struct s370_cpu *cpu, uint64_t text)
{
    const uint8_t *keys = page_keys(cpu, text);
    insert_byte(cpu, field_rre_r1(text), keys[0] | (keys[1] & RECORDING_BITS));
}

void s370_insert_virtual_storage_key(struct s370_cpu *cpu, uint64_t text)
{
    require(cpu, psw_translates(&cpu->psw), S370_SPECIAL_OPERATION);
    require_extraction_authority(cpu);
    uint32_t address = wrap(cpu->gr[field_rre_r2(text)]);
    uint32_t real = s370_translate_or_nullify(cpu, address, cpu->psw.secondary).address;
    insert_byte(cpu, field_rre_r1(text), *key_at(cpu, real) & ~RECORDING_BITS);
}

/* The condition code is the reference and change bits as they were. */
static void reset_reference_bits(struct s370_cpu *cpu, uint8_t *keys, unsigned count)
{
    cpu->psw.condition = 0;
    for (unsigned i = 0; i < count; i++) {
        cpu->psw.condition |= (keys[i] & RECORDING_BITS) >> 1;
        keys[i] &= ~S370_KEY_REFERENCED;
    }
    s370_purge(cpu);
}

void s370_reset_reference_bit(struct s370_cpu *cpu, uint64_t text)
{
    reset_reference_bits(cpu, key_at(cpu, based_address(cpu, text)), 1);
}

void s370_reset_reference_bit_extended(struct s370_cpu *cpu, uint64_t text)
{
    reset_reference_bits(cpu, page_keys(cpu, text), 2);
}

/* Condition code 0: may store. 1: may only fetch. 2: neither. 3: not translatable. */
void s370_test_protection(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t address = based_address(cpu, text);
    uint8_t access_key = second_address(cpu, text) & S370_KEY_ACCESS;
    struct s370_translation found = {.outcome = S370_TRANSLATED, .address = address};
    if (psw_translates(&cpu->psw))
        found = s370_walk_tables(cpu, address, cpu->psw.secondary);
    if (found.outcome != S370_TRANSLATED) {
        cpu->psw.condition = 3;
        return;
    }
    uint8_t key = *key_at(cpu, found.address);
    bool storable = s370_key_allows(key, access_key, S370_STORE) && !found.read_only &&
                    !s370_low_address_protected(cpu, address);
    cpu->psw.condition = storable ? 0 : s370_key_allows(key, access_key, S370_FETCH) ? 1 : 2;
}

/* Clears a page, and finds it usable. */
void s370_test_block(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t page = page_address(cpu, text);
    page_keys(cpu, text);
    require(cpu, !s370_low_address_protected(cpu, page), S370_PROTECTION);
    for (uint32_t block = page; block < page + S370_PAGE; block += S370_KEY_BLOCK)
        fill_bytes(s370_alter_real_storage(cpu, block, S370_KEY_BLOCK), 0, S370_KEY_BLOCK);
    cpu->gr[0] = 0;
    note_register(cpu, 0);
    cpu->psw.condition = 0;
}
