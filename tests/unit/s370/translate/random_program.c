/* Register 12 is the base of the code and of the data after it, and 11 of the other data. Register
 * 10 points somewhere into that, 9 is a small index, and 13 is another base for the code.
 *
 * Data is in doublewords: a quarter each of packed decimal, floating point, and two of words. */
#include "tests/unit/s370/translate/random_program.h"

#include "emu/s370/cpu/bytes.h"
#include "emu/s370/cpu/opcodes.h"

#define QUARTER (RANDOM_DATA_BYTES / 4)
#define INSTRUCTIONS_MAX 60

enum data_kind {
    DECIMAL,
    FLOATING,
    WORDS,
    SCRATCH,
};

uint32_t choose_below(struct choices *choices, uint32_t limit)
{
    if (limit <= 256 && choices->left > 0) {
        choices->left--;
        return *choices->bytes++ % limit;
    }
    choices->seed = choices->seed * 6364136223846793005ULL + 1442695040888963407ULL;
    return (choices->seed >> 32) * limit >> 32;
}

static bool one_in(struct choices *choices, uint32_t count)
{
    return choose_below(choices, count) == count - 1;
}

static uint32_t random_word(struct choices *choices)
{
    static const uint32_t edges[] = {0, 1, UINT32_MAX, INT32_MAX, 0x80000000, 0x80000001, 0xFFFFFF};
    if (one_in(choices, 4))
        return edges[choose_below(choices, sizeof edges / sizeof edges[0])];
    return (int32_t)choose_below(choices, UINT32_MAX) >> choose_below(choices, 32);
}

/* Runs of the lowest or the highest digit make carries and borrows. */
static uint64_t random_digits(struct choices *choices, unsigned count, unsigned radix)
{
    unsigned style = choose_below(choices, 4);
    uint64_t digits = 0;
    for (unsigned i = 0; i < count; i++) {
        bool plain = style > 1 || one_in(choices, 8);
        digits = digits << 4 | (plain ? choose_below(choices, radix) : style * (radix - 1));
    }
    return digits;
}

static uint64_t random_decimal(struct choices *choices)
{
    uint64_t digits = random_digits(choices, choose_below(choices, 16), 10);
    return digits << 4 | (0xA + choose_below(choices, 6));
}

static uint64_t random_floating(struct choices *choices)
{
    uint64_t exponent = one_in(choices, 8)
                            ? 124 + choose_below(choices, 8)
                            : 64 + choose_below(choices, one_in(choices, 3) ? 18 : 2);
    uint64_t fraction =
        random_digits(choices, one_in(choices, 6) ? choose_below(choices, 14) : 14, 16);
    if (one_in(choices, 3))
        fraction |= 1ULL << 52;
    return (uint64_t)choose_below(choices, 2) << 63 | exponent % 128 << 56 | fraction;
}

void random_data(struct choices *choices, uint8_t data[RANDOM_DATA_BYTES])
{
    struct choices seeded = {.seed = choose_below(choices, UINT32_MAX)};
    for (uint32_t offset = 0; offset < RANDOM_DATA_BYTES; offset += 8) {
        uint64_t bits = (uint64_t)random_word(&seeded) << 32;
        bits |= random_word(&seeded);
        if (offset / QUARTER == DECIMAL)
            bits = random_decimal(&seeded);
        if (offset / QUARTER == FLOATING)
            bits = random_floating(&seeded);
        put64(data + offset, bits);
    }
}

void random_registers(struct choices *choices, struct s370_cpu *cpu)
{
    for (unsigned r = 0; r < 16; r++)
        cpu->gr[r] = random_word(choices);
    for (unsigned r = 0; r < 4; r++)
        cpu->fpr[r] = random_floating(choices);
    cpu->gr[9] = 4 * choose_below(choices, 4);
    cpu->gr[10] = RANDOM_DATA + (one_in(choices, 2) ? 0 : choose_below(choices, 16));
    cpu->gr[11] = RANDOM_DATA | choose_below(choices, 256) << 24;
    cpu->gr[12] = RANDOM_CODE | choose_below(choices, 256) << 24;
    cpu->gr[13] = RANDOM_CODE + (one_in(choices, 8) ? 4 : 0);
    cpu->gr[14] = RANDOM_CODE;
}

