/* What the instructions' functions share: operand addresses, common checks and condition codes. */
#pragma once

#include "emu/s370/cpu/events.h"
#include "emu/s370/cpu/fields.h"
#include "emu/s370/cpu/interruptions.h"
#include "emu/s370/cpu/opcodes.h"
#include "emu/s370/cpu/psw.h"
#include "emu/s370/cpu/storage.h"

/* For a helper whose arguments are constants that choose its work. */
#define SPECIALIZED static inline __attribute__((always_inline))

/* In an address, register 0 stands for zero. */
static inline uint32_t address_part(const struct s370_cpu *cpu, unsigned r)
{
    return r ? cpu->gr[r] : 0;
}

/* D(B), from the second halfword. */
static inline uint32_t based_address(const struct s370_cpu *cpu, uint64_t text)
{
    return wrap(address_part(cpu, field_base(text)) + field_displacement(text));
}

/* D2(X2,B2). */
static inline uint32_t indexed_address(const struct s370_cpu *cpu, uint64_t text)
{
    return wrap(address_part(cpu, field_r2(text)) + based_address(cpu, text));
}

/* D2(B2), from the third halfword. */
static inline uint32_t second_address(const struct s370_cpu *cpu, uint64_t text)
{
    return based_address(cpu, second_operand(text));
}

static inline unsigned shift_count(const struct s370_cpu *cpu, uint64_t text)
{
    return based_address(cpu, text) & 63;
}

static inline void require(struct s370_cpu *cpu, bool met, enum s370_exception otherwise)
{
    if (!met)
        s370_suppress(cpu, otherwise);
}

static inline uint32_t aligned_address(struct s370_cpu *cpu, uint64_t text, uint32_t boundary)
{
    uint32_t address = based_address(cpu, text);
    require(cpu, address % boundary == 0, S370_SPECIFICATION);
    return address;
}

static inline unsigned even_register(struct s370_cpu *cpu, unsigned r)
{
    require(cpu, r % 2 == 0, S370_SPECIFICATION);
    return r;
}

static inline uint64_t get_pair(const struct s370_cpu *cpu, unsigned r)
{
    return (uint64_t)cpu->gr[r] << 32 | cpu->gr[r + 1];
}

static inline void set_pair(struct s370_cpu *cpu, unsigned r, uint64_t value)
{
    cpu->gr[r] = value >> 32;
    cpu->gr[r + 1] = value;
}

/* From R1 to R3, wrapping from 15 to 0. */
static inline unsigned register_count(uint64_t text)
{
    return ((field_r3(text) - field_r1(text)) & 15) + 1;
}

static inline void insert_byte(struct s370_cpu *cpu, unsigned r, uint8_t byte)
{
    cpu->gr[r] = (cpu->gr[r] & ~0xFFU) | byte;
}

static inline void insert_address(struct s370_cpu *cpu, unsigned r, uint32_t address)
{
    cpu->gr[r] = (cpu->gr[r] & ~S370_ADDRESS_MASK) | wrap(address);
}

static inline void branch_to(struct s370_cpu *cpu, uint32_t address)
{
    cpu->psw.address = address;
    cpu->events.branched = true;
}

/* The condition code: 0 equal, 1 first low, 2 first high. */
static inline uint8_t comparison(int64_t first, int64_t second)
{
    return (first != second) + (first > second);
}

/* Sets condition code 3, and interrupts if the program mask says so. */
static inline void overflow(struct s370_cpu *cpu, enum s370_program_mask mask,
                            enum s370_exception exception)
{
    cpu->psw.condition = 3;
    if (cpu->psw.program_mask & mask)
        s370_complete(cpu, exception);
}

/* In the problem state, a key must be among those of the PSW-key mask in CR3. */
static inline uint8_t authorized_key(struct s370_cpu *cpu, uint32_t bits)
{
    uint8_t key = bits & S370_KEY_ACCESS;
    require(cpu, !cpu->psw.problem || cpu->cr[3] << (key >> 4) >> 31, S370_PRIVILEGED_OPERATION);
    return key;
}

static inline void require_extraction_authority(struct s370_cpu *cpu)
{
    require(cpu, !cpu->psw.problem || (cpu->cr[0] & S370_CR0_EXTRACTION_AUTHORITY),
            S370_PRIVILEGED_OPERATION);
}

/* The work of an RR or RX instruction, once its second operand is in hand. */
typedef void s370_register_work(struct s370_cpu *cpu, unsigned r1, uint32_t operand);

void s370_with_uncached_operand(struct s370_cpu *cpu, uint64_t text, uint32_t size,
                                s370_register_work *work);

SPECIALIZED void with_register(struct s370_cpu *cpu, uint64_t text, s370_register_work *work)
{
    work(cpu, field_r1(text), cpu->gr[field_r2(text)]);
}

/* A halfword is extended by its sign. The slow path is a jump that finishes the instruction, not
 * a call that comes back, so the common path has no registers to save. */
SPECIALIZED void with_storage(struct s370_cpu *cpu, uint64_t text, uint32_t size,
                              s370_register_work *work)
{
    uint32_t address = indexed_address(cpu, text);
    const uint8_t *block = cached_block(cpu, address, size, S370_FETCH);
    if (!block) {
        s370_with_uncached_operand(cpu, text, size, work);
        return;
    }
    uint32_t operand = get_number(block + block_offset(address), size);
    work(cpu, field_r1(text), size == 2 ? (uint32_t)(int16_t)operand : operand);
}

/* LM and LCTL; STM and STCTL. */
void s370_load_registers(struct s370_cpu *cpu, uint64_t text, uint32_t address,
                         uint32_t *registers);
void s370_store_registers(struct s370_cpu *cpu, uint64_t text, uint32_t address,
                          const uint32_t *registers);
