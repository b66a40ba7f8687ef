/* Unsigned arithmetic, Boolean operations and shifts, on registers and on single bytes. */
#include "emu/s370/cpu/instruction.h"

/* The condition code's left bit is the carry, and its right bit says that the sum is not zero. */
static inline void set_sum(struct s370_cpu *cpu, unsigned r1, uint64_t sum)
{
    cpu->gr[r1] = sum;
    cpu->psw.condition = (sum >> 32) << 1 | ((uint32_t)sum != 0);
}

static inline void set_bits(struct s370_cpu *cpu, unsigned r1, uint32_t bits)
{
    cpu->gr[r1] = bits;
    cpu->psw.condition = bits != 0;
}

static inline void add_logical(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_sum(cpu, r1, (uint64_t)cpu->gr[r1] + operand);
}

void s370_add_logical_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, add_logical);
}

void s370_add_logical(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, add_logical);
}

static inline void subtract_logical(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_sum(cpu, r1, (uint64_t)cpu->gr[r1] + ~operand + 1);
}

void s370_subtract_logical_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, subtract_logical);
}

void s370_subtract_logical(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, subtract_logical);
}

static inline void compare_logical(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    cpu->psw.condition = comparison(cpu->gr[r1], operand);
}

void s370_compare_logical_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, compare_logical);
}

void s370_compare_logical(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, compare_logical);
}

static inline void and_word(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_bits(cpu, r1, cpu->gr[r1] & operand);
}

void s370_and_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, and_word);
}

void s370_and(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, and_word);
}

static inline void or_word(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_bits(cpu, r1, cpu->gr[r1] | operand);
}

void s370_or_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, or_word);
}

void s370_or(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, or_word);
}

static inline void exclusive_or_word(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_bits(cpu, r1, cpu->gr[r1] ^ operand);
}

void s370_exclusive_or_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, exclusive_or_word);
}

void s370_exclusive_or(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, exclusive_or_word);
}

static inline uint8_t *byte_to_update(struct s370_cpu *cpu, uint64_t text)
{
    return locate(cpu, based_address(cpu, text), 1, S370_STORE).first;
}

void s370_and_immediate(struct s370_cpu *cpu, uint64_t text)
{
    uint8_t *byte = byte_to_update(cpu, text);
    *byte &= field_byte(text);
    cpu->psw.condition = *byte != 0;
}

void s370_or_immediate(struct s370_cpu *cpu, uint64_t text)
{
    uint8_t *byte = byte_to_update(cpu, text);
    *byte |= field_byte(text);
    cpu->psw.condition = *byte != 0;
}

void s370_exclusive_or_immediate(struct s370_cpu *cpu, uint64_t text)
{
    uint8_t *byte = byte_to_update(cpu, text);
    *byte ^= field_byte(text);
    cpu->psw.condition = *byte != 0;
}

void s370_test_and_set(struct s370_cpu *cpu, uint64_t text)
{
    uint8_t *byte = byte_to_update(cpu, text);
    cpu->psw.condition = *byte >> 7;
    *byte = 0xFF;
}

void s370_move_immediate(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, based_address(cpu, text), 1, field_byte(text));
}

void s370_compare_logical_immediate(struct s370_cpu *cpu, uint64_t text)
{
    cpu->psw.condition = comparison(fetch(cpu, based_address(cpu, text), 1), field_byte(text));
}

void s370_test_under_mask(struct s370_cpu *cpu, uint64_t text)
{
    unsigned mask = field_byte(text);
    unsigned selected = fetch(cpu, based_address(cpu, text), 1) & mask;
    cpu->psw.condition = selected == 0 ? 0 : selected == mask ? 3 : 1;
}

void s370_shift_left_single_logical(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = field_r1(text);
    cpu->gr[r1] = (uint64_t)cpu->gr[r1] << shift_count(cpu, text);
}

void s370_shift_left_double_logical(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = even_register(cpu, field_r1(text));
    set_pair(cpu, r1, get_pair(cpu, r1) << shift_count(cpu, text));
}

void s370_shift_right_single_logical(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = field_r1(text);
    cpu->gr[r1] = (uint64_t)cpu->gr[r1] >> shift_count(cpu, text);
}

void s370_shift_right_double_logical(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = even_register(cpu, field_r1(text));
    set_pair(cpu, r1, get_pair(cpu, r1) >> shift_count(cpu, text));
}