/* One that an instruction may spoil. */
static unsigned random_register(struct choices *choices)
{
    return one_in(choices, 40) ? choose_below(choices, 16) : (choose_below(choices, 10) + 15) % 16;
}

/* Base and displacement of `length` bytes that end a doubleword, as a rule. */
static uint32_t random_operand(struct choices *choices, enum data_kind kind, uint32_t length)
{
    if (one_in(choices, 60))
        return 12 << 12 | choose_below(choices, RANDOM_CODE_BYTES / 2);
    if (one_in(choices, 60))
        return choose_below(choices, 0x10000);
    uint32_t offset = kind * QUARTER + 8 * choose_below(choices, kind == SCRATCH ? 3 : QUARTER / 8);
    offset = (offset + 8 - length + (one_in(choices, 20) ? choose_below(choices, 8) : 0)) % 0x800;
    unsigned base = 10 + choose_below(choices, 3);
    return base << 12 | (base == 12 ? RANDOM_CODE_BYTES + offset : offset);
}

static uint64_t fields(unsigned r1, unsigned r2, uint32_t first, uint32_t second)
{
    return (uint64_t)(r1 << 4 | r2) << 48 | (uint64_t)first << 32 | (uint64_t)second << 16;
}

static uint64_t string_fields(struct choices *choices)
{
    unsigned length = choose_below(choices, one_in(choices, 8) ? 256 : 20);
    uint32_t first = random_operand(choices, SCRATCH, 8);
    uint32_t second = one_in(choices, 3) ? (first - 9 + choose_below(choices, 12)) & 0xFFFF
                                         : random_operand(choices, choose_below(choices, 4), 8);
    return fields(0, length, first,
                  one_in(choices, 8) ? first - one_in(choices, 2) % (first + 1) : second);
}

static uint64_t decimal_fields(struct choices *choices, const struct s370_opcode *opcode)
{
    unsigned longest = one_in(choices, opcode->code <= S370_UNPK ? 2 : 16) ? 16 : 8;
    unsigned l1 = one_in(choices, 2) ? 7 : choose_below(choices, longest);
    unsigned l2 = choose_below(choices, one_in(choices, 2) ? 3 : longest);
    bool spoils = opcode->code >= S370_MVO && opcode->code <= S370_UNPK;
    uint32_t first = random_operand(choices, spoils ? SCRATCH : DECIMAL, l1 + 1);
    uint32_t second = random_operand(choices, DECIMAL, l2 + 1);
    if (opcode->code == S370_SRP)
        second = (choose_below(choices, 36) - 18) % 64;
    else if (spoils && one_in(choices, 3))
        second = (first + choose_below(choices, 24) - 12) & 0xFFFF;
    return fields(l1, l2, first, second);
}

