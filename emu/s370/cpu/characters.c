/* Operations on strings of up to 256 bytes. Each acts as if on one byte at a time, which programs
 * rely on when operands overlap; and each makes all its access checks before it stores. */
#include "emu/s370/cpu/instruction.h"

#define TABLE_LENGTH 256

struct operands {
    struct s370_span to;
    struct s370_span from;
    uint32_t length;
};

SPECIALIZED struct operands locate_operands(struct s370_cpu *cpu, uint64_t text)
{
    struct operands operands = {.length = field_byte(text) + 1};
    operands.from = locate(cpu, second_address(cpu, text), operands.length, S370_FETCH);
    operands.to = locate(cpu, based_address(cpu, text), operands.length, S370_STORE);
    return operands;
}

/* Works on one byte, or on eight side by side. */
typedef uint64_t combination(uint64_t first, uint64_t second);

/* Replaces the first operand, and says whether any bit of it is then one. */
SPECIALIZED bool combine(struct s370_cpu *cpu, uint64_t text, combination *how)
{
    struct operands operands = locate_operands(cpu, text);
    uint8_t *to = operands.to.first;
    const uint8_t *from = operands.from.first;
    uint64_t ones = 0;
    uint32_t i = 0;
    if (!operands.to.rest && !operands.from.rest && doublewords_will_do(to, from)) {
        for (; i + 8 <= operands.length; i += 8) {
            uint64_t result = how(get64(to + i), get64(from + i));
            put64(to + i, result);
            ones |= result;
        }
    }
    for (; i < operands.length; i++) {
        uint8_t *byte = span_byte(&operands.to, i);
        *byte = how(*byte, *span_byte(&operands.from, i));
        ones |= *byte;
    }
    return ones != 0;
}

static inline uint64_t both(uint64_t first, uint64_t second)
{
    return first & second;
}

static inline uint64_t either(uint64_t first, uint64_t second)
{
    return first | second;
}

static inline uint64_t just_one(uint64_t first, uint64_t second)
{
    return first ^ second;
}

static inline uint64_t numerics(uint64_t first, uint64_t second)
{
    const uint64_t numeric_bits = 0x0F0F0F0F0F0F0F0FULL;
    return (first & ~numeric_bits) | (second & numeric_bits);
}

static inline uint64_t zones(uint64_t first, uint64_t second)
{
    return numerics(second, first);
}

void s370_and_characters(struct s370_cpu *cpu, uint64_t text)
{
    cpu->psw.condition = combine(cpu, text, both);
}

void s370_or_characters(struct s370_cpu *cpu, uint64_t text)
{
    cpu->psw.condition = combine(cpu, text, either);
}

void s370_exclusive_or_characters(struct s370_cpu *cpu, uint64_t text)
{
    cpu->psw.condition = combine(cpu, text, just_one);
}

void s370_move_numerics(struct s370_cpu *cpu, uint64_t text)
{
    combine(cpu, text, numerics);
}

void s370_move_zones(struct s370_cpu *cpu, uint64_t text)
{
    combine(cpu, text, zones);
}

/* Where the piece that holds a byte ends, or `limit` if that is sooner. */
static inline uint32_t piece_end(const struct s370_span *span, uint32_t index, uint32_t limit)
{
    return index < span->first_length && span->first_length < limit ? span->first_length : limit;
}

static __attribute__((noinline)) void move_uncached(struct s370_cpu *cpu, uint64_t text)
{
    struct operands operands = locate_operands(cpu, text);
    for (uint32_t done = 0, end; done < operands.length; done = end) {
        end = piece_end(&operands.to, done, piece_end(&operands.from, done, operands.length));
        move_bytes(span_byte(&operands.to, done), span_byte(&operands.from, done), end - done);
    }
}

void s370_move_characters(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t length = field_byte(text) + 1;
    uint32_t to = based_address(cpu, text);
    uint32_t from = second_address(cpu, text);
    uint8_t *to_block = cached_block(cpu, to, length, S370_STORE);
    const uint8_t *from_block = cached_block(cpu, from, length, S370_FETCH);
    if (to_block && from_block)
        move_bytes(to_block + block_offset(to), from_block + block_offset(from), length);
    else
        move_uncached(cpu, text);
}

/* The second address is that of the operand's last byte. */
void s370_move_inverse(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t last = field_byte(text);
    struct s370_span from =
        locate(cpu, wrap(second_address(cpu, text) - last), last + 1, S370_FETCH);
    struct s370_span to = locate(cpu, based_address(cpu, text), last + 1, S370_STORE);
    for (uint32_t i = 0; i <= last; i++)
        *span_byte(&to, i) = *span_byte(&from, last - i);
}

/* A block that lies past the first difference is not touched. */
void s370_compare_logical_characters(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t first = based_address(cpu, text);
    uint32_t second = second_address(cpu, text);
    for (uint32_t left = field_byte(text) + 1; left > 0;) {
        uint32_t count = within_block(first, within_block(second, left));
        const uint8_t *first_bytes = locate(cpu, first, count, S370_FETCH).first;
        const uint8_t *second_bytes = locate(cpu, second, count, S370_FETCH).first;
        uint32_t alike = matching_bytes(first_bytes, second_bytes, count);
        if (alike < count) {
            cpu->psw.condition = comparison(first_bytes[alike], second_bytes[alike]);
            return;
        }
        first = wrap(first + count);
        second = wrap(second + count);
        left -= count;
    }
    cpu->psw.condition = 0;
}

/* Only the bytes of the table that are used need be accessible. */
void s370_translate(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t length = field_byte(text) + 1;
    uint32_t table = second_address(cpu, text);
    struct s370_span string = locate(cpu, based_address(cpu, text), length, S370_STORE);
    const uint8_t *block = cached_block(cpu, table, TABLE_LENGTH, S370_FETCH);
    for (uint32_t i = 0; !block && i < length; i++)
        fetch(cpu, wrap(table + *span_byte(&string, i)), 1);
    for (uint32_t i = 0; i < length; i++) {
        uint8_t *byte = span_byte(&string, i);
        *byte = block ? block[block_offset(table) + *byte] : fetch(cpu, wrap(table + *byte), 1);
    }
}

void s370_translate_and_test(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t last = field_byte(text);
    uint32_t string = based_address(cpu, text);
    uint32_t table = second_address(cpu, text);
    for (uint32_t i = 0; i <= last; i++) {
        uint8_t function = fetch(cpu, wrap(table + fetch(cpu, wrap(string + i), 1)), 1);
        if (function) {
            insert_address(cpu, 1, string + i);
            insert_byte(cpu, 2, function);
            note_register(cpu, 1);
            note_register(cpu, 2);
            cpu->psw.condition = i == last ? 2 : 1;
            return;
        }
    }
    cpu->psw.condition = 0;
}
