/* MOVE LONG and COMPARE LOGICAL LONG. They work a block at a time and keep their registers up to
 * date, so that after a page exception they go on from where they were. */
#include "emu/s370/cpu/instruction.h"

/* After this many bytes the host gets its turn, whatever is left of the budget. */
#define LONG_WORK 16384

/* An operand is an even register with its address, and an odd one with its length. */
static uint32_t address_of(const struct s370_cpu *cpu, unsigned r)
{
    return wrap(cpu->gr[r]);
}

static uint32_t length_of(const struct s370_cpu *cpu, unsigned r)
{
    return wrap(cpu->gr[r + 1]);
}

static uint8_t padding(const struct s370_cpu *cpu, unsigned r2)
{
    return cpu->gr[r2 + 1] >> 24;
}

static void consume(struct s370_cpu *cpu, unsigned r, uint32_t count)
{
    if (length_of(cpu, r) == 0)
        count = 0;
    cpu->gr[r] = wrap(cpu->gr[r] + count);
    cpu->gr[r + 1] -= count;
    note_register(cpu, r);
    note_register(cpu, r + 1);
}

static void consume_both(struct s370_cpu *cpu, unsigned r1, unsigned r2, uint32_t count)
{
    consume(cpu, r1, count);
    if (r2 != r1)
        consume(cpu, r2, count);
}

/* At most `count`, and no more than an operand that is not yet spent has in its present block. */
static uint32_t limit(const struct s370_cpu *cpu, unsigned r, uint32_t count)
{
    uint32_t length = length_of(cpu, r);
    if (length == 0)
        return count;
    return within_block(address_of(cpu, r), length < count ? length : count);
}

/* Null once the operand is spent. */
static uint8_t *next_bytes(struct s370_cpu *cpu, unsigned r, uint32_t count,
                           enum s370_access access)
{
    return length_of(cpu, r) ? locate(cpu, address_of(cpu, r), count, access).first : NULL;
}

/* The addresses lose their first bytes even if nothing was done. */
static void finish(struct s370_cpu *cpu, uint64_t text, uint8_t condition, uint32_t bytes)
{
    consume_both(cpu, field_r1(text), field_r2(text), 0);
    cpu->psw.condition = condition;
    if (bytes >= LONG_WORK)
        return_to_host(cpu, S370_BUDGET_SPENT);
}

void s370_move_long(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = even_register(cpu, field_r1(text));
    unsigned r2 = even_register(cpu, field_r2(text));
    uint32_t length = length_of(cpu, r1);
    uint8_t condition = comparison(length, length_of(cpu, r2));
    uint32_t distance = wrap(address_of(cpu, r1) - address_of(cpu, r2));
    if (distance > 0 && distance < length && distance < length_of(cpu, r2)) {
        finish(cpu, text, 3, 0); /* a byte would be used after it had been replaced */
        return;
    }
    while (length_of(cpu, r1) > 0) {
        uint32_t count = limit(cpu, r2, limit(cpu, r1, S370_KEY_BLOCK));
        const uint8_t *from = next_bytes(cpu, r2, count, S370_FETCH);
        uint8_t *to = locate(cpu, address_of(cpu, r1), count, S370_STORE).first;
        if (from)
            move_bytes(to, from, count);
        else
            fill_bytes(to, padding(cpu, r2), count);
        consume_both(cpu, r1, r2, count);
        keep_results(cpu);
    }
    finish(cpu, text, condition, length);
}

void s370_compare_logical_long(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = even_register(cpu, field_r1(text));
    unsigned r2 = even_register(cpu, field_r2(text));
    uint8_t pad = padding(cpu, r2);
    uint8_t condition = 0;
    uint32_t compared = 0;
    while (condition == 0 && (length_of(cpu, r1) > 0 || length_of(cpu, r2) > 0)) {
        uint32_t count = limit(cpu, r2, limit(cpu, r1, S370_KEY_BLOCK));
        const uint8_t *first = next_bytes(cpu, r1, count, S370_FETCH);
        const uint8_t *second = next_bytes(cpu, r2, count, S370_FETCH);
        uint32_t alike = first && second ? matching_bytes(first, second, count) : 0;
        for (; alike < count; alike++) {
            condition = comparison(first ? first[alike] : pad, second ? second[alike] : pad);
            if (condition != 0)
                break;
        }
        consume_both(cpu, r1, r2, alike);
        keep_results(cpu);
        compared += alike;
    }
    finish(cpu, text, condition, compared);
}