static uint64_t random_fields(struct choices *choices, const struct s370_opcode *opcode)
{
    unsigned code = opcode->code;
    unsigned r1 = random_register(choices);
    unsigned r2 = random_register(choices);
    enum data_kind kind = code == S370_CVB || code == S370_CVD ? DECIMAL : WORDS;
    if (opcode->flags & S370_FLOATING) {
        r1 &= one_in(choices, 100) ? 15 : 6;
        r2 &= one_in(choices, 100) ? 15 : 6;
        kind = FLOATING;
    } else if ((opcode->flags & S370_SETS_PAIR) && !one_in(choices, 30)) {
        r1 &= 6;
    }
    switch (opcode->format) {
    case S370_FORMAT_RX:
        return fields(r1, one_in(choices, 4) ? 9 : 0, random_operand(choices, kind, 8), 0);
    case S370_FORMAT_RS_R1:
        return fields(r1, 0, (one_in(choices, 3) ? r2 << 12 : 0) | choose_below(choices, 70), 0);
    case S370_FORMAT_RS:
        r2 = code == S370_LM ? (r1 + choose_below(choices, 3)) % 16 : choose_below(choices, 16);
        return fields(r1, r2, random_operand(choices, kind, 8), 0);
    case S370_FORMAT_SI:
        return fields(0, random_word(choices) & 0xFF, random_operand(choices, kind, 1), 0);
    case S370_FORMAT_SS:
        return string_fields(choices);
    case S370_FORMAT_SS_LENGTHS:
    case S370_FORMAT_SS_ROUNDING:
        return decimal_fields(choices, opcode);
    default:
        return fields(code > 0xFF ? 0 : r1, code > 0xFF ? 0 : r2, random_operand(choices, WORDS, 8),
                      random_operand(choices, WORDS, 8));
    }
}

/* The target of an RX or RS branch, or of EX, is filled in afterwards. */
static uint64_t random_instruction(struct choices *choices)
{
    if (one_in(choices, 100))
        return (uint64_t)choose_below(choices, 256) << 56 |
               fields(0, choose_below(choices, 256), choose_below(choices, 0x10000),
                      choose_below(choices, 0x10000));
    if (one_in(choices, 5))
        return (uint64_t)S370_BC << 56 | fields(choose_below(choices, 16), 0, 0, 0);
    for (;;) {
        const struct s370_opcode *opcode = &s370_opcodes[choose_below(choices, s370_opcode_count)];
        bool disruptive = (opcode->flags & S370_PRIVILEGED) || opcode->code > 0xFF ||
                          opcode->code == S370_MVCL || opcode->code == S370_CLCL;
        if (disruptive && !one_in(choices, 12))
            continue;
        uint64_t text = (uint64_t)opcode->code << (opcode->code > 0xFF ? 48 : 56);
        text |= random_fields(choices, opcode);
        if ((opcode->flags & S370_BRANCHES) && opcode->format == S370_FORMAT_RR)
            text = (text & ~(15ULL << 48)) | (one_in(choices, 2) ? 14ULL << 48 : 0);
        if (opcode->code == S370_BAL || opcode->code == S370_BAS)
            text = (text & ~(15ULL << 52)) | 14ULL << 52;
        return text;
    }
}

static bool takes_code_address(const uint8_t *instruction)
{
    const struct s370_opcode *opcode = s370_decode((uint64_t)instruction[0] << 56);
    return opcode && (opcode->code == S370_EX ||
                      ((opcode->flags & S370_BRANCHES) && opcode->format != S370_FORMAT_RR));
}

/* The end of it all is filled with BR 12. */
void random_code(struct choices *choices, uint8_t code[RANDOM_CODE_BYTES])
{
    uint32_t starts[INSTRUCTIONS_MAX + 1] = {0};
    unsigned count = 1 + choose_below(choices, INSTRUCTIONS_MAX);
    for (unsigned i = 0; i < count; i++) {
        uint64_t text = random_instruction(choices);
        put64(code + starts[i], text);
        starts[i + 1] = starts[i] + s370_instruction_length(text);
    }
    for (uint32_t offset = starts[count]; offset < RANDOM_CODE_BYTES; offset += 2)
        put16(code + offset, S370_BCR << 8 | 0xFC);
    for (unsigned i = 0; i < count; i++) {
        unsigned ahead = i + 1 + choose_below(choices, 4);
        unsigned target = one_in(choices, 4) ? choose_below(choices, count)
                          : ahead < count    ? ahead
                                             : count;
        if (takes_code_address(code + starts[i]))
            put16(code + starts[i] + 2, (one_in(choices, 5) ? 13 : 12) << 12 | starts[target]);
    }
}
